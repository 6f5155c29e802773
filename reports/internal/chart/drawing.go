// Package chart lays charts out as plain shapes, which every image format then draws alike.
package chart

import (
	"math"
	"strings"
	"unicode"
)

// Color is 0xRRGGBB. The zero value is no colour.
type Color uint32

// The hues are Okabe and Ito's, which stay apart under colour blindness. Dashes and symbols repeat what they say.
const (
	Blue      Color = 0x0072b2
	Vermilion Color = 0xd55e00
	green     Color = 0x009e73
	purple    Color = 0xcc79a7
	amber     Color = 0xe69f00
	Ink       Color = 0x1f2933
	Muted     Color = 0x59636e
	Faint     Color = 0xb4bcc4
	Rule      Color = 0xe6e9ec
	White     Color = 0xffffff
)

// Tint mixes a colour with white; strength 1 leaves it as it is.
func (c Color) Tint(strength float64) Color {
	var mixed Color
	for shift := 0; shift < 24; shift += 8 {
		mixed |= Color(math.Round(255-strength*float64(255-c>>shift&255))) << shift
	}
	return mixed
}

// Pen is how a line is drawn.
type Pen struct {
	Color Color
	Width float64
	Dash  []float64
}

// MostSeries is how many lines of one chart can be told apart.
const MostSeries = 6

// SeriesPen is the pen of the i-th line of a chart.
func SeriesPen(i int) Pen {
	colors := [MostSeries]Color{Blue, Vermilion, green, purple, amber, Ink}
	dashes := [MostSeries][]float64{nil, {6, 3}, {2, 2.5}, {9, 3, 2, 3}, {12, 4}, {4, 5}}
	return Pen{colors[i%MostSeries], 1.8, dashes[i%MostSeries]}
}

// Point is in pixels from the top left.
type Point struct{ X, Y float64 }

// Shape is a Path, a Dot or a Text.
type Shape interface{ writeSVG(out *svgWriter) }

// Path is some polylines, or polygons if it has a fill.
type Path struct {
	Lines        [][]Point
	Pen          Pen
	Fill         Color
	Transparency float64
}

// Dot is a circle.
type Dot struct {
	At         Point
	Radius     float64
	Fill, Edge Color
}

// Anchor is the part of a text's width that lies before its point.
type Anchor float64

const (
	start  Anchor = 0
	middle Anchor = 0.5
	end    Anchor = 1
)

// Text is one line, placed by its baseline.
type Text struct {
	At     Point
	Text   string
	Size   float64
	Color  Color
	Anchor Anchor
	Bold   bool
	Angle  float64 // degrees, anticlockwise
}

// Drawing is a chart, laid out.
type Drawing struct {
	Width, Height float64
	Title, Alt    string
	Shapes        []Shape
	Parts         []Part
}

// Part is a drawing inside another.
type Part struct {
	At Point
	*Drawing
}

const (
	wide, narrow = 400.0, 300.0 // a phone shows either at nearly full size
	textSize     = 11.5
	titleSize    = 13.0
	lineHeight   = 16.0
)

func (d *Drawing) add(shapes ...Shape) { d.Shapes = append(d.Shapes, shapes...) }

func (d *Drawing) stroke(pen Pen, lines ...[]Point) {
	if len(lines) > 0 {
		d.add(Path{Lines: lines, Pen: pen})
	}
}

func (d *Drawing) fill(color Color, polygons ...[]Point) {
	if len(polygons) > 0 {
		d.add(Path{Lines: polygons, Fill: color})
	}
}

func (d *Drawing) label(x, y float64, text string, color Color, anchor Anchor) {
	if text != "" {
		d.add(Text{At: Point{x, y}, Text: text, Size: textSize, Color: color, Anchor: anchor})
	}
}

// heading writes the title below what is already there.
func (d *Drawing) heading(size float64) {
	for _, line := range wrap(d.Title, size*1.08, d.Width-4, 3) {
		d.Height += size + 3
		d.add(Text{At: Point{2, d.Height - 2}, Text: line, Size: size, Color: Ink, Bold: true})
	}
	d.Height += 6
}

// key is one entry of a legend.
type key struct {
	label  string
	sample func(centre Point)
}

// legend writes keys below what is already there, on as many lines as they need.
func (d *Drawing) legend(left float64, keys []key) {
	const sampleWidth, gap = 26, 12
	x := math.Inf(1)
	for _, k := range keys {
		lines := wrap(k.label, textSize, d.Width-left-sampleWidth, 3)
		if len(lines) == 0 {
			continue
		}
		width := sampleWidth + textWidth(lines[0], textSize)
		if x+width > d.Width || len(lines) > 1 {
			x = left
			d.Height = d.Height + lineHeight + 1
		}
		k.sample(Point{x + 10, d.Height - 8})
		for i, line := range lines {
			if i > 0 {
				d.Height = d.Height + lineHeight - 2
				width = d.Width
			}
			d.label(x+sampleWidth, d.Height-4, line, Ink, start)
		}
		x += width + gap
	}
	d.Height += 3
}

func segment(x0, y0, x1, y1 float64) []Point { return []Point{{x0, y0}, {x1, y1}} }

func box(x0, y0, x1, y1 float64) []Point { return []Point{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}} }

func swatch(c Point) []Point { return box(c.X-10, c.Y-6, c.X+10, c.Y+6) }

// textWidth estimates a width in Arial and its look-alikes, so that laying out needs no font.
func textWidth(text string, size float64) float64 {
	var width float64
	for _, r := range text {
		width += runeWidth(r)
	}
	return width * size
}

func runeWidth(r rune) float64 {
	switch {
	case r >= 0x2e80 || r == '…':
		return 1
	case r >= 0x300 && unicode.Is(unicode.Mn, r):
		return 0
	case strings.ContainsRune(" ijltfI.,:;'!|/", r):
		return 0.28
	case strings.ContainsRune("r()[]-", r):
		return 0.34
	case strings.ContainsRune("mwMW%@", r):
		return 0.86
	case unicode.IsUpper(r):
		return 0.7
	case r >= 0x370:
		return 0.62
	}
	return 0.56
}

func widest(texts []string) float64 {
	var width float64
	for _, text := range texts {
		width = max(width, textWidth(text, textSize))
	}
	return width
}

// elide cuts from the middle, as long labels often differ only at their ends.
func elide(text string, size, width float64) string {
	if textWidth(text, size) <= width+0.01 {
		return text
	}
	runes, room := []rune(text), width/size-1
	head, tail := 0, len(runes)
	for head < tail {
		next := head
		if head > 2*(len(runes)-tail) {
			next = tail - 1
		}
		room -= runeWidth(runes[next])
		if room < 0 {
			break
		} else if next == head {
			head++
		} else {
			tail--
		}
	}
	return string(runes[:head]) + "…" + string(runes[tail:])
}

func wrap(text string, size, width float64, mostLines int) []string {
	var lines []string
	words := strings.Fields(text)
	for len(words) > 0 {
		taken := 1
		used := textWidth(words[0], size)
		for ; taken < len(words); taken++ {
			used += textWidth(" "+words[taken], size)
			if used > width+0.01 && len(lines) < mostLines-1 {
				break
			}
		}
		lines = append(lines, elide(strings.Join(words[:taken], " "), size, width))
		words = words[taken:]
	}
	return lines
}
