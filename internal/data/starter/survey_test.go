package starter

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"povpipe/internal/data/source"
	"povpipe/internal/run/job"
)

// member is a person of a synthetic survey: 240 households, 8 to a cluster, and two to some dwellings.
type member struct {
	household, dwelling, inDwelling, cluster, inCluster float64
	number, size, age                                   float64
	weight, clusterWeight                               float64
	own, total, wages                                   float64 // the last two are the household's
	noise                                               float64 // a category of the household that means nothing
	copy                                                float64
}

type members []member

func synthetic(seed uint64) (all members) {
	r := rand.New(rand.NewPCG(seed, 7))
	var m member
	for household := range 240 {
		m.household = float64(1000 + 3*household)
		m.inDwelling++
		if household%8 == 0 || r.IntN(5) > 0 {
			m.dwelling += float64(1 + r.IntN(9))
			m.inDwelling = 1
		}
		m.cluster = float64(1 + household/8)
		m.inCluster = float64(1 + household%8)
		if m.inCluster == 1 {
			m.clusterWeight = float64(50 + r.IntN(350))
		}
		m.size = float64(1 + r.IntN(3) + r.IntN(4))
		m.weight = float64(50 + r.IntN(350))
		m.noise = float64(1 + r.IntN(6))
		level := 1500 * math.Exp(0.5*r.NormFloat64()) / math.Pow(m.size, 0.35)
		amounts := make([]float64, int(m.size))
		m.total = 0
		for i := range amounts {
			amounts[i] = math.Round(level * (0.5 + r.Float64()))
			m.total += amounts[i]
		}
		m.wages = math.Round(m.total * r.Float64())
		for i, amount := range amounts {
			m.number = float64(i + 1)
			m.age = float64(15 + r.IntN(70))
			m.own = amount
			all = append(all, m)
		}
	}
	return all
}

func (all members) where(keep func(member) bool) members { return filter(all, keep) }

func (all members) heads() members { return all.where(func(m member) bool { return m.number == 1 }) }

func (all members) shuffled() members {
	all = slices.Clone(all)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}

// copied gives the rows several times over, and changes the total in each copy.
func (all members) copied(times int, change func(m member, z float64) float64) (copies members) {
	r := rand.New(rand.NewPCG(3, 4))
	for number := range times {
		for _, m := range all {
			m.copy = float64(number + 1)
			m.total = math.Round(m.total * change(m, r.NormFloat64()))
			copies = append(copies, m)
		}
	}
	return copies
}

func (m member) get(field string) float64 {
	if code, isCoded := strings.CutPrefix(field, "coded"); isCoded {
		if m.inCluster <= 2 {
			number, _ := strconv.ParseFloat(code, 64)
			return number
		}
		return m.total
	}
	value, isKnown := map[string]float64{
		"household": m.household, "dwelling": m.dwelling, "inDwelling": m.inDwelling, "cluster": m.cluster,
		"inCluster": m.inCluster, "number": m.number, "size": m.size, "age": m.age, "noise": m.noise, "copy": m.copy,
		"weight": m.weight, "clusterWeight": m.clusterWeight, "popWeight": m.weight * m.size,
		"own": m.own, "total": m.total, "wages": m.wages, "rest": m.total - m.wages, "each": m.total / m.size,
		"equivalent": m.total / math.Pow(m.size, 0.65), "person": 100*m.household + m.number,
		"row": 10*m.household + m.copy, "adults": min(m.size, 2), "item": 10*m.number + m.noise,
		"sizeOrCode": m.sizeOrCode(), "skewed": math.Ceil(math.Pow(m.weight/400, 40)*14 + m.noise/2),
	}[field]
	if !isKnown {
		panic("no field " + field)
	}
	return value
}

func (m member) sizeOrCode() float64 {
	if m.cluster == 1 {
		return -9
	}
	return m.size
}

// mean is that of one field, weighted by the product of others.
func (all members) mean(field string, weights ...string) float64 {
	var sum, total float64
	for _, m := range all {
		weight := 1.0
		for _, name := range weights {
			weight *= m.get(name)
		}
		sum += weight * m.get(field)
		total += weight
	}
	return sum / total
}

// table is a file. Its columns are written as in "hhid=household income=total".
type table struct {
	name    string
	rows    members
	columns string
}

func (file table) text() []byte {
	records := make([][]string, len(file.rows)+1)
	for column := range strings.FieldsSeq(file.columns) {
		name, field, _ := strings.Cut(column, "=")
		records[0] = append(records[0], name)
		for row, m := range file.rows {
			records[row+1] = append(records[row+1], strconv.FormatFloat(m.get(field), 'f', -1, 64))
		}
	}
	var text strings.Builder
	csv.NewWriter(&text).WriteAll(records)
	return []byte(text.String())
}

// specFor writes the tables into a folder, and gives the spec that init would write there.
func specFor(t *testing.T, folder string, tables ...table) string {
	t.Helper()
	var paths []string
	for _, file := range tables {
		paths = append(paths, write(t, filepath.Join(folder, file.name), file.text()))
	}
	g, err := FromFiles(t.Context(), paths, source.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return string(g.Spec(folder))
}

// meanOf runs a spec, and gives everyone's mean in the last wave.
func meanOf(t *testing.T, folder, spec string) (mean float64, err error) {
	t.Helper()
	spec, _, _ = strings.Cut(spec, "\ncurves:")
	path := write(t, filepath.Join(folder, "spec.yaml"), []byte(spec))
	if _, err := job.Run(t.Context(), path, filepath.Join(folder, "out"), job.Execution{}); err != nil {
		return 0, err
	}
	text, _ := os.ReadFile(filepath.Join(folder, "out", "indices.csv"))
	records, _ := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	for _, record := range records[1:] {
		cell := func(column string) string { return record[slices.Index(records[0], column)] }
		if cell("measure") == "mean" && cell("by") == "" {
			mean, err = strconv.ParseFloat(cell("estimate"), 64)
		}
	}
	return mean, err
}
