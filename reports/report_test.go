package reports_test

import (
	"bytes"
	"encoding/xml"
	"flag"
	"fmt"
	"html"
	"image/png"
	"io"
	"maps"
	"math"
	"os"
	"os/exec"
	"path"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"povpipe/reports"
	"povpipe/schema"
)

var update = flag.Bool("update", false, "rewrite docs/quickstart.svg")

var tags = regexp.MustCompile(`<[^>]*>`)

func expectInOrder(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		_, rest, found := strings.Cut(text, phrase)
		if !found {
			t.Errorf("%q is absent, or out of place", phrase)
			continue
		}
		text = rest
	}
}

func wordsOf(page []byte) string { return html.UnescapeString(tags.ReplaceAllString(string(page), "")) }

func TestQuickstartTellsItsStory(t *testing.T) {
	r := must(t, quickstart)
	expectInOrder(t, wordsOf(r.files["report.html"]),
		"The poverty rate (anchored) was 11.7% in 2024.", "fell by 4.3 percentage points from 2022 to 2023 (p < 0.001)", "no significant change from 2023 to 2024",
		"Both tests point to less poverty in 2023 than in 2022.", "No test ranks 2023 and 2024 on poverty.", "less inequality in 2023 than in 2022",
		"Estimates by wave", "16.8% (1.0)14.6 to 18.5", "Changes", "−4.3 pp (0.9)", "0.36%‡",
		"TIP curves (anchored), 2022 to 2023", "mean gap", "2023 minus 2022", "2023 has less poverty: the band excludes zero", "2022 nowhere above 2023",
		"2023 has less poverty: significant", "Equality", "2023 has less inequality: the band", "Curves cross",
		"Under which choices", "Rows used and left out", "clusters by psu", "anchored in 2022", "Papers to cite", "Chen, W.-H.", r.manifest.Inputs[0].SHA256)
	for name := range r.files {
		if extension := path.Ext(name); name != "report.html" && extension != ".csv" && extension != ".parquet" && name[0] != '.' {
			t.Errorf("%s was not asked for", name)
		}
	}
	if r.render(t, r.results, `{"report": false}`)["report.html"] != nil {
		t.Error("report: false still writes the page")
	}
}

func TestEveryPartIsReported(t *testing.T) {
	r := must(t, everything)
	words := wordsOf(r.files["report.html"])
	expectInOrder(t, words, "Ranking by place", "1 without an estimate", "† Fewer than 50 rows", "Suppressed: the group has fewer than 10 rows", "Highest: ", "Dominance matrix", "Row has higher welfare",
		"Holm", "Under which choices", "Growth and redistribution", "Growth incidence", "Rejection rates", "Coverage of 95% intervals", "fewer than 10 rows are suppressed")
	for _, warning := range r.results.Warnings {
		if note, _, _ := strings.Cut(warning.Note, "\n"); !strings.Contains(words, note) {
			t.Errorf("the warning %q is absent", warning.Note)
		}
	}
}

func TestReadmeFigureIsCurrent(t *testing.T) {
	const committed = "../docs/quickstart.svg"
	r := must(t, quickstart)
	figure := r.render(t, r.results, `{"figures": "svg"}`)["figures/comparison-over_time-any_line-2022-2023.svg"]
	if *update {
		if err := os.WriteFile(committed, figure, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if old, _ := os.ReadFile(committed); len(figure) == 0 || !bytes.Equal(bytes.ReplaceAll(old, []byte("\r"), nil), figure) {
		t.Error("docs/quickstart.svg is out of date: run go test ./reports -run ReadmeFigure -update")
	}
}

func TestTablesReadBackGiveTheSameFiles(t *testing.T) {
	r, folder := must(t, everything), fstest.MapFS{}
	for name, content := range r.files {
		folder[name] = &fstest.MapFile{Data: content}
	}
	results, err := reports.Read(folder)
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range r.render(t, results, "") {
		if !bytes.Equal(content, r.files[name]) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestLabelsStayText(t *testing.T) {
	r := must(t, everything)
	safeName := regexp.MustCompile(`^((figures|tables)/)?[a-z0-9_.][a-z0-9_.-]*$`)
	for name, content := range r.files {
		if !safeName.MatchString(name) || strings.Contains(name, "..") {
			t.Errorf("the file name %q", name)
		}
		switch path.Ext(name) {
		case ".svg":
			for decoder := xml.NewDecoder(bytes.NewReader(content)); ; {
				if _, err := decoder.Token(); err == io.EOF {
					break
				} else if err != nil {
					t.Fatalf("%s: %v", name, err)
				}
			}
			fallthrough
		case ".html":
			if found := regexp.MustCompile(`<script|<img|<b>|NaN|Inf\b|%!|\x{202e}`).Find(content); found != nil {
				t.Errorf("%s has %q", name, found)
			}
		}
	}
	expectInOrder(t, wordsOf(r.files["report.html"]), "Año <script>alert(1)</script>", "東京")
	expectInOrder(t, string(r.files["tables/indices-escape-by-place.md"]), `Доход \| \*на\* \[душу\](x)`, `\[\<b\>x\</b\>\] \\end\{tabular\} 100%`)
	expectInOrder(t, string(r.files["tables/indices-escape-by-place.tex"]), `{}[\textless{}b\textgreater{}x`, `\textbackslash{}end\{tabular\} 100\%`)
	// Two welfare variables differ only in case.
	if r.files["figures/comparison-years-gaps-per_head-2020-2021.svg"] == nil || r.files["figures/comparison-years-gaps-per_head-2020-2021-2.svg"] == nil {
		t.Errorf("got only %v", slices.Sorted(maps.Keys(r.files)))
	}
}

func TestLaTeXCompiles(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("no pdflatex on PATH")
	}
	command := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "-draftmode", "tables.tex")
	command.Dir = writeFiles(t, must(t, everything).files)
	log, err := command.CombinedOutput()
	if err != nil || !bytes.Contains(log, []byte("samples.tex")) {
		t.Fatalf("%v\n%s", err, log)
	}
}

func TestImagesAreTheSameEachTime(t *testing.T) {
	r := must(t, everything)
	curves := &schema.Tables{Curves: r.results.Curves}
	first, second := r.render(t, curves, `{"figures": ["pdf", "png"]}`), r.render(t, curves, `{"figures": ["pdf", "png"]}`)
	if !reflect.DeepEqual(first, second) {
		t.Error("two renderings differ")
	}
	if pdf := first["figures/curves-profile.pdf"]; !bytes.HasPrefix(pdf, []byte("%PDF")) || bytes.Count(pdf, []byte("(D:20000101")) != 2 {
		t.Error("the PDF lacks its header or its fixed dates")
	}
	picture, err := png.Decode(bytes.NewReader(first["figures/curves-profile.png"]))
	if err != nil {
		t.Fatal(err)
	}
	var blue int
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			if r, g, b, _ := picture.At(x, y).RGBA(); r>>8 == 0 && g>>8 == 0x72 && b>>8 == 0xb2 {
				blue++
			}
		}
	}
	if picture.Bounds().Dx() < 2000 || blue < 1000 {
		t.Errorf("%v, with %d pixels of a curve", picture.Bounds(), blue)
	}
}

