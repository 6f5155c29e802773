package simulate

import (
	"context"
	"math"

	"povpipe/internal/stats/measure"
)

// Truths is the values in the population, for each of Subjects. It is plain data.
type Truths struct {
	Measures [][3]float64
	Curves   [][3][]float64 // by point; nil for a subject that the curve does not have
}

// Truths finds the values of the study's measures and curves. They are NaN where there is none,
// as for a moment that a heavy tail makes infinite: its value then moves with the tail's reach.
func (s *Study) Truths(ctx context.Context) (Truths, error) {
	if len(s.Measures)+len(s.Curves) == 0 {
		return Truths{}, nil
	}
	truths, err := s.valuesWithin(ctx, 20)
	if err != nil {
		return truths, err
	}
	nearer, err := s.valuesWithin(ctx, 12)
	if err != nil {
		return truths, err
	}
	for i := range truths.Measures {
		values := &truths.Measures[i]
		values[0] = settled(values[0], nearer.Measures[i][0])
		values[1] = settled(values[1], nearer.Measures[i][1])
		values[2] = values[1] - values[0]
	}
	for i, curves := range truths.Curves {
		for side, values := range curves[:2] {
			for k := range values {
				values[k] = settled(values[k], nearer.Curves[i][side][k])
				if math.IsNaN(values[k]) {
					curves[2][k] = math.NaN()
				}
			}
		}
	}
	return truths, nil
}

// settled is a value that hardly depends on the tail's reach, or else NaN.
func settled(value, nearer float64) float64 {
	if math.Abs(nearer-value) <= 1e-3*math.Abs(nearer) {
		return value
	}
	return math.NaN()
}

// valuesWithin is for the people whose normal score is within reach of 0.
func (s *Study) valuesWithin(ctx context.Context, reach float64) (values Truths, err error) {
	all := &replication{lines: map[Line][2]measure.Group{}, exact: true}
	for side := range all.sides {
		all.sides[side] = s.Population.whole(side, reach)
		if ctx.Err() != nil {
			return values, ctx.Err()
		}
	}
	for _, m := range s.Measures {
		results, err := all.results(ctx, m)
		if err != nil {
			return values, err
		}
		values.Measures = append(values.Measures, [3]float64{results[0].Value[0], results[1].Value[0], results[2].Value[0]})
	}
	for _, curve := range s.Curves {
		results, err := all.curves(ctx, curve)
		if err != nil {
			return values, err
		}
		var points [3][]float64
		for subject, result := range results {
			if result != nil {
				points[subject] = result.Value
			}
		}
		values.Curves = append(values.Curves, points)
	}
	return values, nil
}
