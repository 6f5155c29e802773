package chart

import (
	"math"
	"strconv"
	"strings"
)

// Axis is a labelled scale. With Categories, values are their positions.
type Axis struct {
	Label      string
	Categories []string
	Percent    bool // values are shares, shown times 100
	Zero       bool // the scale reaches zero
}

// drawable is false for undefined numbers, and for those so large that a scale would overflow.
func drawable(x float64) bool { return math.Abs(x) < 1e150 }

type extent struct {
	low, high float64
	any       bool
}

func (e *extent) cover(values ...float64) {
	for _, x := range values {
		if drawable(x) && e.any {
			e.low = min(e.low, x)
			e.high = max(e.high, x)
		} else if drawable(x) {
			*e = extent{x, x, true}
		}
	}
}

// scale maps values to pixels.
type scale struct {
	low, high float64
	from, to  float64
	ticks     []float64
	labels    []string
}

func (s scale) at(x float64) float64 {
	return s.from + (min(max(x, s.low), s.high)-s.low)/(s.high-s.low)*(s.to-s.from)
}

// scale gives at most mostTicks round ticks. A padded scale keeps its extremes off the edges.
func (a Axis) scale(e extent, mostTicks int, padded bool) scale {
	if a.Categories != nil {
		s := scale{low: -0.5, high: float64(len(a.Categories)) - 0.5, labels: a.Categories}
		for i := range a.Categories {
			s.ticks = append(s.ticks, float64(i))
		}
		return s
	}
	if a.Zero || !e.any {
		e.cover(0)
	}
	if size := max(math.Abs(e.low), math.Abs(e.high)); size < 1e-150 {
		e.low = 0
		e.high = 1
	} else if e.high-e.low < 1e-9*size {
		e.low -= size / 10
		e.high += size / 10
	}
	s := scale{low: e.low, high: e.high}
	if pad := (e.high - e.low) / 20; padded {
		s.low -= pad
		s.high += pad
		if e.low >= 0 {
			s.low = max(s.low, 0)
		}
	}
	step := roundStep((s.high - s.low) / float64(mostTicks))
	for k := math.Ceil(s.low/step - 1e-6); k <= s.high/step+1e-6; k++ {
		s.ticks = append(s.ticks, k*step)
		s.labels = append(s.labels, a.tickLabel(k*step, step))
	}
	return s
}

func roundStep(least float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

func (a Axis) tickLabel(x, step float64) string {
	suffix := ""
	if a.Percent {
		x = 100 * x
		step = 100 * step
	}
	switch {
	case x == 0:
		return "0"
	case step >= 1e12 || step < 1e-7:
		return strings.Replace(strconv.FormatFloat(x, 'g', 10, 64), "-", "−", 1)
	case step >= 1e8:
		x /= 1e9
		step /= 1e9
		suffix = "bn"
	case step >= 1e5:
		x /= 1e6
		step /= 1e6
		suffix = "m"
	}
	return Fixed(x, max(0, -int(math.Floor(math.Log10(step)+1e-9)))) + suffix
}

// Fixed writes a number with thousands separators and a true minus sign. Negative decimals round to tens and beyond.
func Fixed(x float64, decimals int) string {
	if decimals < 0 {
		x = math.Round(x/math.Pow10(-decimals)) * math.Pow10(-decimals)
		decimals = 0
	}
	digits := strconv.FormatFloat(math.Abs(x), 'f', decimals, 64)
	whole, _, _ := strings.Cut(digits, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if x < 0 && strings.Trim(digits, "0.") != "" {
		return "−" + digits
	}
	return digits
}

// horizontalAxis draws a scale along the height y, and extends the drawing to hold it.
func (d *Drawing) horizontalAxis(s scale, label string, y float64) {
	lines := [][]Point{segment(s.from, y, s.to, y)}
	const mostLabelWidth = 90
	spacing := (s.to - s.from) / float64(max(len(s.ticks), 1))
	every := int(math.Ceil((min(widest(s.labels), mostLabelWidth) + 4) / spacing))
	for i := 0; i < len(s.ticks); i += every {
		x := s.at(s.ticks[i])
		text := elide(s.labels[i], textSize, max(mostLabelWidth, spacing-4))
		lines = append(lines, segment(x, y, x, y+4))
		d.label(min(x, d.Width-textWidth(text, textSize)/2-1), y+lineHeight, text, Muted, middle)
	}
	d.stroke(Pen{Color: Muted, Width: 0.8}, lines...)
	d.Height = y + lineHeight + 6
	for _, line := range wrap(label, textSize, d.Width-8, 2) {
		d.Height += lineHeight - 2
		d.label(min((s.from+s.to)/2, d.Width-textWidth(line, textSize)/2-4), d.Height-3, line, Ink, middle)
	}
	d.Height += 4
}
