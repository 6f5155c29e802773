package stages

import (
	"context"
	"errors"
	"slices"
	"strings"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/schema"
)

// wavePlan is one wave of one source while the spec is compiled.
type wavePlan struct {
	source, label string
	file          *filePlan
	joins         []*joinPlan
	joining       bool          // whether more joins follow, so that their columns cannot be used yet
	derived       []string      // the derived columns declared so far
	usesLabel     bool          // whether the spec uses the wave's label as a column
	stage         *engine.Stage // gives a *wave
}

func (c *compiler) source(ctx context.Context, name schema.Text, source schema.Source) error {
	levels, err := c.waveLevels(ctx, source)
	if err != nil {
		return err
	}
	c.sources[name.Value] = nil
	for _, level := range levels {
		data := source.InWave(level.Label)
		if !data.Path.IsSet() {
			c.problems.Add(name.Pos.Errorf("%s has no path", about("the source", level.Label)).WithHint("add `path:` with the data file"))
			continue
		}
		w := &wavePlan{source: name.Value, label: level.Label, file: c.file(data.File, level.Label)}
		prepare := prepareWave{Source: name.Value, Label: level.Label, Data: data, at: source.Pos, usesLabel: &w.usesLabel}
		prepare.Data.File, prepare.Data.Join = schema.File{}, nil
		if source.Wave.IsSet() {
			prepare.WaveColumn, prepare.WaveKey = source.Wave.Value, level.Key
			c.needColumn(w, source.Wave)
		}
		inputs := []*engine.Stage{w.file.stage}
		for _, join := range data.Join {
			if step := c.join(w, join, data, source.Wave); step != nil {
				prepare.Joins, inputs = append(prepare.Joins, *step), append(inputs, w.joins[len(w.joins)-1].file.stage)
			}
		}
		c.needData(w, data)
		prepare.Replicates = c.replicateColumns(w, data.Design)
		w.stage = engine.Add(c.Graph, stageName("wave", name.Value, level.Label), prepare, inputs...)
		c.sources[name.Value] = append(c.sources[name.Value], w)
	}
	c.checkPanel(source, levels)
	if len(levels) == 0 {
		c.checkDataAlone(source.Data)
	}
	return nil
}

// checkDataAlone still finds the mistakes in a source's expressions when its files are not there.
func (c *compiler) checkDataAlone(data schema.Data) { c.needData(unreadableWave(), data) }

func unreadableWave() *wavePlan { return &wavePlan{file: &filePlan{}} }

// waveLevels lists a source's waves. It fails only if ctx ends.
func (c *compiler) waveLevels(ctx context.Context, source schema.Source) ([]waveLevel, error) {
	patterned := strings.Contains(source.Path.Value, wavePlaceholder)
	if source.Wave.IsSet() && source.Path.IsSet() && !patterned {
		return c.wavesOfColumn(ctx, source)
	} else if source.Wave.IsSet() {
		c.problems.Add(source.Wave.Pos.Errorf("a wave column needs the path of one file").WithHint("remove `wave`, or give a path without {wave}"))
		return nil, nil
	}
	labels := source.Waves.Keys()
	if patterned {
		labels = append(labels, c.matchingWaves(source.Path)...)
	} else if len(labels) == 0 {
		labels = []string{""}
	}
	slices.SortFunc(labels, words.CompareLabels)
	var levels []waveLevel
	for _, label := range slices.Compact(labels) {
		levels = append(levels, waveLevel{label, label})
	}
	return levels, nil
}

func (c *compiler) wavesOfColumn(ctx context.Context, source schema.Source) ([]waveLevel, error) {
	w := &wavePlan{file: c.file(source.File, "")}
	if !c.needColumn(w, source.Wave) {
		return nil, nil
	}
	outputs, err := c.run(ctx, []*engine.Stage{
		engine.AddKept(c.Graph, stageName("waves", source.Wave.Value)+" "+w.file.stage.Name, listWaves{source.Wave}, w.file.stage),
	})
	if problem := (schema.Problem{}); errors.As(err, &problem) {
		c.problems.Add(problem)
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	levels := *outputs[0].(*[]waveLevel)
	var labels []string
	for _, level := range levels {
		labels = append(labels, level.Label)
	}
	for _, wave := range source.Waves {
		if !slices.Contains(labels, wave.Key.Value) {
			c.problems.Add(wave.Key.Pos.Errorf("%s has no wave %q", w.file.name, wave.Key.Value).Suggesting(wave.Key.Value, labels))
		}
	}
	return levels, nil
}

func (c *compiler) needData(w *wavePlan, data schema.Data) {
	for _, missing := range data.Missing {
		name := missing.Key
		onlyJoined := !hasName(w.file.names, name.Value) && slices.ContainsFunc(w.joins, func(j *joinPlan) bool { return j.has(name.Value) })
		if !onlyJoined && c.needColumn(w, name) && !hasName(w.file.names, name.Value) {
			c.problems.Add(name.Pos.Errorf("%q is computed, and missing codes apply to the columns of files", name.Value).WithHint("list the codes under the column that it is computed from"))
		}
	}
	for _, derived := range data.Derive {
		c.needExpression(w, derived.Value)
		w.derived = append(w.derived, derived.Key.Value)
	}
	c.needExpression(w, data.Where)
	design := data.Design
	for _, column := range slices.Concat([]schema.Text{data.Imputation, design.Weight, design.FPC}, design.Strata, design.Cluster, design.ID) {
		c.needColumn(w, column)
	}
	for _, text := range design.Calibrated {
		column, _ := calibrationColumn(text)
		c.needColumn(w, column)
	}
	if design.Panel.Value && len(design.Cluster)+len(design.ID) == 0 && !design.Replicates.IsSet() {
		c.problems.Add(design.Panel.Pos.Errorf("a panel needs a way to recognise its units").WithHint("add `cluster` or `id` to the design"))
	}
}

// checkPanel refuses waves whose covariance could only be left out.
func (c *compiler) checkPanel(source schema.Source, levels []waveLevel) {
	panel := slices.DeleteFunc(slices.Clone(levels), func(l waveLevel) bool { return !source.InWave(l.Label).Design.Panel.Value })
	for _, level := range panel {
		first, data, what := source.InWave(panel[0].Label), source.InWave(level.Label), ""
		switch {
		case first.Design.Replicates.IsSet() != data.Design.Replicates.IsSet():
			what = "replicate weights"
		case first.Imputation.IsSet() != data.Imputation.IsSet():
			what = "imputations"
		default:
			continue
		}
		c.problems.Add(data.Design.Panel.Pos.Errorf("only one of the waves %s and %s has %s, so they cannot be paired as a panel", panel[0].Label, level.Label, what).
			WithHint("give them to both, or write `panel: false` for one of the waves"))
		return
	}
}
