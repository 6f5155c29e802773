package simulate

import (
	"math"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/dominance"
)

// Tally counts what some replications found. It is plain data.
type Tally struct {
	Tests    []Rejections
	Measures [][3]Intervals // by measure, then by subject
	Curves   [][3]Bands
}

// Counts says how many replications gave a result, and what became of the others.
type Counts struct {
	Defined           int
	Undefined, Warned Remarks
}

// Remarks counts the replications that had something to say, and keeps the notes of the first.
type Remarks struct {
	Count int
	First note.List
}

// Rejections is the record of one test.
type Rejections struct {
	Counts
	Rejected []int // by hypothesis, then by level
}

// Intervals is the record of one estimate.
type Intervals struct {
	Counts
	Covered, ExcludedZero int
	Estimates, Margins    float64 // sums
}

func (s *Study) newTally() *Tally {
	t := &Tally{Measures: make([][3]Intervals, len(s.Measures)), Curves: make([][3]Bands, len(s.Curves))}
	for _, test := range s.Tests {
		t.Tests = append(t.Tests, Rejections{Rejected: make([]int, len(test.Test.Hypotheses)*len(s.Alphas))})
	}
	return t
}

func (r *Remarks) add(other Remarks) {
	r.Count += other.Count
	if len(r.First) == 0 {
		r.First = other.First
	}
}

func (c *Counts) add(other Counts) {
	c.Defined += other.Defined
	c.Undefined.add(other.Undefined)
	c.Warned.add(other.Warned)
}

// record counts one replication, and passes on whether it is defined.
func (c *Counts) record(defined bool, remark note.List) bool {
	if !defined {
		c.Undefined.add(Remarks{1, remark})
		return false
	}
	c.Defined++
	if len(remark) > 0 {
		c.Warned.add(Remarks{1, remark})
	}
	return true
}

func (r *Rejections) count(outcome *dominance.Outcome, alphas []float64) {
	if !r.record(!outcome.Undefined, outcome.Warnings) {
		return
	}
	for h, hypothesis := range outcome.Hypotheses {
		for level, alpha := range alphas {
			if hypothesis.Rejects(alpha) {
				r.Rejected[h*len(alphas)+level]++
			}
		}
	}
}

// count scores limits for an estimate, which are NaN if it has none.
func (in *Intervals) count(estimate, low, high, truth float64, notes note.List) {
	if !in.record(!math.IsNaN(estimate+low+high), notes) {
		return
	}
	// The slack lets an estimate with no sampling error cover a truth that it equals but for rounding.
	slack := 1e-9 * math.Abs(truth)
	if low-slack <= truth && truth <= high+slack {
		in.Covered++
	}
	if low > 0 || high < 0 {
		in.ExcludedZero++
	}
	in.Estimates += estimate
	in.Margins += (high - low) / 2
}

// Sum joins the tallies of one study.
func Sum(tallies []*Tally) *Tally {
	sum := &Tally{
		Tests:    make([]Rejections, len(tallies[0].Tests)),
		Measures: make([][3]Intervals, len(tallies[0].Measures)),
		Curves:   make([][3]Bands, len(tallies[0].Curves)),
	}
	for i, test := range tallies[0].Tests {
		sum.Tests[i].Rejected = make([]int, len(test.Rejected))
	}
	for _, t := range tallies {
		for i, test := range t.Tests {
			sum.Tests[i].add(test.Counts)
			for cell, count := range test.Rejected {
				sum.Tests[i].Rejected[cell] += count
			}
		}
		for i, subjects := range t.Measures {
			for subject, part := range subjects {
				in := &sum.Measures[i][subject]
				in.add(part.Counts)
				in.Covered += part.Covered
				in.ExcludedZero += part.ExcludedZero
				in.Estimates += part.Estimates
				in.Margins += part.Margins
			}
		}
		for i, subjects := range t.Curves {
			for subject, part := range subjects {
				sum.Curves[i][subject].add(part)
			}
		}
	}
	return sum
}

// Rate is a count's share of the defined replications, with its binomial standard
// error. Both are NaN if there are none.
func (c Counts) Rate(count int) (rate, stdError float64) {
	rate = float64(count) / float64(c.Defined)
	return rate, math.Sqrt(rate * (1 - rate) / float64(c.Defined))
}

// Omissions says which replications the rates leave out.
func (c Counts) Omissions() note.List {
	if c.Undefined.Count == 0 {
		return nil
	}
	return note.ReplicationsLeftOut.With(
		c.Undefined.Count,
		words.Count(c.Defined+c.Undefined.Count, "replication"),
		c.Undefined.First,
	)
}

// Notes is Omissions, and how often a real run would have had a caution to give.
func (c Counts) Notes() note.List {
	if c.Warned.Count == 0 {
		return c.Omissions()
	}
	return note.Join(
		c.Omissions(),
		note.ReplicationsCautioned.With(words.Count(c.Warned.Count, "replication"), c.Warned.First),
	)
}