// withNumbers is a copy of the tables in which every stride-th number is replaced.
func withNumbers(results *schema.Tables, replacement float64, stride int) *schema.Tables {
	changed, seen := new(schema.Tables), 0
	changed.Append(results)
	var visit func(reflect.Value)
	visit = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Float64:
			if seen++; seen%stride == 0 {
				v.SetFloat(replacement)
			}
		case reflect.Slice:
			for i := range v.Len() {
				visit(v.Index(i))
			}
		case reflect.Struct:
			for i := range v.NumField() {
				visit(v.Field(i))
			}
		}
	}
	visit(reflect.ValueOf(changed).Elem())
	return changed
}

func TestOddNumbersLeaveThePageWhole(t *testing.T) {
	r := must(t, everything)
	broken := regexp.MustCompile(`NaN|Inf\b|%!|\d{25}|[ "M]-?\d{6,}(\.\d)?[ "M]`)
	for _, stride := range []int{1, 11} {
		page := func(x float64) []byte { return r.render(t, withNumbers(r.results, x, stride), "{}")["report.html"] }
		for _, x := range []float64{math.NaN(), 0, math.MaxFloat64, -1e140, 5e-324} {
			if found := broken.Find(page(x)); found != nil {
				t.Errorf("with every %d-th number %g, the page has %q", stride, x, found)
			}
		}
		// The tables keep neither infinities nor the sign of zero, so a rebuilt page must not depend on them.
		if !bytes.Equal(page(math.Inf(1)), page(math.NaN())) || !bytes.Equal(page(math.Copysign(0, -1)), page(0)) {
			t.Errorf("with every %d-th number changed, the page depends on what the tables cannot hold", stride)
		}
	}
}

func TestAHugeRunGivesASmallPage(t *testing.T) {
	r, huge := must(t, quickstart), new(schema.Tables)
	for copy := range 150 {
		part, wave := new(schema.Tables), fmt.Sprint(copy)
		part.Append(r.results)
		for i := range part.Indices {
			part.Indices[i].Analysis += wave
		}
		for i := range part.Verdicts {
			part.Verdicts[i].Wave = wave
		}
		for i := range part.Tests {
			part.Tests[i].Wave = wave
		}
		part.Curves, part.CurveDifferences, part.ComparedCurves = nil, nil, nil
		huge.Append(part)
	}
	page := r.render(t, huge, "")["report.html"]
	if len(page) > 2e6 {
		t.Errorf("the page has %d bytes", len(page))
	}
	expectInOrder(t, wordsOf(page), "left out to keep the page small", "too many pairs", "Rows used and left out", "Papers to cite")
}

func TestSummaryIsShort(t *testing.T) {
	var out strings.Builder
	reports.Summary(&out, must(t, everything).results)
	expectInOrder(t, out.String(), "2020", "headcount", "Differences", "Decompositions", "redistribution", "Rejection rates", "Coverage", "Verdicts", "Per_Head", "21 pairs")
	if lines := strings.Count(out.String(), "\n"); lines > 90 || strings.ContainsAny(out.String(), "\u202e\v") {
		t.Errorf("%d lines:\n%s", lines, out.String())
	}
}

// BenchmarkPage is what the page adds to the quickstart: compare its two cases.
func BenchmarkPage(b *testing.B) {
	r := must(b, quickstart)
	for _, output := range []string{"false", "true"} {
		manifest := *r.manifest
		manifest.Spec = append([]byte(`{"output": {"report": `+output+`},`), manifest.Spec[1:]...)
		b.Run("report="+output, func(b *testing.B) {
			for b.Loop() {
				if _, err := reports.Files(r.results, &manifest); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
