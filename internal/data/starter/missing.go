package starter

import (
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/data/profile"
)

var (
	nines       = regexp.MustCompile(`^(-.*|9{2,}[0-9](\.9+)?)$`)
	topCode     = word(`more|over|above|top|mas|plus|mais`)
	nonResponse = start(`refus|know|missing|answer|response|applicable|ignora|no sabe|sin dato|ns\b|nr\b|nsp\b|dk\b`)
)

// missingCodes lists the words, the labelled codes of non-response and the sure codes among a column's amounts.
func missingCodes(c *profile.Column) []string {
	codes := slices.Clone(c.Words)
	for _, label := range c.Labels {
		text := plainWords(label.Text)
		isCode := nonResponse.MatchString(text) || nines.MatchString(label.Code) && !topCode.MatchString(text)
		if label.Rows > 0 && isCode {
			codes = append(codes, label.Code)
		}
	}
	return append(codes, suspectedCodes(c, true, codes)...)
}

// suspectedCodes lists the sure codes or the possible ones, but for known ones and those labelled as a top code.
func suspectedCodes(c *profile.Column, areSure bool, known []string) (codes []string) {
	for _, code := range c.Codes {
		stored := words.Exact(code.Value)
		isTopCode := slices.ContainsFunc(c.Labels, func(label profile.Label) bool {
			return label.Code == stored && topCode.MatchString(plainWords(label.Text))
		})
		if code.IsSure == areSure && !isTopCode && !slices.Contains(known, stored) {
			codes = append(codes, words.Exact(code.Typed))
		}
	}
	return codes
}

// blankRows counts the rows on which a column has no amount.
func blankRows(c *profile.Column) int {
	rows := c.Missing
	for _, code := range c.Codes {
		rows += code.Rows
	}
	return rows
}

// codesOf is what a spec says under `missing` about one column, over the waves.
type codesOf struct {
	name           string
	sure, possible []string
}

// gatherCodes puts together the columns of one name. A code that is sure in one wave is sure in all.
func (g *Guess) gatherCodes(columns []*profile.Column) (all []codesOf) {
	for i, c := range columns {
		isNamesake := func(other *profile.Column) bool { return strings.EqualFold(other.Name, c.Name) }
		if slices.IndexFunc(columns, isNamesake) < i {
			continue
		}
		codes := codesOf{name: c.Name}
		if slices.Contains(g.picks[&sizeRole].inWaves(), c) {
			codes.sure = slices.Clone(g.sizeCodes)
		}
		for _, namesake := range filter(columns, isNamesake) {
			codes.sure = append(codes.sure, missingCodes(namesake)...)
		}
		for _, namesake := range filter(columns, isNamesake) {
			codes.possible = append(codes.possible, suspectedCodes(namesake, false, codes.sure)...)
		}
		codes.sure = slices.Compact(slices.Sorted(slices.Values(codes.sure)))
		codes.possible = slices.Compact(slices.Sorted(slices.Values(codes.possible)))
		if len(codes.sure)+len(codes.possible) > 0 {
			all = append(all, codes)
		}
	}
	return all
}

// chooseMissing declares the codes of welfare and size, and asks about those of welfare that may be amounts.
func (g *Guess) chooseMissing() {
	welfare := g.picks[&welfareRole]
	columns := slices.Clone(welfare.columns)
	if g.doubts["value"] != nil {
		for _, c := range welfare.others {
			columns = append(columns, g.pickOf(c, nil, "").columns...)
		}
	}
	g.missing = g.gatherCodes(slices.Concat(columns, g.picks[&sizeRole].inWaves()))
	for _, codes := range g.missing {
		isChosen := g.doubts["value"] == nil && slices.Contains(namesOf(welfare.columns), codes.name)
		if isChosen && len(codes.possible) > 0 {
			doubt := strings.Join(codes.possible, " and ") + " may be an amount, or a code for no answer"
			g.ask(missingKey+codes.name, doubt, list(slices.Concat(codes.sure, codes.possible)), list(codes.sure))
		}
	}
	g.missing = filter(g.missing, func(codes codesOf) bool {
		return len(codes.sure) > 0 || g.doubts[missingKey+codes.name] != nil
	})
}

// missingKey goes before a column's name, in the key of a question about its codes.
const missingKey = "missing."
