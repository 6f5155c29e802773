package chart

import (
	"math"
	"slices"
)

// Series is one line. Low and High are a band, or whiskers where the x axis has categories.
type Series struct {
	Label, BandLabel string
	Pen              Pen
	X, Y, Low, High  []float64
}

// Add appends a point and its band.
func (s *Series) Add(x, y, low, high float64) {
	s.X = append(s.X, x)
	s.Y = append(s.Y, y)
	s.Low = append(s.Low, low)
	s.High = append(s.High, high)
}

// Picked is a copy with only some of the points.
func (s Series) Picked(points []int) Series {
	for _, values := range []*[]float64{&s.X, &s.Y, &s.Low, &s.High} {
		if all := *values; all != nil {
			*values = make([]float64, len(points))
			for i, point := range points {
				(*values)[i] = all[point]
			}
		}
	}
	return s
}

// Thinned keeps both ends and evenly spaced points between.
func (s Series) Thinned(most int) Series {
	if len(s.X) <= most {
		return s
	}
	points := make([]int, most)
	for i := range points {
		points[i] = i * (len(s.X) - 1) / (most - 1)
	}
	thinned := s.Picked(points)
	isAbsent := func(limit float64) bool { return !drawable(limit) }
	for i := 1; i < most && s.Low != nil; i++ {
		// A band must not bridge a gap that falls between two of the points kept.
		from, to := points[i-1], points[i]
		hasGap := slices.ContainsFunc(s.Low[from:to], isAbsent) || slices.ContainsFunc(s.High[from:to], isAbsent)
		if hasGap && drawable(thinned.Low[i-1]) && drawable(thinned.High[i-1]) {
			thinned.Low[i] = math.NaN()
		}
	}
	return thinned
}

// CutAt ends a series, which must be flat there, at x. It is left whole if x is outside it.
func (s Series) CutAt(x float64) Series {
	beyond := slices.IndexFunc(s.X, func(at float64) bool { return at >= x })
	if beyond <= 0 {
		return s
	}
	points := make([]int, beyond+1)
	for i := range points {
		points[i] = i
	}
	s = s.Picked(points)
	s.X[beyond] = x
	return s
}
