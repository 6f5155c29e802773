package stages

import (
	"context"
	"math"
	"strings"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/decompose"
	"povpipe/schema"
)

// codingSource is what negatives, floor and ceiling add to welfare.
const codingSource = "(bottom and top coding)"

func (c *compiler) decomposeSources(subject schema.Subject, spec schema.Decomposition, d distribution, s split) *engine.Stage {
	welfare, _ := c.spec.Welfare.Get(d.welfare)
	deflator, _ := welfare.Deflator.In(d.label)
	work := decomposeGini{Subject: subject, Sheet: c.sheet(spec, measureSet{}), Sources: c.distinct(spec.Sources), Value: welfare.Value, Divisors: []schema.Text{welfare.Scale, deflator}}
	for _, source := range work.Sources {
		c.needExpression(d.wavePlan, source)
	}
	return engine.AddKept(c.Graph, subjectName("decompose", subject), work, append(c.side(d, "", s), d.stage)...)
}

// decomposeGini splits the Gini index of one wave by income source.
type decomposeGini struct {
	Subject  schema.Subject
	Sheet    sheet
	Sources  []schema.Text
	Value    schema.Text   // the welfare's, to which the sources must sum
	Divisors []schema.Text // its scale and deflator, which may be unset
}

func (w decomposeGini) Run(ctx context.Context, inputs []any) (*schema.Tables, error) {
	s, data := sideFrom(inputs), inputs[2].(*wave)
	amounts, err := w.amounts(data, welfareByRow(data, s.groups))
	if err != nil {
		return nil, blame(ctx, w.Sheet.at, err)
	}
	sources, items := make([]decompose.Source, len(amounts)), make([]item, len(amounts))
	for k, amount := range amounts {
		if items[k].label = codingSource; k < len(w.Sources) {
			items[k].label = w.Sources[k].Value
		}
		for _, l := range data.layers {
			sources[k] = append(sources[k], inLayer(l, amount))
		}
	}
	tables, err := tablesInParallel(ctx, len(s.by), func(i int) (*schema.Tables, error) {
		terms, err := decompose.LermanYitzhaki(ctx, s.published(cell{by: s.by[i].Key}), sources)
		if err != nil {
			return nil, err
		}
		pair := schema.Pair{Subject: w.Subject}
		pair.Group = s.by[i].Label
		return w.Sheet.rows(ctx, pair, "gini", terms, items, s.caution)
	})
	return w.Sheet.finish(ctx, w.Subject, tables, err, s.warnings)
}

// welfareByRow gives the welfare of each of a wave's rows, or NaN for a row in none of the groups.
func welfareByRow(data *wave, g *groups) []float64 {
	welfare := make([]float64, data.Rows)
	for row := range welfare {
		welfare[row] = math.NaN()
	}
	for _, domain := range g.domains {
		for m, sample := range domain {
			for i, row := range sample.Row {
				if rows := data.layers[m].rows; rows != nil {
					row = rows[row]
				}
				welfare[row] = sample.Y[i]
			}
		}
	}
	return welfare
}

// amounts gives each source in the units of welfare, and then codingSource if any row has some.
func (w decomposeGini) amounts(data *wave, welfare []float64) ([][]float64, error) {
	isUsed := func(row int) bool { return !math.IsNaN(welfare[row]) }
	var amounts [][]float64
	for _, text := range append([]schema.Text{w.Value}, w.Sources...) {
		values, err := data.numbers(text)
		if err != nil {
			return nil, err
		}
		if rows := data.Offenders(func(row int) bool { return isUsed(row) && !(math.Abs(values[row]) <= math.MaxFloat64) }, showing(values)); rows != "" {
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
		by, err := data.numbers(divisor)
		if err != nil {
			return nil, err
		}
		for _, amount := range amounts {
			for row := range amount {
				amount[row] /= by[row]
			}
		}
	}
	uncoded, coding, anyCoded := amounts[0], make([]float64, data.Rows), false
	for row, y := range welfare {
		if change := y - uncoded[row]; math.Abs(change) > 1e-12*math.Abs(y) {
			coding[row], anyCoded = change, true
		}
	}
	if anyCoded {
		amounts = append(amounts, coding)
	}
	return amounts[1:], nil
}

// reconcile checks that the sources sum to the value. Files often hold single-precision numbers, so
// a row may miss by a millionth; its largest source takes that up, and the parts then add up exactly.
func (w decomposeGini) reconcile(data *wave, value []float64, sources [][]float64, isUsed func(row int) bool) error {
	const rounding = 1e-6
	missed := make([]float64, len(value))
	for row := range value {
		largest, sum, size := sources[0], 0.0, 0.0
		for _, source := range sources {
			if sum, size = sum+source[row], size+math.Abs(source[row]); math.Abs(source[row]) > math.Abs(largest[row]) {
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
			return "the value is " + words.Rounded(value[row], 7) + " and they sum to " + words.Rounded(value[row]-missed[row], 7)
		})
	if rows == "" {
		return nil
	}
	return w.Sources[0].Pos.Errorf("the sources do not sum to the value of the welfare %s (%s) on %s", w.Subject.Welfare, w.Value.Value, rows).
		WithHint("list every source before scale and deflator, and deductions with a minus sign; or add the rest as the source \"%s - (%s)\"",
			w.Value.Value, strings.Join(schema.Values(w.Sources), " + "))
}
