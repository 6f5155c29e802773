package measure

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

func equallyWeighted(y ...float64) *survey.Sample {
	design := survey.SimpleDesign("", len(y))
	return survey.NewSample(design, survey.ErrorMethod{}, y, design.Weight)
}

func mustParse(text string) *Measure {
	m, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return m
}

func mustParseCurve(text string) *Curve {
	c, err := ParseCurve(text)
	if err != nil {
		panic(err)
	}
	return c
}

func at(s *survey.Sample, z float64) Subject { return Subject{Sample: s, Line: survey.Constant(z)} }

func valueOf(text string, s *survey.Sample, z float64) float64 {
	return mustParse(text).Estimate(at(s, z)).Value[0]
}

func curveAt(text string, s *survey.Sample, z, x float64) float64 {
	return mustParseCurve(text).Estimate(at(s, z), []float64{x}).Value[0]
}

func TestChenAndDuclosTables(t *testing.T) {
	firstA, firstB := equallyWeighted(0.4, 1.1, 2), equallyWeighted(0.6, 0.9, 2)
	secondA, secondB := equallyWeighted(0.25, 2), equallyWeighted(0.5, 2)
	for _, c := range []struct {
		a, b            *survey.Sample
		measure         string
		z, wantA, wantB float64
	}{
		{firstA, firstB, "headcount", 0.5, 1.0 / 3, 0},
		{firstA, firstB, "headcount", 1, 1.0 / 3, 2.0 / 3},
		{firstA, firstB, "gap", 1, 0.2, 1.0 / 6},
		{secondA, secondB, "fgt(0)", 1, 0.5, 0.5},
		{secondA, secondB, "fgt(1)", 1, 0.375, 0.25},
		{secondA, secondB, "fgt(2)", 1, 0.28125, 0.125},
	} {
		if a, b := valueOf(c.measure, c.a, c.z), valueOf(c.measure, c.b, c.z); math.Abs(a-c.wantA)+math.Abs(b-c.wantB) > 1e-15 {
			t.Errorf("%s at %v: got %v and %v, want %v and %v", c.measure, c.z, a, b, c.wantA, c.wantB)
		}
	}
}

