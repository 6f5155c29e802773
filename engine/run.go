package engine

import (
	"container/heap"
	"context"
	"fmt"
	"runtime/debug"

	"golang.org/x/sync/errgroup"
)

// Options tune a run. None changes an output.
type Options struct {
	Jobs     int         // the most stages that run at once; at least 1
	Memory   int64       // bytes past which no stage starts beside another; 0 for no limit
	Files    Files       // needed if a stage reads any
	Cache    *Cache      // may be nil
	History  string      // if set, the name under which the cache remembers this run, for Explain
	Executor Executor    // computes stages elsewhere and needs a Cache; nil for this machine
	Progress func(Event) // called from one goroutine; may be nil
}

// Files vouches for the content of the files that stages read.
type Files interface {
	// Size is a file's length. From the first call on, Confirm notices a change.
	Size(path string) (int64, error)
	// Sum is a hash of a file's content.
	Sum(ctx context.Context, path string) (string, error)
	// Confirm fails unless whatever has read the file got the content that Sum describes.
	Confirm(ctx context.Context, path string) error
}

// Event reports that a stage has started or finished. Cached stages are neither reported nor counted.
type Event struct {
	Stage       *Stage
	Finished    bool
	Done, Total int
}

func (o Options) report(event Event) {
	if o.Progress != nil {
		o.Progress(event)
	}
}

// task is a stage's state in one run.
type task struct {
	stage   *Stage
	inputs  []*task
	readers []*task
	cached  bool
	waiting int   // inputs not yet finished
	unread  int   // readers not yet started, plus one if the output is a target
	turn    int   // among the tasks that are ready, the lowest starts first
	memory  int64 // a guess at what it allocates
	output  any
	err     error
}

// schedule is what one run has to compute.
type schedule struct {
	Options
	keys    map[*Stage]string // empty without a cache
	tasks   map[*Stage]*task
	pending []*Stage // those not cached, each after its inputs
}

// Run computes the targets and returns their outputs. Every other output is dropped as soon as its
// last reader has it. Run returns at once when ctx ends or a stage fails; stages still running see
// their context end, and their outputs are discarded.
func Run(ctx context.Context, targets []*Stage, options Options) ([]any, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	recipes, err := options.recipes(ctx, upstream(targets))
	if err != nil {
		return nil, err
	}
	s := newSchedule(targets, recipes, options)
	if options.Executor != nil {
		if err := s.delegate(ctx); err != nil {
			return nil, err
		}
		s = newSchedule(targets, recipes, options)
	}
	if err := s.compute(ctx); err != nil {
		return nil, err
	}
	options.remember(recipes)
	outputs := make([]any, len(targets))
	for i, target := range targets {
		outputs[i] = s.tasks[target].output
	}
	return outputs, nil
}

func newSchedule(targets []*Stage, recipes map[*Stage]recipe, options Options) *schedule {
	s := &schedule{Options: options, tasks: map[*Stage]*task{}, keys: map[*Stage]string{}}
	for stage, recipe := range recipes {
		s.keys[stage] = recipe.Key
	}
	for _, target := range targets {
		s.need(target).unread++
	}
	for _, stage := range upstream(targets) {
		if t := s.tasks[stage]; t != nil && !t.cached {
			s.pending = append(s.pending, stage)
		}
	}
	return s
}

// need takes a stage's output from the cache, or else asks for its inputs.
func (s *schedule) need(stage *Stage) *task {
	if t := s.tasks[stage]; t != nil {
		return t
	}
	t := &task{stage: stage, inputs: make([]*task, len(stage.Inputs))}
	s.tasks[stage] = t
	if s.Cache != nil && stage.isKept() {
		if output := stage.blank(); s.Cache.Get(s.keys[stage], output) {
			t.output = output
			t.cached = true
			return t
		}
	}
	for i, input := range stage.Inputs {
		if input == nil {
			continue
		}
		t.inputs[i] = s.need(input)
		t.inputs[i].unread++
		if !t.inputs[i].cached {
			t.inputs[i].readers = append(t.inputs[i].readers, t)
			t.waiting++
		}
	}
	return t
}

func (s *schedule) compute(ctx context.Context) error {
	ready := s.lineUp()
	var group errgroup.Group
	var reserved int64
	finished := make(chan *task, len(s.pending))
	for done, running := 0, 0; done < len(s.pending); {
		for ; running < max(s.Jobs, 1) && len(ready) > 0 && ctx.Err() == nil; running++ {
			if running > 0 && !s.hasRoom(reserved+ready[0].memory) {
				break
			}
			t := heap.Pop(&ready).(*task)
			inputs := t.takeInputs()
			reserved += t.memory
			s.report(Event{Stage: t.stage, Done: done, Total: len(s.pending)})
			group.Go(func() error {
				t.output, t.err = s.perform(ctx, t.stage, inputs)
				finished <- t
				return t.err
			})
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case t := <-finished:
			if t.err != nil {
				return t.err
			}
			done += 1
			running -= 1
			reserved -= t.memory
			s.report(Event{Stage: t.stage, Finished: true, Done: done, Total: len(s.pending)})
			for _, reader := range t.readers {
				reader.waiting--
				if reader.waiting == 0 {
					heap.Push(&ready, reader)
				}
			}
		}
	}
	return group.Wait()
}

func (t *task) takeInputs() []any {
	values := make([]any, len(t.inputs))
	for i, input := range t.inputs {
		if input == nil {
			continue
		}
		values[i] = input.output
		input.unread--
		if input.unread == 0 {
			input.output = nil
		}
	}
	return values
}

func (s *schedule) perform(ctx context.Context, stage *Stage, inputs []any) (output any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error in %s: %v\n%s", stage.Name, cause, debug.Stack())
		}
	}()
	output, err = stage.run(ctx, inputs)
	// A file that changed under its reader explains any error, and voids any output.
	for _, path := range stage.Files {
		if changed := s.Files.Confirm(ctx, path); changed != nil {
			return nil, changed
		}
	}
	// Work that was told to stop may have returned half its output.
	if err == nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	if err == nil && s.Cache != nil && stage.isKept() {
		s.Cache.Put(s.keys[stage], output)
	}
	return output, err
}
