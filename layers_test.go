package povpipe_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// mayImport lists, for each layer, the others that its code may use.
var mayImport = map[string][]string{
	"schema":           {},
	"engine":           {"internal/base"},
	"internal/base":    {},
	"internal/data":    {"internal/base", "schema", "specs", "examples"},
	"internal/stats":   {"internal/base"},
	"internal/results": {"internal/base", "schema", "stages"},
	"stages":           {"internal/base", "internal/data", "internal/stats", "internal/results/expect", "schema", "engine"},
	"reports":          {"internal/base", "internal/stats/measure", "schema"},
}

func TestImportsFollowTheLayers(t *testing.T) {
	for layer, allowed := range mayImport {
		err := filepath.WalkDir(layer, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
			for _, spec := range file.Imports {
				imported, isOurs := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "povpipe/")
				within := func(folder string) bool { return strings.HasPrefix(imported+"/", folder+"/") }
				if isOurs && !within(layer) && !slices.ContainsFunc(allowed, within) {
					t.Errorf("%s imports %s", path, imported)
				}
			}
			return err
		})
		if err != nil {
			t.Error(err)
		}
	}
}
