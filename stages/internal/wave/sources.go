package wave

import (
	"context"
	"errors"
	"slices"
	"strings"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// Plan is one wave of one source while the spec is compiled.
type Plan struct {
	Source, Label string
	Wave          dag.Ref[Wave]

	file      *filePlan
	joins     []*joinPlan
	joining   bool     // whether more joins follow, so that their columns cannot be used yet
	derived   []string // the derived columns declared so far
	usesLabel bool     // whether the spec uses the wave's label as a column
}

// FileName is the wave's first file, as the spec writes it.
func (w *Plan) FileName() string { return w.file.name }

// AddSource checks a source and adds the stages of its waves. It fails only if ctx ends.
func (c *Planner) AddSource(ctx context.Context, name schema.Text, source schema.Source) error {
	levels, err := c.waveLevels(ctx, source)
	if err != nil {
		return err
	}
	c.sources[name.Value] = nil
	c.warnOfNames(name.Value, source, levels)
	for _, level := range levels {
		data := source.InWave(level.Label)
		if !data.Path.IsSet() {
			c.Problems.Add(
				name.Pos.Errorf("%s has no path", dag.InWave("the source", level.Label)).
					WithHint("add `path:` with the data file"),
			)
			continue
		}
		w := &Plan{Source: name.Value, Label: level.Label, file: c.file(data.File, level.Label)}
		prepare := prepareWave{
			Source:    name.Value,
			Label:     level.Label,
			Data:      data,
			File:      w.file.stage,
			at:        source.Pos,
			usesLabel: &w.usesLabel,
		}
		prepare.Data.File = schema.File{}
		prepare.Data.Join = nil
		if source.Wave.IsSet() {
			prepare.WaveColumn = source.Wave.Value
			prepare.WaveKey = level.Key
			prepare.WaveRows = c.splitWaves(w.file, source.Wave)
			c.NeedColumn(w, source.Wave)
		}
		for _, join := range data.Join {
			if step := c.join(w, join, data, source.Wave); step != nil {
				prepare.Joins = append(prepare.Joins, *step)
			}
		}
		c.needData(w, data)
		prepare.Replicates = c.replicateColumns(w, data.Design)
		w.Wave = dag.Add(c.Builder, dag.Name("wave", name.Value, level.Label), prepare)
		c.sources[name.Value] = append(c.sources[name.Value], w)
	}
	c.checkPanel(source, levels)
	if len(levels) == 0 {
		c.checkDataAlone(source.Data)
	}
	return nil
}

// checkDataAlone still finds the mistakes in a source's expressions when its files are not there.
func (c *Planner) checkDataAlone(data schema.Data) { c.needData(Unreadable(), data) }

// Unreadable is a wave whose columns are unknown. Against it, only the syntax of an expression is checked.
func Unreadable() *Plan { return &Plan{file: &filePlan{}} }

// waveLevels lists a source's waves. It fails only if ctx ends.
func (c *Planner) waveLevels(ctx context.Context, source schema.Source) ([]Level, error) {
	patterned := strings.Contains(source.Path.Value, wavePlaceholder)
	if source.Wave.IsSet() && source.Path.IsSet() && !patterned {
		return c.wavesOfColumn(ctx, source)
	} else if source.Wave.IsSet() {
		c.Problems.Add(
			source.Wave.Pos.Errorf("a wave column needs the path of one file").
				WithHint("remove `wave`, or give a path without {wave}"),
		)
		return nil, nil
	}
	labels := source.Waves.Keys()
	if patterned {
		labels = append(labels, c.matchingWaves(source.Path)...)
	} else if len(labels) == 0 {
		labels = []string{""}
	}
	slices.SortFunc(labels, words.CompareLabels)
	var levels []Level
	for _, label := range slices.Compact(labels) {
		levels = append(levels, Level{label, label})
	}
	return levels, nil
}

func (c *Planner) wavesOfColumn(ctx context.Context, source schema.Source) ([]Level, error) {
	w := &Plan{file: c.file(source.File, "")}
	if !c.NeedColumn(w, source.Wave) {
		return nil, nil
	}
	name := dag.Name("waves", source.Wave.Value) + " " + w.file.stage.Stage().Name
	listing := dag.AddKept(c.Builder, name, listWaves{File: w.file.stage, Column: source.Wave})
	outputs, err := c.run(ctx, []*engine.Stage{listing.Stage()})
	if problem := (schema.Problem{}); errors.As(err, &problem) {
		c.Problems.Add(problem)
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	levels := *outputs[0].(*[]Level)
	var labels []string
	for _, level := range levels {
		labels = append(labels, level.Label)
	}
	for _, wave := range source.Waves {
		if !slices.Contains(labels, wave.Key.Value) {
			c.Problems.Add(
				wave.Key.Pos.Errorf("%s has no wave %q", w.file.name, wave.Key.Value).Suggesting(wave.Key.Value, labels),
			)
		}
	}
	return levels, nil
}

func (c *Planner) needData(w *Plan, data schema.Data) {
	for _, missing := range data.Missing {
		name := missing.Key
		onlyJoined := !hasName(w.file.names, name.Value) && slices.ContainsFunc(w.joins, func(j *joinPlan) bool {
			return j.has(name.Value)
		})
		if !onlyJoined && c.NeedColumn(w, name) && !hasName(w.file.names, name.Value) {
			c.Problems.Add(
				name.Pos.Errorf("%q is computed, and missing codes apply to the columns of files", name.Value).
					WithHint("list the codes under the column that it is computed from"),
			)
		}
	}
	for _, derived := range data.Derive {
		c.NeedExpression(w, derived.Value)
		w.derived = append(w.derived, derived.Key.Value)
	}
	c.NeedExpression(w, data.Where)
	design := data.Design
	single := []schema.Text{data.Imputation, design.Weight, design.FPC}
	for _, column := range slices.Concat(single, design.Strata, design.Cluster, design.ID) {
		c.NeedColumn(w, column)
	}
	for _, text := range design.Calibrated {
		column, _ := calibrationColumn(text)
		c.NeedColumn(w, column)
	}
	if design.Panel.Value && len(design.Cluster)+len(design.ID) == 0 && !design.Replicates.IsSet() {
		c.Problems.Add(
			design.Panel.Pos.Errorf("a panel needs a way to recognise its units").
				WithHint("add `cluster` or `id` to the design"),
		)
	}
}

// checkPanel refuses waves whose covariance could only be left out.
func (c *Planner) checkPanel(source schema.Source, levels []Level) {
	panel := slices.DeleteFunc(slices.Clone(levels), func(l Level) bool {
		return !source.InWave(l.Label).Design.Panel.Value
	})
	for _, level := range panel {
		first := source.InWave(panel[0].Label)
		data := source.InWave(level.Label)
		what := ""
		switch {
		case first.Design.Replicates.IsSet() != data.Design.Replicates.IsSet():
			what = "replicate weights"
		case first.Imputation.IsSet() != data.Imputation.IsSet():
			what = "imputations"
		default:
			continue
		}
		c.Problems.Add(
			data.Design.Panel.Pos.Errorf("only one of the waves %s and %s has %s, so they cannot be paired as a panel",
				panel[0].Label, level.Label, what).
				WithHint("give them to both, or write `panel: false` for one of the waves"),
		)
		return
	}
}
