package stages

import (
	"context"
	"math"
	"slices"

	"povpipe/engine"
	"povpipe/internal/base/words"
	"povpipe/internal/stats/survey"
	"povpipe/schema"
)

// distribution is one welfare variable in one wave, while the spec is compiled.
type distribution struct {
	welfare string
	*wavePlan
}

// wavesOf lists the distributions of a welfare variable. It is empty if its source is unusable, which has been reported.
func (c *compiler) wavesOf(welfare string) []distribution {
	spec, _ := c.spec.Welfare.Get(welfare)
	name := spec.Source.Value
	if !spec.Source.IsSet() && len(c.spec.Sources) == 1 {
		name = c.spec.Sources[0].Key.Value
	}
	var all []distribution
	for _, w := range c.sources[name] {
		all = append(all, distribution{welfare, w})
	}
	return all
}

func (c *compiler) welfare(name string, spec schema.Welfare) {
	_, known := c.sources[spec.Source.Value]
	switch sources := c.spec.Sources.Keys(); {
	case len(sources) == 0:
		c.problems.Add(spec.Pos.Errorf("no source is declared").WithHint("add `sources` with the data file"))
	case spec.Source.IsSet() && !known:
		c.problems.Add(spec.Source.Pos.Errorf("unknown source %q", spec.Source.Value).Suggesting(spec.Source.Value, sources))
	case !spec.Source.IsSet() && len(sources) > 1:
		c.problems.Add(spec.Pos.Errorf("several sources are declared, so `source` must say which").Suggesting("", sources))
	}
	if spec.Floor.IsSet() && spec.Ceiling.IsSet() && spec.Floor.Value > spec.Ceiling.Value {
		c.problems.Add(spec.Floor.Pos.Errorf("the floor is above the ceiling").WithHint("swap them"))
	}
	for _, deflator := range spec.Deflator.Waves {
		if number, ok := constantValue(deflator.Value.Value); ok && !(number > 0) {
			c.problems.Add(deflator.Value.Pos.Errorf("a deflator must be a positive number").WithHint("give the wave's price level, such as 0.97"))
		}
	}
	waves := c.wavesOf(name)
	if len(waves) == 0 {
		for _, expression := range []schema.Text{spec.Value, spec.Scale, spec.Persons, spec.Deflator.All} {
			c.needExpression(unreadableWave(), expression)
		}
	}
	for _, d := range waves {
		c.Targets = append(c.Targets, engine.AddKept(c.Graph, stageName("samples", name, d.label), describeSample{}, c.population(d, schema.Text{})))
	}
}

// population adds the stage that sorts a distribution, in units of a column of lines if one is set.
func (c *compiler) population(d distribution, lineColumn schema.Text) *engine.Stage {
	name := stageName("welfare", d.welfare, d.label, tagged("over", lineColumn.Value))
	if known := c.Graph.Find(name); known != nil {
		return known
	}
	spec, _ := c.spec.Welfare.Get(d.welfare)
	deflator, ok := spec.Deflator.In(d.label)
	if !ok {
		c.problems.Add(spec.Deflator.Pos.Errorf("there is no deflator for the wave %q of %s", d.label, d.file.name).WithHint("add the wave to this map"))
	}
	for _, expression := range []schema.Text{spec.Value, spec.Scale, deflator, spec.Persons} {
		c.needExpression(d.wavePlan, expression)
	}
	c.needColumn(d.wavePlan, lineColumn)
	spec.Label, spec.Source, spec.Deflator = schema.Text{}, schema.Text{}, schema.PerWave{}
	return engine.Add(c.Graph, name, buildPopulation{Name: d.welfare, Spec: spec, Deflator: deflator, LineColumn: lineColumn, Density: c.density}, d.stage)
}

// population is everyone under study, in order of one welfare variable.
type population struct {
	survey.Domain
	row      schema.SampleRow
	warnings []schema.WarningRow
	caution  string // a note for every result on it
}

type buildPopulation struct {
	Name       string
	Spec       schema.Welfare
	Deflator   schema.Text
	LineColumn schema.Text
	Density    survey.Density
}

// welfareRows is each row's welfare and analysis weight, while the rules are applied. Weight 0 is outside the domain.
type welfareRows struct {
	*wave
	value, people   []float64
	persons         []float64 // nil if each row stands for one
	row             schema.SampleRow
	notes, warnings []string
}

