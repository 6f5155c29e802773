package record

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"

	"povpipe/schema"
)

// Causes is what differs between the things that two sets of results were made from.
type Causes struct {
	Data    []string // each names a file and what became of it
	Spec    []string // each names a key and what became of it
	Version string   // empty if it is the same
}

// CausesBetween compares two manifests.
func CausesBetween(old, now *schema.Manifest) (c Causes) {
	before := sumsByName(old.Inputs)
	after := sumsByName(now.Inputs)
	for _, name := range keysOfEither(before, after) {
		if before[name] != after[name] {
			c.Data = append(c.Data, name+" "+fate(before[name] != "", after[name] != ""))
		}
	}
	var oldSpec, newSpec any
	json.Unmarshal(old.Spec, &oldSpec)
	json.Unmarshal(now.Spec, &newSpec)
	c.Spec = keysThatDiffer("", oldSpec, newSpec)
	if len(c.Spec) == 0 && compact(old.Spec) != compact(now.Spec) {
		c.Spec = []string{"its keys are in another order"}
	}
	if old.Povpipe != now.Povpipe {
		c.Version = old.Povpipe + " -> " + now.Povpipe
	}
	return c
}

// compact is a JSON text's tokens, whatever its layout and escapes.
func compact(text []byte) string {
	var tokens []any
	for decoder := json.NewDecoder(strings.NewReader(string(text))); ; {
		token, err := decoder.Token()
		if err != nil {
			all, _ := json.Marshal(tokens)
			return string(all)
		}
		tokens = append(tokens, token)
	}
}

// Any reports whether anything differs.
func (c Causes) Any() bool { return len(c.Data)+len(c.Spec) > 0 || c.Version != "" }

func keysThatDiffer(path string, old, now any) (changes []string) {
	before, wasMap := old.(map[string]any)
	after, isMap := now.(map[string]any)
	if !wasMap || !isMap {
		if reflect.DeepEqual(old, now) {
			return nil
		}
		return []string{strings.TrimPrefix(path, ".") + " " + fate(old != nil, now != nil)}
	}
	for _, key := range keysOfEither(before, after) {
		changes = append(changes, keysThatDiffer(path+"."+key, before[key], after[key])...)
	}
	return changes
}

func keysOfEither[T any](a, b map[string]T) []string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	return slices.Compact(keys)
}

func fate(was, is bool) string {
	switch {
	case !was:
		return "is new"
	case !is:
		return "is gone"
	}
	return "changed"
}
