package wave

import (
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// joinPlan is a joined file while the spec is compiled. Its Plan is that file alone, with the join's derived columns.
type joinPlan struct {
	*Plan
	aggregates bool
	adds       []string // the columns that the join gives to the wave
}

func (j *joinPlan) has(name string) bool { return hasName(j.file.names, name) }

// takesCodes reports whether the missing codes under a name are meant for a column of this file.
// They are not if the wave has that exact name already, and this file would add it in another case.
func (j *joinPlan) takesCodes(name string, w *Plan, step *joinStep) bool {
	isAnother := !j.aggregates && !hasName(schema.Values(step.Spec.Matches), name) &&
		!slices.Contains(j.file.names, name) && slices.Contains(w.names(), name)
	return j.has(name) && !isAnother
}

// join checks a join and adds its columns to the wave. It returns nil if the join has no file to read.
func (c *Planner) join(w *Plan, spec schema.Join, data schema.Data, waveColumn schema.Text) *joinStep {
	if !c.checkJoin(spec, w.Label) {
		w.joins = append(w.joins, &joinPlan{Plan: Unreadable()})
		return nil
	}
	step := &joinStep{Number: len(w.joins) + 1, Spec: spec, KeyDerive: keyDerive(spec.Key, data.Derive)}
	step.Spec.File = schema.File{}
	if len(spec.Matches) == 0 {
		step.Spec.Matches = spec.Key
	}
	c.needKey(w, spec.Key, step.KeyDerive)

	j := &joinPlan{Plan: &Plan{file: c.file(spec.File, w.Label)}, aggregates: len(spec.Aggregate) > 0}
	step.File = j.file.stage
	for _, missing := range data.Missing {
		if j.takesCodes(missing.Key.Value, w, step) && c.NeedColumn(j.Plan, missing.Key) {
			step.Missing = append(step.Missing, missing)
		}
	}
	for _, derived := range spec.Derive {
		c.NeedExpression(j.Plan, derived.Value)
		j.derived = append(j.derived, derived.Key.Value)
	}
	c.NeedExpression(j.Plan, spec.Where)
	for _, name := range step.Spec.Matches {
		if !c.NeedColumn(j.Plan, name) && len(spec.Matches) == 0 {
			c.suggestMatches(name, j.file.name)
		}
	}
	step.HoldsWaves = w.Label != "" && !strings.Contains(spec.Path.Value, wavePlaceholder)
	if j.aggregates {
		c.aggregates(w, j, step)
		step.RepeatsExpected = j.file == w.file || data.Imputation.IsSet()
		for _, name := range []string{waveColumn.Value, labelColumn, data.Imputation.Value} {
			if name != "" && !hasName(schema.Values(step.Spec.Matches), name) && !hasName(step.Unmixed, name) &&
				j.find(name) == nil {
				step.Unmixed = append(step.Unmixed, name)
			}
		}
	} else {
		c.plainColumns(w, j, step)
	}
	w.joins = append(w.joins, j)
	return step
}

func (c *Planner) checkJoin(spec schema.Join, label string) bool {
	switch {
	case !spec.Path.IsSet():
		c.Problems.Add(spec.Pos.Errorf("the join has no path").WithHint("add `path:` with the file to join"))
	case label == "" && strings.Contains(spec.Path.Value, wavePlaceholder):
		c.Problems.Add(
			spec.Path.Pos.Errorf("the source has no waves to put in place of {wave}").
				WithHint("name one file, or give the source waves"),
		)
	case len(spec.Key) == 0:
		if spec.Key != nil {
			c.Problems.Add(spec.Pos.Errorf("the key names no column").WithHint("name the columns that link the two files"))
		}
	case len(spec.Matches) > 0 && len(spec.Matches) != len(spec.Key):
		c.Problems.Add(
			spec.Matches[0].Pos.Errorf("`key` has %s and `matches` has %d",
				words.Count(len(spec.Key), "column"), len(spec.Matches)).
				WithHint("list the joined file's name for each key column, in the same order"),
		)
	default:
		return true
	}
	return false
}

// suggestMatches rewrites the remedy for a key that only the joined file lacks.
func (c *Planner) suggestMatches(key schema.Text, file string) {
	for i, p := range c.Problems {
		if p.Pos == key.Pos && strings.HasSuffix(p.Message, " in "+file) && !strings.Contains(p.Hint, "`matches`") {
			c.Problems[i].Hint = "if this file has another name for the key, give it under `matches`; " + p.Hint
		}
	}
}

// keyDerive picks the derived columns that a key depends on, which are therefore also computed before the join.
func keyDerive(key []schema.Text, derive schema.Map[schema.Text]) schema.Map[schema.Text] {
	var picked schema.Map[schema.Text]
	needed := schema.Values(key)
	for _, derived := range slices.Backward(derive) {
		if !hasName(needed, derived.Key.Value) {
			continue
		}
		picked = slices.Insert(picked, 0, derived)
		needed = slices.DeleteFunc(needed, func(name string) bool { return strings.EqualFold(name, derived.Key.Value) })
		if expression, err := frame.ParseExpression(derived.Value.Value); err == nil {
			for _, column := range expression.Columns() {
				needed = append(needed, column.Text)
			}
		}
	}
	return picked
}

func (c *Planner) needKey(w *Plan, key []schema.Text, derive schema.Map[schema.Text]) {
	w.joining = true
	for _, derived := range derive {
		c.NeedExpression(w, derived.Value)
		w.derived = append(w.derived, derived.Key.Value)
	}
	for _, name := range key {
		c.NeedColumn(w, name)
	}
	w.joining = false
	w.derived = nil
}

// plainColumns gives the wave those columns of the joined file whose names it does not have yet.
// A name in another case is another column, unless it is the key.
func (c *Planner) plainColumns(w *Plan, j *joinPlan, step *joinStep) {
	taken := map[string]bool{}
	exact := map[string]bool{}
	for _, name := range w.names() {
		taken[strings.ToLower(name)] = true
		exact[name] = true
	}
	key := schema.Values(step.Spec.Matches)
	for _, name := range j.names() {
		isKey := hasName(key, name) && hasName(schema.Values(step.Spec.Key), name)
		if exact[name] || taken[strings.ToLower(name)] && (isKey || strings.EqualFold(name, labelColumn)) {
			step.Hidden = append(step.Hidden, name)
			continue
		}
		j.adds = append(j.adds, name)
		if taken[strings.ToLower(name)] {
			step.Namesakes = append(step.Namesakes, name)
		}
	}
	for _, derived := range step.Spec.Derive {
		if name := derived.Key.Value; taken[strings.ToLower(name)] && !hasName(key, name) && !j.has(name) {
			c.Problems.Add(nameTaken(derived.Key, w))
		}
	}
}

func (c *Planner) aggregates(w *Plan, j *joinPlan, step *joinStep) {
	for _, entry := range step.Spec.Aggregate {
		if hasName(w.names(), entry.Key.Value) || hasName(j.adds, entry.Key.Value) {
			c.Problems.Add(nameTaken(entry.Key, w))
		}
		j.adds = append(j.adds, entry.Key.Value)
		if aggregate, err := frame.ParseAggregate(entry.Value.Value); err != nil {
			c.Problems.Add(dag.ProblemIn(entry.Value, err))
		} else {
			c.needNodes(j.Plan, entry.Value, aggregate.Columns())
		}
	}
}

func nameTaken(name schema.Text, w *Plan) schema.Problem {
	return name.Pos.Errorf("there is already a column %q in %s, and a join replaces none", name.Value, w.fileNames()).
		WithHint("choose another name; the source's `derive` can then put it in the other's place")
}
