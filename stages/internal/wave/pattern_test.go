package wave_test

import (
	"runtime"
	"strings"
	"testing"

	"povpipe/stages/internal/stagetest"
)

func TestAPathWrittenAsForAShellGetsItsRemedy(t *testing.T) {
	for path, want := range map[string]string{
		`'data\hh.csv'`:        "not a backslash: write data/hh.csv",
		`'data\hh_{wave}.csv'`: "write data/hh_{wave}.csv",
		`"data\new.csv"`:       "write / between folders",
		`'C:\data\hh.csv'`:     "this is a Windows path",
		`~/absent/hh.csv`:      "write ${HOME}/absent/hh.csv",
		`$DATA/hh.csv`:         "write ${DATA}/hh.csv",
		`'hh_{year}.csv'`:      "write hh_{wave}.csv",
		`'hh_{{wave}}.csv'`:    "write hh_{wave}.csv",
		`'hh_*.csv'`:           "write hh_{wave}.csv",
		`'hh_????.csv'`:        "write hh_{wave}.csv",
		`'${PWD}/hh_*.csv'`:    "write ${PWD}/hh_{wave}.csv",
		`'parts/*.parquet'`:    "name their folder",
		`absent.csv`:           "check the path",
	} {
		if runtime.GOOS == "windows" && strings.Contains(path, `\`) {
			continue
		}
		t.Setenv("PWD", t.TempDir())
		c := stagetest.Sources(t, "version: 1\nsources: {s: {path: "+path+"}}", "y\n1\n")
		if len(c.Problems) != 1 || !strings.Contains(c.Problems[0].Hint, want) {
			t.Errorf("%s: %v", path, c.Problems)
		}
	}
}
