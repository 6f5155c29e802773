package starter

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"povpipe/internal/data/profile"
)

// NeedsChoices is true if the spec will not run until the user has chosen.
func (g *Guess) NeedsChoices() bool { return len(g.doubts) > 0 }

// Summary lists the main guesses, one on each line, and then the open choices.
func (g *Guess) Summary() string {
	var out strings.Builder
	line := func(key, text string) { fmt.Fprintf(&out, "  %-10s %s\n", key, profile.Printable(text, 400)) }
	if g.hasHouseholdKey() {
		line("rows", "persons, in households told apart by "+strings.Join(namesOf(g.households.key), " and "))
	} else if g.households != nil {
		line("rows", "persons")
	}
	for _, r := range []*role{&welfareRole, &sizeRole, &weightRole, &strataRole, &clusterRole} {
		line(r.key, g.describe(r))
	}
	if g.picks[&imputationRole] != nil {
		line(imputationRole.key, g.describe(&imputationRole))
	}
	for _, codes := range filter(g.missing, func(codes codesOf) bool { return len(codes.sure) > 0 }) {
		line("missing", strings.Join(codes.sure, ", ")+" in "+codes.name)
	}
	if g.replicates != nil {
		line("replicates", fmt.Sprintf("%d columns from %s on", len(g.replicates.columns), g.replicates.columns[0].Name))
	}
	for _, s := range g.unused {
		line("not used", s.paths())
	}
	for _, finding := range g.findings() {
		line("look at", finding)
	}
	if g.NeedsChoices() {
		out.WriteString("The data do not settle these, so choose them in the spec:\n")
	}
	for _, key := range slices.Sorted(maps.Keys(g.doubts)) {
		line(key, strings.Join(g.doubts[key].options, " or ")+" ("+g.doubts[key].doubt+")")
	}
	return out.String()
}

// findings lists what is suspect in the rows of the files, and in the columns that the spec uses.
func (g *Guess) findings() (findings []string) {
	files := slices.Clone(g.main.files)
	var used []*profile.Column
	for _, j := range g.joins {
		files = append(files, j.files...)
		used = append(used, g.main.last().Column(j.key[0]))
	}
	for _, file := range files {
		findings = append(findings, file.Findings()...)
	}
	for _, r := range []*role{&strataRole, &clusterRole, &groupRole} {
		used = append(used, g.picks[r].inWaves()...)
	}
	if g.households != nil {
		used = append(used, g.households.key...)
	}
	for _, c := range used {
		isNew := func(finding string) bool { return !slices.Contains(findings, finding) }
		findings = append(findings, filter(c.Findings(), isNew)...)
	}
	return findings
}

func (g *Guess) describe(r *role) string {
	p := g.picks[r]
	switch {
	case g.doubts[r.key] != nil || r == &welfareRole && g.doubts["value"] != nil:
		return "yours to choose"
	case p == nil && r == &clusterRole && g.hasHouseholdKey():
		return householdAsCluster
	case p == nil:
		return "none found"
	case p.why != "":
		return p.name + " (" + p.why + ")"
	}
	return p.name
}
