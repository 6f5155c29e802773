package schema

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
)

// This file has the remedies for a key that is not known where it stands.

// foreignKeys has what Stata and R call our keys.
var foreignKeys = map[string]string{
	"psu": "cluster", "ids": "cluster", "pw": "weight", "wt": "weight", "aweight": "weight", "stratum": "strata",
	"singleunit": "lonely", "if": "where", "subset": "where", "subpop": "where", "filter": "where", "keep": "where",
	"over": "by", "group": "by", "group_by": "by", "bysort": "by", "file": "path", "using": "path",
	"gen": "derive", "generate": "derive", "mutate": "derive", "merge": "join", "on": "key", "sep": "delimiter",
	"na": "missing", "mvdecode": "missing", "reps": "draws", "variable": "value", "var": "value", "cpi": "deflator",
	"data": "sources", "pline": "lines", "poverty_line": "lines",
}

func namesOfKeys(t reflect.Type) (names []string) {
	for _, k := range keysOf(t) {
		names = append(names, k.name)
	}
	return names
}

// unknownKey describes a key that a struct lacks, and gives the one that was meant, if it can tell.
func unknownKey(at Pos, name string, owner reflect.Type) (problem Problem, meant string) {
	problem = at.Errorf("unknown key %q", name)
	names := namesOfKeys(owner)
	if ours := foreignKeys[strings.ToLower(name)]; slices.Contains(names, ours) {
		return problem.WithHint("did you mean %q?", ours), ours
	}
	if _, isWave := parseNumber(name); isWave && owner == reflect.TypeFor[Line]() {
		return problem.WithHint("put the waves under `value`, as in {value: {%s: 1500}}", name), "value"
	}
	meant, isNear := nearest(name, names)
	if places := placesOf(name, owner, ""); len(places) > 0 && !isNear {
		return problem.WithHint("it belongs under `%s`", places[0]), ""
	}
	if places := placesOf(name, reflect.TypeFor[Spec](), ""); len(places) > 0 && !isNear {
		where := cmp.Or(places[0], "no other key, at the start of its line")
		return problem.WithHint("it belongs under %s; here, choose from: %s", where, strings.Join(names, ", ")), ""
	}
	return problem.Suggesting(name, names), meant
}

// placesOf lists the paths below a type at which a key is known, a parent before its children.
func placesOf(name string, t reflect.Type, path string) (places []string) {
	if _, isMap := reflect.Zero(t).Interface().(anyMap); isMap {
		return placesOf(name, t.Elem().Field(1).Type, path+".NAME")
	}
	if t.Kind() == reflect.Slice {
		return placesOf(name, t.Elem(), path)
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	if slices.Contains(namesOfKeys(t), name) {
		places = append(places, path)
	}
	for _, k := range keysOf(t) {
		places = append(places, placesOf(name, k.Type, joinKey(path, k.name))...)
	}
	return places
}