func (b buildPopulation) Run(ctx context.Context, inputs []any) (*population, error) {
	w := inputs[0].(*wave)
	r := &welfareRows{wave: w, warnings: w.misspellings(b.Spec.Value, b.Spec.Scale, b.Deflator, b.Spec.Persons)}
	for _, step := range []func(*welfareRows) error{b.countPeople, b.compute, b.dropMissing, b.warnOfLabels, b.warnOfPersons, b.treatNegatives, b.censor} {
		if err := step(r); err != nil {
			return nil, blame(ctx, b.Spec.Pos, err)
		}
	}
	p := &population{}
	if b.LineColumn.IsSet() {
		var err error
		if p.caution, err = b.divideByLine(r); err != nil {
			return nil, err
		}
	}
	for _, l := range w.layers {
		p.Domain = append(p.Domain, survey.NewSample(l.design, b.Density, inLayer(l, r.value), inLayer(l, r.people)))
		r.row.Population += p.Domain[len(p.Domain)-1].Total / float64(len(w.layers))
	}
	if p.IsEmpty() {
		return nil, b.Spec.Value.Pos.Errorf("no row of %s has both weight and welfare", about(w.File, w.label)).WithHint("check the columns for missing values; povpipe inspect counts them")
	}
	design := p.Design()
	p.row = r.row
	p.row.Welfare, p.row.Wave, p.row.Rows, p.row.RowsUsed = b.Name, w.label, len(design.Weight), p.Len()
	p.row.Strata, p.row.Clusters, p.row.DF = design.Strata(), design.Units(), design.DF()
	p.row.Note = words.Notes(slices.Concat(w.notes, w.warnings, r.notes, r.warnings)...)
	p.warnings = slices.Concat(warningsAbout(about("source "+w.source, w.label), w.warnings...), warningsAbout(about("welfare "+b.Name, w.label), append(r.warnings, p.caution)...))
	return p, nil
}

func warningsAbout(subject string, notes ...string) []schema.WarningRow {
	var rows []schema.WarningRow
	for _, note := range notes {
		if note != "" {
			rows = append(rows, schema.WarningRow{About: subject, Note: note})
		}
	}
	return rows
}

func (b buildPopulation) countPeople(r *welfareRows) error {
	r.people = slices.Clone(r.weight)
	for row, excluded := range r.excluded {
		if excluded {
			r.people[row] = 0
		}
	}
	if !b.Spec.Persons.IsSet() {
		return nil
	}
	persons, err := r.numbers(b.Spec.Persons)
	if err != nil {
		return err
	}
	r.persons = persons
	unusual := false
	for row, count := range persons {
		if r.people[row] > 0 {
			r.people[row] *= count
			unusual = unusual || !(count > 0 && count <= math.MaxFloat64)
		}
	}
	if !unusual {
		return nil
	}
	if rows := r.Offenders(func(row int) bool { return r.people[row] < 0 || math.IsInf(r.people[row], 0) }, showing(persons)); rows != "" {
		return b.Spec.Persons.Pos.Errorf("%s is negative or infinite on %s", b.Spec.Persons.Value, rows).WithHint(correctOrRecode)
	}
	r.notes = append(r.notes, counted(r.count(func(row int) bool { return r.inPopulation(row) && persons[row] == 0 }), "persons is zero on %s"))
	return nil
}

const correctOrRecode = "correct the file, list the code under the source's `missing`, or leave the rows out with `where`"

func (b buildPopulation) compute(r *welfareRows) (err error) {
	if r.value, err = r.numbers(b.Spec.Value); err != nil {
		return err
	}
	for _, divisor := range []schema.Text{b.Spec.Scale, b.Deflator} {
		if !divisor.IsSet() {
			continue
		}
		values, err := r.numbers(divisor)
		if err != nil {
			return err
		}
		if err := r.divide(values, divisor); err != nil {
			return err
		}
	}
	return nil
}

func (r *welfareRows) divide(by []float64, text schema.Text) error {
	if rows := r.Offenders(func(row int) bool { return r.people[row] > 0 && (by[row] <= 0 || math.IsInf(by[row], 0)) }, showing(by)); rows != "" {
		return text.Pos.Errorf("%s is zero, negative or infinite on %s", text.Value, rows).WithHint(correctOrRecode)
	}
	quotient := make([]float64, len(by))
	for row := range quotient {
		quotient[row] = r.value[row] / by[row]
	}
	r.value = quotient
	return nil
}

// drop takes rows out of the domain, and counts them.
func (r *welfareRows) drop(fails func(row int) bool) int {
	count := r.count(fails)
	for row := range r.people {
		if fails(row) {
			r.people[row] = 0
		}
	}
	return count
}

