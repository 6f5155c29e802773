package schema

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"
)

// maxNodes bounds how far aliases may expand. A long text counts as one value for each bytesPerNode.
const maxNodes, bytesPerNode = 250_000, 128

// decoder fills the spec's types from YAML nodes, collecting every mistake.
type decoder struct {
	document *document
	problems Problems
	visited  int
	inList   bool            // the node at hand is an item of a list
	bangs    map[[2]int]bool // by line and column
}

func (d *decoder) at(node *yaml.Node, key string) Pos {
	return Pos{Line: node.Line, Column: node.Column, Key: key, document: d.document}
}

func (d *decoder) hasRoom() bool {
	const mostKept = 1000
	return len(d.problems) < mostKept
}

func (d *decoder) report(p Problem) {
	if d.hasRoom() {
		d.problems.Add(p)
	}
}

func resolved(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func (d *decoder) decode(node *yaml.Node, into reflect.Value, key string) {
	node = resolved(node)
	d.visited += 1 + (len(node.Value)+len(key))/bytesPerNode
	if d.visited > maxNodes {
		return
	}
	at := d.at(node, key)
	at.takesList, d.inList = d.inList, false
	if !strings.HasPrefix(node.Tag, "!!") || d.bangs[[2]int{at.Line, at.Column}] {
		d.report(at.Errorf("YAML reads a leading ! as a tag").WithHint("put the expression in quotes"))
		return
	}
	if node.Tag == "!!null" {
		d.report(at.Errorf("has no value").WithHint("give it one, or remove the key"))
		return
	}
	if d.unchosen(node, at) {
		return
	}
	switch target := into.Addr().Interface().(type) {
	case anyField:
		d.scalar(node, into, at)
	case anyMap:
		d.orderedMap(node, into, key)
	case *PerWave:
		target.Pos = at
		if node.Kind == yaml.MappingNode {
			d.decode(node, reflect.ValueOf(&target.Waves).Elem(), key)
		} else {
			d.decode(node, reflect.ValueOf(&target.All).Elem(), key)
		}
	case *Pairs:
		d.pairs(node, target, key)
	default:
		if into.Kind() == reflect.Slice {
			d.list(node, into, key)
		} else {
			d.structure(node, into, key)
		}
	}
}

// bareBangs finds each "! x", whose bare tag the YAML parser drops without a trace.
func bareBangs(lines []string) map[[2]int]bool {
	bangs := map[[2]int]bool{}
	for number, line := range lines {
		column := 0
		for offset := range line {
			column++
			if len(bangs) < maxNodes && (strings.HasPrefix(line[offset:], "! ") || strings.HasPrefix(line[offset:], "!\t")) {
				bangs[[2]int{number + 1, column}] = true
			}
		}
	}
	return bangs
}

func (d *decoder) scalar(node *yaml.Node, into reflect.Value, at Pos) {
	if node.Kind != yaml.ScalarNode {
		d.report(at.Errorf("expected one value, not a list or a mapping").WithHint("%s", oneValueHint(node, at.Key)))
		return
	}
	switch target := into.Addr().Interface().(type) {
	case *Text:
		*target = Text{node.Value, at}
		d.refuseCurlyQuotes(node, at)
	case *Flag:
		switch strings.ToLower(node.Value) {
		case "true", "yes":
			*target = Flag{true, at}
		case "false", "no":
			*target = Flag{false, at}
		default:
			d.report(at.Errorf("expected true or false, not %q", node.Value).WithHint("write true or false"))
		}
	case *Number:
		if number, ok := parseNumber(node.Value); ok {
			*target = Number{number, at}
		} else {
			d.report(at.Errorf("expected a number, not %q", node.Value).WithHint("%s", numberHint(at, node.Value)))
		}
	case *Count:
		if whole, err := strconv.Atoi(node.Value); err == nil {
			*target = Count{whole, at}
		} else if number, ok := parseNumber(node.Value); ok && number == math.Trunc(number) && math.Abs(number) < 1<<53 {
			*target = Count{int(number), at}
		} else {
			d.report(at.Errorf("expected a whole number, not %q", node.Value).WithHint("%s", countHint(at, node.Value)))
		}
	}
}

func parseNumber(text string) (float64, bool) {
	number, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return number, err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
}

// list lets one item stand for a list of one.
func (d *decoder) list(node *yaml.Node, into reflect.Value, key string) {
	items := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		items = node.Content
	}
	into.Set(reflect.MakeSlice(into.Type(), 0, len(items)))
	switch into.Interface().(type) {
	case []Number, []Count:
		if d.refuseSplitNumbers(items, key) {
			items = nil
		}
	case []Text:
		d.refuseBareCodes(node, key)
	}
	for i := 0; i < len(items); i++ {
		if whole, used := rejoined(items[i:]); used > 1 {
			problem := d.at(items[i], key).Errorf("the comma of the YAML list splits %s", whole)
			d.report(problem.WithHint("%s", splitCallHint(whole, items[i:i+used])))
			i += used - 1
			continue
		}
		item := reflect.New(into.Type().Elem()).Elem()
		d.inList = true
		d.decode(items[i], item, key)
		if !item.IsZero() {
			into.Set(reflect.Append(into, item))
		}
	}
}

