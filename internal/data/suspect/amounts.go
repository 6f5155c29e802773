package suspect

import (
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/data/frame"
)

// Doubt is a value that may not be an amount, by its digits or by its label.
type Doubt struct {
	Column string
	Value  float64 // as a spec would list it
	Label  string  // empty if it has none
	IsSure bool    // it is a missing code
}

// These read folded labels in English, Spanish, Portuguese, French and German.
var (
	nonResponse = regexp.MustCompile(`refus|recus|rehus|missing|manquant|unknown|(n'?t|not) know|no (answer|response)|` +
		`non.?res?pons|not (applicable|stated|reported|available|in universe)|^(niu|n\.i\.u|n/a|dk|nsp)\b|\bns.?n[rc]\b|` +
		`n(o|ao) (sabe|respond|aplica|declara|inform)|ne sait pas|ignorado|sin dato|keine angabe`)
	openEnded = regexp.MustCompile(
		`(top|bottom).?cod|\d ?\+|(or|and) (more|over|above)|[oy] mas|(ou|et|e) (plus|mais)`,
	)
	numberPrefix = regexp.MustCompile(`^-?\d+\. `)
	figure       = regexp.MustCompile(`-?\d+(\.\d+)?`)
)

// numberWords has a line for each number from two.
var numberWords = strings.Split(`two dos dois duas deux zwei
three tres trois drei
four cuatro quatro quatre vier
five cinco cinq funf
six seis sechs
seven siete sete sept sieben
eight ocho oito huit acht
nine nueve nove neuf neun
ten diez dez dix zehn
eleven once onze elf
twelve doce doze douze zwolf
thirteen trece treze treize dreizehn
fourteen catorce catorze quatorze vierzehn
fifteen quince quinze funfzehn
sixteen dieciseis dezesseis seize sechzehn
seventeen diecisiete dezessete dix-sept siebzehn
eighteen dieciocho dezoito dix-huit achtzehn
nineteen diecinueve dezenove dix-neuf neunzehn
twenty veinte vinte vingt zwanzig`, "\n")

// DoubtfulAmounts lists, by stored value, a column's MissingCodes and its labelled values. A label that only says
// the number again, or marks a top code, raises no doubt. Nor do 0 and 1, even when labelled "none" and "yes".
func DoubtfulAmounts(c *frame.Column) map[float64]Doubt {
	doubts := doubtsOf(c, MissingCodes(c))
	for value, label := range c.Labels {
		stored := value
		if c.IsSingle {
			stored = float64(float32(value))
		}
		folded := Fold(label)
		doubt, isCode := doubts[stored]
		isNonResponse := nonResponse.MatchString(folded)
		switch {
		case value == 0 || value == 1:
		case !isNonResponse && openEnded.MatchString(folded) && (isCode || !hasOtherFigure(folded, value)):
			delete(doubts, stored)
		case isNonResponse || isCode || !saysNumber(folded, value):
			doubts[stored] = Doubt{Column: c.Name, Value: value, Label: label, IsSure: doubt.IsSure || isNonResponse}
		}
	}
	return doubts
}

// DoubtfulWeights lists a column's MissingWeights by stored value.
func DoubtfulWeights(c *frame.Column) map[float64]Doubt { return doubtsOf(c, MissingWeights(c)) }

func doubtsOf(c *frame.Column, codes []Code) map[float64]Doubt {
	doubts := map[float64]Doubt{}
	for _, code := range codes {
		doubts[code.Value] = Doubt{Column: c.Name, Value: code.Typed, IsSure: code.IsSure}
	}
	return doubts
}

// saysNumber knows "3", "3 members" and "three persons" as labels of 3, but not "3. Rural" or "3 to 5".
func saysNumber(label string, value float64) bool {
	label = numberPrefix.ReplaceAllString(label, "")
	if figure.MatchString(label) {
		return !hasOtherFigure(label, value)
	}
	if !isWhole(value) || value < 2 || value-2 >= float64(len(numberWords)) {
		return false
	}
	names := strings.Fields(numberWords[int(value)-2])
	return slices.ContainsFunc(strings.Fields(label), func(word string) bool {
		return slices.Contains(names, word) || slices.Contains(names, strings.Split(word, "-")[0])
	})
}

func hasOtherFigure(label string, value float64) bool {
	return slices.ContainsFunc(figure.FindAllString(strings.ReplaceAll(label, ",", ""), -1), func(text string) bool {
		number, _ := frame.ParseNumber(text)
		return number != value
	})
}
