package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Executor has stages computed elsewhere, by calls to Fulfil that share the cache.
type Executor interface {
	// Compute returns once every assignment's key is in the cache. It calls done,
	// from its own goroutine, for each that arrives.
	Compute(ctx context.Context, batches []Batch, done func(Assignment)) error
}

// Batch is stages that read the same files, and so are best computed together.
type Batch struct {
	Assignments []Assignment
	Seconds     float64 // a rough guess of the time on one core
}

// Assignment is a stage, and the key under which its output is expected.
type Assignment struct{ Stage, Key string }

// delegate hands the executor every kept stage but the last steps, which only join kept outputs.
// Stages that need the kept outputs of others go in a later round.
func (s *schedule) delegate(ctx context.Context) error {
	if s.Cache == nil {
		return errors.New("an executor needs the cache, which carries its results")
	}
	var rounds [][]*Stage
	after := map[*Stage]int{}
	byName := map[string]*Stage{}
	for _, stage := range s.pending {
		onlyJoins := len(stage.Inputs) > 0
		for _, input := range stage.Inputs {
			after[stage] = max(after[stage], after[input])
			onlyJoins = onlyJoins && input != nil && input.isKept()
		}
		if !stage.isKept() || onlyJoins && len(s.tasks[stage].readers) == 0 {
			continue
		}
		if after[stage] == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[after[stage]] = append(rounds[after[stage]], stage)
		byName[stage.Name] = stage
		after[stage]++
	}
	behind := loadsBehind(s.pending)
	done := 0
	for _, stages := range rounds {
		err := s.Executor.Compute(ctx, s.batches(stages, behind), func(a Assignment) {
			done++
			s.report(Event{Stage: byName[a.Stage], Finished: true, Done: done, Total: len(byName)})
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// batches come in the order of their files, so that neighbours have files in common.
func (s *schedule) batches(stages []*Stage, behind map[*Stage][]*Stage) (all []Batch) {
	const bytesPerSecond, leastSeconds = 50e6, 0.05
	slices.SortStableFunc(stages, func(a, b *Stage) int { return slices.CompareFunc(behind[a], behind[b], inOrder) })
	for i, stage := range stages {
		pass := float64(s.bytesOf(behind[stage])) / bytesPerSecond
		seconds := leastSeconds + pass
		long, isLong := stage.Params.(interface{ Seconds() float64 })
		if isLong {
			seconds += long.Seconds()
		}
		if i == 0 || isLong || len(behind[stage]) == 0 || !slices.Equal(behind[stage], behind[stages[i-1]]) {
			all = append(all, Batch{Seconds: pass})
		}
		batch := &all[len(all)-1]
		batch.Assignments = append(batch.Assignments, Assignment{stage.Name, s.keys[stage]})
		batch.Seconds += seconds
	}
	return all
}

// Fulfil computes stages that another process has assigned, into the cache.
// It refuses if a stage would get another key here, since it would not be the same work.
func Fulfil(ctx context.Context, g *Graph, assignments []Assignment, options Options) error {
	targets := make([]*Stage, len(assignments))
	for i, a := range assignments {
		targets[i] = g.Find(a.Stage)
		if targets[i] == nil {
			return fmt.Errorf(
				"there is no stage `%s` here: a data file has gone since the run began, or this machine cannot see it",
				a.Stage,
			)
		}
	}
	recipes, err := options.recipes(ctx, upstream(targets))
	if err != nil {
		return err
	}
	for i, a := range assignments {
		if recipes[targets[i]].Key != a.Key {
			return fmt.Errorf(
				"the data behind `%s` has changed since the run began, or this machine sees another copy of it",
				a.Stage,
			)
		}
	}
	defer options.Cache.Account()
	if err := newSchedule(targets, recipes, options).compute(ctx); err != nil {
		return err
	}
	return options.Cache.Trouble()
}
