package starter

import (
	"fmt"
	"strings"

	"povpipe/internal/data/profile"
	"povpipe/schema"
)

// draft writes YAML line by line, since its comments matter as much as its values.
type draft struct {
	*Guess
	strings.Builder
	folder string
}

// Spec writes the guesses as a spec that will lie in the folder.
func (g *Guess) Spec(folder string) []byte {
	d := &draft{Guess: g, folder: folder}
	d.comment(0, "Written by povpipe init. Each GUESS rests on names, labels and values, and a wrong one gives wrong")
	d.comment(0, "results with no error: check them all against the survey's documentation before you use a number.")
	if g.NeedsChoices() {
		d.comment(0, "It does not run until you have put one option in place of each CHOOSE, or deleted a line for none.")
	}
	d.line(0, fmt.Sprint("version: ", schema.LatestVersion), "")
	d.line(0, "title: Poverty and inequality", "")
	d.source()
	d.welfare()
	d.analyses()
	return []byte(d.String())
}

func (d *draft) line(depth int, text, comment string) {
	if comment != "" {
		text = strings.TrimPrefix(text+" # "+profile.Printable(comment, 400), " ")
	}
	d.WriteString(strings.Repeat("  ", depth) + text + "\n")
}

func (d *draft) comment(depth int, text string) { d.line(depth, "", text) }

// asked writes a key that the user has to choose, and is false for any other.
func (d *draft) asked(depth int, key string) bool {
	open := d.doubts[key]
	if open != nil {
		d.line(depth, key+": "+openChoice(open.options), open.doubt)
	}
	return open != nil
}

// guessed writes a key with the column picked for a role, and is false if none was found.
func (d *draft) guessed(depth int, key string, r *role, show func(name string) string, meaning string) bool {
	p := d.picks[r]
	if d.asked(depth, key) {
		return true
	} else if p == nil {
		return false
	}
	comment := "GUESS: " + meaning
	if p.why != "" {
		comment += "; " + p.why
	} else if label := p.column().Description; label != "" {
		comment += `; labelled "` + profile.Printable(label, 80) + `"`
	}
	if len(p.others) > 0 {
		comment += "; or " + strings.Join(namesOf(p.others), ", ")
	}
	d.line(depth, key+": "+show(p.name), comment)
	return true
}

func (d *draft) notFound(depth int, key, consequence string) {
	d.comment(depth, key+": COLUMN # none found: "+consequence)
}

func (d *draft) welfare() {
	d.line(0, "\nwelfare:\n  main:", "")
	d.guessed(2, "value", &welfareRole, expression, "income or spending")
	switch {
	case d.asked(2, "scale"):
	case d.scale.value != "":
		d.line(2, "scale: "+scalar(d.scale.value), "GUESS: "+d.scale.why)
	case d.scale.why != "":
		d.comment(2, "GUESS: "+d.scale.why)
	default:
		d.notFound(2, "scale", "without a household size, the value is taken as it is")
	}
	switch {
	case d.asked(2, "persons"):
	case d.noPersons != "":
		d.comment(2, "GUESS: no persons, for "+d.noPersons)
	case !d.guessed(2, "persons", &sizeRole, expression, "the household's size, so that results count people"):
		d.notFound(2, "persons", "results count rows, which is right if they are people")
	}
	if d.hasWaves() {
		example := "WAVE: 1, ..."
		if len(d.main.labels) > 0 {
			example = strings.Join(d.main.labels, ": 1, ") + ": 1"
		}
		d.comment(2, "deflator: {"+example+"} # each wave's price level; comparing means or fixed lines needs it")
	}
}

func (d *draft) analyses() {
	d.line(0, "\nlines:", "")
	d.line(1, "relative: 0.6 * median", "or a number, in the units of welfare")
	if line := d.picks[&lineRole]; line != nil {
		d.comment(1, "official: {column: "+scalar(line.name)+"} # if this is the survey's own line; then list it below")
	}
	d.line(0, "\nindices:\n  headline:\n    lines: [relative]", "")
	d.line(2, "measures: [headcount, gap, mean, median, gini]", "povpipe explain lists them all")
	if group := d.picks[&groupRole]; group != nil {
		d.line(2, "by: "+list([]string{group.name}), "")
	}
	d.line(0, "\ncurves:\n  lorenz: {curve: lorenz}", "")
	if d.hasWaves() && d.doubts["wave"] == nil {
		d.line(0, "\ncomparisons:\n  over_time:\n    across: wave\n    lines: [relative]", "")
		d.line(2, "measures: [headcount, gini]", "")
		d.line(2, "battery: [poverty, inequality]", "dominance tests: does the change hold for every line and index?")
	}
}
