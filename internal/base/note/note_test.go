package note

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

func TestJoinKeepsEachNoteOnceAndChangesNoList(t *testing.T) {
	first := append(make(List, 0, 4), WeightZero.OnRows(2)...)
	joined := Join(nil, first, WeightZero.OnRows(0), WeightZero.OnRows(2), Floored.OnRows(1).In("join 1"))
	Join(first, Capped.OnRows(3))
	if got := joined.String(); got != "the weight is zero on 2 rows; join 1: raised 1 row to the floor" {
		t.Error(got)
	}
}

func TestNotesAreChosenByKindAndCode(t *testing.T) {
	notes := Join(EmptyGroup.With(), SingleUnit.With(), GrowthPerYear.With())
	if kept := notes.Without(NoValue, NoError); len(kept) != 1 || !kept.Has(GrowthPerYear) || kept.Has(EmptyGroup) {
		t.Error(kept)
	}
	cell := Join(GrowthPerYear.With(), HolmAdjusted.With("3 pairs", 0.01)).String()
	if got := HolmAdjusted.StrikeFrom(cell); got != "growth per year" {
		t.Error(got)
	}
}

// A wording is a format, whose use go vet cannot check.
func TestEveryUseGivesAsManyFactsAsItsWordingHasGaps(t *testing.T) {
	gaps, uses := map[string]int{}, map[string]int{}
	var calls []*ast.CallExpr
	err := filepath.WalkDir("../../..", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		for n := range ast.Preorder(file) {
			switch n := n.(type) {
			case *ast.ValueSpec:
				if code := definedCode(n); code != "" {
					gaps[n.Names[0].Name] = len(gap.FindAllString(code.Entry().Wording, -1))
				}
			case *ast.CallExpr:
				calls = append(calls, n)
			case *ast.SelectorExpr:
				uses[types.ExprString(n)]++
			}
		}
		return err
	})
	if err != nil || len(gaps) != len(Codes()) {
		t.Fatalf("found %d of %d codes: %v", len(gaps), len(Codes()), err)
	}
	for _, call := range calls {
		if parts := strings.Split(types.ExprString(call.Fun), "."); len(parts) == 3 && parts[0] == "note" && (parts[2] == "With" || parts[2] == "OnRows") {
			if want, isCode := gaps[parts[1]]; isCode && want != len(call.Args) {
				t.Errorf("%s has %d gaps", types.ExprString(call), want)
			}
		}
	}
	for name := range gaps {
		if uses["note."+name] == 0 {
			t.Errorf("nothing says %s", name)
		}
	}
}

func definedCode(spec *ast.ValueSpec) Code {
	if len(spec.Values) != 1 || !strings.HasPrefix(types.ExprString(spec.Values[0]), "define(") {
		return ""
	}
	first := spec.Values[0].(*ast.CallExpr).Args[0].(*ast.CompositeLit).Elts[0].(*ast.KeyValueExpr)
	return Code(strings.Trim(first.Value.(*ast.BasicLit).Value, `"`))
}
