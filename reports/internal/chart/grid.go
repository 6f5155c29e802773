package chart

import (
	"math"
	"slices"
)

// Grid is a table of coloured symbols.
type Grid struct {
	Title, Alt string
	Columns    []string
	Rows       []GridRow
	Legend     []Meaning
}

// GridRow is a row of tiles, or a heading if it has none.
type GridRow struct {
	Label string
	Tiles []Tile
}

// Tile is one cell. The zero value is left blank.
type Tile struct {
	Color  Color
	Pale   bool
	Symbol Symbol
	Word   string // shown where there is room
}

// Symbol says in black and white what a tile's colour says.
type Symbol int

const (
	NoSymbol Symbol = iota
	Down
	Up
	Cross
	Dash
)

// Meaning explains a tile.
type Meaning struct {
	Tile
	Label string
}

// Draw lays the grid out. Column labels slant if they do not fit.
func (g Grid) Draw() *Drawing {
	const mostLabelWidth, leastCell, roomForWord = 190, 15, 70
	var labels []string
	for _, row := range g.Rows {
		labels = append(labels, row.Label)
	}
	columns := float64(max(len(g.Columns), 1))
	labelWidth := min(widest(labels), mostLabelWidth)
	left := labelWidth + 10
	cell := min(max((wide-left)/columns, leastCell), 110)
	headers, slanted := g.headers(cell)
	headerWidth := min(widest(g.Columns), mostLabelWidth)
	overhang := 0.0
	if slanted {
		overhang = headerWidth * math.Cos(slant*math.Pi/180)
		cell = min(max((wide-left-overhang)/columns, leastCell), 34)
	}
	d := &Drawing{Width: max(wide, left+cell*columns+overhang), Title: g.Title, Alt: g.Alt}
	d.heading(titleSize)
	if slanted {
		d.Height += headerWidth*math.Sin(slant*math.Pi/180) + 10
		for i, column := range g.Columns {
			d.add(
				Text{
					At:    Point{left + cell*(float64(i)+0.5) + 2, d.Height - 4},
					Text:  elide(column, textSize, headerWidth),
					Size:  textSize,
					Color: Ink,
					Angle: slant,
				},
			)
		}
	} else {
		d.drawHeaders(headers, left, cell)
	}
	rowHeight := min(cell, 21)
	var tiles tileSet
	for _, row := range g.Rows {
		if row.Tiles == nil {
			d.Height += rowHeight
			d.add(
				Text{
					At:     Point{labelWidth + 4, d.Height - 5},
					Text:   row.Label,
					Size:   textSize,
					Color:  Ink,
					Anchor: end,
					Bold:   true,
				},
			)
			continue
		}
		d.label(labelWidth+4, d.Height+rowHeight/2+4, elide(row.Label, textSize, labelWidth), Ink, end)
		for i, tile := range row.Tiles {
			if cell < roomForWord {
				tile.Word = ""
			}
			tiles.add(tile, left+cell*float64(i), d.Height, cell, rowHeight)
		}
		d.Height += rowHeight
	}
	d.Height += 8
	var keys []key
	for _, meaning := range g.Legend {
		meaning.Word = ""
		keys = append(keys, key{meaning.Label, func(c Point) { tiles.add(meaning.Tile, c.X-8, c.Y-7.5, 18, 15) }})
	}
	d.legend(4, keys)
	tiles.draw(d)
	return d
}

const slant = 60

// headers wraps the column labels; slanted is true if some would have to be cut.
func (g Grid) headers(cell float64) (lines [][]string, slanted bool) {
	for _, column := range g.Columns {
		wrapped := wrap(column, textSize, cell-4, 3)
		slanted = slanted || slices.ContainsFunc(wrapped, func(line string) bool {
			return slices.Contains([]rune(line), '…')
		})
		lines = append(lines, wrapped)
	}
	return lines, slanted
}

func (d *Drawing) drawHeaders(headers [][]string, left, cell float64) {
	var depth int
	for _, lines := range headers {
		depth = max(depth, len(lines))
	}
	d.Height += 13*float64(depth) + 6
	for i, lines := range headers {
		for k, line := range lines {
			d.label(left+cell*(float64(i)+0.5), d.Height-6-13*float64(len(lines)-1-k), line, Ink, middle)
		}
	}
}

// tileSet gathers like tiles into one path, which keeps a large matrix small.
type tileSet struct {
	backs, symbols []Path
	words          []Shape
}

func gather(paths *[]Path, fill Color, polygons ...[]Point) {
	at := slices.IndexFunc(*paths, func(p Path) bool { return p.Fill == fill })
	if at < 0 {
		at = len(*paths)
		*paths = append(*paths, Path{Fill: fill})
	}
	(*paths)[at].Lines = append((*paths)[at].Lines, polygons...)
}

func (t *tileSet) add(tile Tile, left, top, width, height float64) {
	if tile.Color == 0 {
		return
	}
	back, front := tile.Color, White
	if tile.Pale {
		back = tile.Color.Tint(0.22)
		front = Ink
	}
	gather(&t.backs, back, box(left+0.7, top+0.7, left+width-0.7, top+height-0.7))
	x, y := left+width/2, top+height/2
	if tile.Word != "" {
		x = left + 12
		t.words = append(t.words, Text{At: Point{x + 9, y + 4}, Text: tile.Word, Size: textSize, Color: front})
	}
	switch tile.Symbol {
	case Down:
		gather(&t.symbols, front, []Point{{x - 4, y - 3}, {x + 4, y - 3}, {x, y + 4}})
	case Up:
		gather(&t.symbols, front, []Point{{x - 4, y + 3}, {x + 4, y + 3}, {x, y - 4}})
	case Cross:
		gather(&t.symbols, front, []Point{
			{x - 4, y - 3}, {x - 3, y - 4}, {x, y - 1}, {x + 3, y - 4}, {x + 4, y - 3}, {x + 1, y},
			{x + 4, y + 3}, {x + 3, y + 4}, {x, y + 1}, {x - 3, y + 4}, {x - 4, y + 3}, {x - 1, y}})
	case Dash:
		gather(&t.symbols, Muted, box(x-2, y-0.5, x+2, y+0.5))
	}
}

func (t *tileSet) draw(d *Drawing) {
	for _, path := range slices.Concat(t.backs, t.symbols) {
		d.add(path)
	}
	d.add(t.words...)
}
