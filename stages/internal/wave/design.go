package wave

import (
	"math"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
)

// designBuilder reads a design from its columns. It sees every row, before any domain is chosen.
type designBuilder struct {
	*frame.Frame
	spec       schema.Design
	replicates replicateColumns
	wave       *Wave
	layout     survey.Layout

	strata frame.Factor
}

func (b *designBuilder) build() (*survey.Design, error) {
	if b.spec.Panel.Value {
		b.layout.Panel = b.wave.Source
	}
	switch b.spec.Lonely.Value {
	case "certainty":
		b.layout.Lonely = survey.LonelyCertainty
	case "average":
		b.layout.Lonely = survey.LonelyAverage
	}
	for _, step := range []func() error{b.units, b.fractions, b.replicateWeights, b.calibration} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	design := survey.NewDesign(b.layout)
	b.warnOfTakeAll(design)
	return design, b.checkLonely(design)
}

func (b *designBuilder) hasWeight(row int) bool { return b.layout.Weight[row] > 0 }

// codes numbers the combinations of some columns, none of which may be missing on a row with weight.
func (b *designBuilder) codes(columns []schema.Text, role string) (frame.Factor, error) {
	if len(columns) == 0 {
		blank := func(int32) string { return "" }
		return frame.Factor{Codes: make([]int32, b.Rows), Count: 1, Key: blank, Label: blank}, nil
	}
	factor, err := b.FactorOf(schema.Values(columns))
	if err != nil {
		return factor, dag.ProblemAt(columns[0].Pos, err)
	}
	if !slices.Contains(factor.Codes, -1) {
		return factor, nil
	}
	for _, name := range columns {
		column, _ := b.Column(name.Value)
		rows := b.Offenders(func(row int) bool { return column.IsMissing(row) && b.hasWeight(row) }, nil)
		if rows != "" {
			return factor, name.Pos.Errorf("the %s %q is missing on %s", role, name.Value, rows).
				WithHint("every row with weight needs one: correct the file, or give those rows no weight")
		}
	}
	return factor, nil
}

func (b *designBuilder) units() (err error) {
	b.strata, err = b.codes(b.spec.Strata, "stratum")
	if err != nil {
		return err
	}
	var ids frame.Factor
	if len(b.spec.ID) > 0 {
		ids, err = b.uniqueIDs()
		if err != nil {
			return err
		}
	}
	if len(b.spec.Cluster) > 0 {
		err = b.clusters()
	} else {
		b.rowsAsUnits(ids)
	}
	if b.layout.Panel == "" {
		b.layout.UnitKey = nil
	}
	b.layout.StratumKey = b.strata.Key
	return err
}

func (b *designBuilder) uniqueIDs() (frame.Factor, error) {
	ids, err := b.codes(b.spec.ID, "id")
	if err != nil {
		return ids, err
	}
	uses := make([]int32, ids.Count)
	for _, code := range ids.Codes {
		if code >= 0 {
			uses[code]++
		}
	}
	rows := b.Offenders(func(row int) bool {
		return ids.Codes[row] >= 0 && uses[ids.Codes[row]] > 1
	}, func(row int) string {
		return ids.Label(ids.Codes[row])
	})
	if rows != "" {
		return ids, b.spec.ID[0].Pos.Errorf("the id %q has duplicates on %s",
			strings.Join(schema.Values(b.spec.ID), ", "), rows).
			WithHint("add the columns that make it unique; if rows are persons and this is " +
				"their household, name it as `cluster`")
	}
	return ids, nil
}

// clusters nests the cluster codes in the strata, since many surveys number them from 1 in each.
func (b *designBuilder) clusters() error {
	clusters, err := b.codes(b.spec.Cluster, "cluster")
	if err != nil {
		return err
	}
	if slices.Contains(clusters.Codes, -1) {
		b.strata = b.strata.Restricted(func(row int) bool { return clusters.Codes[row] >= 0 })
	}
	units, stratumOf := b.strata.Cross(clusters)
	b.warnOfStages(units.Count)
	key := units.Key
	columns := len(b.spec.Cluster)
	b.layout.Unit = units.Codes
	b.layout.Stratum = stratumOf
	b.layout.Clustered = units.Count < b.Rows
	b.layout.UnitKey = func(u int32) string { return frame.LastKey(key(u), columns) }
	if !b.layout.Clustered && b.layout.Panel != "" {
		b.layout.Clustered = true // its codes may still restart in each stratum
	}
	return nil
}

func (b *designBuilder) rowsAsUnits(ids frame.Factor) {
	b.layout.Unit = survey.Sequence(b.Rows)
	b.layout.Stratum = b.strata.Codes
	idOfUnit := ids.Codes
	if slices.Contains(b.strata.Codes, -1) || slices.Contains(ids.Codes, -1) {
		b.strata = b.strata.Restricted(func(row int) bool { return ids.Codes == nil || ids.Codes[row] >= 0 })
		b.layout.Stratum = nil
		idOfUnit = nil
		for row, h := range b.strata.Codes {
			b.layout.Unit[row] = -1
			if h < 0 {
				continue
			}
			b.layout.Unit[row] = int32(len(b.layout.Stratum))
			b.layout.Stratum = append(b.layout.Stratum, h)
			if ids.Codes != nil {
				idOfUnit = append(idOfUnit, ids.Codes[row])
			}
		}
	}
	key := ids.Key
	b.layout.UnitKey = func(u int32) string { return key(idOfUnit[u]) }
}

