package record

import (
	"strings"
	"testing"

	"povpipe/schema"
)

func recordOf(version string, tables map[string]string) *Record {
	r := &Record{Manifest: &schema.Manifest{Povpipe: version}, Read: func(name string) ([]byte, error) { return []byte(tables[name]), nil }}
	for name := range tables {
		r.Manifest.Outputs = append(r.Manifest.Outputs, schema.FileSum{Name: name, SHA256: "any"})
	}
	return r
}

func TestCompare(t *testing.T) {
	const old = "wave,x,estimate,std_error,note\n1,0.5,100,2,near 0.25\n1,1,0.00000001,5000,\n2,0.5,,,\n"
	for _, c := range []struct{ name, version, from, to, want string }{
		{"another processor", "1", "100,2,near 0.25", "100.00000000001,2,near 0.2500000000001", ""},
		{"rounding around zero", "1", "0.00000001", "-0.00000001", ""},
		{"line endings", "1", "\n", "\r\n", ""},
		{"the sixth digit", "1", "100,", "100.001,", "wave=1 x=0.5: estimate 100 -> 100.001"},
		{"a standard error", "1", "5000", "5001", "wave=1 x=1: std_error 5000 -> 5001"},
		{"a cell filled", "1", "2,0.5,", "2,0.5,0", "wave=2 x=0.5: estimate empty -> 0"},
		{"not a number", "1", "100,", "NaN,", "estimate 100 -> NaN"},
		{"a note", "1", "near", "far from", "note near 0.25 -> far from 0.25"},
		{"a note reworded by a later version", "2", "near", "close to", ""},
		{"a column added by a later version", "2", "\n", ",more\n", ""},
		{"a number under a later version", "2", "100,", "101,", "estimate 100 -> 101"},
		{"a label", "1", "\n2,", "\n3,", "1 row added, 1 row removed\n  + wave=3 x=0.5\n  - wave=2 x=0.5"},
		{"a new row's finding", "1", "\n2,0.5,", "\n3,0.5,7", "+ wave=3 x=0.5: estimate 7\n"},
	} {
		d, err := Compare(recordOf("1", map[string]string{"curves.csv": old}), recordOf(c.version, map[string]string{"curves.csv": strings.ReplaceAll(old, c.from, c.to)}), DefaultTolerance)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(d.Tables[0].Lines(10), "\n"); d.Any() != (c.want != "") || !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestOnlyALaterVersionMayAddATable(t *testing.T) {
	for version, differs := range map[string]bool{"1": true, "2": false} {
		d, _ := Compare(recordOf("1", nil), recordOf(version, map[string]string{"new.csv": "wave\n1\n"}), DefaultTolerance)
		if d.Any() != differs {
			t.Errorf("version %s: %+v", version, d)
		}
	}
}

func TestDetailsAreToldApartByTheirStatistic(t *testing.T) {
	const old = "item,statistic,estimate\nnorth,population_share,0.4\nnorth,index,0.2\n"
	d, err := Compare(recordOf("1", map[string]string{"decomposition_details.csv": old}),
		recordOf("1", map[string]string{"decomposition_details.csv": strings.Replace(old, "0.2", "0.3", 1)}), DefaultTolerance)
	if got := strings.Join(d.Tables[0].Lines(10), "\n"); err != nil || !strings.Contains(got, "item=north statistic=index: estimate 0.2 -> 0.3") {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestEveryTableHasKeys(t *testing.T) {
	for _, name := range schema.TableNames() {
		if len(keyColumns(name)) == 0 {
			t.Errorf("no column of %s is tagged as a key", name)
		}
	}
}
