package chart

// Panel is one chart: a Plot, an Intervals or a Grid.
type Panel interface{ Draw() *Drawing }

// Sheet sets panels side by side under one title, as a figure for a paper.
func Sheet(title string, panels []Panel) *Drawing {
	const margin, gap = 12, 20
	drawings := make([]*Drawing, len(panels))
	cell := 0.0
	for i, panel := range panels {
		drawings[i] = panel.Draw()
		cell = max(cell, drawings[i].Width)
	}
	columns := min(Columns(len(panels), cell), len(panels))
	content := &Drawing{Title: title, Width: float64(columns)*(cell+gap) - gap}
	content.heading(titleSize + 2)
	var top float64
	for i, d := range drawings {
		if i%columns == 0 {
			top = content.Height + 6
		}
		content.Parts = append(content.Parts, Part{Point{float64(i%columns) * (cell + gap), top}, d})
		content.Height = max(content.Height, top+d.Height)
		if content.Alt != "" {
			content.Alt += " "
		}
		content.Alt += d.Alt
	}
	sheet := &Drawing{
		Title:  title,
		Alt:    content.Alt,
		Width:  content.Width + 2*margin,
		Height: content.Height + 2*margin,
		Parts:  []Part{{Point{margin, margin}, content}},
	}
	sheet.fill(White, box(0, 0, sheet.Width, sheet.Height))
	return sheet
}

// Columns is how many panels of one width go in a row of a page.
func Columns(panels int, width float64) int {
	switch {
	case panels == 1:
		return 1
	case width <= narrow:
		return 3
	case width <= 1.2*wide:
		return 2
	}
	return 1
}
