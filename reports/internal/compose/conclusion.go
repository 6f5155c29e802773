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
)

// conclusion is what one measure or one test says about one pair.
type conclusion struct {
	schema.Pair
	criterion string // the measure and its line, or the test
	topic     topic
	direction direction
	firm      bool  // shown, rather than only not contradicted
	test      *test // nil for a measure
}

// conclude reads every difference, and every test that has hypotheses.
func (r *report) conclude() (all []*conclusion) {
	all = mapped(pointers(r.Differences), r.conclusionOfDifference)
	for _, t := range r.tests {
		if c := conclusionOf(t); t.kind != "" {
			c.criterion = cmp.Or(r.givenLabel(t), "Test "+t.Name)
			all = append(all, c)
		}
	}
	return all
}

func (r *report) conclusionOfDifference(row differenceRow) *conclusion {
	return &conclusion{
		Pair:      row.Pair,
		criterion: r.measureName(row.Line, row.Measure),
		topic:     measureOf(row.Measure).topic,
		direction: r.directionOf(row),
		firm:      true,
	}
}

func (r *report) directionOf(row differenceRow) direction {
	switch {
	case !defined(row.PValue):
		return unknown
	case !r.rejects(row.PValue):
		return unclear
	case row.Estimate < 0:
		return lower
	}
	return higher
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
	return c
}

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
	case c.direction == crossing || c.direction.isOrder() && c.topic == 0:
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
		Pale:   c.direction <= unclear || c.direction.isOrder() && !c.firm,
		Symbol: [...]chart.Symbol{chart.NoSymbol, chart.Dash, chart.Down, chart.Up, chart.Cross}[c.direction],
		Word:   [...]string{"no result", "unclear", "lower", "higher", "cross"}[c.direction],
	}
}

// claim says in words what b has.
func (c *conclusion) claim() string {
	if !c.direction.isOrder() {
		return [...]string{"no result", "unclear: the data show no order", "", "", "curves cross"}[c.direction]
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
type tally [crossing + 1]int

func tallyOf(conclusions []*conclusion) (t tally) {
	for _, c := range conclusions {
		t[c.direction]++
	}
	return t
}

// together is what several conclusions on one pair and topic say: firm if all agree, and a crossing if any conflict.
func together(conclusions []*conclusion) *conclusion {
	joint := *conclusions[0]
	t := tallyOf(conclusions)
	switch {
	case t[crossing] > 0 || t[lower] > 0 && t[higher] > 0:
		joint.direction = crossing
	case t[lower] > 0:
		joint.direction = lower
	case t[higher] > 0:
		joint.direction = higher
	case t[unclear] > 0:
		joint.direction = unclear
	}
	joint.firm = t[joint.direction] == len(conclusions)
	return &joint
}