func (b *designBuilder) fractions() error {
	name := b.spec.FPC
	if !name.IsSet() {
		return nil
	}
	values, err := NumberColumn(b.Frame, name)
	if err != nil {
		return err
	}
	given := slices.Repeat([]float64{math.NaN()}, b.strata.Count)
	sizes := make([]float64, b.strata.Count)
	for _, h := range b.layout.Stratum {
		sizes[h]++
	}
	for row, h := range b.strata.Codes {
		if h >= 0 && b.hasWeight(row) && math.IsNaN(given[h]) {
			given[h] = values[row]
		}
	}
	for _, check := range []struct {
		problem string
		fails   func(value float64, h int32) bool
	}{
		{"is missing or negative", func(value float64, _ int32) bool { return !(value >= 0) }},
		{"differs within a stratum", func(value float64, h int32) bool { return value != given[h] }},
		{"is below the stratum's number of sampled clusters", func(value float64, h int32) bool {
			return value > 1 && value < sizes[h]
		}},
	} {
		rows := b.Offenders(func(row int) bool {
			return b.hasWeight(row) && check.fails(values[row], b.strata.Codes[row])
		}, Showing(values))
		if rows != "" {
			return name.Pos.Errorf("the fpc %q %s on %s", name.Value, check.problem, rows).
				WithHint("give each stratum its number of clusters in the population, or its sampling fraction")
		}
	}
	b.layout.Fraction = make([]float64, len(given))
	for h, value := range given {
		if value > 1 {
			b.layout.Fraction[h] = sizes[h] / value
		} else if value > 0 {
			b.layout.Fraction[h] = value
		}
	}
	return nil
}

func (b *designBuilder) checkLonely(design *survey.Design) error {
	lonely := design.LonelyStrata()
	if lonely == 0 || design.Replicates != nil {
		return nil
	}
	strata := words.Count(lonely, "stratum has|strata have")
	rule := b.spec.Lonely
	switch rule.Value {
	case "error":
		rows := b.Offenders(func(row int) bool {
			return b.strata.Codes[row] >= 0 && design.Size[b.strata.Codes[row]] == 1
		},
			func(row int) string { return "stratum " + b.strata.Label(b.strata.Codes[row]) })
		return rule.Pos.Errorf("%s only one cluster, on %s", strata, rows).
			WithHint("merge those strata, or choose center, certainty or average")
	case "":
		b.wave.Warnings = note.Join(b.wave.Warnings, note.LonelyStrata.With(strata))
	default:
		b.wave.Remarks = note.Join(b.wave.Remarks, note.LonelyRule.With(strata, rule.Value))
	}
	return nil
}

// calibrationColumn reads an entry of calibrated: a column, or category(column) for one whose numbers are codes.
func calibrationColumn(text schema.Text) (column schema.Text, isCategory bool) {
	if inner, ok := strings.CutPrefix(text.Value, "category("); ok && strings.HasSuffix(inner, ")") {
		return schema.Text{Value: strings.TrimSpace(inner[:len(inner)-1]), Pos: text.Pos}, true
	}
	return text, false
}

func (b *designBuilder) calibration() error {
	const mostRegressors = 1000
	regressors := 0
	var described []string
	for _, text := range b.spec.Calibrated {
		name, isCategory := calibrationColumn(text)
		categories, err := b.codes([]schema.Text{name}, "calibration variable")
		if err != nil {
			return err
		}
		variable := survey.Variable{Categories: categories.Codes, Levels: categories.Count}
		totals := words.Count(categories.Count, "category|categories")
		if column, _ := b.Column(name.Value); !isCategory && !column.IsText() && len(column.Labels) == 0 {
			rows := b.Offenders(func(row int) bool { return b.hasWeight(row) && math.IsInf(column.Numbers[row], 0) }, nil)
			if rows != "" {
				return name.Pos.Errorf("the calibration variable %q is infinite on %s", name.Value, rows).
					WithHint("correct the file")
			}
			variable = survey.Variable{Numbers: column.Numbers, Levels: 1}
			totals = "the sum of its numbers"
		}
		regressors += variable.Levels
		if regressors > mostRegressors {
			return name.Pos.Errorf("with %q the calibration has %d totals, and the limit is %d",
				name.Value, regressors, mostRegressors).
				WithHint("a text or labelled column gives a total for each of its values; check that it is a category")
		}
		b.layout.Calibration = append(b.layout.Calibration, variable)
		described = append(described, name.Value+" ("+totals+")")
	}
	if regressors > 0 {
		b.wave.Remarks = note.Join(b.wave.Remarks, note.Calibrated.With(strings.Join(described, ", ")))
	}
	return nil
}
