package chart

// Intervals is estimates with their intervals, one to a row.
type Intervals struct {
	Title, Alt     string
	X              Axis
	Rows           []Interval
	Bars           bool // bars from zero, for parts of a total
	Reference      float64
	ReferenceLabel string // empty for no reference line
}

// Interval is one row.
type Interval struct {
	Label, Text      string
	Value, Low, High float64
	Color            Color
	Hollow           bool
}

// Draw lays the rows out from the top.
func (p Intervals) Draw() *Drawing {
	d := &Drawing{Width: wide, Title: p.Title, Alt: p.Alt}
	d.heading(titleSize)
	var values extent
	var labels, texts []string
	for _, row := range p.Rows {
		values.cover(row.Value, row.Low, row.High)
		labels = append(labels, row.Label)
		texts = append(texts, row.Text)
	}
	if p.ReferenceLabel != "" {
		values.cover(p.Reference)
	}
	rowHeight := lineHeight + 1
	labelWidth := min(widest(labels), 150)
	if len(p.Rows) <= 8 {
		rowHeight = 24
	}
	x := p.X.scale(values, 6, true)
	x.from = labelWidth + 12
	x.to = d.Width - min(widest(texts), 90) - 12
	top := d.Height
	bottom := d.Height + rowHeight*float64(len(p.Rows)) + 4
	var grid [][]Point
	for _, tick := range x.ticks {
		grid = append(grid, segment(x.at(tick), top, x.at(tick), bottom))
	}
	d.stroke(Pen{Color: Rule, Width: 0.8}, grid...)
	if x.low < 0 && x.high > 0 {
		d.stroke(Pen{Color: Muted, Width: 1}, segment(x.at(0), top, x.at(0), bottom))
	}
	var keys []key
	if pen := referencePen(); p.ReferenceLabel != "" && drawable(p.Reference) {
		d.stroke(pen, segment(x.at(p.Reference), top, x.at(p.Reference), bottom))
		keys = append(keys, d.lineKey(p.ReferenceLabel, pen))
	}
	for i, row := range p.Rows {
		y := top + rowHeight*(float64(i)+0.5)
		d.label(labelWidth+2, y+4, elide(row.Label, textSize, labelWidth), Ink, end)
		d.label(d.Width-2, y+4, row.Text, Muted, end)
		row.draw(d, x, y, p.Bars)
	}
	d.horizontalAxis(x, p.X.Label, bottom)
	d.legend(4, keys)
	return d
}

func (row Interval) draw(d *Drawing, x scale, y float64, bar bool) {
	if !drawable(row.Value) {
		return
	}
	whisker := Pen{Color: row.Color.Tint(0.45), Width: 3}
	if bar {
		d.fill(row.Color.Tint(0.35), box(x.at(0), y-6.5, x.at(row.Value), y+6.5))
		whisker = Pen{Color: row.Color, Width: 1.2}
	}
	if drawable(row.Low) && drawable(row.High) {
		d.stroke(whisker, segment(x.at(row.Low), y, x.at(row.High), y))
	}
	dot := Dot{At: Point{x.at(row.Value), y}, Radius: 3.4, Fill: row.Color}
	if row.Hollow {
		dot.Fill = White
		dot.Edge = row.Color
	}
	d.add(dot)
}
