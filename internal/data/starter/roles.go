package starter

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"povpipe/internal/data/profile"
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

// Scores of a column for a role. A name scores by the place of its pattern among the role's names.
const (
	bestName  = 100
	nameStep  = 20
	goodLabel = 30
)

var (
	welfareRole = role{
		key: "welfare",
		names: []pattern{
			whole(`welfare|hx090|ipcm|ipcf|yhogpc|ypc\w*|dhi|rdpc`,
				`eq ?`+amount, `pc ?`+amount, amount+` ?pc`, amount+` per capita`),
			whole(`((tot|total|net|disp|disposable|`+household+`) ?)*`+amount+`( ?(tot|total|`+household+`))?`,
				`hy020|hincp|ingrem|yhog|ytot\w*|itf|ing cor`),
			start(`welfare|income|consum|expendit|ingreso|gasto|renda|rendimento|despesa|revenu|depense|einkommen`),
			word(`inc|exp|cons|ing|y|wages?|earnings|salary|spending|wealth|networth`),
		},
		label: start(`welfare|income|consumption|expenditure|ingreso|gast|consumo|renda|rendimento|despesa`,
			`revenu|depense|consommation`),
		never: start(`weight|wgt|factor|fac\b|fex|quintil|decil|percentil|line\b|linea|flag|share|log\b|ln\b`),
		fits:  isAmount,
	}
	weightRole = role{
		key: "weight",
		names: []pattern{
			whole(`((sampl\w*|survey|final|design|`+household+`) ?)?(weights?|wgt|wght|wt)( ?`+household+`)?`,
				`db090|rb050|hv005|wgtp|hwtsupp|asecwth|wta hh|nweight|expr`,
				`factor|fex.*|fac ?(exp|hog).*|factor ?0?7|pondih|v1032|v1028`),
			word(`\w*weights?|\w*wgt|\w*wght|wt|wta|pondera\w*|ponderation|poids|peso|gewicht|expansion`,
				`facpob|popw\w*|perwt|pwgtp|w|pw`),
		},
		label: start(`(sampl\w+|survey|household|design|final|sectional) weight|weight$`,
			`factor de (expansion|elevacion)|pondera|peso amostral|poids`),
		never: start(`birth|body|kg\b|kilo|replica`),
		fits: func(c *profile.Column, rows int) bool {
			return c.Unreadable != nil ||
				c.HasNumbers && len(c.Words) == 0 && c.Min >= 0 && c.Max > 0 && c.Missing < rows/2+1
		},
	}
	sizeRole = role{
		key: "size",
		names: []pattern{
			whole(`(`+household+` ?)?(size|members|persons)|size `+household,
				`(n|num|no|tot|total) ?(of )?(pers|per|persons?|personas|members|miembros|people|integ)`,
				`hx040|hv009|np|nhhmem|mieperho|miembros|personas|taille( menage)?|tam\w* hog\w*|v2001`),
			word(household + ` ?size`),
		},
		label: start(`(household|family) size|size of (the )?household|number of (household )?(members|persons|people)`,
			`tamano del hogar|(numero|total|cantidad) de (personas|miembros|moradores)|taille du menage`),
		fits: func(c *profile.Column, _ int) bool { return couldBeSize(c) },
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
		names: []pattern{whole(`im0100`), start(`implicat|imputa`)},
		label: start(`implicat|imputa`),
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
			whole(household+` ?(id|no|num|number|code|key)`, `(id|cod|num) ?`+household,
				`folio\w*|serial(no)?|db030|hb030|rx030|px030`),
			whole(household + `|id|key|case ?id`),
		},
		label: start(`household (id|number|code)|identifica\w+ del hogar`),
		fits:  func(c *profile.Column, _ int) bool { return isCode(c) },
	}
)

var (
	// perHead is true of an amount that has been divided by the household's size or scale.
	perHead = word(`pc\w*|\w*pc|ipc[mf]|ypc\w*|eq\w*|\w*eq|\w*quival\w*|ae|pae|hx090|welfare`,
		`(per|pro|por|par) ?(capit[ae]|head|persona?|adult\w*|tete|kopf)`)
	// ofHousehold is true of an amount that is said to be the whole household's.
	ofHousehold  = start(`hh|household|famil|hog|menage|tot|hy0\d\d|hincp|dhi|itf`)
	aboutPersons = start(`person|pers\b|people|member|indiv|ind\b|roster|miembro|poblacion|morador|pessoa`)
	// keyPart is true of a column that may be one of several that identify a row.
	keyPart = word(`\w*id|id\w*|cod\w*|key|no|nro|num\w*|folio\w*|row|serial\w*`,
		`hh|household|hogar|nhoga|vivienda|nvivi|dwelling|menage|upm|psu|cluster|conglome|grappe|ea`)
	// countsPersons is true of a weight that has been multiplied by the household's size.
	countsPersons = start(`facpob|pop ?(w|weight)|population weight|wta pop`)
)

func isAmount(c *profile.Column, rows int) bool {
	return c.Unreadable != nil ||
		c.HasNumbers && c.Mean > 0 && c.Distinct > max(len(c.Labels), min(10, rows/3)) && !math.IsInf(c.Mean, 0)
}

const largestSize = 100

func couldBeSize(c *profile.Column) bool {
	return c.HasNumbers && len(c.Words) == 0 && c.Min >= 1 && c.Max <= largestSize && c.Mean < 20
}

// isSmallCount is true of whole numbers that are more likely ages, counts or categories than money or weights.
func isSmallCount(c *profile.Column) bool { return c.Whole && c.Max <= 120 }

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

// score is 0 for a column that cannot play the role in a table of so many rows.
func (r *role) score(c *profile.Column, rows int) int {
	if c.IsNested || !r.fits(c, rows) {
		return 0
	}
	return r.nameScore(c)
}

// nameScore is what a column's name and label say, whatever its values.
func (r *role) nameScore(c *profile.Column) (score int) {
	if says(r.never, c) {
		return 0
	}
	name := plainWords(c.Name)
	place := slices.IndexFunc(r.names, func(p pattern) bool { return p.MatchString(name) })
	if place >= 0 {
		score = bestName - nameStep*place
	}
	if r.label != nil && r.label.MatchString(plainWords(c.Description)) {
		score += goodLabel
	}
	return score
}

// among lists the columns that could play the role, the likeliest first.
func (r *role) among(columns []*profile.Column, rows int) []*profile.Column {
	scores := map[*profile.Column]int{}
	for _, c := range columns {
		scores[c] = r.score(c, rows)
	}
	found := filter(columns, func(c *profile.Column) bool { return scores[c] > 0 })
	slices.SortStableFunc(found, func(a, b *profile.Column) int { return scores[b] - scores[a] })
	return found
}

// candidates leaves out a column that shares its name with another, since a spec cannot name it.
func (r *role) candidates(file *profile.File) []*profile.Column {
	return filter(r.among(file.Columns, file.Rows), func(c *profile.Column) bool { return file.Column(c.Name) == c })
}

func (r *role) best(file *profile.File) *profile.Column { return first(r.candidates(file)) }

// rivals are the candidates, likeliest first, whose names and labels say as much as those of the first.
func (r *role) rivals(candidates []*profile.Column) []*profile.Column {
	return filter(candidates, func(c *profile.Column) bool {
		return r.nameScore(candidates[0])-r.nameScore(c) < nameStep
	})
}

// isNamedAs is true of a column whose name or label gives it one of the roles.
func isNamedAs(c *profile.Column, roles ...*role) bool {
	return slices.ContainsFunc(roles, func(r *role) bool { return r.nameScore(c) > 0 })
}
