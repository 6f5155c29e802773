package guards_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"povpipe/internal/base/note"
)

const (
	source = "sources: {s: {path: 'd{wave}.csv', design: {weight: w}}}\n"
	income = "welfare: {y: {value: y}}\n"
	means  = "indices: {i: {measures: mean}}\n"
	rates  = "indices: {i: {measures: headcount, lines: z}}\n"
)

func twoWaves(first, second string, later sample) files {
	later.Seed = 2
	return files{"d" + first + ".csv": sample{}.csv(), "d" + second + ".csv": later.csv()}
}

func TestUnitsAreToldFromInflation(t *testing.T) {
	grave := []note.Code{note.WelfareUnitsChange}
	doubtful := []note.Code{note.WelfareScaleDiffers}
	for _, c := range []struct {
		first, second string
		prices        float64
		want          []note.Code
	}{
		{"2022", "2023", 0.001, grave},
		{"2022", "2023", 100, grave},
		{"2022", "2023", 12, grave},
		{"2010", "2020", 1.0 / 12, grave},
		{"2010", "2015", 1000, grave},
		{"2022q4", "2023q1", 12, grave},
		{"1", "2", 12, grave},
		{"2010", "2015", 12, doubtful},
		{"2006", "2024", 800, doubtful},
		{"HU2020", "LU2020", 0.008, doubtful},
		{"2023", "2024", 3.9, nil},
		{"2022", "2024", 8, nil},
		{"2019", "2024", 27, nil},
		{"2022", "2023", 0.5, nil},
		{"DE", "SE", 7, nil},
	} {
		t.Run(fmt.Sprint(c.first, " ", c.second, " ", c.prices), func(t *testing.T) {
			wantWarnings(t, source+income+means, twoWaves(c.first, c.second, sample{Prices: c.prices}), c.want...)
		})
	}
}

func TestADeflatorOrLinesMayUndoNewUnits(t *testing.T) {
	data := twoWaves("2022", "2023", sample{Prices: 1000})
	wantWarnings(t, source+"welfare: {y: {value: y, deflator: {2022: 1, 2023: 1000}}}\n"+means, data)
	wantWarnings(t, source+income+"lines: {z: {value: {2022: 600, 2023: 600000}}}\n"+rates, data)
	wantWarnings(t, source+income+"lines: {z: {column: line}}\n"+rates, data)
	wantWarnings(t, source+income+"lines: {z: {value: {2022: 600, 2023: 650}}}\n"+rates, data,
		note.WelfareUnitsChange, note.NobodyPoor)
	wantWarnings(t, source+income+"lines: {z: {value: 0.6 * median, wave: 2022}}\n"+rates, data,
		note.WelfareUnitsChange, note.NobodyPoor)
	// A deflator can also be what changes the units.
	said := wantWarnings(t, source+"welfare: {y: {value: y, deflator: {2022: 1, 2023: 104}}}\n"+means,
		twoWaves("2022", "2023", sample{}), note.WelfareUnitsChange)
	wantWords(t, said, "as large in wave 2023 as in wave 2022")
}

func TestAJumpInWeightsIsGraveForCounts(t *testing.T) {
	const counts = "indices: {i: {measures: population}}"
	millions := twoWaves("2022", "2023", sample{Weights: 1e6})
	wantWarnings(t, source+income+counts, millions, note.WeightUnitsChange)
	wantWarnings(t, source+income+means, millions, note.WeightScaleDiffers)
	wantWarnings(t, source+income+counts, twoWaves("2022", "2023", sample{Weights: 0.01}), note.WeightUnitsChange)
	// A sample ten times as large, of the same population or with weights of the same mean.
	wantWarnings(t, source+income+counts, twoWaves("2022", "2023", sample{Rows: 2400, Weights: 0.1}))
	wantWarnings(t, source+income+counts, twoWaves("2022", "2023", sample{Rows: 2400}))
	wantWarnings(t, source+income+counts, twoWaves("DE", "MT", sample{Weights: 0.006}))
	wantWarnings(t, source+income+counts, twoWaves("DE", "MT", sample{Weights: 1000}), note.WeightScaleDiffers)
}

func TestACopyIsFoundInAnyOrderAndUnderADeflator(t *testing.T) {
	original := sample{}.csv()
	lines := strings.Split(strings.TrimSpace(original), "\n")
	slices.Reverse(lines[1:])
	data := files{"d1.csv": original, "d2.csv": sample{Seed: 2}.csv(), "d3.csv": strings.Join(lines, "\n")}
	deflated := "welfare: {y: {value: y, deflator: {1: 1, 2: 1.03, 3: 1.06}}}\n"
	wantWords(t, wantWarnings(t, source+deflated+means, data, note.WaveCopiesAnother), "wave 3 has the same")
}

func TestAReformOfOneFileIsNoCopy(t *testing.T) {
	wantWarnings(t, `sources:
  s: {path: d.csv, waves: {base: {derive: {net: y}}, reform: {derive: {net: y + 50 * kids}}}, design: {weight: w}}
welfare: {market: {value: y}, net: {value: net}}
`, files{"d.csv": sample{}.csv()})
}

