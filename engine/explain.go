package engine

import (
	"context"
	"maps"
	"slices"
	"strings"
)

// Status says what a run would do about one stage.
type Status struct {
	Stage   *Stage
	Key     string // empty without a cache
	WillRun bool
	Reason  string // why it will run
}

// history is the recipes of a run, by stage name.
type history map[string]recipe

// historyKey leaves the build out, so that a new build can tell that it is new.
func (o Options) historyKey() string { return hashOf("history", o.History) }

func (o Options) lastRun() (last history) {
	if o.Cache != nil {
		o.Cache.Get(o.historyKey(), &last)
	}
	return last
}

func (o Options) remember(recipes map[*Stage]recipe) {
	if o.Cache == nil || o.History == "" {
		return
	}
	now := history{}
	for stage, recipe := range recipes {
		now[stage.Name] = recipe
	}
	if !maps.EqualFunc(now, o.lastRun(), func(a, b recipe) bool { return a.Key == b.Key }) {
		o.Cache.Put(o.historyKey(), now)
	}
}

// Explain says, without computing any, which stages a run would compute and why. Each comes after its inputs.
func Explain(ctx context.Context, targets []*Stage, options Options) ([]Status, error) {
	stages := upstream(targets)
	recipes, err := options.recipes(ctx, stages)
	if err != nil {
		return nil, err
	}
	s := newSchedule(targets, recipes, options)
	last := options.lastRun()
	changes := map[*Stage][]string{}
	statuses := make([]Status, len(stages))
	for i, stage := range stages {
		before, known := last[stage.Name]
		now := recipes[stage]
		changes[stage] = changesBehind(stage, now, last, changes)
		t := s.tasks[stage]
		status := Status{Stage: stage, Key: now.Key, WillRun: t != nil && !t.cached}
		switch {
		case !status.WillRun:
		case options.Cache == nil:
			status.Reason = "the cache is not in use"
		case !known:
			status.Reason = "it is new"
		case before.Build != now.Build:
			status.Reason = "the program has changed"
		case before.Key != now.Key && len(changes[stage]) > 0:
			status.Reason = strings.Join(changes[stage], "; ")
		case before.Key != now.Key:
			status.Reason = "it has other inputs than before"
		case stage.isKept():
			status.Reason = "its result is no longer in the cache"
		default:
			status.Reason = "it is too large or too quick to keep, and `" + t.readers[0].stage.Name + "` needs it"
		}
		statuses[i] = status
	}
	return statuses, nil
}

// changesBehind names the first causes of a new key, given those of the stage's inputs.
func changesBehind(stage *Stage, now recipe, last history, known map[*Stage][]string) (causes []string) {
	before, seen := last[stage.Name]
	if seen && before.Key == now.Key {
		return nil
	}
	for _, input := range stage.Inputs {
		for _, cause := range known[input] {
			const mostCauses = 3
			if len(causes) < mostCauses && !slices.Contains(causes, cause) {
				causes = append(causes, cause)
			}
		}
	}
	switch {
	case !seen && len(causes) == 0:
		causes = append(causes, "`"+stage.Name+"` is new")
	case !seen:
	case !slices.Equal(before.Files, now.Files):
		causes = append(causes, "the data of `"+stage.Name+"` changed")
	case before.Params != now.Params:
		causes = append(causes, "the settings of `"+stage.Name+"` changed")
	}
	return causes
}