func TestMeasuresByHand(t *testing.T) {
	// With z = 4 the normalised gaps are 3/4, 1/2, 1/4, 0, 0; the mean is 4.
	s := equallyWeighted(1, 2, 3, 6, 8)
	for text, want := range map[string]float64{
		"fgt(0.5)": (math.Sqrt(0.75) + math.Sqrt(0.5) + 0.5) / 5, "watts": math.Log(4*2*4.0/3) / 5,
		"chakravarty(0.5)": (3 - 0.5 - math.Sqrt(0.5) - math.Sqrt(0.75)) / 5, "clark(-1)": (3 + 1 + 1.0/3) / 5,
		"hagenaars": math.Log(32.0/3) / 5 / math.Log(4), "bourguignon_fields(1, 0.5)": 0.3 + 0.3,
		"sst":        (9*0.75 + 7*0.5 + 5*0.25) / 25,
		"sen":        0.6 * (0.5 + 0.5*2/9), // H (I + (1 - I) Gini of the poor)
		"kakwani(2)": 0.6 * (19*0.75 + 7*0.5 + 0.25) / 27,
		"takayama":   16.0 / (25 * 2.8), // the Gini of 1, 2, 3, 4, 4
		"median_gap": 0.5, "poor": 3, "line": 4, "gap / headcount": 0.5,
		"mean": 4, "sd": math.Sqrt(34.0 / 5), "median": 3, "quantile(0.8)": 6, "population": 5, "lorenz(0.5)": 4.5 / 20,
		"gini": 36.0 / 100, "sgini(3)": 1 - (61*1+37*2+19*3+7*6+8)/125.0/4, "ge(2)": 34.0 / 5 / 16 / 2,
		"mld": math.Log(4) - math.Log(288)/5, "theil": (math.Log(0.25) + 2*math.Log(0.5) + 3*math.Log(0.75) + 6*math.Log(1.5) + 8*math.Log(2)) / 20,
		"atkinson(1)": 1 - math.Pow(288, 0.2)/4, "atkinson(2)": 1 - 5/(1+0.5+1.0/3+1.0/6+0.125)/4, "s80s20": 8, "palma": 4.0 / 3,
		"max(2.15, 1.15 + 0.5 * median)": 2.65, "-sqrt(mean)^3": -8,
	} {
		if got := valueOf(text, s, 4); !surveytest.Close(got, want, 1e-13, 0) {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

func TestStrictLineLeavesOutThoseOnIt(t *testing.T) {
	s := at(equallyWeighted(1, 2, 2, 3), 2)
	loose := mustParse("headcount").Estimate(s).Value[0]
	s.Strict = true
	if strict := mustParse("headcount").Estimate(s).Value[0]; loose != 0.75 || strict != 0.25 {
		t.Errorf("got %v and %v", loose, strict)
	}
}

func TestUndefinedValuesSayWhy(t *testing.T) {
	for _, c := range []struct {
		text string
		y    []float64
		note string
	}{
		{"watts", []float64{0, 0, 3}, "zero or negative on 2 rows"},
		{"mld", []float64{0, 1, 3}, "floor"},
		{"theil", []float64{-1, 0, 3}, "negative on 1 row"},
		{"sen", []float64{5, 6}, "nobody is poor"},
		{"kakwani(1.5)", []float64{5, 6}, "nobody is poor"},
		{"median_gap", []float64{5, 6}, "nobody is poor"},
		{"gap / headcount", []float64{5, 6}, "nobody is poor"},
		{"gini", []float64{-5, 1}, "not positive"},
		{"s80s20", []float64{0, 1}, "no positive share"},
		{"mean", nil, "0 rows"},
	} {
		if e := mustParse(c.text).Estimate(at(equallyWeighted(c.y...), 2)); !math.IsNaN(e.Value[0]) || !strings.Contains(e.Notes.String(), c.note) {
			t.Errorf("%s of %v is %v with the note %q", c.text, c.y, e.Value, e.Notes.String())
		}
	}
}

func TestBadMeasuresAndCurvesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"fgt(-1)": "out of range", "quantile(2)": "out of range", "fgt": "takes 1 argument", "gini(2)": "takes 0 arguments", "fgt(mean)": "must be a number",
		"hedcount": "unknown measure", "mean > 1": "no place", "mean // 2": "no operator", "max(mean)": "cannot take", `"mean"`: "no place",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
	for text, want := range map[string]string{
		"dominance(0)": "out of range", "dominance(1.5)": "out of range", "across_lines(gini)": "does not depend", "across_lines": "takes 1", "2 * tip": "one curve",
	} {
		if _, err := ParseCurve(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func randomWave(t *rapid.T) (*rand.Rand, surveytest.Wave) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
	return r, surveytest.Waves(r, surveytest.RandomShape(r), 1)[0]
}

func TestIdentities(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, wave := randomWave(t)
		s := wave.Sample()
		z := s.QuantileAt(0.3+0.5*r.Float64()) + 0.1
		p := valueOf("headcount", s, z) * r.Float64()
		groups := make([]int32, s.Len())
		for row := range groups {
			groups[row] = int32(row % 3)
		}
		var pooled float64
		for _, part := range s.Partition(groups, 3) {
			pooled += part.Total / s.Total * valueOf("fgt(1.5)", part, z)
		}
		for name, sides := range map[string][2]float64{
			"TIP at 1 is D^2(z)":           {curveAt("tip", s, z, 1), curveAt("dominance(2)", s, z, z)},
			"TIP is z p less GL":           {curveAt("tip", s, z, p), z*p - curveAt("generalized_lorenz", s, z, p)},
			"group FGTs add up":            {pooled, valueOf("fgt(1.5)", s, z)},
			"D^3 is half of z^2 severity":  {curveAt("dominance_scaled(3)", s, z, 1), valueOf("severity / 2", s, z)},
			"shifted by 0 is at the line":  {curveAt("dominance_shifted(1)", s, z, 0), valueOf("headcount", s, z)},
			"whole and real powers agree":  {valueOf("kakwani(3) + fgt(3)", s, z), valueOf("kakwani(3.000000000001) + fgt(3.000000000001)", s, z)},
			"sst is sen if all are poor":   {valueOf("sst", s, 1e3), valueOf("sen", s, 1e3)},
			"the Lorenz curve ends at one": {curveAt("lorenz", s, z, 1), 1},
		} {
			if !surveytest.Close(sides[0], sides[1], 1e-10, 1e-3) {
				t.Fatalf("%s: %v against %v", name, sides[0], sides[1])
			}
		}
	})
}

var everyMeasure = []string{"headcount", "gap", "fgt(1.5)", "fgt(4)", "watts", "chakravarty(0.3)", "clark(-0.5)", "hagenaars", "bourguignon_fields(2, 0.1)",
	"sen", "sst", "kakwani(2)", "kakwani(2.5)", "takayama", "median_gap", "gap / headcount", "mean", "sd", "median", "lorenz(0.37)", "gini", "sgini(3.5)",
	"ge(2)", "ge(-1)", "mld", "theil", "atkinson(0.5)", "atkinson(1)", "s80s20", "palma"}

func TestOrderScaleAndSplitRowsChangeNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, wave := randomWave(t)
		original := wave.Sample()
		if original.Y[0] == original.Y[original.Len()-1] {
			t.Skip("no spread")
		}
		rebuilt := func(split bool, scale float64) *survey.Sample {
			layout := wave.Design.Layout
			layout.Unit, layout.Weight, layout.Clustered = nil, nil, layout.Clustered || split
			var y []float64
			for _, row := range r.Perm(original.Len()) {
				shares := []float64{1}
				if split && r.IntN(2) == 0 {
					shares = []float64{0.25, 0.75}
				}
				for _, share := range shares {
					y, layout.Unit = append(y, wave.Welfare[row]), append(layout.Unit, wave.Design.Unit[row])
					layout.Weight = append(layout.Weight, scale*share*wave.Design.Weight[row])
				}
			}
			return survey.NewSample(survey.NewDesign(layout), survey.ErrorMethod{}, y, layout.Weight)
		}
		assess := func(text string, s *survey.Sample) (value, stdError float64) {
			e := mustParse(text).Estimate(Subject{Sample: s, Line: s.Quantile(survey.Constant(0.75)).Times(1.17)})
			return e.Value[0], survey.Linearised(e, s.Design).StdErrors()[0]
		}
		shuffled, split := rebuilt(false, 1234.5), rebuilt(true, 1)
		for _, text := range everyMeasure {
			value, stdError := assess(text, original)
			if v, e := assess(text, shuffled); !surveytest.Close(v, value, 1e-9, 1e-3) || !surveytest.Close(e, stdError, 1e-8, 1e-3) {
				t.Fatalf("%s moves from %v (%v) to %v (%v) with the order and scale of the weights", text, value, stdError, v, e)
			}
			if v, _ := assess(text, split); !surveytest.Close(v, value, 1e-9, 1e-3) {
				t.Fatalf("%s moves from %v to %v when rows are split", text, value, v)
			}
		}
	})
}

