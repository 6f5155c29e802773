package compose

import (
	"reflect"

	"povpipe/reports/internal/document"
)

// section is one kind of result in the report. Only title and blocks are needed.
type section struct {
	title        string
	blocks       func(*report) blocks
	findings     func(*report) []document.Item // for the opening list
	mostFindings int
	method       func(*report, *bibliography) string // a sentence for Methods
}

// resultSections lists the sections between Findings and Data, in order.
func resultSections() []section {
	return []section{
		{title: "Indices", blocks: (*report).indices},
		{title: "Curves", blocks: (*report).curves},
		{
			title:        "Comparisons",
			blocks:       (*report).comparisons,
			findings:     (*report).verdictFindings,
			mostFindings: mostVerdictFindings,
			method:       (*report).testsSentence,
		},
		{title: "Robustness", blocks: (*report).robustness},
		{
			title:        "Decompositions",
			blocks:       (*report).decompositions,
			findings:     (*report).decompositionFindings,
			mostFindings: mostOtherFindings,
			method:       (*report).decompositionsSentence,
		},
		{
			title:        "Simulations",
			blocks:       (*report).simulations,
			findings:     (*report).simulationFindings,
			mostFindings: mostOtherFindings,
		},
	}
}

// valuesIn lists the distinct values of a text column, over all the tables that have it.
func (r *report) valuesIn(column string) []string {
	var values []string
	seen := map[string]bool{}
	for _, table := range reflect.ValueOf(r.Tables).Elem().Fields() {
		for _, field := range reflect.VisibleFields(table.Type().Elem()) {
			if field.Tag.Get("column") != column {
				continue
			}
			for row := range table.Len() {
				if value := table.Index(row).FieldByIndex(field.Index).String(); !seen[value] {
					seen[value] = true
					values = append(values, value)
				}
			}
		}
	}
	return values
}
