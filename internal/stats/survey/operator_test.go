package survey

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestTheThreeFormsOfTheOperatorAgreeWithItsFormula(t *testing.T) {
	// Strata of 3, 2 and 1 units; the first has a sampling fraction of a half.
	d := NewDesign(Layout{Weight: filled(7, 1), Unit: []int32{0, 0, 1, 2, 3, 4, 5}, Stratum: []int32{0, 0, 0, 1, 1, 2}, Clustered: true, Fraction: []float64{0.5, 0, 0}})
	s := NewSample(d, ErrorMethod{}, []float64{1, 2, 3, 4, 5, 6, 7}, d.Weight)
	c := newColumn(s, s.Len(), func(i int) float64 { return s.Total * s.Y[i] })
	// The unit totals are 3 3 4, 5 6 and 7.
	want := 0.5*1.5*(34-100.0/3) + 2*(61-121.0/2) + 49

	var byProducts float64
	for _, p := range groupProducts(s, s.Len(), s, s.Len()) {
		totals := c.groupTotals(p)
		for i, g := range p.left {
			byProducts += p.scale[i] * c.contribution(i) * totals[g]
		}
	}
	for form, got := range map[string]float64{
		"scores":         floats.Dot(c.scores().score, c.scores().score),
		"footprint":      d.onFootprint(s.footprint(), c.footprintTotals(), c.footprintTotals()),
		"group products": byProducts,
	} {
		if math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: %v, want %v", form, got, want)
		}
	}
}

func TestNamedVariablesFollowTheRows(t *testing.T) {
	d := SimpleDesign("a", 4)
	plain := Domain{NewSample(d, ErrorMethod{}, []float64{30, 10, 40, 20}, d.Weight)}
	s := plain.With("age", []Variable{{Numbers: []float64{3, 1, 4, 2}}}).With("sex", []Variable{{Categories: []int32{1, 1, 0, 0}, Levels: 2}})[0]
	if got := s.Reweighted(filled(4, 2), nil).SplitBy("sex")[1].Numbers("age"); !slices.Equal(got, []float64{1, 3}) {
		t.Error(got)
	}
	if len(plain[0].variables) > 0 {
		t.Error("the first domain was changed")
	}
}
