package chart

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// SVG is the drawing as a file of its own.
func (d *Drawing) SVG() []byte {
	out := &svgWriter{}
	out.raw(`<svg xmlns="http://www.w3.org/2000/svg"`)
	out.attribute("width", d.Width)
	out.attribute("height", d.Height)
	out.document(d)
	return append(out.bytes, '\n')
}

// AppendInline adds the drawing to an HTML page, which sets its size.
func (d *Drawing) AppendInline(page []byte) []byte {
	out := &svgWriter{page}
	out.raw("<svg")
	out.document(d)
	return out.bytes
}

// Clean replaces what no format can show: control characters, invalid bytes, and the
// marks that would reverse the text which follows a label.
func Clean(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r) || r == 0x2028 || r == 0x2029:
			return ' '
		case r >= 0x202a && r <= 0x202e || r >= 0x2066 && r <= 0x2069:
			return -1
		case r == 0xfffe || r == 0xffff:
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Displayed is clean text in which a right-to-left label does not pull in the punctuation and numbers that follow it.
func Displayed(text string) string {
	text = Clean(text)
	var afterRightToLeft bool
	for at, r := range text {
		if afterRightToLeft && strings.ContainsRune(",:;(", r) {
			return text[:at] + "\u200e" + Displayed(text[at:])
		} else if unicode.IsLetter(r) {
			afterRightToLeft = r >= 0x590 && r <= 0x8ff
		}
	}
	return text
}

// AppendEscaped adds text to HTML or XML, inside an element or a double-quoted attribute.
func AppendEscaped(out []byte, text string) []byte {
	for _, b := range []byte(Displayed(text)) {
		switch b {
		case '&':
			out = append(out, "&amp;"...)
		case '<':
			out = append(out, "&lt;"...)
		case '>':
			out = append(out, "&gt;"...)
		case '"':
			out = append(out, "&quot;"...)
		default:
			out = append(out, b)
		}
	}
	return out
}

type svgWriter struct{ bytes []byte }

func (w *svgWriter) raw(markup string) { w.bytes = append(w.bytes, markup...) }
func (w *svgWriter) text(text string)  { w.bytes = AppendEscaped(w.bytes, text) }

// number writes tenths of a pixel, several times faster than formatting a float.
func (w *svgWriter) number(x float64) {
	tenths := int64(math.Round(10 * x))
	if tenths < 0 {
		w.bytes = append(w.bytes, '-')
		tenths = -tenths
	}
	w.bytes = strconv.AppendInt(w.bytes, tenths/10, 10)
	if tenths%10 != 0 {
		w.bytes = append(w.bytes, '.', byte('0'+tenths%10))
	}
}

func (w *svgWriter) numbers(values ...float64) {
	for i, x := range values {
		if i > 0 {
			w.raw(" ")
		}
		w.number(x)
	}
}

func (w *svgWriter) attribute(name string, values ...float64) {
	w.raw(" " + name + `="`)
	w.numbers(values...)
	w.raw(`"`)
}

func (w *svgWriter) color(name string, c Color) {
	if c == 0 {
		w.raw(" " + name + `="none"`)
		return
	}
	w.raw(" " + name + `="#`)
	for shift := 20; shift >= 0; shift -= 4 {
		w.bytes = append(w.bytes, "0123456789abcdef"[c>>shift&15])
	}
	w.raw(`"`)
}

func (w *svgWriter) document(d *Drawing) {
	w.attribute("viewBox", 0, 0, d.Width, d.Height)
	w.attribute("font-size", textSize)
	w.color("fill", Ink)
	w.raw(` font-family="Arial,Helvetica,'Liberation Sans',sans-serif" stroke-linejoin="round" role="img"><title>`)
	w.text(d.Title)
	w.raw("</title><desc>")
	w.text(d.Alt)
	w.raw("</desc>\n")
	w.shapes(d)
	w.raw("</svg>")
}

func (w *svgWriter) shapes(d *Drawing) {
	for _, shape := range d.Shapes {
		shape.writeSVG(w)
		w.raw("\n")
	}
	for _, part := range d.Parts {
		w.raw(`<g transform="translate(`)
		w.numbers(part.At.X, part.At.Y)
		w.raw(`)">`)
		w.shapes(part.Drawing)
		w.raw("</g>")
	}
}

func (p Path) writeSVG(w *svgWriter) {
	w.raw(`<path d="`)
	for _, line := range p.Lines {
		separator := "M"
		for _, point := range line {
			w.raw(separator)
			w.numbers(point.X, point.Y)
			separator = " "
		}
	}
	w.raw(`"`)
	w.color("fill", p.Fill)
	if p.Transparency > 0 {
		w.raw(` fill-opacity="` + strconv.FormatFloat(1-p.Transparency, 'f', 2, 64) + `"`)
	}
	if p.Pen.Color != 0 {
		w.color("stroke", p.Pen.Color)
		w.attribute("stroke-width", p.Pen.Width)
	}
	if p.Pen.Dash != nil {
		w.attribute("stroke-dasharray", p.Pen.Dash...)
	}
	w.raw("/>")
}

// EdgeWidth is the width of the line round a Dot.
const EdgeWidth = 1.3

func (d Dot) writeSVG(w *svgWriter) {
	w.raw("<circle")
	w.attribute("cx", d.At.X)
	w.attribute("cy", d.At.Y)
	w.attribute("r", d.Radius)
	w.color("fill", d.Fill)
	if d.Edge != 0 {
		w.color("stroke", d.Edge)
		w.attribute("stroke-width", EdgeWidth)
	}
	w.raw("/>")
}

func (t Text) writeSVG(w *svgWriter) {
	w.raw("<text")
	w.attribute("x", t.At.X)
	w.attribute("y", t.At.Y)
	if t.Size != textSize {
		w.attribute("font-size", t.Size)
	}
	if t.Color != Ink {
		w.color("fill", t.Color)
	}
	if t.Bold {
		w.raw(` font-weight="bold"`)
	}
	switch t.Anchor {
	case middle:
		w.raw(` text-anchor="middle"`)
	case end:
		w.raw(` text-anchor="end"`)
	}
	if t.Angle != 0 {
		w.raw(` transform="rotate(`)
		w.numbers(-t.Angle, t.At.X, t.At.Y)
		w.raw(`)"`)
	}
	w.raw(">")
	w.text(t.Text)
	w.raw("</text>")
}
