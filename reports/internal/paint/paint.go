// Package paint puts a drawing on gonum/plot's PDF and PNG canvases.
//
// It leaves out gonum's plot package itself, which parses twelve fonts whenever the program starts.
package paint

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image/color"
	"math"
	"slices"
	"sync"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"

	"povpipe/reports/internal/chart"
)

// At this many points to a pixel, two panels fill the width of a page and their text is 7 points.
const pointsPerPixel = 0.6

const dotsPerInch = 300

// vgpdf hides its document, so the dates and the order of objects can be fixed only through fpdf's defaults.
var fixPDFDefaults = sync.OnceFunc(func() {
	date := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	fpdf.SetDefaultCreationDate(date)
	fpdf.SetDefaultModificationDate(date)
	fpdf.SetDefaultCatalogSort(true)
})

// PDF is one page of vector graphics. Its text is outlines, so it needs no font.
func PDF(d *chart.Drawing) ([]byte, error) {
	fixPDFDefaults()
	canvas := vgpdf.New(vg.Length(d.Width*pointsPerPixel), vg.Length(d.Height*pointsPerPixel))
	if err := paint(canvas, d); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	_, err := canvas.WriteTo(&out)
	return out.Bytes(), err
}

// PNG is the same at 300 dots to the inch.
func PNG(d *chart.Drawing) ([]byte, error) {
	canvas := vgimg.NewWith(
		vgimg.UseWH(vg.Length(d.Width*pointsPerPixel), vg.Length(d.Height*pointsPerPixel)),
		vgimg.UseDPI(dotsPerInch),
	)
	if err := paint(canvas, d); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: canvas}).WriteTo(&out); err != nil {
		return nil, err
	}
	return withResolution(out.Bytes()), nil
}

// withResolution adds the chunk from which journals and word processors take an image's size.
func withResolution(png []byte) []byte {
	const afterHeader, inchesPerMetre, perMetre = 33, 1 / 0.0254, 1
	dots := binary.BigEndian.AppendUint32(nil, uint32(math.Round(dotsPerInch*inchesPerMetre)))
	chunk := slices.Concat([]byte("pHYs"), dots, dots, []byte{perMetre})
	length := binary.BigEndian.AppendUint32(nil, uint32(len(chunk)-len("pHYs")))
	return slices.Concat(
		png[:afterHeader],
		length,
		binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk)),
		png[afterHeader:],
	)
}

func paint(canvas vg.Canvas, d *chart.Drawing) error {
	writer, err := newTypesetter()
	if err == nil {
		painter{canvas, writer, chart.Point{Y: -d.Height}}.drawing(d)
	}
	return err
}

type painter struct {
	canvas vg.Canvas
	writer *typesetter
	origin chart.Point
}

// at turns pixels from a part's top left into points from the page's bottom left.
func (p painter) at(point chart.Point) vg.Point {
	return vg.Point{
		X: vg.Length((p.origin.X + point.X) * pointsPerPixel),
		Y: vg.Length(-(p.origin.Y + point.Y) * pointsPerPixel),
	}
}

func (p painter) drawing(d *chart.Drawing) {
	for _, shape := range d.Shapes {
		switch shape := shape.(type) {
		case chart.Path:
			p.path(shape)
		case chart.Dot:
			p.path(circle(shape))
		case chart.Text:
			p.text(shape)
		}
	}
	for _, part := range d.Parts {
		painter{p.canvas, p.writer, chart.Point{X: p.origin.X + part.At.X, Y: p.origin.Y + part.At.Y}}.drawing(part.Drawing)
	}
}

func circle(dot chart.Dot) chart.Path {
	const sides = 32
	points := make([]chart.Point, sides+1)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		points[i] = chart.Point{X: dot.At.X + dot.Radius*cos, Y: dot.At.Y + dot.Radius*sin}
	}
	return chart.Path{
		Lines: [][]chart.Point{points},
		Fill:  dot.Fill,
		Pen:   chart.Pen{Color: dot.Edge, Width: chart.EdgeWidth},
	}
}

func (p painter) setColor(c chart.Color, transparency float64) {
	p.canvas.SetColor(
		color.NRGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: uint8(math.Round(255 * (1 - transparency)))},
	)
}

func (p painter) path(shape chart.Path) {
	var path vg.Path
	for _, line := range shape.Lines {
		path.Move(p.at(line[0]))
		for _, point := range line[1:] {
			path.Line(p.at(point))
		}
	}
	if shape.Fill != 0 {
		p.setColor(shape.Fill, shape.Transparency)
		p.canvas.Fill(path)
	}
	if shape.Pen.Color != 0 {
		var dashes []vg.Length
		for _, dash := range shape.Pen.Dash {
			dashes = append(dashes, vg.Length(dash*pointsPerPixel))
		}
		p.setColor(shape.Pen.Color, 0)
		p.canvas.SetLineWidth(vg.Length(shape.Pen.Width * pointsPerPixel))
		p.canvas.SetLineDash(dashes, 0)
		p.canvas.Stroke(path)
	}
}

func (p painter) text(text chart.Text) {
	outline, width := p.writer.outline(chart.Displayed(text.Text), text.Bold)
	if len(outline) == 0 {
		return
	}
	sin, cos := math.Sincos(text.Angle * math.Pi / 180)
	place := func(em vg.Point) vg.Point {
		x := text.Size * (float64(em.X) - width*float64(text.Anchor))
		y := text.Size * float64(em.Y)
		return p.at(chart.Point{X: text.At.X + x*cos - y*sin, Y: text.At.Y - x*sin - y*cos})
	}
	for i := range outline {
		outline[i].Pos = place(outline[i].Pos)
		for k, control := range outline[i].Control {
			outline[i].Control[k] = place(control)
		}
	}
	p.setColor(text.Color, 0)
	p.canvas.Fill(outline)
}
