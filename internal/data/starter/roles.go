package starter

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"povpipe/internal/data/profile"
	"povpipe/internal/data/source"
)

// role is a part that a column can play in a spec. Its patterns are in English, Spanish, Portuguese
// and French, with the names of some large surveys, and match words as plainWords writes them.
type role struct {
	key   string
	names []pattern // the likeliest first
	label pattern
	never pattern // in the name or the label
	fits  func(c *profile.Column, rows int) bool
}

const (
	household = `(hh|h|hhd|hhld|household|family|fam|hogar|hog|menage|men)`
	amount    = `(inc|income|exp|expend|expenditure|cons|consumption)`
)

var (
	welfareRole = role{
		key: "welfare",
		names: []pattern{
			whole(
				`welfare|hx090|ipcm|ipcf|yhogpc|ypc\w*|dhi|rdpc|eq ?` + amount + `|pc ?` + amount + `|` + amount + ` ?pc|` + amount + ` per capita`,
			),
			whole(
				`((tot|total|net|disp|disposable|` + household + `) ?)*` + amount + `( ?(tot|total|` + household + `))?|hy020|hincp|ingrem|yhog|ytot\w*|itf|ing cor`,
			),
			start(`welfare|income|consum|expendit|ingreso|gasto|renda|rendimento|despesa|revenu|depense|einkommen`),
			word(`inc|exp|cons|ing|y|wages?|earnings|salary|spending|wealth|networth`),
		},
		label: start(
			`welfare|income|consumption|expenditure|ingreso|gast|consumo|renda|rendimento|despesa|revenu|depense|consommation`,
		),
		never: start(`weight|wgt|factor|fac\b|fex|quintil|decil|percentil|line\b|linea|flag|share|log\b|ln\b`),
		fits: func(c *profile.Column, rows int) bool {
			return c.Unreadable != nil ||
				c.HasNumbers && c.Mean > 0 && c.Distinct > max(len(c.Labels), min(10, rows/3)) && !math.IsInf(c.Mean, 0)
		},
	}
	weightRole = role{
		key: "weight",
		names: []pattern{
			whole(
				`((sampl\w*|survey|final|design|` + household + `) ?)?(weights?|wgt|wght|wt)( ?` + household + `)?|db090|rb050|hv005|wgtp|hwtsupp|asecwth|wta hh|nweight|expr|factor|fex.*|fac ?(exp|hog).*|factor ?0?7|pondih|v1032|v1028`,
			),
			word(
				`\w*weights?|\w*wgt|\w*wght|wt|wta|pondera\w*|ponderation|poids|peso|gewicht|expansion|facpob|popw\w*|perwt|pwgtp|w|pw`,
			),
		},
		label: start(
			`(sampl\w+|survey|household|design|final|sectional) weight|weight$|factor de (expansion|elevacion)|pondera|peso amostral|poids`,
		),
		never: start(`birth|body|kg\b|kilo|replica`),
		fits: func(c *profile.Column, rows int) bool {
			return c.Unreadable != nil || c.HasNumbers && len(c.Words) == 0 && c.Min >= 0 && c.Max > 0 && c.Missing < rows/2+1
		},
	}
	sizeRole = role{
		key: "size",
		names: []pattern{
			whole(
				`(` + household + ` ?)?(size|members|persons)|size ` + household + `|(n|num|no|tot|total) ?(of )?(pers|per|persons?|personas|members|miembros|people|integ)|hx040|hv009|np|nhhmem|mieperho|miembros|personas|taille( menage)?|tam\w* hog\w*|v2001`,
			),
			word(household + ` ?size`),
		},
		label: start(
			`(household|family) size|size of (the )?household|number of (household )?(members|persons|people)|tamano del hogar|(numero|total) de (personas|miembros|moradores)|taille du menage`,
		),
		fits: func(c *profile.Column, _ int) bool {
			return c.HasNumbers && len(c.Words) == 0 && c.Min >= 1 && c.Max <= 100 && c.Mean < 20
		},
	}
	strataRole = role{
		key:   "strata",
		names: []pattern{whole(`varstrat|sdmvstra|db050|hv022`), word(`\w*strat(a|um|e|o|os|es)?|stratid|stratumid`)},
		label: start(`strat(a|um|e)\b|estrato`),
		never: start(`socio`),
		fits:  isCodeOfUnits,
	}
	clusterRole = role{
		key: "cluster",
		names: []pattern{
			word(`psu|psuid|upm|upa|varunit|sdmvpsu|db060|hv021`),
			word(`cluster\w*|clust|conglome\w*|grappe|ea|eaid|hv001`),
		},
		label: start(`primary sampl|unidad primaria|unidade primaria|cluster|conglomerado|enumeration area|grappe`),
		fits:  isCodeOfUnits,
	}
	waveRole = role{
		key:   "wave",
		names: []pattern{whole(`(survey ?)?(wave|year|round)|ano|anio|annee|jahr|ronda|db010|hb010`)},
		fits:  func(c *profile.Column, rows int) bool { return isCodeOfUnits(c, rows) && c.Distinct <= 40 },
	}
	imputationRole = role{
		key:   "imputation",
		names: []pattern{whole(`implicate|imputation|im0100`)},
		fits: func(c *profile.Column, rows int) bool {
			return isCodeOfUnits(c, rows) && c.Distinct <= 100 && rows%c.Distinct == 0
		},
	}
	groupRole = role{
		key: "by",
		names: []pattern{
			whole(`region|regiao|db040|hv024`),
			whole(`area|zone|zona|urban\w*|rural|milieu|residence|hv025`),
			whole(`province|provincia|state|depto|dpto|departamento|uf`),
		},
		fits: func(c *profile.Column, rows int) bool {
			return isCodeOfUnits(c, rows) && c.Distinct <= min(40, rows/10)
		},
	}
	lineRole = role{
		key:   "line",
		names: []pattern{whole(`z|zref|p ?line|pov\w* ?line|linpobto|linea|lp`)},
		label: start(`poverty line|linea de (la )?pobreza|seuil de pauvrete`),
		fits:  func(c *profile.Column, _ int) bool { return c.HasNumbers && c.Min > 0 },
	}
	ageRole = role{
		key:   "age",
		names: []pattern{whole(`age( ?(years|yrs))?|agep|edad|idade|alter|rx010|rx020|hv105`)},
		label: lazily(`^(age|edad|idade)\b`),
		fits:  func(c *profile.Column, _ int) bool { return c.HasNumbers && len(c.Words) == 0 && c.Max > 14 },
	}
	householdRole = role{
		key: "household",
		names: []pattern{
			whole(
				household + ` ?(id|no|num|number|code|key)|(id|cod|num) ?` + household + `|folio\w*|serial(no)?|db030|hb030|rx030|px030`,
			),
			whole(household + `|id|key|case ?id`),
		},
		label: start(`household (id|number|code)|identifica\w+ del hogar`),
		fits:  func(c *profile.Column, _ int) bool { return isCode(c) },
	}
)

