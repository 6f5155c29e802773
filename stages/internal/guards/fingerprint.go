package guards

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/wave"
)

// fingerprint is what the guards remember of one wave.
type fingerprint struct {
	Wave      string
	Rows      int     // in the population
	WeightSum float64 // over those rows
	Content   uint64  // a hash of their welfare and weights; 0 if two samples could share it by chance
	Codings   []coding
}

// compareWaves adds a fingerprint for each wave of a source, and the stage that joins them.
func (g *Guards) compareWaves(name string, source schema.Source) {
	waves := g.SourceWaves(name)
	if len(waves) < 2 {
		return
	}
	var values []schema.Text
	for _, welfare := range g.welfareOf(name) {
		values = append(values, welfare.Value.Value)
	}
	if values == nil {
		return
	}
	uses := g.usesOf(name)
	join := joinFingerprints{Source: name, MinRows: g.Spec.Suppress.MinRows.Value, CountsPeople: uses.countsPeople}
	for _, w := range waves {
		work := takeFingerprint{Wave: w.Wave, Values: values, Probes: uses.probes(w, source)}
		join.Waves = append(join.Waves, dag.AddKept(g.Builder, dag.Name("fingerprint", name, w.Label), work))
	}
	g.add(dag.Name("guard", "waves", name), join)
}

type takeFingerprint struct {
	Wave   dag.Ref[wave.Wave]
	Values []schema.Text // of the source's welfare variables, before any deflator could disguise a copy
	Probes []probe
}

func (t takeFingerprint) Run(_ context.Context, in dag.Inputs) (*fingerprint, error) {
	w := t.Wave.From(in)
	weights := w.Weight
	if w.Excluded != nil {
		weights = slices.Clone(weights)
		for row, isExcluded := range w.Excluded {
			if isExcluded {
				weights[row] = 0
			}
		}
	}
	f := &fingerprint{Wave: w.Label, Content: t.content(w, weights)}
	rows, sum := 0, 0.0
	for _, weight := range weights {
		if weight > 0 {
			rows++
			sum += weight
		}
	}
	f.Rows = rows / len(w.Imputations)
	f.WeightSum = sum / float64(len(w.Imputations))
	for _, p := range t.Probes {
		if c := p.coding(in, w); len(c.Labels) > 0 {
			f.Codings = append(f.Codings, c)
		}
	}
	return f, nil
}

// content hashes the welfare variables together, since a simulated reform may leave some of them as they were.
func (t takeFingerprint) content(w *wave.Wave, weights []float64) (hash uint64) {
	isVaried := false
	for _, text := range t.Values {
		values, err := w.Numbers(text)
		if err != nil {
			return 0 // the welfare's own stage reports it
		}
		hash = bits.RotateLeft64(hash, 1) + hashRows(values, weights)
		isVaried = isVaried || areVaried(values, weights)
	}
	if !isVaried {
		return 0
	}
	return hash
}

// hashRows adds up a hash of each row, so their order does not matter.
// It goes by single precision, which is all that a copy in another format may keep.
func hashRows(values, weights []float64) (sum uint64) {
	const odd = 0x9e3779b97f4a7c15
	values = values[:len(weights)]
	for row, weight := range weights {
		if value := values[row]; weight > 0 && !math.IsNaN(value) {
			packed := uint64(math.Float32bits(float32(value)))<<32 | uint64(math.Float32bits(float32(weight)))
			high, low := bits.Mul64(packed^odd, packed+odd)
			sum += high ^ low
		}
	}
	return sum
}

// areVaried is false of rows that take so few values that two samples could hold the same ones.
func areVaried(values, weights []float64) bool {
	const enough, fewest = 20, 5
	seen := map[[2]float64]bool{}
	rows := 0
	for row, weight := range weights {
		if weight > 0 && !math.IsNaN(values[row]) {
			rows++
			seen[[2]float64{values[row], weight}] = true
		}
		if len(seen) == enough {
			return true
		}
	}
	return len(seen) >= fewest && 2*len(seen) > rows
}

type joinFingerprints struct {
	Waves        []dag.Ref[fingerprint]
	Source       string
	MinRows      int
	CountsPeople bool
}

func (j joinFingerprints) Run(_ context.Context, in dag.Inputs) (*schema.Tables, error) {
	var waves []*fingerprint
	for _, ref := range j.Waves {
		waves = append(waves, ref.From(in))
	}
	// That a withheld wave is a multiple or a copy of another would give its values away.
	published := slices.DeleteFunc(slices.Clone(waves), func(f *fingerprint) bool { return f.Rows < j.MinRows })
	tables := warning("source "+j.Source, slices.Concat(copies(published), j.weightJumps(published)))
	tables.Warnings = append(tables.Warnings, labelConflicts(j.Source, waves)...)
	return tables, nil
}

func copies(waves []*fingerprint) (notes note.List) {
	first := map[uint64]string{}
	for _, f := range waves {
		if original, seen := first[f.Content]; seen {
			notes = append(notes, note.WaveCopiesAnother.With(f.Wave, original)...)
		} else if f.Content != 0 {
			first[f.Content] = f.Wave
		}
	}
	return notes
}

// weightJumps needs both the sum and the mean to move. A sample of another size moves only one of them.
func (j joinFingerprints) weightJumps(waves []*fingerprint) (notes note.List) {
	const mostInSeries, mostBetweenPlaces = 5, 500
	for i := 1; i < len(waves); i++ {
		before, after := waves[i-1], waves[i]
		sums := after.WeightSum / before.WeightSum
		means := sums * float64(before.Rows) / float64(after.Rows)
		limit := float64(mostInSeries)
		isSeries := areSuccessive(before.Wave, after.Wave)
		if !isSeries {
			limit = mostBetweenPlaces
		}
		switch {
		case !(min(sums, means) > limit || max(sums, means) < 1/limit):
		case j.CountsPeople && isSeries:
			notes = append(notes, note.WeightUnitsChange.With(times(sums), after.Wave, before.Wave)...)
		default:
			notes = append(notes, note.WeightScaleDiffers.With(times(sums), after.Wave, before.Wave)...)
		}
	}
	return notes
}
