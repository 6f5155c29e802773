package wave

import (
	"slices"
	"strings"

	"povpipe/internal/base/formula"
	"povpipe/internal/data/frame"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// labelColumn names the column that holds a wave's label, unless the first file has a column of that name.
const labelColumn = "wave"

func hasName(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

// readable reports whether the headers of all the wave's files are known.
func (w *Plan) readable() bool {
	return w.file.names != nil && !slices.ContainsFunc(w.joins, func(j *joinPlan) bool { return !j.readable() })
}

// names lists the columns that the wave has so far.
func (w *Plan) names() []string {
	names := slices.Clone(w.file.names)
	if w.Label != "" && !hasName(names, labelColumn) {
		names = append(names, labelColumn)
	}
	for _, j := range w.joins {
		names = append(names, j.adds...)
	}
	return append(names, w.derived...)
}

func (w *Plan) fileNames() string {
	names := []string{w.file.name}
	for _, j := range w.joins {
		if !j.aggregates && !slices.Contains(names, j.file.name) {
			names = append(names, j.file.name)
		}
	}
	return strings.Join(names, " or ")
}

// find looks for a column and has it read. An exact name comes first. Among equals, derived columns
// come before those of the first file, and these before the joined ones.
func (w *Plan) find(name string) error {
	isExact := slices.Contains(w.names(), name)
	has := func(names []string) bool { return slices.Contains(names, name) || !isExact && hasName(names, name) }
	if has(w.derived) {
		_, err := frame.Match(name, slices.Compact(slices.Sorted(slices.Values(w.derived))))
		return err
	}
	index, err := frame.Match(name, w.file.names)
	switch {
	case has(w.file.names) && err == nil:
		w.file.want(index)
		return nil
	case has(w.file.names):
		return err
	case w.Label != "" && has([]string{labelColumn}) && !hasName(w.file.names, labelColumn):
		w.usesLabel = true
		return nil
	}
	for _, j := range w.joins {
		if !has(j.adds) {
			continue
		} else if j.aggregates {
			_, err = frame.Match(name, j.adds)
			return err
		}
		return j.find(name)
	}
	return err
}

// NeedColumn checks that a wave has a column, and has it read. It does nothing for a name that is not set.
func (c *Planner) NeedColumn(w *Plan, name schema.Text) bool {
	if !name.IsSet() || !w.readable() {
		return false
	}
	err := w.find(name.Value)
	// One wave is enough to show a mistyped name.
	if err == nil || slices.ContainsFunc(c.Problems, func(p schema.Problem) bool { return p.Pos == name.Pos }) {
		return err == nil
	}
	problem := name.Pos.Errorf("%v in %s", err, w.fileNames()).Suggesting(name.Value, w.names())
	collapsed := slices.IndexFunc(w.joins, func(j *joinPlan) bool { return j.aggregates && j.has(name.Value) })
	switch {
	case hasName(w.names(), name.Value):
		problem.Hint = "write the name in its exact case, or rename one of the columns"
	case collapsed >= 0:
		problem.Hint = w.joins[collapsed].file.name + " has it, but gives only its aggregates: add one " +
			"under that join's `aggregate`"
	case strings.ContainsAny(name.Value, "*/+(") && !strings.HasPrefix(name.Value, "c("):
		problem.Hint = "this key takes a column's name; compute the column under the source's `derive`"
	case w.joining && !strings.HasPrefix(problem.Hint, "did you mean"):
		problem.Hint = "a join's key must come from the first file or an earlier join; " + problem.Hint
	}
	c.Problems.Add(problem)
	return false
}

// NeedExpression checks a row expression and the columns that it names.
func (c *Planner) NeedExpression(w *Plan, text schema.Text) {
	if !text.IsSet() {
		return
	}
	expression, err := frame.ParseExpression(text.Value)
	if err != nil {
		c.Problems.Add(dag.ProblemIn(text, err))
		return
	}
	c.needNodes(w, text, expression.Columns())
}

// needNodes is needColumn for the names within an expression.
func (c *Planner) needNodes(w *Plan, text schema.Text, columns []*formula.Node) {
	for _, column := range columns {
		known := len(c.Problems)
		c.NeedColumn(w, schema.Text{Value: column.Text, Pos: text.Pos.At(text.Value, column.Offset)})
		if len(c.Problems) > known {
			c.Problems[known].Hint = frame.HintIfNoColumn(column, c.Problems[known].Hint)
		}
	}
}
