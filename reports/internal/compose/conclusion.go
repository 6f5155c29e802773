package compose

import (
	"cmp"
	"slices"

	"povpipe/reports/internal/chart"
	"povpipe/schema"
)

// direction is what b has, set against a.
type direction int

const (
	unknown direction = iota // the comparison could not be made
	unclear
	lower
	higher
	crossing
	mixed // a test favours one side, and its band shows a place that favours the other
)

// conclusion is what one measure or one test says about one pair.
type conclusion struct {
	schema.Pair
	criterion string // the measure and its line, or the test
	topic     topic
	direction direction
	leaning   direction // the order that the test or measure itself gives, if any, whatever its band shows
	firm      bool      // shown throughout, rather than on part of a curve

	// One of these is nil.
	test       *test
	difference differenceRow
}

// conclude reads every difference, and every test that has hypotheses.
func (r *report) conclude() (all []*conclusion) {
	all = mapped(pointers(r.Differences), r.conclusionOfDifference)
	for _, t := range r.tests {
		if t.kind != "" {
			c := conclusionOf(t)
			c.criterion = cmp.Or(r.givenLabel(t), "Test "+t.Name)
			all = append(all, c)
		}
	}
	return all
}

func (r *report) conclusionOfDifference(row differenceRow) *conclusion {
	d := r.directionOf(row)
	return &conclusion{
		Pair:       row.Pair,
		criterion:  r.measureName(row.Line, row.Measure),
		topic:      measureOf(row.Measure).topic,
		direction:  d,
		leaning:    d,
		firm:       true,
		difference: row,
	}
}

// directionOf goes by the p-value and the interval, which need not be centred on the estimate.
func (r *report) directionOf(row differenceRow) direction {
	switch {
	case !defined(row.PValue):
		return unknown
	case !r.rejects(row.PValue):
		return unclear
	case row.ConfHigh < 0:
		return lower
	case row.ConfLow > 0 || row.Estimate > 0:
		return higher
	case row.Estimate < 0:
		return lower
	}
	return unclear
}

func conclusionOf(t *test) *conclusion {
	c := &conclusion{Pair: t.Pair, topic: curveOf(t.curve).topic, firm: t.kind == "min_t" || t.kind == "elr", test: t}
	switch {
	case t.Verdict == "cross":
		c.direction = crossing
	case t.Verdict == "a_above":
		c.direction = lower
	case t.Verdict == "b_above":
		c.direction = higher
	case slices.ContainsFunc(t.hypotheses, func(h *schema.TestRow) bool { return h.Reject != "" }):
		c.direction = unclear
	}
	// A higher Lorenz curve is less inequality.
	if c.topic == inequality {
		c.direction = c.direction.reversed()
	}
	c.leaning = c.direction
	if c.leaning.isOrder() && c.where(c.leaning.reversed()) != "" {
		c.direction = mixed
	}
	return c
}

// where says at which points of a test's curves b significantly has the direction d, or nothing.
func (c *conclusion) where(d direction) string {
	switch {
	case c.test == nil:
		return ""
	case (d == higher) == (c.topic == inequality):
		return c.test.AAboveWhere
	}
	return c.test.BAboveWhere
}

// shows reports whether b significantly has the direction d, if only on part of a curve.
func (c *conclusion) shows(d direction) bool {
	return c.leaning == d || c.leaning == crossing || c.where(d) != ""
}

func isCompared(c *conclusion) bool { return c.direction != unknown }

func (d direction) reversed() direction {
	switch d {
	case lower:
		return higher
	case higher:
		return lower
	}
	return d
}

func (d direction) isOrder() bool { return d == lower || d == higher }

// favoursB is for an order, on a topic.
func (c *conclusion) favoursB() bool { return (c.direction == higher) == (c.topic == welfare) }

// sides gives the labels of the side that is better off, and of the other.
func (c *conclusion) sides() (better, worse string) {
	if c.favoursB() {
		return c.B, c.A
	}
	return c.A, c.B
}

// color is blue where b is better off, and vermilion where it is worse off.
func (c *conclusion) color() chart.Color {
	switch {
	case c.direction >= crossing || c.direction.isOrder() && c.topic == 0:
		return chart.Muted
	case !c.direction.isOrder():
		return chart.Faint
	case c.favoursB():
		return chart.Blue
	}
	return chart.Vermilion
}

func (c *conclusion) tile() chart.Tile {
	return chart.Tile{
		Color:  c.color(),
		Pale:   c.direction <= unclear || c.direction == mixed || c.direction.isOrder() && !c.firm,
		Symbol: [...]chart.Symbol{chart.NoSymbol, chart.Dash, chart.Down, chart.Up, chart.Cross, chart.Cross}[c.direction],
		Word:   [...]string{"no result", "unclear", "lower", "higher", "cross", "mixed"}[c.direction],
	}
}

// claim says in words what b has.
func (c *conclusion) claim() string {
	if !c.direction.isOrder() {
		return [...]string{
			unknown:  "no result",
			unclear:  "unclear: no order shown",
			crossing: "curves cross",
			mixed:    "mixed: the band opposes the test",
		}[c.direction]
	}
	claims := [...][2]string{
		{"a lower value", "a higher value"},
		{"less poverty", "more poverty"},
		{"less inequality", "more inequality"},
		{"lower welfare", "higher welfare"},
	}
	return claims[c.topic][c.direction-lower]
}

// tally counts conclusions by direction.
type tally [mixed + 1]int

func tallyOf(conclusions []*conclusion) (t tally) {
	for _, c := range conclusions {
		t[c.direction]++
	}
	return t
}

// compared counts those that have a result.
func (t tally) compared() int { return t[unclear] + t[lower] + t[higher] + t[crossing] + t[mixed] }

// uncompared is a sentence about the rest, if there are any.
func (t tally) uncompared() string {
	if t[unknown] == 0 {
		return ""
	}
	return count(t[unknown], "more pair") + " could not be compared."
}

// together is what several conclusions on one pair and topic say. It is a crossing if one gives an order
// that any opposes, and firm if all give the same order and one of them shows it throughout.
func together(conclusions []*conclusion) *conclusion {
	joint := *conclusions[0]
	t := tallyOf(conclusions)
	isShown := func(d direction) bool {
		return slices.ContainsFunc(conclusions, func(c *conclusion) bool { return c.shows(d) })
	}
	switch {
	case t.compared() == 0:
	case t.compared() == t[unclear]:
		joint.direction = unclear
	case isShown(lower) && isShown(higher):
		joint.direction = crossing
	case t[lower] > 0:
		joint.direction = lower
	default:
		joint.direction = higher
	}
	hasProof := slices.ContainsFunc(conclusions, func(c *conclusion) bool { return c.firm })
	joint.firm = hasProof && t[joint.direction] == len(conclusions)
	return &joint
}
