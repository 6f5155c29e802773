package formula

import "regexp"

// Remedies that several mistakes share.
const (
	MissingHint = `test for a missing value with missing(x), and for a present one with "!missing(x)"`
	AmountHint  = "write the amount alone, with no currency sign or unit, in the money and period of welfare"
)

// remedy is the hint for any text that matches.
type remedy struct {
	matches *regexp.Regexp
	hint    string
}

func when(pattern, hint string) remedy { return remedy{regexp.MustCompile(pattern), hint} }

func whenNamed(names, hint string) remedy { return when(`(?i)^(`+names+`)$`, hint) }

func firstRemedy(remedies []remedy, text string) string {
	for _, r := range remedies {
		if r.matches.MatchString(text) {
			return r.hint
		}
	}
	return ""
}

var amountWithSign = whenNamed(`(us|r)?\$\d+`, AmountHint)

// foreignNames has, for each kind of name, what Stata, R and spreadsheets call things.
var foreignNames = map[string][]remedy{
	"column": {
		whenNamed(`na|nan|null|none|na_real_|sysmis`, MissingHint),
		whenNamed(`true|false`, "write true or false in small letters, or 1 or 0"),
		amountWithSign,
	},
	"function": {
		whenNamed(`is[._]?(na|nan|null|blank|missing)|mi|sysmis|complete\.cases`, MissingHint),
		whenNamed(`if_?else|cond|iif|case_when`, `write "test ? yes : no", with the quotes`),
		whenNamed(`inlist|c`, "write x in [1, 2]"),
		whenNamed(`inrange|between`, "write x >= 18 && x <= 65"),
		whenNamed(`ln`, "write log(x), which is the natural logarithm"),
		whenNamed(`log10`, "write log(x) / log(10)"),
		whenNamed(`pow|power`, "write x ^ y"),
		whenNamed(`rowtotal|rowsums|sum|total`,
			"add columns with +, and coalesce(x, 0) where one may be missing; a join's `aggregate` sums over rows"),
		whenNamed(`replace_na|ifnull|nvl|fillna`, "write coalesce(x, 0)"),
		whenNamed(`as\.(numeric|double|factor|character)|factor|real`, "give the column alone, which needs no conversion"),
	},
	"measure": {
		whenNamed(`fgt_?0|p0|hcr|(poverty|headcount)_?(rate|ratio)|arpr`, "write headcount"),
		whenNamed(`fgt_?1|poverty_?gap|depth`, "write gap"),
		whenNamed(`fgt_?2|squared_?(poverty_?)?gap|poverty_?severity`, "write severity"),
		whenNamed(`p[12]`, "write gap or severity for the poverty measures, or quantile(0.01) for a percentile"),
		whenNamed(`[pq]\d\d?|percentile|pctile|p\d\d_?p\d\d`, "write quantile(0.9) for the 90th percentile"),
		whenNamed(`ge_?\d`, "write ge(0), ge(1) or ge(2)"),
		whenNamed(`theil_?l`, "write mld"),
		whenNamed(`average|avg`, "write mean"),
		whenNamed(`qsr`, "write s80s20"),
		whenNamed(`sum`, "write mean * population"),
		whenNamed(`day|week|month|year`, AmountHint),
		amountWithSign,
	},
}

// foreignName gives the remedy for a name that is known elsewhere, or nothing.
func foreignName(what, name string) string { return firstRemedy(foreignNames[what], name) }

// HintIfNoColumn gives the remedy for a name that is no column, given the one that its spelling suggests.
func (n *Node) HintIfNoColumn(bySpelling string) string {
	if hint := foreignName("column", n.Text); hint != "" {
		return hint
	}
	if n.AsText != "" {
		return `put text in quotes, as in "` + n.AsText + `"; if it is a column, ` + bySpelling
	}
	return bySpelling
}

// StandsForMissing reports whether a text is how other programs write a missing value.
func StandsForMissing(text string) bool {
	return text == "" || text == "." || foreignName("column", text) == MissingHint
}
