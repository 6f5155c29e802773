package chart

import "math"

// On a grid of so few points the lines only guide the eye, so the points are drawn too.
const coarseGrid = 20

// Plot is lines over two axes.
type Plot struct {
	Title, Alt string
	X, Y       Axis
	Narrow     bool
	Series     []Series
	Spans      []Span
	Corners    []Corner
	Crossings  []float64 // marked on the zero line
	Diagonal   string    // the label of the line y = x, if it is wanted
	Level      float64
	LevelLabel string // the label of the line y = Level, if it is wanted
}

// Span shades stretches of the x axis: the whole height, or a strip along the foot.
type Span struct {
	Label  string
	Color  Color
	Strip  bool
	Ranges [][2]float64
}

// Corner is a point with guides to both axes.
type Corner struct {
	X, Y           float64
	Color          Color
	XLabel, YLabel string
}

// Draw lays the plot out.
func (p Plot) Draw() *Drawing {
	d := &Drawing{Width: wide, Title: p.Title, Alt: p.Alt}
	height := 190.0
	if p.Narrow {
		d.Width = narrow
		height = 150
	}
	d.heading(titleSize)
	var across, up extent
	for _, s := range p.Series {
		across.cover(s.X...)
		up.cover(s.Y...)
		up.cover(s.Low...)
		up.cover(s.High...)
	}
	if p.Diagonal != "" {
		up.cover(across.low, across.high)
	}
	if p.LevelLabel != "" {
		up.cover(p.Level)
	}
	x := p.X.scale(across, 6, false)
	y := p.Y.scale(up, 6, p.Diagonal == "")
	yLabel := wrap(p.Y.Label, textSize, height+10, 2)
	x.from = 13*float64(len(yLabel)) + 12 + widest(y.labels)
	x.to = d.Width - 12
	y.from = d.Height + 4 + height
	y.to = d.Height + 4

	keys := p.drawSpans(d, x, y)
	var grid [][]Point
	for i, tick := range y.ticks {
		grid = append(grid, segment(x.from, y.at(tick), x.to, y.at(tick)))
		d.label(x.from-5, y.at(tick)+4, y.labels[i], Muted, end)
	}
	d.stroke(Pen{Color: Rule, Width: 0.8}, grid...)
	for i, line := range yLabel {
		d.add(
			Text{
				At:     Point{11 + 13*float64(i), y.to + height/2},
				Text:   line,
				Size:   textSize,
				Color:  Ink,
				Anchor: middle,
				Angle:  90,
			},
		)
	}
	if y.low < 0 && y.high > 0 {
		d.stroke(Pen{Color: Muted, Width: 1}, segment(x.from, y.at(0), x.to, y.at(0)))
	}
	d.horizontalAxis(x, p.X.Label, y.from)
	keys = append(p.drawSeries(d, x, y), keys...)
	if p.Diagonal != "" {
		pen := Pen{Color: Muted, Width: 0.8}
		d.stroke(pen, segment(x.from, y.at(x.low), x.to, y.at(x.high)))
		keys = append(keys, d.lineKey(p.Diagonal, pen))
	}
	if p.LevelLabel != "" && drawable(p.Level) {
		d.stroke(referencePen(), segment(x.from, y.at(p.Level), x.to, y.at(p.Level)))
		keys = append(keys, d.lineKey(p.LevelLabel, referencePen()))
	}
	p.drawCorners(d, x, y)
	d.legend(4, append(keys, p.drawCrossings(d, x, y)...))
	return d
}

func referencePen() Pen { return Pen{Vermilion, 1.2, []float64{4, 3}} }

func (d *Drawing) lineKey(label string, pen Pen) key {
	return key{label, func(c Point) { d.stroke(pen, segment(c.X-10, c.Y, c.X+11, c.Y)) }}
}

func (p Plot) drawSpans(d *Drawing, x, y scale) (keys []key) {
	for _, span := range p.Spans {
		top := y.to
		color := span.Color.Tint(0.16)
		inset := 0.0
		if span.Strip {
			top = y.from - 4
			color = span.Color.Tint(0.7)
			inset = 4
		}
		var boxes [][]Point
		for _, r := range span.Ranges {
			if !drawable(r[0]) || !drawable(r[1]) {
				continue
			}
			// A range of one point stays visible, and ranges within a pixel are drawn as one.
			from := x.at(r[0])
			to := max(x.at(r[1]), x.at(r[0])+1)
			if last := len(boxes) - 1; last >= 0 && from >= boxes[last][0].X && from <= boxes[last][1].X {
				from = boxes[last][0].X
				boxes = boxes[:last]
			}
			boxes = append(boxes, box(from, top, to, y.from))
		}
		d.fill(color, boxes...)
		if len(boxes) > 0 {
			keys = append(keys, key{span.Label, func(c Point) {
				d.fill(color, box(c.X-10, c.Y-6+inset, c.X+10, c.Y+6-inset))
			}})
		}
	}
	return keys
}

