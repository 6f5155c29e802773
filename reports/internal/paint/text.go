package paint

import (
	"bytes"
	"slices"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// builtIn is the bold font, the regular one, and one for Arabic, Armenian, Georgian and more.
var builtIn = sync.OnceValues(func() (fonts []*font.Font, err error) {
	for _, file := range [][]byte{liberationsansbold.TTF, liberationsansregular.TTF, dejavusans.TTF} {
		face, err := font.ParseTTF(bytes.NewReader(file))
		if err != nil {
			return nil, err
		}
		fonts = append(fonts, face.Font)
	}
	return fonts, nil
})

// typesetter turns text in any script into outlines. It is for one goroutine.
type typesetter struct {
	builtIn, preferred []*font.Font
	faces              map[*font.Font]*font.Face
	segmenter          shaping.Segmenter
	shaper             shaping.HarfbuzzShaper
}

func newTypesetter() (*typesetter, error) {
	fonts, err := builtIn()
	return &typesetter{builtIn: fonts, faces: map[*font.Font]*font.Face{}}, err
}

// ResolveFace looks among the machine's fonts only for a character that the built-in ones lack.
func (t *typesetter) ResolveFace(r rune) *font.Face {
	chosen := t.preferred[0]
	at := slices.IndexFunc(t.preferred, func(f *font.Font) bool {
		_, has := f.NominalGlyph(r)
		return has
	})
	if at >= 0 {
		chosen = t.preferred[at]
	} else if found := installedFontWith(r); found != nil {
		chosen = found
	}
	if t.faces[chosen] == nil {
		t.faces[chosen] = font.NewFace(chosen)
	}
	return t.faces[chosen]
}

// outline is in ems from the start of the baseline, with y upwards.
func (t *typesetter) outline(text string, bold bool) (path vg.Path, width float64) {
	const em = fixed.Int26_6(1000 << 6)
	t.preferred = t.builtIn[1:]
	if bold {
		t.preferred = t.builtIn
	}
	runes := []rune(text)
	for _, run := range inVisualOrder(t.segmenter.Split(shaping.Input{Text: runes, RunEnd: len(runes), Direction: di.DirectionLTR, Size: em}, t)) {
		for _, glyph := range t.shaper.Shape(run).Glyphs {
			shape, _ := run.Face.GlyphDataOutline(glyph.GlyphID)
			x := width + float64(glyph.XOffset)/float64(em)
			y := float64(glyph.YOffset) / float64(em)
			path = appendGlyph(path, shape, func(p opentype.SegmentPoint) vg.Point {
				return vg.Point{
					X: vg.Length(x + float64(p.X)/float64(run.Face.Upem())),
					Y: vg.Length(y + float64(p.Y)/float64(run.Face.Upem())),
				}
			})
			width += float64(glyph.Advance) / float64(em)
		}
	}
	return path, width
}

// inVisualOrder reverses each stretch of right-to-left runs.
func inVisualOrder(runs []shaping.Input) []shaping.Input {
	for from := 0; from < len(runs); from++ {
		to := from
		for to < len(runs) && runs[to].Direction == di.DirectionRTL {
			to++
		}
		slices.Reverse(runs[from:to])
		from = to
	}
	return runs
}

func appendGlyph(path vg.Path, shape font.GlyphOutline, place func(opentype.SegmentPoint) vg.Point) vg.Path {
	for _, s := range shape.Segments {
		switch s.Op {
		case opentype.SegmentOpMoveTo:
			path.Move(place(s.Args[0]))
		case opentype.SegmentOpLineTo:
			path.Line(place(s.Args[0]))
		case opentype.SegmentOpQuadTo:
			// PDF has only cubic curves, and vgpdf's stand-in for a quadratic one bulges.
			from, control, to := path[len(path)-1].Pos, place(s.Args[0]), place(s.Args[1])
			path.CubeTo(from.Add(control.Scale(2)).Scale(1.0/3), to.Add(control.Scale(2)).Scale(1.0/3), to)
		case opentype.SegmentOpCubeTo:
			path.CubeTo(place(s.Args[0]), place(s.Args[1]), place(s.Args[2]))
		}
	}
	return path
}
