package guards_test

import (
	"strings"
	"testing"

	"povpipe/internal/base/note"
)

func oneFile(design string) string { return "sources: {s: {path: d.csv, design: {" + design + "}}}\n" }

func TestALineInOtherUnits(t *testing.T) {
	data := files{"d.csv": sample{}.csv()}
	withZeros := files{"d.csv": data["d.csv"] + "0,90,600,2,0,1,9\n"}
	spec := func(line string) string { return oneFile("weight: w") + income + "lines: {z: " + line + "}\n" + rates }
	wantWarnings(t, spec("7200"), data, note.EveryonePoor)
	wantWarnings(t, spec("60 * median"), data, note.EveryonePoor)
	wantWarnings(t, spec("2.15"), withZeros, note.NobodyPoor)
	wantWarnings(t, spec("50"), withZeros, note.NobodyPoor)
	wantWarnings(t, spec("{column: size}"), data, note.NobodyPoor)
	wantWarnings(t, spec("300"), data)
	wantWarnings(t, spec("2500"), data)
	// Small samples and groups fall on one side of a fair line.
	wantWarnings(t, spec("300"), files{"d.csv": "y,w\n500,1\n900,1\n1200,1\n"})
	grouped := strings.Replace(spec("600"), "lines: z", "lines: z, by: psu, where: y > 700", 1)
	wantWarnings(t, grouped, data)
}

func TestARelativeLineOfFewerPeople(t *testing.T) {
	data := files{"d.csv": sample{}.csv()}
	spec := func(persons, line string) string {
		return oneFile("weight: w") + "welfare: {all: {value: y, persons: size}, some: {value: y, persons: " + persons +
			"}}\nlines: {z: " + line + "}\nindices: {i: {measures: headcount, lines: z, welfare: [all, some]}}"
	}
	wantWords(t, wantWarnings(t, spec("kids", "0.6 * median"), data, note.LineFromOtherPeople), "persons: kids")
	wantWarnings(t, spec("kids", "600"), data)
	wantWarnings(t, spec("1", "0.6 * median"), data)
	wantWarnings(t, `sources:
  a: {path: d.csv, design: {weight: w}}
  b: {path: d.csv, where: kids > 0, design: {weight: w}}
welfare: {all: {source: a, value: y}, families: {source: b, value: y}}
lines: {z: 0.6 * median}
indices: {i: {measures: headcount, lines: z, welfare: families}}
`, data, note.LineFromOtherPeople)
}

func TestAColumnThatLooksLikeAWeight(t *testing.T) {
	named := func(name string) files {
		return files{"d.csv": strings.Replace(sample{}.csv(), ",w,", ","+name+",", 1)}
	}
	for _, name := range []string{"weight", "hh_wgt", "PONDERA", "fex.2022", "DB090", "perwt", "wta_hh", "pweight"} {
		wantWords(t, wantWarnings(t, oneFile("")+income+means, named(name), note.WeightNotDeclared), name)
		wantWarnings(t, oneFile("weight: "+name)+income+means, named(name))
	}
	for _, name := range []string{"birth_weight", "overweight", "growth", "wage", "female", "expenditure"} {
		wantWarnings(t, oneFile("")+income+means, named(name))
	}
	wantWarnings(t, oneFile("")+"welfare: {y: {value: y, persons: weight * size}}", named("weight"))
	wantWarnings(t, oneFile("")+income, files{"d.csv": "y,weight\n1,2\n3,2\n"})
	wantWarnings(t, oneFile("")+income, files{"d.csv": "y,weight,height\n1,62,170\n3,71,180\n"})
}

func TestAClusterListMeantAsStages(t *testing.T) {
	households := sample{}.csv()
	_, rows, _ := strings.Cut(households, "\n")
	persons := files{"d.csv": households + rows + rows}
	spec := func(design string) string { return oneFile("weight: w, "+design) + income }
	said := wantWarnings(t, spec("cluster: [psu, hh]"), files{"d.csv": households}, note.ClusterListAsStages)
	wantWords(t, said, "240 clusters for 240 rows, so if these are stages of sampling keep only psu")
	wantWarnings(t, spec("cluster: [psu, hh]"), persons, note.ClusterListAsStages)
	wantWarnings(t, spec("cluster: [line, psu]"), persons)
	wantWarnings(t, spec("strata: psu, cluster: [psu, hh]"), persons)
	// Nearly every dwelling holds one household.
	wantWarnings(t, spec("cluster: [y, hh]"), persons)
}

func TestTheFullWeightAmongTheReplicates(t *testing.T) {
	data := files{"d.csv": "y,w,r0,r1,r2,m1,m2,m3\n1,10.26,10.26,5,15,1,0.5,1.5\n2,20.5,20.5,30,10,1,1.5,0.5\n"}
	spec := func(replicates string) string {
		return oneFile("weight: w, replicates: {method: sdr, "+replicates+"}") + income
	}
	wantWords(t, wantWarnings(t, spec("columns: 'r[0-9]'"), data, note.FullWeightAmongReplicates), "r0")
	wantWarnings(t, spec("multipliers: 'm[0-9]'"), data, note.FullWeightAmongReplicates)
	wantWarnings(t, spec("multipliers: 'm[0-9]', scale: 0.5"), data)
	wantWarnings(t, spec("columns: 'r[12]'"), data)
}

func TestAZeroErrorInATakeAllStratumHasANote(t *testing.T) {
	data := files{"d.csv": "y,h,c,N\n1,a,1,2\n2,a,1,2\n3,a,2,2\n5,a,2,2\n1,b,1,9\n2,b,1,9\n4,b,2,9\n7,b,2,9\n"}
	spec := oneFile("strata: h, cluster: c, fpc: N") + income + "indices: {i: {measures: mean, by: h}}"
	wantWarnings(t, spec, data, note.TakeAllStrata)
	wantWarnings(t, strings.Replace(spec, ", fpc: N", "", 1), data)
	for _, row := range tablesOf(t, spec, data).Indices {
		isNoted := strings.Contains(row.Note, note.ZeroErrorInTakeAll.With().String())
		if isNoted != (row.Group == "a") {
			t.Errorf("%+v", row)
		}
	}
}
