package schema

import (
	"strings"
	"testing"
)

func TestMistakesOfShapeNameTheirRemedy(t *testing.T) {
	for text, want := range map[string]string{
		"sources: {s: {design: {strata: region, sex}}}":     "strata: [region, sex]",
		"sources: {s: {design: {weight: w, panel: }}}":      "give it one",
		"sources: {s: {design: {weight:w}}}":                "space after the colon, as in weight: w",
		"sources: {s: {design: {ids: psu}}}":                `did you mean "cluster"`,
		"sources: {s: {weight: w}}":                         "belongs under `design`",
		"sources: {s: {persons: size}}":                     "belongs under welfare.NAME",
		"sources: {s: {missing: {income: [“NA”]}}}":         "straight quotes",
		"sources: {s: {path: {wave}}}":                      "starts with { or [ in quotes",
		"sources:\n s:\n  missing:\n   income: -9, -8":      "[-9, -8]",
		"sources:\n s:\n  derive:\n   a = b + 1":            "as in a: b + 1",
		"welfare:\n y:\n  value:income":                     "as in value: income",
		"welfare:\n y:\n  value:income\n  scale: size":      "spec.yaml:4:3",
		"welfare: {y: {value: [wage, rent]}}":               "add the columns with +",
		"welfare: {y: {value: y, deflator: [1, 1.03]}}":     "{2022: 1, 2023: 1.03}",
		"welfare: {y: {value: y, deflator: {2022: 1,03}}}":  "decimal point",
		"welfare: {y: {value: y, floor: $1}}":               "no currency sign",
		"welfare: {value: income}":                          "needs a name",
		"lines: {z: {2022: 1000}}":                          "under `value`",
		"lines: {z: [1000, 2000]}":                          "a name of its own",
		"indices: {i: {measures: [fgt(0,5)]}}":              "fgt(0.5)",
		"indices: {i: {measures: mean, where: [a, b]}}":     "&& or ||",
		"comparisons: {c: {tests: [ks]}}":                   "tests: {inequality: {test: ks, curve: lorenz}}",
		"comparisons: {c: {tests: {test: ks}}}":             "tests: {inequality: {test: ks, curve: lorenz}}",
		"comparisons:\n c:\n  battery: poverty, inequality": "[poverty, inequality]",
		"comparisons:\n c:\n  pairs: 2022-2023":             "[[2022, 2023]]",
		"curves:\n c:\n  at: 0.1, 0.5":                      "[0.1, 0.5]",
		"curves:\n c:\n  at: seq(0.1, 0.9, 0.1)":            "range: [from, to]",
		"simulations: {s: {n: [500, 1,000]}}":               "write [500, 1000]",
		"seed:\u00a01\ntitle: x":                            "no-break space",
		"density:\n kernel: gaussian\n  bandwidth: normal":  "line the key up",
		"level: 95%":         "0.95 for 95%",
		"warnings: all":      "{error: all",
		"seed = 1\ntitle: x": "as in seed: 1",
		"* a comment":        "start a comment with #",
	} {
		_, err := Parse("spec.yaml", []byte("version: 2\n"+text))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestCommasWithinNumbersAreToldFromUntidyLists(t *testing.T) {
	for list, meant := range map[string]string{
		"[1,500, 2,500]":         "[1500, 2500]",
		"[1,500,2,500]":          "[1500, 2500]",
		"[0, 500, 1,500]":        "[0, 500, 1500]",
		"[1,500, 2000]":          "[1500, 2000]",
		"[1,000]":                "[1000]",
		"[1,250,000, 2,500,000]": "[1250000, 2500000]",
		"[1,250.5, 2,500.5]":     "[1250.5, 2500.5]",
		"[0,1, 0,5]":             "[0.1, 0.5]",
		"[2,15, 3,65]":           "[2.15, 3.65]",
		"[0,05]":                 "[0.05]",

		"[1, 500, 2, 500]": "", "[100,200,300]": "", "[100,200, 300]": "", "[100, 200,300]": "", "[0,100]": "",
		"[0, 100,200]": "", "[1,500]": "", "[1,100,2000]": "", "[1,2, 3,4]": "", "[300,200,100]": "",
		"[0.1,0.5, 0.9]": "", "[0,0.5,1]": "", "[0,1]": "", "[1,1,1]": "",
	} {
		_, err := Parse("spec.yaml", []byte("version: 1\ncurves: {c: {curve: lorenz, at: "+list+"}}"))
		if (err == nil) != (meant == "") || err != nil && !strings.Contains(err.Error(), "write "+meant) {
			t.Errorf("%s: got %v, want %q", list, err, meant)
		}
	}
}

func TestOddButSoundSpecsStillParse(t *testing.T) {
	for _, text := range []string{
		"sources: {s: {waves: {2022, 2023}}}",
		"sources: {s: {waves: {2022:Q1, 2022:Q2}}}",
		"sources: {s: {waves: {path: {path: a.csv}}}}",
		`sources: {s: {missing: {x: "-9, -8"}}}`,
		"lines: {value: 100, label: 200}",
		"title: “Poverty”",
		"indices:\n i:\n  measures: max(gini, 0.3)\n  by: Region, as coded",
	} {
		mustParse(t, "version: 1\n"+text)
	}
}

// An example that the parser refused would be a poor remedy.
func TestEveryExampleParses(t *testing.T) {
	within := map[string]string{
		"waves": "sources", "design": "sources", "join": "sources", "missing": "sources", "derive": "sources",
		"replicates": "sources.design", "aggregate": "sources.join", "tests": "simulations",
	}
	for key, example := range examples {
		name, isEntry := strings.CutSuffix(key, ".*")
		if isEntry {
			example = "{x: " + example + "}"
		}
		text := name + ": " + example
		section, inner, _ := strings.Cut(within[name], ".")
		if inner != "" {
			text = inner + ": {" + text + "}"
		}
		if section != "" {
			text = section + ": {x: {" + text + "}}"
		}
		_, err := Parse("spec.yaml", []byte("version: 2\n"+text))
		problems, _ := err.(Problems)
		for _, problem := range problems {
			isOfWrapping := section != "" && !strings.Contains(problem.Pos.Key, name)
			if !isOfWrapping || !strings.HasSuffix(problem.Message, "is missing") {
				t.Error(problem)
			}
		}
	}
}
