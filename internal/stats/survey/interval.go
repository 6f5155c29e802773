package survey

import (
	"math"

	"povpipe/internal/base/note"
)

// The methods behind an interval, as the tables name them.
const (
	Student  = "t"        // the estimate plus or minus t standard errors
	Hall     = "hall"     // that, widened on the side to which the estimate is skewed
	Wilson   = "wilson"   // for shares, and their differences
	Woodruff = "woodruff" // percentiles of a path
	Pareto   = "pareto"   // with a fitted tail in place of the richest rows
)

// Interval is one point of a result with its confidence interval. Numbers that are undefined are NaN.
type Interval struct {
	Estimate, StdError float64
	Low, High          float64
	DF                 float64
	Method             string // empty if there is no interval
	Notes              note.List
}

// Intervals gives the interval at each point.
func (r *Result) Intervals(level float64) []Interval {
	all := make([]Interval, r.Len())
	df := r.DF()
	var critical float64
	for k, stdError := range r.linearErrors() {
		if k == 0 || df[k] != df[k-1] {
			critical = CriticalT(level, df[k])
		}
		in := &all[k]
		*in = Interval{Estimate: r.Value[k], StdError: stdError, DF: df[k], Method: Student, Notes: r.NotesAt(k)}
		in.Low = in.Estimate - critical*stdError
		in.High = in.Estimate + critical*stdError
		switch {
		case math.IsNaN(stdError):
			in.Method = ""
		case r.IsRobust():
			r.makeRobust(k, critical, in)
		case r.leavesBounds(k, in):
			in.Notes = note.Join(in.Notes, note.IntervalLeavesRange.With())
		}
	}
	return all
}

func (r *Result) leavesBounds(k int, in *Interval) bool {
	low, high := r.boundsAt(k)
	slack := 1e-9 * (in.High - in.Low)
	return in.Low < low-slack || in.High > high+slack
}

func (r *Result) makeRobust(k int, critical float64, in *Interval) {
	in.Low, in.High = r.errorShape().limits(k, critical)
	switch {
	case r.tail.movesAt(k):
		in.Method = Pareto
	case r.IsPerturbed():
		in.Method = Woodruff
	case r.share != nil || r.shares != nil:
		in.Method = Wilson
	default:
		in.Method = Hall
	}
	if in.Method == Pareto || in.Method == Woodruff {
		in.StdError = (in.High - in.Low) / (2 * critical)
	}
	switch {
	case math.IsNaN(in.StdError):
		in.Method = ""
		in.Notes = note.Join(in.Notes, note.PerturbationUndefined.With())
	case in.Low == in.High && in.Method == Woodruff:
		in.Notes = note.Join(in.Notes, note.IntervalOnHeap.With())
	case in.Low == in.High:
		in.Notes = note.Join(in.Notes, note.IntervalWithoutWidth.With())
	}
}

func (e *errorShape) limits(k int, t float64) (low, high float64) {
	value := e.result.Value[k]
	var limits [2]float64
	for _, s := range []side{below, above} {
		reach := e.reach(k, s, t)
		limits[s] = value + s.sign()*reach
		stopsShort := limits[s]*value > 0
		if stopsShort && s.sign()*value < 0 && reachesZero(value, reach) {
			limits[s] = 0
		}
	}
	lowest, highest := e.result.boundsAt(k)
	return max(limits[below], lowest), min(limits[above], highest)
}

// Ratios gives each point's t ratio against 0. It is NaN where there is no sampling variance, or it is unknown.
// Under robust inference it is the critical value at which the interval would just reach 0.
func (r *Result) Ratios(level float64) []float64 {
	ratios := filled(r.Len(), math.NaN())
	for k, in := range r.Intervals(level) {
		switch {
		case !r.IsRobust() && in.StdError > 0:
			ratios[k] = in.Estimate / in.StdError
		case r.IsRobust() && (in.Low < in.High || in.Method == Woodruff && in.Estimate != 0):
			ratios[k] = r.errorShape().ratio(k, CriticalT(level, in.DF))
		}
	}
	return ratios
}
