package survey

import "math"

// ErrorMethod chooses robust inference, or classic inference and its kernel density.
// The zero value is classic, with a Gaussian kernel and Silverman's rule.
type ErrorMethod struct {
	IsRobust  bool
	Kernel    Kernel
	Bandwidth Bandwidth
}

// Kernel is the shape of the density estimate's bumps.
type Kernel int

const (
	GaussianKernel Kernel = iota
	EpanechnikovKernel
)

// Bandwidth is the rule for their width.
type Bandwidth int

const (
	Silverman       Bandwidth = iota // 0.9 min(s, IQR/1.34) m^(-1/5), with m the effective sample size
	NormalReference                  // 1.06 s m^(-1/5)
	Deville                          // s W^(-1/5), as in R's convey
)

func (s *Sample) chooseBandwidth() float64 {
	spread := s.Spread()
	if s.ErrorMethod.Bandwidth == Deville {
		return spread * math.Pow(s.Total, -0.2)
	}
	var squares float64
	for _, w := range s.W {
		share := w / s.Total
		squares += share * share
	}
	shrinkage := math.Pow(squares, 0.2)
	if s.ErrorMethod.Bandwidth == NormalReference {
		return 1.06 * spread * shrinkage
	}
	if iqr := s.QuantileAt(0.75) - s.QuantileAt(0.25); iqr > 0 {
		spread = min(spread, iqr/1.34)
	}
	return 0.9 * spread * shrinkage
}

// gaussianReach is how many bandwidths away a row still counts: its kernel is below 1e-14 beyond.
const gaussianReach = 8

// DensityAt estimates the density of welfare at each x. It is NaN if all rows have the same welfare.
func (s *Sample) DensityAt(x []float64) []float64 {
	h := s.bandwidth()
	density := make([]float64, len(x))
	var boxes []gaussianBox
	if s.ErrorMethod.Kernel == GaussianKernel && len(x) > 4 && h > 0 {
		boxes = s.gaussianBoxes(h)
	}
	for k, at := range x {
		switch {
		case !(h > 0) || math.IsNaN(at):
			density[k] = math.NaN()
		case s.ErrorMethod.Kernel == EpanechnikovKernel:
			density[k] = 0.75 * s.kernelSum(at, h, 1, func(u float64) float64 { return max(1-u*u, 0) })
		case boxes != nil:
			density[k] = sumBoxes(boxes, at, h) / math.Sqrt(2*math.Pi)
		default:
			density[k] = s.kernelSum(at, h, gaussianReach, func(u float64) float64 {
				return math.Exp(-u * u / 2)
			}) / math.Sqrt(2*math.Pi)
		}
		density[k] /= h * s.Total
	}
	return density
}

func (s *Sample) kernelSum(x, h, reach float64, kernel func(u float64) float64) float64 {
	var sum float64
	for i, end := s.Cut(x-reach*h, true), s.Cut(x+reach*h, false); i < end; i++ {
		sum += s.W[i] * kernel((x-s.Y[i])/h)
	}
	return sum
}

// gaussianBox sums up the rows within a quarter of a bandwidth of its centre, as the coefficients
// of a Hermite series. With them a density at many points costs one pass over the rows.
type gaussianBox struct {
	centre  float64
	moments [14]float64 // sum of w offset^n / n!
}

func (s *Sample) gaussianBoxes(h float64) []gaussianBox {
	var boxes []gaussianBox
	for i := 0; i < s.Len(); {
		box := gaussianBox{centre: s.Y[i] + h/4}
		for end := s.Y[i] + h/2; i < s.Len() && s.Y[i] <= end; i++ {
			offset := (s.Y[i] - box.centre) / h
			power := s.W[i]
			for n := range box.moments {
				box.moments[n] += power
				power *= offset
			}
		}
		factorial := 1.0
		for n := 1; n < len(box.moments); n++ {
			factorial *= float64(n)
			box.moments[n] /= factorial
		}
		boxes = append(boxes, box)
	}
	return boxes
}

func sumBoxes(boxes []gaussianBox, x, h float64) float64 {
	var sum float64
	for b := range boxes {
		t := (x - boxes[b].centre) / h
		if t > gaussianReach {
			continue
		} else if t < -gaussianReach {
			break
		}
		var series, previous float64
		hermite := 1.0
		for n, moment := range &boxes[b].moments {
			series += moment * hermite
			previous, hermite = hermite, t*hermite-float64(n)*previous
		}
		sum += series * math.Exp(-t*t/2)
	}
	return max(sum, 0)
}
