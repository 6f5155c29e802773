package starter

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"povpipe/internal/data/profile"
	"povpipe/internal/data/source"
	"povpipe/internal/run/job"
)

func write(t *testing.T, path string, content []byte) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	} else if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryTemplateIsValidWithItsOwnData(t *testing.T) {
	for _, template := range Templates() {
		folder := t.TempDir()
		for _, data := range template.SampleData() {
			write(t, filepath.Join(folder, data.Path), data.Content)
		}
		path := write(t, filepath.Join(folder, "spec.yaml"), template.Spec)
		if _, err := job.Load(context.Background(), path, job.Execution{}); err != nil || template.Title == "" {
			t.Errorf("%s, titled %q: %v", template.Name, template.Title, err)
		}
	}
}

func TestWaveLabelsAndPatterns(t *testing.T) {
	for paths, want := range map[string]string{
		"hh2022.dta hh2023.dta":             "hh{wave}.dta 2022 2023",
		"2019/hh_2019.sav 2020/hh_2020.sav": "{wave}/hh_{wave}.sav 2019 2020",
		"a_2021q4.csv a_2022q1.csv":         "a_{wave}.csv 2021q4 2022q1",
		"base.csv end.csv":                  "{wave}.csv base end",
		"old/survey94.dta new/ep98.sav":     " 94 98",
		"hh.csv hh_b.csv":                   " hh.csv hh_b.csv",
	} {
		s := &series{}
		for path := range strings.FieldsSeq(paths) {
			s.files = append(s.files, &profile.File{Path: path})
		}
		if s.name(); s.pattern+" "+strings.Join(s.labels, " ") != want {
			t.Errorf("%s gives %q and %q, want %q", paths, s.pattern, s.labels, want)
		}
	}
}

// survey writes 60 synthetic households under the given names for id, weight, strata, cluster, size and two amounts.
func survey(t *testing.T, header string, amount func(row, size int) int) string {
	lines := []string{header}
	for row := range 60 {
		size := 1 + row%5
		design := fmt.Sprintf("%d,%d.5,%d,%d", row+1, 10+row%7, row/20, row/5)
		lines = append(lines, fmt.Sprintf("%s,%d,%d,%d", design, size, 50+row%13, amount(row, size)))
	}
	return write(t, filepath.Join(t.TempDir(), "a survey #1.csv"), []byte(strings.Join(lines, "\n")))
}

// guessAndRun fails unless the spec runs, or is refused for its open choices alone.
func guessAndRun(t *testing.T, path string) *Guess {
	t.Helper()
	g, err := FromFiles(t.Context(), []string{path}, source.Options{})
	if err != nil {
		t.Fatal(err)
	}
	spec := string(g.Spec(filepath.Dir(path)))
	if _, err := meanOf(t, filepath.Dir(path), spec); (err != nil) != g.NeedsChoices() {
		t.Fatalf("%v\n%s", err, spec)
	}
	return g
}

func TestGuessesByName(t *testing.T) {
	for header, want := range map[string]string{
		"hhid,hhweight,stratum,ea,hhsize,rent,totcons":               "totcons hhsize hhweight stratum ea",
		"folio,Factor,Estrato,UPM,miembros,luz,Ingreso año":          "Ingreso año miembros Factor Estrato UPM",
		"menage,poids,strate,grappe,taille,loyer,Dépenses: total #2": "Dépenses: total #2 taille poids strate grappe",
		"DB030,DB090,DB050,DB060,HX040,HY020,HX090":                  "HX090 HX040 DB090 DB050 DB060",
		"id,sampleWeight,a,b,familySize,birth_weight,income.net":     "income.net familySize sampleWeight - -",
		"id,wt,strata,psu,size,income_decile,in":                     "in size wt strata psu",
		"id,birth weight,estrato socio,c,d,income,poverty_line_2":    "income - - - -",
	} {
		g := guessAndRun(t, survey(t, header, func(row, size int) int { return size*1000 + 17*row }))
		var got []string
		for _, r := range []*role{&welfareRole, &sizeRole, &weightRole, &strataRole, &clusterRole} {
			got = append(got, "-")
			if g.picks[r] != nil {
				got[len(got)-1] = g.picks[r].name
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s gives %q, want %s", header, got, want)
		}
	}
}

func TestSizeShowsWhetherAnAmountIsPerHead(t *testing.T) {
	const header = "id,weight,strata,psu,size,rent,income"
	for want, amount := range map[basis]func(row, size int) int{
		ofEachPerson:     func(row, size int) int { return (6000 + row) / size },
		ofWholeHousehold: func(row, size int) int { return (6000 + row) * size },
		unknownBasis:     func(row, _ int) int { return 6000 + row*37%101 },
	} {
		if got, why := guessAndRun(t, survey(t, header, amount)).welfareBasis(); got != want {
			t.Errorf("got basis %d (%s), want %d", got, why, want)
		}
	}
}

func TestNonResponseCodes(t *testing.T) {
	c := &profile.Column{Labels: []profile.Label{
		{Code: "-9", Text: "NA", Rows: 1}, {Code: "0", Text: "None", Rows: 5},
		{Code: "88", Text: "Don't know", Rows: 1},
		{Code: "9997", Text: "9997 or more", Rows: 2},
		{Code: "9998", Text: "Refused"}, {Code: "9999", Text: "NIU", Rows: 3},
	}}
	if got := missingCodes(c); !slices.Equal(got, []string{"-9", "88", "9999"}) {
		t.Error(got)
	}
}

func TestScalarsComeBackFromYAML(t *testing.T) {
	for _, text := range []string{
		"a", "null", "~", "a: b", "a #b", "-", "- a", "-9", "a,b", `col("it's")`, "{wave}",
		"*x", "a\nb", " a", "año", "007", "...", "a\u2028\"b",
	} {
		var got []string
		if err := yaml.Unmarshal([]byte(list([]string{text})), &got); err != nil || !slices.Equal(got, []string{text}) {
			t.Errorf("%q comes back as %q, %v", text, got, err)
		}
	}
}
