package wave

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"povpipe/internal/base/words"
	"povpipe/internal/data/source"
	"povpipe/schema"
)

// matchingWaves lists the labels for which a path with {wave} names a file.
func (c *Planner) matchingWaves(written schema.Text) []string {
	pattern, ok := c.locate(written.Value, written.Pos)
	if !ok {
		return nil
	}
	folder, steps := splitAtWave(pattern)
	quoted := regexp.QuoteMeta(steps[0])
	entry := regexp.MustCompile("^" + strings.ReplaceAll(quoted, regexp.QuoteMeta(wavePlaceholder), "(.+)") + "$")
	candidates := visibleEntries(folder)
	var labels []string
	for _, candidate := range candidates {
		match := entry.FindStringSubmatch(candidate)
		if match != nil && source.Exists(strings.ReplaceAll(pattern, wavePlaceholder, match[1])) {
			labels = append(labels, match[1])
		}
	}
	if len(labels) == 0 {
		hint := "paths are relative to the spec, and the folder is missing or empty"
		if len(candidates) > 0 {
			shown := candidates[:min(len(candidates), 8)]
			hint = "paths are relative to the spec; the folder has: " + strings.Join(shown, ", ")
		}
		hint = cmp.Or(pathHint(written.Value), hint)
		c.Problems.Add(written.Pos.Errorf("no file matches %s", written.Value).WithHint("%s", hint))
	}
	slices.SortFunc(labels, words.CompareLabels)
	return labels
}

// splitAtWave gives the folder in which waves are looked for, and the names that lead from there to a wave's file.
func splitAtWave(pattern string) (folder string, steps []string) {
	before, _, _ := strings.Cut(pattern, wavePlaceholder)
	folder, _ = filepath.Split(before)
	return folder, strings.Split(pattern[len(folder):], string(filepath.Separator))
}

// visibleEntries passes over hidden files and Office's lock files, which are never waves.
func visibleEntries(folder string) []string {
	return slices.DeleteFunc(source.Entries(folder), func(name string) bool {
		return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$")
	})
}

var (
	bareVariable = regexp.MustCompile(`\$([A-Za-z_]\w*)|%([A-Za-z_]\w+)%`)
	// otherPlaceholder is what other programs would take for the part of a name that varies.
	otherPlaceholder = regexp.MustCompile(`\{+[^{}]*\}+|<\w+>|\[[^\]]+\][+*]?|\*+|\?+|%[sdY]`)
	driveLetter      = regexp.MustCompile(`^[A-Za-z]:[\\/]`)
)

// pathHint gives the remedy for a path that names nothing because it is written as for a shell or another system.
func pathHint(written string) string {
	isWindows := filepath.Separator == '\\'
	mended := written
	var reasons []string
	switch {
	case strings.ContainsFunc(written, unicode.IsControl):
		return `between double quotes a backslash makes \t a tab and \n a new line, so write / between folders`
	case driveLetter.MatchString(written) && !isWindows:
		return "this is a Windows path; give the file's place on this machine, relative to the spec, " +
			"with / and not backslashes between folders"
	case strings.Contains(written, `\`) && !isWindows:
		mended = strings.ReplaceAll(mended, `\`, "/")
		reasons = append(reasons, "folders are separated by a forward slash, not a backslash")
	}
	if rest, isHome := strings.CutPrefix(mended, "~/"); isHome {
		mended = "${HOME}/" + rest
		reasons = append(reasons, "~ is not expanded to the home folder")
	}
	if bareVariable.MatchString(mended) {
		mended = bareVariable.ReplaceAllString(mended, "$${${1}${2}}")
		reasons = append(reasons, "an environment variable is written ${NAME}")
	}
	if replaced := withWavePlaceholder(mended); replaced != mended {
		reasons = append(reasons, "only {wave} stands for the part of a name that varies")
		mended = replaced
	}
	if reasons == nil {
		return ""
	}
	hint := strings.Join(reasons, ", and ") + ": write " + mended
	if strings.HasSuffix(written, "*.parquet") {
		hint += "; if the files are parts of one table, name their folder"
	}
	return hint
}

// withWavePlaceholder puts {wave} in place of other placeholders, and leaves environment variables alone.
func withWavePlaceholder(written string) string {
	var mended strings.Builder
	done := 0
	for _, span := range otherPlaceholder.FindAllStringIndex(written, -1) {
		if !strings.HasSuffix(written[:span[0]], "$") {
			mended.WriteString(written[done:span[0]] + wavePlaceholder)
			done = span[1]
		}
	}
	return mended.String() + written[done:]
}