func TestAWithheldWaveIsComparedWithNone(t *testing.T) {
	const suppress = "suppress: {min_rows: 30}\nlines: {z: 600}\n"
	small := sample{Rows: 25, Prices: 1000, Weights: 1000}.csv()
	data := files{"d1.csv": sample{}.csv(), "d2.csv": small, "d3.csv": small}
	wantWarnings(t, source+income+suppress+rates, data)
	wantWarnings(t, source+income+strings.Replace(suppress, "30", "20", 1)+rates, data,
		note.WaveCopiesAnother, note.WeightScaleDiffers, note.WelfareUnitsChange, note.NobodyPoor, note.NobodyPoor)
}

func TestSamplesOfOnePopulationRaiseNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, draw := range []func() float64{
		func() float64 { return 100 * math.Ceil(10*math.Exp(0.6*random.NormFloat64())) },
		func() float64 { return 500 * math.Pow(random.Float64(), -1/1.65) },
		func() float64 { return float64(1 + random.IntN(2)) },
	} {
		var text strings.Builder
		text.WriteString("t,y,w\n")
		for row := range 200 * 40 {
			fmt.Fprintf(&text, "%d,%v,%d\n", row/40, draw(), 1+random.IntN(2))
		}
		spec := "sources: {s: {path: d.csv, wave: t, design: {weight: w}}}\n" + income + means
		wantWarnings(t, spec, files{"d.csv": text.String()})
	}
}

func TestNamesLikeCopiesAndNearMatches(t *testing.T) {
	for _, c := range []struct {
		pattern, other string
		want           note.Code
	}{
		{"hh_{wave}.csv", "hh_2022 (1).csv", note.WaveNamedLikeCopy},
		{"hh_{wave}.csv", "hh_2022(2).csv", note.WaveNamedLikeCopy},
		{"hh_{wave}.csv", "hh_2022 - Copy (2).csv", note.WaveNamedLikeCopy},
		{"hh_{wave}.csv", "hh_2022 - copia.csv", note.WaveNamedLikeCopy},
		{"hh_{wave}.csv", "hh_2022_old.csv", note.WaveNamedLikeCopy},
		{"hh_{wave}.csv", "hh_2022.csv.bak.csv", note.WaveNamedLikeCopy},
		{"{wave}/hh.csv", "2022 copy/hh.csv", note.WaveNamedLikeCopy},
		{"hh_{wave}.csv", "hh_2022_v2.csv", note.WaveNamedLikeVersion},
		{"hh_{wave}.csv", "hh_2022 2.csv", note.WaveNamedLikeVersion},
		{"hh_{wave}.csv", "hh_2023 (1).csv", note.WaveNamedLikeVersion},
		{"hh_{wave}.csv", "hh_2023.CSV", note.FileNearlyMatches},
		{"hh_{wave}.csv", "HH-2023.csv", note.FileNearlyMatches},
		{"hh_{wave}.csv", "hh2023.csv", note.FileNearlyMatches},
		{"hh_{wave}.csv", "hh_2023.csv.gz", note.FileNearlyMatches},
		{"hh_{wave}.csv", "hh_2023.xlsx", note.FileNearlyMatches},
		{"{wave}_hh.csv", "2023_hh (1).csv", note.FileNearlyMatches},
		{"{wave}_hh.csv", "2023_hh_final.csv", note.FileNearlyMatches},
		{"{wave}/hh.csv", "2023/HH.dta", note.FileNearlyMatches},
		{"{wave}/hh_{wave}.csv", "2023/hh-2023.csv", note.FileNearlyMatches},
		{"hh_{wave}.csv", "hh_2022_2.csv", ""},
		{"hh_{wave}.csv", "hh_2022.dta", ""},
		{"hh_{wave}.csv", "hh_2023.pdf", ""},
		{"hh_{wave}.csv", "hh_codebook.xlsx", ""},
		{"hh_{wave}.csv", "persons_2023.csv", ""},
		{"{wave}.csv", "prices.xlsx", ""},
		{"{wave}/hh.csv", "2023/persons.csv", ""},
	} {
		t.Run(c.other, func(t *testing.T) {
			data := files{strings.ReplaceAll(c.pattern, "{wave}", "2022"): sample{}.csv(), c.other: sample{Seed: 2}.csv()}
			spec := strings.Replace(source, "d{wave}.csv", c.pattern, 1) + income + means
			if c.want == "" {
				wantWarnings(t, spec, data)
			} else {
				wantWords(t, wantWarnings(t, spec, data, c.want), c.other)
			}
		})
	}
}

func TestAListedWaveMayHaveAnyName(t *testing.T) {
	spec := "sources: {s: {path: 'd{wave}.csv', waves: {2022_old: {}}, design: {weight: w}}}\n" + income + means
	wantWarnings(t, spec, twoWaves("2022", "2022_old", sample{}))
}
