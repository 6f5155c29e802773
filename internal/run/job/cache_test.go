package job

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"gopkg.in/yaml.v3"

	"povpipe/schema"
)

func writeSyntheticFiles(t *testing.T, dir string) {
	random := rand.New(rand.NewPCG(8, 8))
	files := map[string]string{
		"regions.csv":  "region,reversed,price\n0,2,1\n1,1,1.1\n2,0,1.2\n",
		"regions2.csv": "region,reversed,price\n0,2,1\n1,1,1.3\n2,0,1.2\n",
		"marks.csv":    "y;place\n1,234;Z\xe8bre\n2,345;Z\xe8bre\n3,456;Lion\n",
	}
	const header = "year,id,shuffled,psu,region,zone,lone,copy,fraction,size,w,r1,r2,r3,m1,m2,m3,y,x\n"
	files["stacked.csv"] = header
	for _, name := range []string{"w1", "w2", "w3", "v1", "v2"} {
		rows, order := "", random.Perm(120)
		for i := range 120 {
			rows += fmt.Sprintf("%c,%d,%d,%d,%d,%d,%d,%d,0.2", name[1], i, order[i], i/4, i/40, i/2%2, min(i/4, 1), i%2)
			for range 5 {
				rows += fmt.Sprint(",", 1+random.IntN(4))
			}
			for range 3 {
				rows += fmt.Sprint(",", 0.5+random.Float64())
			}
			rows += fmt.Sprintf(",%.0f,%.0f\n", 50*math.Round(20*math.Exp(0.6*random.NormFloat64())), 1000*math.Exp(0.5*random.NormFloat64()))
		}
		files[name+".csv"], files["stacked.csv"] = header+rows, files["stacked.csv"]+rows
	}
	for name, content := range files {
		os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666)
	}
	book := excelize.NewFile()
	book.NewSheet("Second")
	book.SetSheetCol("Sheet1", "A1", &[]any{"y", 100, 200, 300})
	book.SetSheetCol("Second", "A1", &[]any{"y", 100, 200, 400})
	if err := book.SaveAs(filepath.Join(dir, "two.xlsx")); err != nil {
		t.Fatal(err)
	}
}

// set replaces, or adds, the value at a path of a YAML tree.
func set(node *yaml.Node, path []string, value *yaml.Node) {
	if len(path) == 0 {
		*node = *value
		return
	}
	if index, err := strconv.Atoi(path[0]); err == nil && node.Kind == yaml.SequenceNode {
		set(node.Content[index], path[1:], value)
		return
	}
	for i := 0; i < len(node.Content); i += 2 {
		if node.Content[i].Value == path[0] {
			set(node.Content[i+1], path[1:], value)
			return
		}
	}
	node.Content = append(node.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: path[0]}, &yaml.Node{Kind: yaml.MappingNode})
	set(node, path, value)
}

// specKeys calls visit with each key of the spec language: the struct that declares it, and its paths with * for a name.
func specKeys(kind reflect.Type, path string, visit func(key, path string)) {
	if kind.Kind() == reflect.Slice {
		specKeys(kind.Elem(), path+".*", visit)
	} else if strings.HasPrefix(kind.Name(), "Entry[") {
		specKeys(kind.Field(1).Type, path, visit)
	} else if kind.Kind() == reflect.Struct {
		for i := range kind.NumField() {
			field := kind.Field(i)
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); field.Anonymous {
				specKeys(field.Type, path, visit)
			} else if name != "" && name != "-" {
				visit(kind.Name()+"."+name, path+"."+name)
				specKeys(field.Type, path+"."+name, visit)
			}
		}
	}
}

// TestEachKeyReachesTheCache fills the cache, changes one key, and holds the cached results to uncached ones.
// One cache serves all the changes, so each could also be confused with any other.
func TestEachKeyReachesTheCache(t *testing.T) {
	dir := t.TempDir()
	writeSyntheticFiles(t, dir)
	base, _ := os.ReadFile("testdata/every_key.yaml")
	changes, _ := os.ReadFile("testdata/every_key.txt")
	cache, _ := OpenCache(filepath.Join(dir, "cache"), DefaultCacheSize)
	specPath := filepath.Join(dir, "spec.yaml")
	// A manifest has the checksum of every output, so it stands for them all.
	outputs := func(t *testing.T, spec *yaml.Node, execution Execution, whole bool) (tables, manifest string) {
		content, _ := yaml.Marshal(spec)
		os.WriteFile(specPath, content, 0o666)
		j, err := Load(t.Context(), specPath, execution)
		if err != nil {
			t.Fatal(err)
		}
		results, _, err := j.compute(t.Context())
		if err == nil && whole {
			out := filepath.Join(dir, fmt.Sprint(execution.Cache == nil))
			_, err = Run(t.Context(), specPath, out, execution)
			content, _ = os.ReadFile(filepath.Join(out, "manifest.json"))
			manifest = string(content)
		}
		if err != nil {
			t.Fatal(err)
		}
		return strings.NewReplacer(" -0 ", " 0 ", "{-0 ", "{0 ", " -0}", " 0}").Replace(fmt.Sprint(*results)), manifest
	}
	var changed []string
	for line := range strings.Lines(string(changes)) {
		line, cosmetic := strings.CutPrefix(strings.TrimSpace(line), "~")
		if line == "" || line[0] == '#' {
			continue
		}
		edits := strings.Split(line, "; ")
		last, _, _ := strings.Cut(edits[len(edits)-1], " = ")
		changed = append(changed, "."+last)
		t.Run(last, func(t *testing.T) {
			var spec yaml.Node
			yaml.Unmarshal(base, &spec)
			// Simulations are slow, and read no file.
			if regexp.MustCompile(`^(sources|welfare|indices|curves|comparisons|decompositions|lines\.z)`).MatchString(last) {
				set(spec.Content[0], []string{"simulations"}, &yaml.Node{Kind: yaml.MappingNode})
			}
			var tablesBefore, manifestBefore string
			for i, edit := range edits {
				if i == len(edits)-1 {
					tablesBefore, manifestBefore = outputs(t, &spec, Execution{Cache: cache}, cosmetic)
				}
				path, text, _ := strings.Cut(edit, " = ")
				var value yaml.Node
				if err := yaml.Unmarshal([]byte(text), &value); err != nil {
					t.Fatal(err)
				}
				set(spec.Content[0], strings.Split(path, "."), value.Content[0])
			}
			cachedTables, cachedManifest := outputs(t, &spec, Execution{Cache: cache}, cosmetic)
			tables, manifest := outputs(t, &spec, Execution{}, cosmetic)
			if cachedTables != tables || cachedManifest != manifest {
				t.Error("the cached results differ from the uncached")
			}
			if (tables == tablesBefore) != cosmetic || cosmetic && manifest == manifestBefore {
				t.Error("the change does not have the effect that the test needs")
			}
		})
	}
	tried := map[string]bool{"Spec.version": true}
	specKeys(reflect.TypeFor[schema.Spec](), "", func(key, path string) {
		// Expectations and the choice of outputs are no stage's parameters; one change of each stands for all.
		tried[key] = tried[key] || strings.HasPrefix(path, ".expect.") || strings.HasPrefix(path, ".output.")
		for _, change := range changed {
			parts := strings.Split(change, ".")
			if depth := strings.Count(path, ".") + 1; len(parts) >= depth {
				matches, _ := filepath.Match(path, strings.Join(parts[:depth], "."))
				tried[key] = tried[key] || matches
			}
		}
	})
	for key, done := range tried {
		if !done {
			t.Errorf("testdata/every_key.txt does not change %s", key)
		}
	}
}