func (b buildPopulation) dropMissing(r *welfareRows) error {
	// One sum shows whether any row needs a closer look.
	var sum float64
	for row, people := range r.people {
		sum += people + r.value[row]
	}
	if !math.IsNaN(sum) && !math.IsInf(sum, 0) {
		return nil
	}
	if rows := r.Offenders(func(row int) bool { return r.people[row] > 0 && math.IsInf(r.value[row], 0) }, nil); rows != "" {
		return b.Spec.Value.Pos.Errorf("%s is infinite on %s", b.Spec.Value.Value, rows).WithHint("look for a division by zero, or %s", correctOrRecode)
	}
	missing := func(row int) bool { return math.IsNaN(r.people[row]) || r.people[row] > 0 && math.IsNaN(r.value[row]) }
	if b.Spec.Missing.Value == "error" {
		if rows := r.Offenders(missing, nil); rows != "" {
			return b.Spec.Missing.Pos.Errorf("welfare (%s) is missing on %s", b.Spec.Value.Value, rows).WithHint("correct the file, or write `missing: drop`")
		}
	}
	r.row.RowsMissing = r.drop(missing)
	r.warnings = append(r.warnings, counted(r.row.RowsMissing, "left out %s where welfare is missing"))
	return nil
}

func (b buildPopulation) treatNegatives(r *welfareRows) error {
	if !slices.ContainsFunc(r.value, func(y float64) bool { return y < 0 }) {
		return nil
	}
	negative := func(row int) bool { return r.people[row] > 0 && r.value[row] < 0 }
	r.row.RowsNegative = r.count(negative)
	switch rule := b.Spec.Negatives; {
	case r.row.RowsNegative == 0:
	case rule.Value == "error":
		return rule.Pos.Errorf("welfare (%s) is negative on %s", b.Spec.Value.Value, r.Offenders(negative, showing(r.value))).WithHint("correct the file, or choose keep, zero or drop")
	case rule.Value == "drop":
		r.notes = append(r.notes, counted(r.drop(negative), "left out %s where welfare is negative"))
	case rule.Value == "zero":
		r.notes = append(r.notes, counted(r.clamp(0, math.Inf(1)), "negative welfare was set to zero on %s"))
	case !b.Spec.Floor.IsSet() || b.Spec.Floor.Value < 0:
		r.warnings = append(r.warnings, counted(r.row.RowsNegative, "welfare is negative on %s and is kept, so gaps and the Gini index can pass 1 (see the key negatives)"))
	}
	return nil
}

func (r *welfareRows) clamp(low, high float64) (changed int) {
	changed = r.count(func(row int) bool { return r.people[row] > 0 && (r.value[row] < low || r.value[row] > high) })
	clamped := make([]float64, len(r.value))
	for row, y := range r.value {
		clamped[row] = min(max(y, low), high)
	}
	r.value = clamped
	return changed
}

func (b buildPopulation) censor(r *welfareRows) error {
	if b.Spec.Floor.IsSet() {
		r.notes = append(r.notes, counted(r.clamp(b.Spec.Floor.Value, math.Inf(1)), "raised %s to the floor"))
	}
	if b.Spec.Ceiling.IsSet() {
		r.notes = append(r.notes, counted(r.clamp(math.Inf(-1), b.Spec.Ceiling.Value), "lowered %s to the ceiling"))
	}
	return nil
}

func (b buildPopulation) divideByLine(r *welfareRows) (caution string, err error) {
	lines, err := numberColumn(r.Frame, b.LineColumn)
	if err != nil {
		return "", err
	}
	missing := func(row int) bool { return r.people[row] > 0 && math.IsNaN(lines[row]) }
	if rows := r.Offenders(missing, nil); rows != "" && b.Spec.Missing.Value == "error" {
		return "", b.LineColumn.Pos.Errorf("the line %q is missing on %s", b.LineColumn.Value, rows).WithHint("correct the file, or write `missing: drop` for the welfare")
	}
	if dropped := r.drop(missing); dropped > 0 {
		caution = "left out " + words.Count(dropped, "row") + " where the line " + b.LineColumn.Value + " is missing"
	}
	return caution, r.divide(lines, b.LineColumn)
}

// describeSample gives a distribution's row of the samples table.
type describeSample struct{}

func (describeSample) Run(_ context.Context, inputs []any) (*schema.Tables, error) {
	p := inputs[0].(*population)
	return &schema.Tables{Samples: []schema.SampleRow{p.row}, Warnings: p.warnings}, nil
}
