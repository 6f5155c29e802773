package dominance

import (
	"slices"
	"sort"

	"povpipe/internal/stats/random"
	"povpipe/internal/stats/survey"
)

// twoStage is the draw of Chen and Duclos's section 6.3: in each stratum, as many clusters as it has,
// in proportion to their tilted weight; then in each of those, as many rows as it has, likewise.
func (t *tilted) twoStage() func() verdictOfDraw {
	frames := [2][]stratumFrame{samplingFrame(t.samples[0]), samplingFrame(t.samples[1])}
	return func() verdictOfDraw {
		return func(stream *random.Stream) (reaches, defined bool) {
			a := drawTwoStages(stream, t.samples[0], frames[0])
			b := drawTwoStages(stream, t.samples[1], frames[1])
			everywhere := func(x []float64) bool {
				stdErrors := make([]float64, len(x))
				if t.studentised {
					stdErrors = t.difference(a, b, x).StdErrors()
				}
				cutsA := a.Cuts(x, t.strict)
				cutsB := b.Cuts(x, t.strict)
				for k := range x {
					if !t.reachesAt(a.Share(int(cutsA[k])), b.Share(int(cutsB[k])), stdErrors[k]) {
						return false
					}
				}
				return true
			}
			return everywhere(t.x[t.weakest:t.weakest+1]) && everywhere(t.x), true
		}
	}
}

// lottery picks items in proportion to their weights.
type lottery[T any] struct {
	items      []T
	cumulative []float64
}

func (l *lottery[T]) add(item T, weight float64) {
	l.items, l.cumulative = append(l.items, item), append(l.cumulative, l.total()+weight)
}

func (l *lottery[T]) total() float64 {
	if len(l.cumulative) == 0 {
		return 0
	}
	return l.cumulative[len(l.cumulative)-1]
}

func (l *lottery[T]) pick(stream *random.Stream) T {
	return l.items[min(sort.SearchFloat64s(l.cumulative, stream.Float64()*l.total()), len(l.items)-1)]
}

type (
	clusterFrame = lottery[int32] // of the sample's rows
	stratumFrame = lottery[*clusterFrame]
)

func samplingFrame(s *survey.Sample) []stratumFrame {
	clusters := map[int32]*clusterFrame{}
	var units []int32
	for i, u := range s.Unit {
		if clusters[u] == nil {
			clusters[u] = &clusterFrame{}
			units = append(units, u)
		}
		clusters[u].add(int32(i), s.W[i])
	}
	strata := make([]stratumFrame, s.Design.Strata())
	for _, u := range units {
		strata[s.Design.Stratum[u]].add(clusters[u], clusters[u].total())
	}
	return slices.DeleteFunc(strata, func(h stratumFrame) bool { return len(h.items) == 0 })
}

// drawTwoStages builds a sample with a design of its own, in which each drawn cluster is a unit.
func drawTwoStages(stream *random.Stream, s *survey.Sample, strata []stratumFrame) *survey.Sample {
	layout := survey.Layout{Clustered: s.Design.Clustered, Lonely: s.Design.Lonely}
	var source []int32
	for h := range strata {
		stratum := &strata[h]
		for range stratum.items {
			cluster := stratum.pick(stream)
			for range cluster.items {
				source = append(source, cluster.pick(stream))
				layout.Unit = append(layout.Unit, int32(len(layout.Stratum)))
				layout.Weight = append(layout.Weight, stratum.total()/float64(len(stratum.items)*len(cluster.items)))
			}
			layout.Stratum = append(layout.Stratum, int32(h))
		}
	}
	// The source rows are sorted already, so counting puts the copies in order.
	next := make([]int32, s.Len()+1)
	for _, i := range source {
		next[i+1]++
	}
	for i := range s.Len() {
		next[i+1] += next[i]
	}
	y := make([]float64, len(source))
	w := make([]float64, len(source))
	rows := make([]int32, len(source))
	for row, i := range source {
		y[next[i]] = s.Y[i]
		w[next[i]] = layout.Weight[row]
		rows[next[i]] = int32(row)
		next[i]++
	}
	return survey.SortedSample(survey.NewDesign(layout), s.ErrorMethod, y, w, rows)
}
