package wave

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/data/source"
	"povpipe/internal/data/source/decode"
	"povpipe/schema"
)

// warnOfNames looks at the files that a source's {wave} finds, and at those that it nearly finds.
// A wave that the spec lists by name is meant.
func (c *Planner) warnOfNames(name string, spec schema.Source, levels []Level) {
	if len(levels) == 0 || !strings.Contains(spec.Path.Value, wavePlaceholder) {
		return
	}
	about := "source " + name
	labels := map[string]bool{}
	for _, level := range levels {
		labels[level.Label] = true
	}
	for _, level := range levels {
		if _, isListed := spec.Waves.Get(level.Label); isListed {
			continue
		}
		file := portableName(spec.Path, level.Label)
		original, isCopy := source.OriginalOf(level.Label)
		original = source.Stem(original)
		first, isVersion := source.FirstVersionOf(level.Label)
		switch {
		case original != level.Label && labels[original]:
			c.warn(about, note.WaveNamedLikeCopy.With(file, original))
		case isCopy || isVersion && labels[first]:
			c.warn(about, note.WaveNamedLikeVersion.With(file, level.Label))
		}
	}
	if pattern, ok := c.locate(spec.Path.Value, spec.Path.Pos); ok {
		if files := nearMatches(pattern, labels); len(files) > 0 {
			c.warn(about, note.FileNearlyMatches.With(decode.SomeOf(files), PortablePath(spec.Path.Value)))
		}
	}
}

// nearMatches lists the files that would give a new wave but for their case, separators, extension or a copy's mark.
// The new label must look like those that were found, or every neighbour of {wave}.csv would count.
func nearMatches(pattern string, labels map[string]bool) (files []string) {
	shapes, known := map[string]bool{}, map[string]bool{}
	for label := range labels {
		if strings.ContainsAny(label, "0123456789") {
			shapes[shapeOf(label)] = true
		}
		known[squeezed(label)] = true
	}
	folder, steps := splitAtWave(pattern)
	quoted := regexp.QuoteMeta(plainName(steps[0]))
	entry := regexp.MustCompile("^" + strings.ReplaceAll(quoted, regexp.QuoteMeta(wavePlaceholder), "(.+)") + "$")
	for _, candidate := range visibleEntries(folder) {
		match := entry.FindStringSubmatch(plainName(candidate))
		if match == nil || known[match[1]] || !shapes[shapeOf(match[1])] || !isSameKind(candidate, steps[0]) {
			continue
		}
		file, ok := followLoosely(folder, candidate, steps[1:], match[1])
		if ok && !isMatched(filepath.Join(folder, file), pattern, labels) {
			files = append(files, file)
		}
	}
	return files
}

// followLoosely goes on from a wave's folder to its file.
func followLoosely(folder, file string, steps []string, label string) (string, bool) {
	for _, step := range steps {
		if step == "" {
			continue
		}
		wanted := strings.ReplaceAll(plainName(step), wavePlaceholder, label)
		entries := visibleEntries(filepath.Join(folder, file))
		at := slices.IndexFunc(entries, func(name string) bool {
			return plainName(name) == wanted && isSameKind(name, step)
		})
		if at < 0 {
			return "", false
		}
		file += "/" + entries[at]
	}
	return file, true
}

// isMatched reports whether a file is that of one of the waves.
func isMatched(file, pattern string, labels map[string]bool) bool {
	for label := range labels {
		if filepath.Clean(strings.ReplaceAll(pattern, wavePlaceholder, label)) == file {
			return true
		}
	}
	return false
}

// isSameKind keeps a folder of documents from passing for a data file of the same name.
func isSameKind(name, wanted string) bool {
	return (source.Stem(name) != name) == (source.Stem(wanted) != wanted)
}

// plainName is what is left of a name without all that people get wrong.
func plainName(name string) string {
	name, _ = source.OriginalOf(source.Stem(strings.TrimSpace(name)))
	if first, _ := source.FirstVersionOf(name); first != "" {
		name = first
	}
	return squeezed(name)
}

var (
	separators = regexp.MustCompile(`[-_.\s]+`)
	digits     = regexp.MustCompile(`\d+`)
)

func squeezed(name string) string { return separators.ReplaceAllString(strings.ToLower(name), "") }

// shapeOf is the same for 2022q4 and 2023Q1.
func shapeOf(label string) string { return digits.ReplaceAllString(squeezed(label), "0") }
