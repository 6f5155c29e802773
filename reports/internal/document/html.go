package document

import (
	"cmp"
	_ "embed"
	"strconv"
	"strings"

	"povpipe/reports/internal/chart"
)

//go:embed page.css
var styleSheet string

// The sections that are not essential share this many bytes, so that a page always opens quickly.
const pageBudget = 1_500_000

// HTML renders one self-contained page. It has no script, and its policy forbids every request.
func (d *Document) HTML() []byte {
	p := &page{bytes: make([]byte, 0, 128<<10)}
	p.raw(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
`)
	p.element("title", "", d.Title)
	p.raw("\n<style>\n" + strings.ReplaceAll(styleSheet, "\r", "") + "</style>\n</head>\n<body>\n<header>")
	p.element("h1", "", d.Title)
	p.element("p", "", d.Subtitle)
	p.raw(`<nav aria-label="Contents">`)
	var sharing int
	for _, section := range d.Sections {
		p.element("a", ` href="#`+section.id()+`"`, section.Title)
		if !section.Essential {
			sharing++
		}
	}
	p.raw("</nav></header>\n<main>\n")
	left := pageBudget
	for _, section := range d.Sections {
		p.raw(`<section id="` + section.id() + `">`)
		p.element("h2", "", section.Title)
		began := len(p.bytes)
		p.limit = 0
		if !section.Essential {
			// Each later section is left a tenth of the budget.
			sharing--
			p.limit = began + max(left-sharing*pageBudget/10, pageBudget/10)
		}
		p.blocks(section.Blocks)
		if p.cut {
			Remark(
				"The rest of this section is left out to keep the page small. The CSV and Parquet " +
					"tables beside this file hold every result.",
			).writeHTML(p)
		}
		if !section.Essential {
			left -= len(p.bytes) - began
		}
		p.raw("</section>\n")
	}
	p.raw("</main>\n")
	p.element("footer", "", d.Footer)
	p.raw("\n</body>\n</html>\n")
	return p.bytes
}

// id is safe in an attribute because section titles are the program's own words.
func (s Section) id() string { return strings.ReplaceAll(strings.ToLower(s.Title), " ", "-") }

type page struct {
	bytes []byte
	limit int // the length at which the section stops; 0 for none
	cut   bool
}

func (p *page) raw(markup string) { p.bytes = append(p.bytes, markup...) }

// element writes nothing if there is no text.
func (p *page) element(tag, attributes, text string) {
	if text != "" {
		p.raw("<" + tag + attributes + ">")
		p.bytes = chart.AppendEscaped(p.bytes, text)
		p.raw("</" + tag + ">")
	}
}

// isFull is asked before something is written, and remembers if that had to be left out.
func (p *page) isFull() bool {
	p.cut = p.limit > 0 && len(p.bytes) > p.limit
	return p.cut
}

func (p *page) blocks(blocks []Block) {
	for _, block := range blocks {
		if !p.isFull() {
			block.writeHTML(p)
			p.raw("\n")
		}
	}
}

func (h Heading) writeHTML(p *page)   { p.element("h"+strconv.Itoa(h.Level), "", h.Text) }
func (t Paragraph) writeHTML(p *page) { p.element("p", "", string(t)) }
func (t Remark) writeHTML(p *page)    { p.element("p", ` class="remark"`, string(t)) }

func (a Alert) writeHTML(p *page) {
	p.raw(`<p class="alert">`)
	p.element("strong", "", a.Text)
	p.raw(" ")
	p.element("a", ` href="#`+Section{Title: a.Section}.id()+`"`, a.Link)
	p.raw("</p>")
}

func (l List) writeHTML(p *page) {
	p.raw("<ul>")
	for _, item := range l {
		if item.Color == 0 {
			p.raw("<li>")
		} else {
			p.raw(`<li class="card" style="border-color:#` + strconv.FormatUint(uint64(item.Color)|1<<24, 16)[1:] + `">`)
		}
		p.element("strong", "", item.Lead)
		p.raw(" ")
		p.element("span", "", item.Text)
		p.raw("</li>\n")
	}
	p.raw("</ul>")
}

func (f Fold) writeHTML(p *page) {
	if f.Long {
		p.raw(`<details class="long">`)
	} else {
		p.raw("<details>")
	}
	p.element("summary", "", f.Summary)
	p.blocks(f.Blocks)
	p.raw("</details>")
}

func (f Figure) writeHTML(p *page) {
	drawings := make([]*chart.Drawing, len(f.Panels))
	width := 0.0
	for i, panel := range f.Panels {
		drawings[i] = panel.Draw()
		width = max(width, drawings[i].Width)
	}
	p.raw("<figure><figcaption>")
	p.element("strong", "", f.Title)
	p.raw(" ")
	p.element("span", "", f.Caption)
	p.raw(
		`</figcaption><div class="panels" style="--columns:` + strconv.Itoa(
			chart.Columns(len(drawings), width),
		) + ";--width:" + strconv.Itoa(
			int(width),
		) + `px">`,
	)
	for _, d := range drawings {
		if !p.isFull() {
			p.bytes = d.AppendInline(p.bytes)
		}
	}
	p.raw("</div></figure>")
}

var kindClasses = [...]string{Label: "", Number: ` class="n"`, Prose: ` class="prose"`, Code: ` class="code"`}

func (t Table) writeHTML(p *page) {
	p.raw(`<div class="table">`)
	p.element("p", ` class="caption"`, t.Title)
	p.raw(`<div class="scroll"><table aria-label="`)
	p.bytes = chart.AppendEscaped(p.bytes, cmp.Or(t.Title, t.Columns[0].Title))
	p.raw(`"><thead><tr>`)
	for _, column := range t.Columns {
		p.raw(`<th scope="col"` + kindClasses[column.Kind] + ">")
		if column.Kind == Number && !strings.Contains(column.Title, " ") {
			p.element("span", ` class="word"`, column.Title)
		} else {
			p.bytes = chart.AppendEscaped(p.bytes, column.Title)
		}
		p.raw("</th>")
	}
	p.raw("</tr></thead><tbody>\n")
	widths := t.errorWidths()
	for _, row := range t.Rows {
		p.raw("<tr>")
		p.element("th", ` colspan="`+strconv.Itoa(len(t.Columns))+`"`, row.Heading)
		for i, cell := range row.Cells {
			p.raw("<td" + kindClasses[t.Columns[i].Kind] + ">")
			cell.writeHTML(p, widths[i])
			p.raw("</td>")
		}
		p.raw("</tr>\n")
	}
	p.raw("</tbody></table></div>")
	Remark(t.Note).writeHTML(p)
	p.raw("</div>")
}

// errorWidths gives each column's longest standard error, so that its estimates
// can end in line. Cells of two lines are left flush right.
func (t Table) errorWidths() []int {
	widths := make([]int, len(t.Columns))
	for _, row := range t.Rows {
		for i, cell := range row.Cells {
			if cell.Detail == "" {
				widths[i] = max(widths[i], len(cell.StdError))
			}
		}
	}
	return widths
}

func (c Cell) writeHTML(p *page, errorWidth int) {
	p.bytes = chart.AppendEscaped(p.bytes, c.Text)
	p.element("sup", "", c.Marks)
	if errorWidth > 0 || c.StdError != "" {
		p.raw(` <span class="se" style="min-width:` + strconv.Itoa(errorWidth) + `.8ch">`)
		if c.StdError != "" {
			p.bytes = chart.AppendEscaped(p.bytes, "("+c.StdError+")")
		}
		p.raw("</span>")
	}
	p.element("small", "", c.Detail)
}
