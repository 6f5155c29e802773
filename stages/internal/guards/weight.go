package guards

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/wave"
)

var (
	weightName = regexp.MustCompile(`(?i)^(?:` +
		`[a-z_.]*(?:weights?|wgts?|wght|wgtp|gewicht|poids)(?:[_.]?(?:h|hh|p|ind|final|\d+))?|` +
		`(?:[a-z]+[_.]|h|hh|p|per|fin|final|samp|pop|asec)?wt[ah]?(?:[_.][a-z]+)?|` +
		`pond(?:era\w*|ih)?|peso(?:_\w+)?|f_?ex[pc]?(?:[_.]?\w{1,4})?|fac(?:tor)?_?(?:exp\w*|hog\w*|pob|0?7)|factor|` +
		`expr|expansion\w*|db090|rb050|pb040|hv005|v1028|v1032|wtsupp|hwtsupp)$`)
	notSampling = regexp.MustCompile(`(?i)birth|body|over|under|rep|equiv|price|item`)
	heightName  = regexp.MustCompile(`(?i)^(height|bmi|talla|altura|estatura)`)
	bodyWeight  = regexp.MustCompile(`(?i)^(weight|wt|peso|poids|gewicht)$`)
)

// lookForWeight looks in the first wave of a source whose design has no weight.
func (g *Guards) lookForWeight(name string, source schema.Source) {
	waves := g.SourceWaves(name)
	at := slices.IndexFunc(waves, func(w *wave.Plan) bool { return !source.InWave(w.Label).Design.Weight.IsSet() })
	if at < 0 || len(g.welfareOf(name)) == 0 {
		return
	}
	w := waves[at]
	header := w.Header()
	hasHeights := slices.ContainsFunc(header, heightName.MatchString)
	work := findWeight{Wave: w.Wave, Source: name}
	for _, column := range header {
		if !weightName.MatchString(column) || notSampling.MatchString(column) {
			continue
		}
		if hasHeights && bodyWeight.MatchString(column) || g.isInWelfare(column, name, source.InWave(w.Label)) {
			continue
		}
		if len(work.Columns) < mostCandidates && w.Has(column) {
			work.Columns = append(work.Columns, column)
		}
	}
	if work.Columns != nil {
		g.add(dag.Name("guard", "weight", name), work)
	}
}

// mostCandidates spares the reading of a long run of replicate weights.
const mostCandidates = 4

// isInWelfare reports whether a column already has another use, as in `persons: weight * size`.
func (g *Guards) isInWelfare(column, source string, data schema.Data) bool {
	var texts []schema.Text
	for _, welfare := range g.welfareOf(source) {
		texts = append(texts, welfare.Value.Value, welfare.Value.Scale, welfare.Value.Persons, welfare.Value.Deflator.All)
	}
	for _, derived := range data.Derive {
		texts = append(texts, derived.Value)
	}
	return slices.ContainsFunc(texts, func(text schema.Text) bool {
		return slices.Contains(columnsIn(parsed(text)), strings.ToLower(column))
	})
}

type findWeight struct {
	Wave    dag.Ref[wave.Wave]
	Source  string
	Columns []string
}

func (f findWeight) Run(_ context.Context, in dag.Inputs) (*schema.Tables, error) {
	w := f.Wave.From(in)
	for _, column := range f.Columns {
		values, err := wave.NumberColumn(w.Frame, schema.Text{Value: column})
		if err == nil && couldBeWeights(values) {
			return warning("source "+f.Source, note.WeightNotDeclared.With(column)), nil
		}
	}
	return &schema.Tables{}, nil
}

// couldBeWeights is false of equal weights, which change no share or mean.
func couldBeWeights(values []float64) bool {
	least := math.Inf(1)
	most := 0.0
	positive := 0
	for _, value := range values {
		if value > 0 {
			positive++
			least = min(least, value)
			most = max(most, value)
		}
	}
	return 2*positive > len(values) && least < most
}
