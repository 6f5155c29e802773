package decompositions

import (
	"context"
	"strconv"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/measure"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/domain"
)

// decomposeLevel splits the measures of one line among subgroups, in one wave.
type decomposeLevel struct {
	Domains   domain.Ref
	Subgroups domain.SubgroupsRef
	Subject   schema.Subject
	Writer    rowWriter
}

func (w decomposeLevel) Run(ctx context.Context, in dag.Inputs) (*schema.Tables, error) {
	domains := w.Domains.From(in)
	levels := domains.Levels(domain.By)
	subgroups, err := domain.SubgroupsFrom(in, len(levels), w.Writer.at, w.Subgroups)
	if err != nil {
		return nil, err
	}
	method := decompose.Contributions
	if w.Writer.Method == "within_between" {
		method = decompose.WithinBetween
	}
	rows, err := analysis.InParallel(ctx, len(levels), func(i int) (*analysis.Part, error) {
		division := subgroups.Divide(domains.Group(domain.Cell{domain.By: levels[i].Key}))
		h := heading{pair: schema.Pair{Subject: w.Subject}, items: division.Items, caution: domains.Caution()}
		h.pair.Group = levels[i].Label
		return w.Writer.eachMeasure(ctx, h, func(m *measure.Measure) ([]decompose.Term, error) {
			return division.Decompose(func(sides []decompose.Divided) ([]decompose.Term, error) {
				return method(ctx, m, sides[0])
			})
		})
	})
	if err != nil {
		return nil, dag.Blame(ctx, w.Writer.at, err)
	}
	return rows.Finish(
		"decompositions",
		w.Subject,
		domains.WarningsAtLine(w.Subject.Welfare, w.Subject.Wave),
		subgroups.Warnings,
	), nil
}

// decomposeChange splits b minus a, for the measures of one line.
type decomposeChange struct {
	Pairs                  analysis.PairsRef
	SubgroupsA, SubgroupsB domain.SubgroupsRef // for ravallion_huppi
	Writer                 rowWriter
}

func (w decomposeChange) Run(ctx context.Context, in dag.Inputs) (*schema.Tables, error) {
	pairs, warnings, err := w.Pairs.From(in)
	if err != nil {
		return nil, err
	}
	if w.Writer.Method == "ravallion_huppi" {
		return w.amongSubgroups(ctx, in, pairs, warnings)
	}
	method := decompose.Shapley
	if w.Writer.Method == "datt_ravallion" {
		method = decompose.DattRavallion
	}
	rows, err := analysis.InParallel(ctx, len(pairs), func(i int) (*analysis.Part, error) {
		pair := pairs[i]
		return w.Writer.eachMeasure(
			ctx,
			heading{pair: pair.Labels, caution: pair.Caution},
			func(m *measure.Measure) ([]decompose.Term, error) {
				return method(ctx, m, pair.A, pair.B)
			},
		)
	})
	if err != nil {
		return nil, dag.Blame(ctx, w.Writer.at, err)
	}
	return rows.Finish("decompositions", w.Pairs.Pair.Subject, warnings), nil
}

func (w decomposeChange) amongSubgroups(
	ctx context.Context,
	in dag.Inputs,
	pairs []analysis.Pair,
	warnings []schema.WarningRow,
) (*schema.Tables, error) {
	subgroups, err := domain.SubgroupsFrom(in, len(pairs), w.Writer.at, w.SubgroupsA, w.SubgroupsB)
	if err != nil {
		return nil, err
	}
	absences := make([]note.List, len(pairs))
	rows, err := analysis.InParallel(ctx, len(pairs), func(i int) (*analysis.Part, error) {
		pair := pairs[i]
		division := subgroups.Divide(pair.A, pair.B)
		absences[i] = absencesIn(division, pair.Labels)
		h := heading{pair: pair.Labels, items: division.Items, caution: note.Join(pair.Caution, absences[i])}
		return w.Writer.eachMeasure(ctx, h, func(m *measure.Measure) ([]decompose.Term, error) {
			return division.Decompose(func(sides []decompose.Divided) ([]decompose.Term, error) {
				return decompose.RavallionHuppi(ctx, m, sides[0], sides[1])
			})
		})
	})
	if err != nil {
		return nil, dag.Blame(ctx, w.Writer.at, err)
	}
	var absent analysis.Troubles
	for _, notes := range absences {
		absent.Add(w.Writer.Method, notes)
	}
	subject := w.Pairs.Pair.Subject
	return rows.Finish(
		"decompositions",
		subject,
		absent.Warnings("decompositions", subject),
		warnings,
		subgroups.Warnings,
	), nil
}

// absencesIn says which subgroups only one side of a pair has.
func absencesIn(division domain.Division, pair schema.Pair) (notes note.List) {
	const mostNamed = 5
	for side, label := range []string{pair.A, pair.B} {
		absent := division.AbsentFrom(side)
		if len(absent) == 0 {
			continue
		}
		var named []string
		for _, subgroup := range absent[:min(len(absent), mostNamed)] {
			named = append(named, strconv.Quote(subgroup))
		}
		if len(absent) > mostNamed {
			named = append(named, "...")
		}
		count := words.Count(len(absent), "group is|groups are")
		notes = note.Join(
			notes,
			note.GroupsAbsent.With(count, analysis.Spoken(pair.Across, label), strings.Join(named, ", ")),
		)
	}
	return notes
}
