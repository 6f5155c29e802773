package analysis

import (
	"slices"

	"povpipe/schema"
)

// preset is one test of a ready-made battery. The poverty ones are run for each line, whose name they take as a suffix.
type preset struct {
	name, test, curve string
	span              []float64
	points            int
}

var batteries = map[string][]preset{
	"poverty": {
		{name: "gaps", test: "cvm", curve: "tip_normalized"},
		{name: "headcounts", test: "min_t", curve: "dominance_scaled(1)", span: []float64{0.5, 1.5}, points: 101},
	},
	"inequality": {
		{name: "lorenz", test: "ks", curve: "lorenz"},
		{name: "lorenz_strict", test: "min_t", curve: "lorenz", span: []float64{0.05, 0.95}, points: 19},
	},
}

// WithBatteries lists a comparison's own tests, and then those of its batteries. A
// test of the same name replaces a battery's.
func (c *Compiler) WithBatteries(spec schema.Comparison) schema.Map[schema.Test] {
	tests := slices.Clone(spec.Tests)
	for _, battery := range c.Distinct(spec.Battery) {
		at := battery.Pos
		lines := []schema.Text{{}}
		if battery.Value == "poverty" {
			lines = spec.Lines
			if len(lines) == 0 {
				c.Problems.Add(
					at.Errorf("the poverty battery needs a line").
						WithHint("add `lines` to this comparison, naming lines that the spec declares"),
				)
			}
		}
		for _, line := range lines {
			for _, p := range batteries[battery.Value] {
				test := schema.Test{
					Pos:   at,
					Test:  schema.Text{Value: p.test, Pos: at},
					Curve: schema.Text{Value: p.curve, Pos: at},
					Line:  line,
				}
				if p.span != nil {
					test.Range = []schema.Number{{Value: p.span[0], Pos: at}, {Value: p.span[1], Pos: at}}
					test.Points = schema.Count{Value: p.points, Pos: at}
				}
				if line.IsSet() {
					p.name += "_" + line.Value
				}
				if _, replaced := tests.Get(p.name); !replaced {
					tests = append(tests, schema.Entry[schema.Test]{Key: schema.Text{Value: p.name, Pos: at}, Value: test})
				}
			}
		}
	}
	return tests
}
