package compose

import (
	"cmp"
	"strings"

	"povpipe/schema"
)

// hypothesis puts "a<=b" and its kin into words.
func hypothesis(code, a, b string) string {
	words := map[string]string{
		"a<=b":    "A nowhere above B",
		"a>=b":    "A nowhere below B",
		"a=b":     "equal curves",
		"any":     "any other",
		"a>b":     "A above B throughout",
		"a<b":     "A below B throughout",
		"not a>b": "A not above B throughout",
		"not a<b": "A not below B throughout",
	}
	return strings.NewReplacer("A", a, "B", b).Replace(cmp.Or(words[code], code))
}

// hypothesisPair leaves out an alternative that is only the null's negation.
func hypothesisPair(h0, h1, a, b string) string {
	null := hypothesis(h0, a, b)
	if h0 == "a=b" {
		null = capitalised(null)
	}
	if h1 == "any" || h0 == "not "+h1 {
		return null
	}
	return null + ", against " + hypothesis(h1, a, b)
}

func (r *report) hypothesesTable(name, title string, tests []*test, section func(*test) string) blocks {
	t := r.newTable(
		name,
		title,
		"tests.csv",
		labelColumn("Null hypothesis"),
		numberColumn("Statistic"),
		numberColumn("p-value"),
		numberColumn("At "+r.percentAlpha()),
	)
	for _, one := range tests {
		for _, h := range one.hypotheses {
			t.add(section(one), func() []cell {
				decision := map[string]string{"true": "rejected", "false": "not rejected"}[h.Reject]
				p := text(pValue(h.PValue))
				if name != "" {
					p.Marks = t.mark(one.Note)
				}
				return []cell{
					text(hypothesisPair(h.H0, h.H1, r.item(h.Across, h.A), r.item(h.Across, h.B))),
					text(significant(h.Statistic, 3)),
					p,
					text(cmp.Or(decision, blank)),
				}
			})
		}
	}
	if len(tests) == 0 {
		return nil
	}
	return t.finish(r.adjustmentNote(tests[0].Analysis))
}

func (r *report) adjustmentNote(analysis string) string {
	if comparison, _ := r.spec.Comparisons.Get(analysis); comparison.Adjust.Value == "holm" {
		return "p-values are adjusted for all the pairs by Holm's method."
	}
	return ""
}

func (r *report) crossingsTable(one *test) blocks {
	const mostOnPage = 8
	t := r.newTable(
		fileName("crossings", one.Analysis, one.Name, r.welfareKey(one.Welfare), one.Wave, one.By, one.Group, one.A, one.B),
		joined(
			", ",
			"Crossings",
			r.context(one.Subject),
			r.pairName(one.Pair),
		),
		"crossings.csv",
		numberColumn("Crossing"),
		numberColumn(curveOf(one.curve).x),
		labelColumn("Was above"),
	)
	if !r.forPaper {
		t.room = mostOnPage
	}
	for _, row := range one.crossings {
		t.add("", func() []cell {
			at := unit{}.round(schema.Interval{Estimate: row.X, StdError: row.StdError})
			above := map[string]string{"a": row.A, "b": row.B}[row.AboveBefore]
			return []cell{
				text(whole(row.Crossing)),
				{Text: at.estimate, StdError: at.stdError, Marks: t.mark(row.Note)},
				text(r.item(row.Across, above)),
			}
		})
	}
	return t.finish(errorsLegend)
}
