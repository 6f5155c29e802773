package compose

import (
	"cmp"
	"fmt"
	"slices"

	"povpipe/reports/internal/chart"
	"povpipe/schema"
)

// A grid with more rows or columns than these cannot be read.
const (
	mostGridRows    = 80
	mostGridColumns = 40
)

// wording explains the tiles of a grid.
type wording struct {
	subject string // who has the claim, as in "The row has "
	solid   string // what a solid order means, if the claim does not say it
	pale    string // what a pale order lacks
	partly  string // the same, to open a sentence
	cross   string
}

var (
	ofOneCriterion = wording{
		pale:   " on at least part of the curve",
		partly: "On at least part of the curve, ",
		cross:  "Curves cross",
	}
	ofAllChoices = wording{
		solid:  ": every choice points that way",
		pale:   " in part, or under some choices",
		partly: "Under at least some choices, ",
		cross:  "The results point both ways",
	}
)

func (w wording) about(subject string) wording {
	w.subject = subject
	return w
}

// legend explains the tiles that occur.
func (w wording) legend(conclusions []*conclusion) (meanings []chart.Meaning) {
	alike := groupBy(conclusions, (*conclusion).tile)
	rank := func(c *conclusion) int {
		if c.tile().Pale {
			return [...]int{7, 6, 1, 3, 4, 5}[c.direction]
		}
		return [...]int{7, 6, 0, 2, 4, 5}[c.direction]
	}
	slices.SortStableFunc(alike, func(p, q []*conclusion) int { return cmp.Compare(rank(p[0]), rank(q[0])) })
	for _, conclusions := range alike {
		c := conclusions[0]
		label := capitalised(w.subject + joined(" or ", distinct(conclusions, (*conclusion).claim)...))
		switch {
		case c.direction == crossing:
			label = w.cross
		case !c.direction.isOrder():
			label = capitalised(c.claim())
		case !c.firm:
			label += w.pale
		default:
			label += w.solid
		}
		meanings = append(meanings, chart.Meaning{Tile: c.tile(), Label: label})
	}
	return meanings
}

func (t tally) sentence() string {
	const wording = "%d lower, %d higher, %d crossing or mixed, %d unclear and %d without a result."
	return fmt.Sprintf(wording, t[lower], t[higher], t[crossing]+t[mixed], t[unclear], t[unknown])
}

// grid sets conclusions out by rows and columns. Rows go under headings, which may be empty.
func grid(title string, conclusions []*conclusion, heading, row, column func(*conclusion) string) chart.Grid {
	columns := distinct(conclusions, column)
	rows := groupBy(slices.Concat(groupBy(conclusions, heading)...), func(c *conclusion) [2]string {
		return [2]string{heading(c), row(c)}
	})
	if len(rows) > mostGridRows || len(columns) > mostGridColumns {
		title += fmt.Sprintf(
			" (%d of %d rows, %d of %d columns)",
			min(len(rows), mostGridRows),
			len(rows),
			min(len(columns), mostGridColumns),
			len(columns),
		)
	}
	g := chart.Grid{Title: title, Columns: first(columns, mostGridColumns)}
	at := places(g.Columns)
	section := ""
	var shown []*conclusion
	for _, cells := range first(rows, mostGridRows) {
		if heading(cells[0]) != section {
			section = heading(cells[0])
			g.Rows = append(g.Rows, chart.GridRow{Label: section})
		}
		tiles := make([]chart.Tile, len(g.Columns))
		for _, c := range cells {
			if place, ok := at[column(c)]; ok {
				tiles[place] = c.tile()
				shown = append(shown, c)
			}
		}
		g.Rows = append(g.Rows, chart.GridRow{Label: row(cells[0]), Tiles: tiles})
	}
	g.Legend = ofOneCriterion.legend(shown)
	g.Alt = title + ": " + tallyOf(shown).sentence()
	return g
}

// standing counts the others that an item is better off than, and worse off than.
type standing struct {
	item          string
	better, worse int
}

