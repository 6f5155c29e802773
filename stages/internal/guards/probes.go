package guards

import (
	"fmt"
	"slices"
	"strings"

	"povpipe/internal/base/formula"
	"povpipe/internal/data/frame"
	"povpipe/schema"
	"povpipe/stages/internal/dag"
	"povpipe/stages/internal/wave"
)

// probes lists the places where one wave's codes decide something.
func (u *uses) probes(w *wave.Plan, source schema.Source) []probe {
	data := source.InWave(w.Label)
	p := &prober{wave: w, derive: data.Derive, missing: data.Missing, waveColumn: source.Wave.Value}
	for _, column := range u.groups {
		p.addGroup(column)
	}
	for i, derived := range data.Derive {
		p.addTests(derived.Key.Value, derived.Value, false, p.before(i))
	}
	afterAll := p.before(len(data.Derive))
	for _, text := range append([]schema.Text{data.Where}, u.conditions...) {
		p.addTests("", text, true, afterAll)
	}
	for _, text := range u.amounts {
		p.addTests("", text, false, afterAll)
	}
	if files := w.Files(); len(files) == len(data.Join)+1 {
		for i, join := range data.Join {
			p.addJoin(join, files[i+1])
		}
	}
	return p.probes
}

// prober collects the probes of one wave.
type prober struct {
	wave       *wave.Plan
	derive     schema.Map[schema.Text]
	missing    schema.Map[[]schema.Text]
	waveColumn string
	probes     []probe
}

// finder says where an expression finds a column, and has it read. It gives no file for a column of the wave.
type finder func(column string) (file dag.Ref[frame.Frame], ok bool)

// before finds columns as the derived column at some place does. One that is replaced later is only left in its file.
func (p *prober) before(place int) finder {
	return func(column string) (file dag.Ref[frame.Frame], ok bool) {
		if placeOf(column, p.derive[place:]) < 0 {
			return file, p.wave.Has(column)
		}
		for _, f := range p.wave.Files() {
			if placeOf(column, p.derive[:place]) < 0 && f.Has(column) {
				return f.File(), true
			}
		}
		return file, false
	}
}

func placeOf(column string, derive schema.Map[schema.Text]) int {
	return slices.IndexFunc(derive.Keys(), func(name string) bool { return strings.EqualFold(name, column) })
}

func (p *prober) add(found probe, find finder) {
	var ok bool
	found.File, ok = find(found.Column)
	if !ok || slices.ContainsFunc(p.probes, func(other probe) bool { return other.Use == found.Use }) {
		return
	}
	for _, missing := range p.missing {
		if strings.EqualFold(missing.Key.Value, found.Column) {
			found.Missing = schema.Values(missing.Value)
		}
	}
	p.probes = append(p.probes, found)
}

// addGroup follows a group that is recoded from one column back to that column's labels.
func (p *prober) addGroup(column string) {
	group := probe{Use: strings.ToLower("groups of " + column), Column: column, IsGroup: true}
	place := placeOf(column, p.derive)
	var rule *formula.Node
	if place >= 0 {
		rule = parsed(p.derive[place].Value)
	}
	from := onlyColumn(rule)
	if from == "" || rule.Kind == formula.Name {
		p.add(group, p.before(len(p.derive)))
		return
	}
	// The "Yes" of one column says nothing of the "Yes" of another.
	if !strings.EqualFold(from, column) {
		group.Use += strings.ToLower(" from " + from)
	}
	group.Column = from
	group.Rule = rule
	p.add(group, p.before(place))
}

func (p *prober) addJoin(join schema.Join, file *wave.Plan) {
	find := func(column string) (dag.Ref[frame.Frame], bool) { return file.File(), file.Has(column) }
	p.addTests("join", join.Where, true, find)
	for _, entry := range join.Derive {
		p.addTests(entry.Key.Value, entry.Value, false, find)
	}
	for _, entry := range join.Aggregate {
		if aggregate, err := frame.ParseAggregate(entry.Value.Value); err == nil {
			for i, operand := range aggregate.Operands() {
				p.addTestsIn(operand, fmt.Sprintf("%s: %s, part %d", entry.Key.Value, entry.Value.Value, i), false, find)
			}
		}
	}
}

// addTests takes the name of the column that an expression gives, if it gives one.
func (p *prober) addTests(name string, text schema.Text, isCondition bool, find finder) {
	if root := parsed(text); root != nil {
		p.addTestsIn(root, name+": "+text.Value, isCondition, find)
	}
}

// addTestsIn passes over an expression that names the wave, which may allow for each wave's codes.
func (p *prober) addTestsIn(root *formula.Node, text string, isCondition bool, find finder) {
	columns := columnsIn(root)
	if slices.Contains(columns, "wave") ||
		slices.Contains(columns, strings.ToLower(p.waveColumn)) {
		return
	}
	for i, test := range testsIn(root, isCondition) {
		p.add(probe{Use: fmt.Sprintf("test %d of %s", i, text), Column: onlyColumn(test), Rule: test}, find)
	}
}