func TestHighOrdersKeepTheirDigits(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	y := make([]float64, 2000)
	for i := range y {
		y[i] = 5e6 + 1e3*r.Float64()
	}
	x := []float64{5e6 + 10, 5e6 + 500, 5e6 + 990}
	s := equallyWeighted(y...)
	curve := mustParseCurve("dominance(4)").Estimate(Subject{Sample: s}, x)
	stdErrors := survey.Linearised(curve, s.Design).StdErrors()
	for k := range x {
		sum, squares := new(big.Rat), new(big.Rat)
		for _, value := range y {
			gap := new(big.Rat).SetFloat64(max(x[k]-value, 0))
			cube := new(big.Rat).Mul(gap, new(big.Rat).Mul(gap, gap))
			sum.Add(sum, cube)
			squares.Add(squares, cube.Mul(cube, cube))
		}
		first, _ := sum.Float64()
		second, _ := squares.Float64()
		mean, stdError := first/2000/6, math.Sqrt((second-first*first/2000)/1999/2000)/6
		if !surveytest.Close(curve.Value[k], mean, 1e-12, 0) || !surveytest.Close(stdErrors[k], stdError, 1e-10, 0) {
			t.Errorf("at %v: %v (%v), want %v (%v)", x[k], curve.Value[k], stdErrors[k], mean, stdError)
		}
	}
}