// standings go from the best off to the worst off. An item that could be compared with none has no standing.
func standings(conclusions []*conclusion) []standing {
	var all []standing
	at := map[string]int{}
	for _, c := range filter(conclusions, isCompared) {
		for _, item := range []string{c.A, c.B} {
			if _, known := at[item]; !known {
				at[item] = len(all)
				all = append(all, standing{item: item})
			}
		}
		if better, worse := c.sides(); c.direction.isOrder() {
			all[at[better]].better++
			all[at[worse]].worse++
		}
	}
	if conclusions[0].Across != "wave" {
		slices.SortStableFunc(all, func(p, q standing) int { return cmp.Compare(q.better-q.worse, p.better-p.worse) })
	}
	return all
}

// isComplete holds where one criterion has met every pair of at least four items.
func isComplete(conclusions []*conclusion) bool {
	items := itemCount(conclusions)
	return items >= 4 && len(conclusions) == items*(items-1)/2 && slices.ContainsFunc(conclusions, isCompared)
}

func itemCount(conclusions []*conclusion) int {
	items := map[string]bool{}
	for _, c := range conclusions {
		items[c.A] = true
		items[c.B] = true
	}
	return len(items)
}

// matrix shows each item against every other, ordered so that a full ranking would be a triangle.
func (r *report) matrix(title string, conclusions []*conclusion, w wording) chart.Grid {
	const mostItems = 60
	order := standings(conclusions)
	alt := fmt.Sprintf("%s. %s.", title, r.standingsSentence(conclusions, w))
	if absent := itemCount(conclusions) - len(order); absent > 0 {
		title += "; " + count(absent, "item") + " not compared"
	}
	if len(order) > mostItems {
		title += fmt.Sprintf(" (both ends: %d of %d)", mostItems, len(order))
		order = slices.Concat(order[:mostItems/2], latest(order, mostItems/2))
	}
	items := mapped(order, func(s standing) string { return s.item })
	g := chart.Grid{Title: title, Alt: alt, Columns: mapped(items, func(item string) string {
		return r.item(conclusions[0].Across, item)
	})}
	for _, label := range g.Columns {
		g.Rows = append(g.Rows, chart.GridRow{Label: label, Tiles: make([]chart.Tile, len(items))})
	}
	at := places(items)
	var shown []*conclusion
	for _, c := range conclusions {
		a, hasA := at[c.A]
		if b, hasB := at[c.B]; hasA && hasB {
			mirror := *c
			mirror.direction = c.direction.reversed()
			g.Rows[b].Tiles[a], g.Rows[a].Tiles[b], shown = c.tile(), mirror.tile(), append(shown, c, &mirror)
		}
	}
	g.Legend = w.about("Row has ").legend(shown)
	return g
}

// standingsSentence names the items at both ends of the order that one criterion gives.
func (r *report) standingsSentence(conclusions []*conclusion, w wording) string {
	c := *conclusions[0]
	all := standings(conclusions)
	if len(all) == 0 {
		return "No pair could be compared"
	}
	var clauses []string
	for _, end := range []struct {
		wins func(standing) int
		good bool
	}{{func(s standing) int { return s.better }, true}, {func(s standing) int { return s.worse }, false}} {
		most := slices.Max(mapped(all, end.wins))
		c.direction = lower
		if c.favoursB() != end.good {
			c.direction = higher
		}
		if leaders := filter(all, func(s standing) bool { return end.wins(s) == most }); most > 0 {
			verb := " has "
			if len(leaders) > 1 {
				verb = " each have "
			}
			names := listed(mapped(leaders, func(s standing) string { return r.item(c.Across, s.item) }), 3)
			clauses = append(clauses, fmt.Sprintf("%s%s%s than %d of the other %d", names, verb, c.claim(), most, len(all)-1))
		}
	}
	isPartial := func(c *conclusion) bool { return c.direction.isOrder() && !c.firm }
	switch {
	case clauses == nil:
		return "No order was shown for any pair"
	case slices.ContainsFunc(conclusions, isPartial):
		return w.partly + joined("; ", clauses...)
	}
	return joined("; ", clauses...)
}

// contest is the pairs of one analysis that are compared in the same people.
type contest struct {
	schema.Subject
	across string
}

func contestOf(p schema.Pair) contest { return contest{p.Subject, p.Across} }
