package compose

import (
	"cmp"
	"slices"

	"povpipe/reports/internal/document"
	"povpipe/schema"
)

// Warnings and checksums are listed far past the length of other tables, since a reader must be able to see them all.
const mostListed = 1000

func (r *report) data() blocks {
	return slices.Concat(r.samplesTable(), r.designTable(), r.warnings())
}

func (r *report) samplesTable() blocks {
	t := r.newTable(
		"samples",
		"Rows used and left out",
		"samples.csv",
		labelColumn("Wave"),
		numberColumn("Rows"),
		numberColumn("Used"),
		numberColumn("Left out"),
		numberColumn(
			"Missing",
		),
		numberColumn("Negative"),
		numberColumn("People"),
		numberColumn("Strata"),
		numberColumn("Clusters"),
	)
	for _, row := range pointers(r.Samples) {
		t.add(r.whichWelfare(row.Welfare), func() []cell {
			return []cell{
				{Text: cmp.Or(row.Wave, "All"), Marks: t.mark(row.Note)},
				text(whole(row.Rows)),
				text(whole(row.RowsUsed)),
				text(whole(row.Rows - row.RowsUsed)),
				text(
					whole(row.RowsMissing),
				),
				text(whole(row.RowsNegative)),
				text(significant(row.Population, 3)),
				text(whole(row.Strata)),
				text(whole(row.Clusters)),
			}
		})
	}
	return t.finish(
		"Missing and negative refer to welfare. People is the weighted total. Without clusters, each row counts as one.",
	)
}

func (r *report) designTable() blocks {
	t := r.newTable("", "Survey design", "samples.csv", labelColumn("Source"), proseColumn("Design"))
	for _, entry := range r.spec.Sources {
		for _, d := range designsOf(entry.Value) {
			t.add("", func() []cell {
				return []cell{
					text(joined(", ", cmp.Or(entry.Value.Label.Value, entry.Key.Value), d.waves)),
					text(capitalised(d.words) + "."),
				}
			})
		}
	}
	return t.finish("")
}

// design is how some waves of a source were sampled. waves is empty if they all were.
type design struct{ waves, words string }

func designsOf(source schema.Source) []design {
	if len(source.Waves) == 0 {
		return []design{{words: describeDesign(source.Data)}}
	}
	describe := func(wave string) string { return describeDesign(source.InWave(wave)) }
	designs := mapped(groupBy(source.Waves.Keys(), describe), func(waves []string) design {
		return design{listed(waves, 6), describe(waves[0])}
	})
	// Waves that a path or a column gives, and that the spec does not list, have the source's own design.
	own := describeDesign(source.Data)
	if source.Path.IsSet() && !slices.ContainsFunc(designs, func(d design) bool {
		return d.words == own
	}) {
		return append(designs, design{"any other wave", own})
	} else if len(designs) == 1 {
		designs[0].waves = ""
	}
	return designs
}

func describeDesign(data schema.Data) string {
	d := data.Design
	parts := []string{"no weights"}
	if d.Weight.IsSet() {
		parts[0] = "weights from " + d.Weight.Value
	}
	add := func(wanted bool, words string) {
		if wanted {
			parts = append(parts, words)
		}
	}
	columns := func(names []schema.Text) string { return listed(schema.Values(names), 12) }
	add(d.Strata != nil, "strata by "+columns(d.Strata))
	add(d.Cluster != nil, "clusters by "+columns(d.Cluster))
	add(d.Strata == nil && d.Cluster == nil && !d.Replicates.Method.IsSet(), "no strata or clusters")
	add(d.FPC.IsSet(), "a finite-population correction from "+d.FPC.Value)
	add(d.Lonely.IsSet(), "strata of one cluster treated by the rule "+d.Lonely.Value)
	add(d.Replicates.Method.IsSet(), d.Replicates.Method.Value+" replicate weights")
	add(d.Calibrated != nil, "weights calibrated to "+columns(d.Calibrated))
	add(data.Imputation.IsSet(), "multiple imputations combined by Rubin's rules")
	add(d.Panel.Value, "units linked across waves as a panel")
	add(data.Where.IsSet(), "a population of the rows where "+data.Where.Value)
	return joined("; ", parts...)
}

func (r *report) warnings() blocks {
	const mostOpen = 20
	all := blocks{document.Heading{Level: 3, Text: "Warnings"}}
	if len(r.Warnings) == 0 {
		return append(all, document.Paragraph("The run gave no warning."))
	}
	items := document.List(mapped(first(r.Warnings, mostListed), func(w schema.WarningRow) document.Item {
		if w.Code == "" { // the first release recorded none
			return document.Item{Lead: w.About + ":", Text: w.Note + "."}
		}
		return document.Item{Lead: w.About + ":", Text: w.Note + " [" + w.Code + "]."}
	}))
	all = append(all, items[:min(len(items), mostOpen)])
	if len(items) > mostOpen {
		all = append(
			all,
			document.Fold{Summary: count(len(items)-mostOpen, "more warning"), Blocks: blocks{items[mostOpen:]}},
		)
	}
	if len(r.Warnings) > mostListed {
		all = append(all, document.Remark("warnings.csv has "+count(len(r.Warnings)-mostListed, "more warning")+"."))
	}
	return all
}

func (r *report) inputs() blocks {
	t := r.newTable(
		"",
		"The files that these results come from",
		"manifest.json",
		column{Title: "File", Kind: document.Code},
		column{Title: "SHA-256", Kind: document.Code},
	)
	t.room = mostListed
	for _, file := range r.manifest.Inputs {
		t.add("", func() []cell { return []cell{text(file.Name), text(file.SHA256)} })
	}
	return t.finish("")
}