func (d *decoder) pairs(node *yaml.Node, into *Pairs, key string) {
	if node.Kind == yaml.ScalarNode {
		into.Rule = Text{node.Value, d.at(node, key)}
		if _, isNear := nearest(node.Value, pairRules); isNear {
			d.checkChoice(into.Rule, pairRules)
			return
		}
		problem := into.Rule.Pos.Errorf("unknown choice %q", node.Value)
		d.report(problem.WithHint("choose from: %s; or list pairs, as in [[2022, 2023]]", strings.Join(pairRules, ", ")))
		return
	}
	items := node.Content
	if len(items) == 0 || resolved(items[0]).Kind == yaml.ScalarNode {
		items = []*yaml.Node{node}
	}
	for _, item := range items {
		var labels []Text
		d.list(resolved(item), reflect.ValueOf(&labels).Elem(), key)
		if len(labels) != 2 {
			d.report(d.at(item, key).Errorf("a pair has two labels").WithHint("write pairs: [[a, b], [a, c]]"))
			continue
		}
		into.List = append(into.List, [2]Text(labels))
	}
}

func (d *decoder) checkChoice(value Text, choices []string) {
	if value.IsSet() && !slices.Contains(choices, value.Value) {
		d.report(value.Pos.Errorf("unknown choice %q", value.Value).Suggesting(value.Value, choices))
	}
}

type member struct{ key, value *yaml.Node }

// members lists a mapping's keys with its merge keys (<<) applied.
func (d *decoder) members(node *yaml.Node, key string, depth int) []member {
	const deepestMerge = 50
	if node.Kind != yaml.MappingNode {
		d.report(d.at(node, key).Errorf("expected keys and values").WithHint("%s", mappingHint(node, key)))
		return nil
	}
	d.visited += len(node.Content)
	if depth > deepestMerge || d.visited > maxNodes {
		d.visited = maxNodes + 1
		return nil
	}
	var own, inherited []member
	seen := map[string]int{}
	for i := 0; i+1 < len(node.Content); i += 2 {
		name := resolved(node.Content[i])
		value := resolved(node.Content[i+1])
		d.visited += len(name.Value) / bytesPerNode
		if d.visited > maxNodes {
			return nil
		}
		first, repeated := seen[name.Value]
		switch {
		case name.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			for _, parent := range value.Content {
				inherited = append(inherited, d.members(resolved(parent), key, depth+1)...)
			}
		case name.Tag == "!!merge":
			inherited = append(inherited, d.members(value, key, depth+1)...)
		case name.Kind != yaml.ScalarNode || name.Value == "":
			d.report(d.at(name, key).Errorf("a key must be a name"))
		case node.Style == yaml.FlowStyle && value.Tag == "!!null" && d.refuseStrayKey(member{name, value}, own, key):
		case repeated:
			d.report(
				d.at(name, key).
					Errorf("%q is given twice, first on line %d", name.Value, first).
					WithHint("remove or rename one"),
			)
		default:
			seen[name.Value] = name.Line
			own = append(own, member{name, value})
		}
	}
	var all []member
	for _, m := range inherited {
		if _, overridden := seen[m.key.Value]; !overridden {
			seen[m.key.Value] = m.key.Line
			all = append(all, m)
		}
	}
	return append(all, own...)
}

func joinKey(parent, child string) string {
	if parent == "" {
		return child
	}
	return parent + "." + child
}

func (d *decoder) orderedMap(node *yaml.Node, into reflect.Value, key string) {
	into.Set(reflect.MakeSlice(into.Type(), 0, 0))
	members := d.members(node, key, 0)
	if d.refuseUnnamedEntry(members, into.Type().Elem().Field(1).Type, key) {
		return
	}
	for _, m := range members {
		path := joinKey(key, m.key.Value)
		entry := reflect.New(into.Type().Elem()).Elem()
		entry.Field(0).Set(reflect.ValueOf(Text{m.key.Value, d.at(m.key, path)}))
		// A wave that overrides nothing may be left empty.
		if _, isWave := entry.Field(1).Interface().(Data); !isWave || m.value.Tag != "!!null" {
			d.decode(m.value, entry.Field(1), path)
		}
		into.Set(reflect.Append(into, entry))
	}
}

// specKey is a struct field as the spec language sees it.
type specKey struct {
	name string
	reflect.StructField
}

func keysOf(t reflect.Type) []specKey {
	var keys []specKey
	for _, field := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && name != "-" {
			keys = append(keys, specKey{name, field})
		}
	}
	return keys
}

func (d *decoder) structure(node *yaml.Node, into reflect.Value, key string) {
	if pos := into.FieldByName("Pos"); pos.IsValid() {
		pos.Set(reflect.ValueOf(d.at(node, key)))
	}
	keys := keysOf(into.Type())
	var names []string
	for _, k := range keys {
		if k.Tag.Get("shorthand") != "" && node.Kind == yaml.ScalarNode {
			d.decode(node, into.FieldByIndex(k.Index), key)
			return
		}
		names = append(names, k.name)
	}
	given := map[string]bool{}
	for _, m := range d.members(node, key, 0) {
		index := slices.Index(names, m.key.Value)
		if index < 0 && !d.hasRoom() {
			continue
		}
		if index < 0 {
			problem, meant := unknownKey(d.at(m.key, key), m.key.Value, into.Type())
			d.report(problem)
			given[meant] = true
			continue
		}
		given[m.key.Value] = true
		field := into.FieldByIndex(keys[index].Index)
		d.decode(m.value, field, joinKey(key, m.key.Value))
		if choices := keys[index].Tag.Get("enum"); choices != "" {
			d.checkChoices(field.Interface(), strings.Split(choices, ","))
		}
	}
	for _, k := range keys {
		if k.Tag.Get("required") != "" && !given[k.name] && node.Kind == yaml.MappingNode {
			d.report(
				d.at(node, key).Errorf("the key %q is missing", k.name).WithHint("add `%s:`. %s", k.name, k.Tag.Get("doc")),
			)
		}
	}
}

func (d *decoder) checkChoices(value any, choices []string) {
	switch value := value.(type) {
	case Text:
		d.checkChoice(value, choices)
	case []Text:
		for _, item := range value {
			d.checkChoice(item, choices)
		}
	}
}
