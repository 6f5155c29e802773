package decompositions

import (
	"context"
	"math"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/stats/decompose"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/analysis"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/domain"
	"povpipe/stages/internal/wave"
)

// codingSource is what negatives, floor and ceiling add to welfare.
const codingSource = "(bottom and top coding)"

func (c *compiler) addSources(level analysis.Level, spec schema.Decomposition) {
	d := level.Distribution
	welfare, _ := c.Spec.Welfare.Get(d.Welfare)
	deflator, _ := welfare.Deflator.In(d.Label)
	sources := c.Distinct(spec.Sources)
	for _, source := range sources {
		c.NeedExpression(d.Plan, source)
	}
	work := decomposeGini{
		Domains:  c.DomainsOf(level, ""),
		Wave:     d.Wave,
		Subject:  level.Subject,
		Writer:   c.rowWriter(spec, analysis.MeasureSet{}),
		Sources:  sources,
		Value:    welfare.Value,
		Divisors: []schema.Text{welfare.Scale, deflator},
	}
	c.Publish(dag.AddKept(c.Builder, dag.SubjectName("decompose", level.Subject), work))
}

// decomposeGini splits the Gini index of one wave by income source.
type decomposeGini struct {
	Subject  schema.Subject
	Domains  domain.Ref
	Wave     dag.Ref[wave.Wave]
	Writer   rowWriter
	Sources  []schema.Text
	Value    schema.Text   // the welfare's, to which the sources must sum
	Divisors []schema.Text // its scale and deflator, which may be unset
}

func (w decomposeGini) Run(ctx context.Context, in dag.Inputs) (*schema.Tables, error) {
	domains := w.Domains.From(in)
	data := w.Wave.From(in)
	amounts, err := w.amounts(data, domains.WelfareByRow(data))
	if err != nil {
		return nil, dag.Blame(ctx, w.Writer.at, err)
	}
	names := append(schema.Values(w.Sources), codingSource)[:len(amounts)]
	items := make([]domain.Item, len(names))
	variables := make([][]survey.Variable, len(names))
	for k, name := range names {
		items[k].Label = name
		variables[k] = data.Variable(amounts[k])
	}
	levels := domains.Levels(domain.By)
	rows, err := analysis.InParallel(ctx, len(levels), func(i int) (*analysis.Part, error) {
		group := domains.Group(domain.Cell{domain.By: levels[i].Key})
		for k, name := range names {
			group.Domain = group.Domain.With(name, variables[k])
		}
		terms, err := decompose.LermanYitzhaki(ctx, group, names)
		if err != nil {
			return nil, err
		}
		h := heading{pair: schema.Pair{Subject: w.Subject}, items: items, caution: domains.Caution()}
		h.pair.Group = levels[i].Label
		return w.Writer.rows(ctx, h, "gini", terms)
	})
	if err != nil {
		return nil, dag.Blame(ctx, w.Writer.at, err)
	}
	return rows.Finish("decompositions", w.Subject, domains.Warnings()), nil
}

// amounts gives each source in the units of welfare, and then codingSource if any row has some.
func (w decomposeGini) amounts(data *wave.Wave, welfare []float64) ([][]float64, error) {
	isUsed := func(row int) bool { return !math.IsNaN(welfare[row]) }
	var amounts [][]float64
	for _, text := range append([]schema.Text{w.Value}, w.Sources...) {
		values, err := data.Numbers(text)
		if err != nil {
			return nil, err
		}
		rows := data.Offenders(func(row int) bool {
			return isUsed(row) && !(math.Abs(values[row]) <= math.MaxFloat64)
		}, wave.Showing(values))
		if rows != "" {
			return nil, text.Pos.Errorf("the source %s is missing or infinite, though welfare is not, on %s", text.Value, rows).
				WithHint("if missing means none, write \"coalesce(%s, 0)\"", text.Value)
		}
		amounts = append(amounts, append([]float64(nil), values...))
	}
	if err := w.reconcile(data, amounts[0], amounts[1:], isUsed); err != nil {
		return nil, err
	}
	for _, divisor := range w.Divisors {
		if !divisor.IsSet() {
			continue
		}
		by, err := data.Numbers(divisor)
		if err != nil {
			return nil, err
		}
		for _, amount := range amounts {
			for row := range amount {
				amount[row] /= by[row]
			}
		}
	}
	uncoded := amounts[0]
	coding := make([]float64, data.Rows)
	anyCoded := false
	for row, y := range welfare {
		if change := y - uncoded[row]; math.Abs(change) > 1e-12*math.Abs(y) {
			coding[row] = change
			anyCoded = true
		}
	}
	if anyCoded {
		amounts = append(amounts, coding)
	}
	return amounts[1:], nil
}

// reconcile checks that the sources sum to the value. Files often hold single-precision numbers, so
// a row may miss by a millionth; its largest source takes that up, and the parts then add up exactly.
func (w decomposeGini) reconcile(
	data *wave.Wave,
	value []float64,
	sources [][]float64,
	isUsed func(row int) bool,
) error {
	const rounding = 1e-6
	missed := make([]float64, len(value))
	for row := range value {
		largest := sources[0]
		sum := 0.0
		size := 0.0
		for _, source := range sources {
			sum += source[row]
			size += math.Abs(source[row])
			if math.Abs(source[row]) > math.Abs(largest[row]) {
				largest = source
			}
		}
		if rest := value[row] - sum; math.Abs(rest) > rounding*size {
			missed[row] = rest
		} else if math.Abs(rest) > 1e-14*size {
			largest[row] += rest
		}
	}
	rows := data.Offenders(func(row int) bool { return isUsed(row) && missed[row] != 0 },
		func(row int) string {
			return "the value is " + words.Rounded(
				value[row],
				7,
			) + " and they sum to " + words.Rounded(
				value[row]-missed[row],
				7,
			)
		})
	if rows == "" {
		return nil
	}
	return w.Sources[0].Pos.Errorf("the sources do not sum to the value of the welfare %s (%s) on %s",
		w.Subject.Welfare, w.Value.Value, rows).
		WithHint("list every source before scale and deflator, "+
			"and deductions with a minus sign; or add the rest as the source \"%s - (%s)\"",
			w.Value.Value, strings.Join(schema.Values(w.Sources), " + "))
}