func (p Plot) drawSeries(d *Drawing, x, y scale) (keys []key) {
	if p.X.Categories != nil {
		for i, s := range p.Series {
			// Series step aside, so that their whiskers do not hide each other.
			shift := (float64(i) - float64(len(p.Series)-1)/2) * min(6, (x.to-x.from)/float64(len(x.ticks)*(len(p.Series)+1)))
			s.drawWithWhiskers(d, scale{low: x.low, high: x.high, from: x.from + shift, to: x.to + shift}, y)
			keys = append(keys, d.lineKey(s.Label, s.Pen))
		}
		return keys
	}
	var bandKeys []key
	for _, s := range p.Series {
		if band := s.band(x, y); len(band) > 0 {
			d.add(Path{Lines: band, Fill: s.Pen.Color, Transparency: 0.84})
			bandKeys = append(bandKeys, key{s.BandLabel, func(c Point) { d.fill(s.Pen.Color.Tint(0.16), swatch(c)) }})
		}
	}
	for _, s := range p.Series {
		lines := runs(x, y, s.X, s.Y)
		d.stroke(s.Pen, lines...)
		if len(s.X) <= coarseGrid {
			s.drawDots(d, lines, 2.2)
		}
		keys = append(keys, d.lineKey(s.Label, s.Pen))
	}
	return append(keys, bandKeys...)
}

func (s Series) drawWithWhiskers(d *Drawing, x, y scale) {
	var whiskers [][]Point
	for i, low := range s.Low {
		if at := x.at(s.X[i]); drawable(low) && drawable(s.High[i]) {
			whiskers = append(whiskers, segment(at, y.at(low), at, y.at(s.High[i])))
		}
	}
	lines := runs(x, y, s.X, s.Y)
	d.stroke(Pen{Color: s.Pen.Color.Tint(0.45), Width: 3}, whiskers...)
	d.stroke(s.Pen, lines...)
	s.drawDots(d, lines, 3.4)
}

func (s Series) drawDots(d *Drawing, lines [][]Point, radius float64) {
	for _, line := range lines {
		for _, point := range line {
			d.add(Dot{At: point, Radius: radius, Fill: s.Pen.Color})
		}
	}
}

// runs breaks a line where it is undefined.
func runs(x, y scale, xs, ys []float64) (lines [][]Point) {
	points := make([]Point, 0, len(xs))
	from := 0
	for i := 0; i <= len(xs); i++ {
		if i < len(xs) && drawable(xs[i]) && drawable(ys[i]) {
			points = append(points, Point{x.at(xs[i]), y.at(ys[i])})
		} else if from < len(points) {
			lines = append(lines, points[from:len(points):len(points)])
			from = len(points)
		}
	}
	return lines
}

func (s Series) band(x, y scale) [][]Point {
	if s.Low == nil {
		return nil
	}
	xs := make([]float64, len(s.X))
	for i := range xs {
		xs[i] = s.X[i]
		if !drawable(s.Low[i]) || !drawable(s.High[i]) {
			xs[i] = math.NaN()
		}
	}
	polygons := runs(x, y, xs, s.Low)
	upper := runs(x, y, xs, s.High)
	for i, top := range upper {
		if len(top) == 1 {
			polygons[i] = box(top[0].X-4, top[0].Y, top[0].X+4, polygons[i][0].Y)
			continue
		}
		for k := range top {
			polygons[i] = append(polygons[i], top[len(top)-1-k])
		}
	}
	return polygons
}

func (p Plot) drawCorners(d *Drawing, x, y scale) {
	for _, corner := range p.Corners {
		if !drawable(corner.X) || !drawable(corner.Y) {
			continue
		}
		at := Point{x.at(corner.X), y.at(corner.Y)}
		d.stroke(Pen{corner.Color, 0.8, []float64{1.5, 2.5}}, []Point{{x.from, at.Y}, at, {at.X, y.from}})
		d.add(Dot{At: at, Radius: 3.5, Fill: White, Edge: corner.Color})
		d.label(x.from+4, at.Y+13, corner.YLabel, Muted, start)
		if at.X+4+textWidth(corner.XLabel, textSize) < d.Width {
			d.label(at.X+4, y.from-8, corner.XLabel, Muted, start)
		} else {
			d.label(at.X-4, y.from-8, corner.XLabel, Muted, end)
		}
	}
}

func (p Plot) drawCrossings(d *Drawing, x, y scale) []key {
	mark := func(at Point) { d.add(Dot{At: at, Radius: 3.2, Fill: White, Edge: Ink}) }
	last := math.Inf(-1)
	for _, crossing := range p.Crossings {
		if at := x.at(crossing); drawable(crossing) && at-last >= 4 {
			mark(Point{at, y.at(0)})
			last = at
		}
	}
	if math.IsInf(last, 0) {
		return nil
	}
	return []key{{"Curves cross in the sample", mark}}
}