var (
	// perHead is true of an amount that has been divided by the household's size or scale.
	perHead = lazily(
		`\b(pc\w*|\w*pc|ipc[mf]|ypc\w*|eq\w*|\w*eq|ae|pae|hx090|welfare|per (capita|head|person|adult)|percapita|par tete)\b`,
	)
	// countsPersons is true of a weight that has been multiplied by the household's size.
	countsPersons = start(`facpob|pop ?(w|weight)|population weight|wta pop`)
	nonResponse   = start(`refus|know|missing|answer|response|applicable|ignora|no sabe|sin dato|ns\b|nr\b|nsp\b|dk\b`)
)

func isCode(c *profile.Column) bool { return c.Missing == 0 && c.Distinct > 1 && (c.IsText || c.Whole) }

// isCodeOfUnits is true of a code that several rows share.
func isCodeOfUnits(c *profile.Column, rows int) bool { return isCode(c) && c.Distinct < rows }

var camelCase = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)

// plainWords writes "AP.hhSize" as "ap hh size", and drops accents.
func plainWords(text string) string {
	text = strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(camelCase.ReplaceAllString(text, "$1 $2")))
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), " ")
}

func says(p pattern, c *profile.Column) bool {
	return p != nil && (p.MatchString(plainWords(c.Name)) || p.MatchString(plainWords(c.Description)))
}

// score is 0 for a column that cannot play the role.
func (r *role) score(c *profile.Column, file *profile.File) (score int) {
	if c.IsNested || !r.fits(c, file.Rows) || says(r.never, c) {
		return 0
	} else if r.key == "weight" && slices.Contains(file.Detected, source.DetectedWeight+c.Name) {
		return 1000
	}
	name := plainWords(c.Name)
	place := slices.IndexFunc(r.names, func(p pattern) bool { return p.MatchString(name) })
	if place >= 0 {
		score = 100 - 20*place
	}
	if r.label != nil && r.label.MatchString(plainWords(c.Description)) {
		score += 30
	}
	return score
}

// candidates lists the columns that could play the role, the likeliest first.
func (r *role) candidates(file *profile.File) []*profile.Column {
	scores := map[*profile.Column]int{}
	var found []*profile.Column
	for _, c := range file.Columns {
		// A column that shares its name with another cannot be named in a spec.
		scores[c] = r.score(c, file)
		if scores[c] > 0 && file.Column(c.Name) == c {
			found = append(found, c)
		}
	}
	slices.SortStableFunc(found, func(a, b *profile.Column) int { return scores[b] - scores[a] })
	return found
}

func (r *role) best(file *profile.File) *profile.Column {
	if found := r.candidates(file); len(found) > 0 {
		return found[0]
	}
	return nil
}
