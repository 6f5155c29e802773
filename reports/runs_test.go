package reports_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"povpipe/internal/run/job"
	"povpipe/reports"
	"povpipe/schema"
)

// run is a finished job.
type run struct {
	results  *schema.Tables
	manifest *schema.Manifest
	files    map[string][]byte
}

// places are labels that could do harm, or fail to display. The last has too few rows to be published.
var places = []string{"São Tomé & Príncipe", `=HYPERLINK("x")`, "../../up", "[<b>x</b>] \\end{tabular} 100%", "東京", "a\nb \u202e_x0041_", "Tiny"}

func households() []byte {
	random := rand.New(rand.NewPCG(1, 2))
	var out bytes.Buffer
	table := csv.NewWriter(&out)
	table.Write([]string{"year", "place", "cluster", "weight", "size", "wages", "transfers"})
	for wave, year := range []string{"2020", "2021"} {
		for p, place := range places {
			rows := 40 + 10*p
			if place == "Tiny" {
				rows = 4
			}
			for row := range rows {
				wages := 1000 * math.Exp(0.5*random.NormFloat64()+0.2*float64(p)+0.4*float64(wave))
				table.Write([]string{year, place, fmt.Sprint(100*p + row/2), "10", fmt.Sprint(1 + row%3), fmt.Sprintf("%.0f", wages), "50"})
			}
		}
	}
	table.Flush()
	return out.Bytes()
}

// finish runs the spec that prepare names, which may write into a temporary folder.
func finish(prepare func(dir string) (string, error)) func() (*run, error) {
	return sync.OnceValues(func() (*run, error) {
		dir, err := os.MkdirTemp("", "povpipe-report-")
		if err != nil {
			return nil, err
		}
		defer os.RemoveAll(dir)
		spec, err := prepare(dir)
		if err != nil {
			return nil, err
		}
		outcome, err := job.Run(context.Background(), spec, filepath.Join(dir, "out"), job.Execution{})
		if err != nil {
			return nil, err
		}
		r, folder := &run{results: outcome.Results, files: map[string][]byte{}}, os.DirFS(outcome.Dir)
		err = fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				r.files[name], err = fs.ReadFile(folder, name)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		defer delete(r.files, "manifest.json")
		return r, json.Unmarshal(r.files["manifest.json"], &r.manifest)
	})
}

var (
	quickstart = finish(func(string) (string, error) { return "../examples/quickstart/spec.yaml", nil })
	everything = finish(func(dir string) (string, error) {
		if err := os.CopyFS(dir, os.DirFS("testdata")); err != nil {
			return "", err
		}
		return filepath.Join(dir, "everything.yaml"), os.WriteFile(filepath.Join(dir, "households.csv"), households(), 0o666)
	})
)

func must(t testing.TB, finished func() (*run, error)) *run {
	t.Helper()
	r, err := finished()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// render makes the files again, from any tables, and with another output section if one is given as JSON.
func (r *run) render(t testing.TB, results *schema.Tables, output string) map[string][]byte {
	t.Helper()
	manifest := *r.manifest
	if output != "" {
		spec, err := schema.Parse("output", []byte(`{"version": 1, "output": `+output+`}`))
		if err != nil {
			t.Fatal(err)
		}
		whole, err := schema.Parse("spec", bytes.ReplaceAll(manifest.Spec, []byte{0x7f}, nil))
		if err != nil {
			t.Fatal(err)
		}
		whole.Output = spec.Output
		manifest.Spec, _ = json.Marshal(whole)
	}
	files, err := reports.Files(results, &manifest)
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string][]byte{}
	for _, file := range files {
		if byName[file.Name] != nil {
			t.Errorf("%s is written twice", file.Name)
		}
		byName[file.Name] = file.Content
	}
	return byName
}

func writeFiles(t testing.TB, files map[string][]byte) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}
