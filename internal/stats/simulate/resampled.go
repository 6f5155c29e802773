package simulate

import (
	"math"
	"slices"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// Wave is a real survey's wave that stands for the population.
type Wave struct {
	Views    []*survey.Sample // on one design, which has no replicates: welfare as it is, and then over each column of lines
	Growth   float64
	InDomain []bool // by the design's rows; nil for everyone
}

// Resampled draws the units of real waves, with replacement within strata, for samples as precise as ones of about
// rows rows. If together is set, a unit that the waves share is drawn for both or neither. The notes say what is lost.
func Resampled(a, b Wave, together bool, rows int) (population Population, notes note.List) {
	r := &resampled{sides: [2]frame{newFrame(a), newFrame(b)}}
	designA := a.Views[0].Design
	designB := b.Views[0].Design
	twins := slices.Repeat([]int32{absent}, designA.Units())
	r.sameRows = together && designA == designB
	if r.sameRows {
		twins = survey.Sequence(designA.Units())
	} else if linked := designA.Twins(designB); together && linked != nil {
		twins = linked
	}
	both := make([][]member, designA.Strata())
	onlyA := make([][]member, designA.Strata())
	onlyB := make([][]member, designB.Strata())
	taken := make([]bool, designB.Units())
	for u, h := range designA.Stratum {
		if twin := twins[u]; twin >= 0 {
			both[h] = append(both[h], member{int32(u), twin})
			taken[twin] = true
		} else {
			onlyA[h] = append(onlyA[h], member{int32(u), absent})
		}
	}
	for u, h := range designB.Stratum {
		if !taken[u] {
			onlyB[h] = append(onlyB[h], member{absent, int32(u)})
		}
	}
	ratioA := float64(rows) / float64(a.Views[0].Len())
	ratioB := float64(rows) / float64(b.Views[0].Len())
	if slices.Contains(taken, true) {
		ratioB = ratioA
	}
	merged := r.addPools(both, ratioA)
	r.sharedPools = len(r.pools)
	merged += r.addPools(onlyA, ratioA) + r.addPools(onlyB, ratioB)
	if merged > 0 {
		notes = note.SimulationMergedStrata.With(words.Count(merged, "stratum|strata"))
	}
	for _, d := range []*survey.Design{designA, designB} {
		if d.Fraction != nil || d.Calibration != nil {
			notes = note.Join(notes, note.SimulationPlainDraws.With())
		}
	}
	return r, notes
}

type resampled struct {
	sides       [2]frame
	pools       []pool // those in both waves come first
	sharedPools int
	sameRows    bool
}

// member is a unit's number in each wave.
type member [2]int32

const absent = -1

// pool is a stratum of the simulated survey.
type pool struct {
	members []member
	draws   int
}

// addPools gives n units a stratum of (n - 1) times ratio draws: one fewer than it seems, as Rao and Wu do, since
// n draws would have only (n - 1)/n of the real variance. Strata join the next until they make two draws.
func (r *resampled) addPools(strata [][]member, ratio float64) (merged int) {
	first := len(r.pools)
	var members []member
	var owed float64 // what rounding has left over
	waiting := 0
	for _, stratum := range strata {
		if len(stratum) == 0 {
			continue
		}
		members = append(members, stratum...)
		waiting += 1
		if due := float64(len(members)-1) * ratio; due >= 2 {
			draws := max(math.Round(due+owed), 2)
			r.pools = append(r.pools, pool{members, int(draws)})
			owed = owed + due - draws
			members = nil
			merged = merged + waiting - 1
			waiting = 0
		}
	}
	switch {
	case members == nil:
	case len(r.pools) == first:
		r.pools = append(r.pools, pool{members, 2})
		merged = merged + waiting - 1
	default:
		last := &r.pools[len(r.pools)-1]
		last.members = append(last.members, members...)
		last.draws += int(math.Round(float64(len(members)) * ratio))
		merged += waiting
	}
	return merged
}

// frame is a wave laid out for drawing.
type frame struct {
	design   *survey.Design
	views    []view    // by the design's rows
	rowsOf   [][]int32 // by unit, those in any view
	inDomain []bool
}

func newFrame(w Wave) frame {
	d := w.Views[0].Design
	f := frame{design: d, rowsOf: make([][]int32, d.Units()), inDomain: w.InDomain}
	listed := make([]bool, len(d.Weight))
	for _, s := range w.Views {
		v := newView(len(d.Weight), s.Traits)
		for i, row := range s.Row {
			v.welfare[row] = s.Y[i] * (1 + w.Growth)
			v.persons[row] = s.W[i] / d.Weight[row]
			if !listed[row] {
				listed[row] = true
				f.rowsOf[s.Unit[i]] = append(f.rowsOf[s.Unit[i]], row)
			}
		}
		f.views = append(f.views, v)
	}
	return f
}

func (r *resampled) matched() bool { return r.sameRows }

func (r *resampled) draw(stream *random.Stream) [2]wave {
	var waves [2]wave
	var sources [2][]int32
	var strata [2]int32
	var sharedUnits int32
	for p, pool := range r.pools {
		scale := float64(len(pool.members)) / float64(pool.draws)
		for range pool.draws {
			for side, u := range pool.members[stream.IntN(len(pool.members))] {
				if u == absent {
					continue
				}
				w := &waves[side]
				f := r.sides[side]
				for _, row := range f.rowsOf[u] {
					w.unit = append(w.unit, int32(len(w.stratum)))
					w.weight = append(w.weight, scale*f.design.Weight[row])
				}
				sources[side] = append(sources[side], f.rowsOf[u]...)
				w.stratum = append(w.stratum, strata[side])
			}
		}
		for side, u := range pool.members[0] {
			if u != absent {
				strata[side]++
			}
		}
		if p < r.sharedPools {
			sharedUnits += int32(pool.draws)
		}
	}
	for side, f := range r.sides {
		w := &waves[side]
		w.clustered = f.design.Clustered
		w.sharedStrata = r.sharedPools
		if sharedUnits > 0 {
			w.returns = func(u int32) bool { return u < sharedUnits }
		}
		rows := sources[side]
		for _, v := range f.views {
			w.views = append(w.views, view{gather(v.welfare, rows), gather(v.persons, rows), v.traits})
		}
		if f.inDomain != nil {
			w.inDomain = gather(f.inDomain, rows)
		}
	}
	return waves
}

func (r *resampled) whole(side int, _ float64) people {
	f := r.sides[side]
	all := wave{
		stratum:   f.design.Stratum,
		unit:      f.design.Unit,
		weight:    f.design.Weight,
		views:     f.views,
		clustered: f.design.Clustered,
		inDomain:  f.inDomain,
	}
	return all.people("", Ignored{}, survey.ErrorMethod{})
}
