package starter

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/data/profile"
)

const wavePlaceholder = "{wave}"

// series is one file, or the waves of one table.
type series struct {
	files   []*profile.File
	labels  []string // by file; none for one file
	pattern string   // the one path, or a path with {wave} that matches just these files; else empty
}

var (
	digits = regexp.MustCompile(`\d+`)
	token  = regexp.MustCompile(`(?s)\d+|\pL+|.`)
)

// seriesOf puts together the files that have much the same columns, and rows of the same kind.
func seriesOf(links *linker, files []*profile.File) (all []*series) {
	slices.SortStableFunc(files, func(a, b *profile.File) int { return words.CompareLabels(a.Path, b.Path) })
	for _, file := range files {
		place := slices.IndexFunc(all, func(s *series) bool {
			return areWaves(s.last(), file) && !slices.ContainsFunc(s.files, func(wave *profile.File) bool {
				return links.nests(wave, file)
			})
		})
		if place < 0 {
			place = len(all)
			all = append(all, &series{})
		}
		all[place].files = append(all[place].files, file)
	}
	for _, s := range all {
		s.name()
	}
	return all
}

// areWaves asks less of the columns, the more the paths differ only in a number.
func areWaves(a, b *profile.File) bool {
	names := map[string]bool{}
	for _, c := range a.Columns {
		names[strings.ToLower(c.Name)] = true
	}
	shared := 0
	for _, c := range b.Columns {
		if names[strings.ToLower(c.Name)] {
			shared++
		}
	}
	likeness := float64(shared) / float64(len(a.Columns)+len(b.Columns)-shared)
	sameStem := digits.ReplaceAllString(a.Path, "00") == digits.ReplaceAllString(b.Path, "00")
	sameNumbers := slices.Equal(digits.FindAllString(a.Path, -1), digits.FindAllString(b.Path, -1))
	bothHaveWelfare := welfareRole.best(a) != nil && welfareRole.best(b) != nil
	return likeness >= 0.8 || likeness >= 0.5 && !sameNumbers || sameStem && bothHaveWelfare
}

// name finds the waves' labels in what tells their paths apart.
func (s *series) name() {
	if len(s.files) == 1 {
		s.pattern = s.files[0].Path
		return
	}
	paths := make([][]string, len(s.files))
	for i, file := range s.files {
		paths[i] = token.FindAllString(filepath.ToSlash(file.Path), -1)
	}
	before, after := sharedEnds(paths)
	for _, label := range []func(middle []string) string{firstToken, firstNumber, func(middle []string) string {
		return strings.Join(middle, "")
	}} {
		var labels, patterns []string
		for _, path := range paths {
			middle := path[before : len(path)-after]
			labels = append(labels, label(middle))
			patterns = append(patterns, withPlaceholder(path, before, len(path)-after, label(middle)))
		}
		if slices.ContainsFunc(labels, isNoLabel) ||
			len(slices.Compact(slices.Sorted(slices.Values(labels)))) < len(labels) {
			continue
		}
		if len(slices.Compact(patterns)) == 1 && !strings.Contains(strings.Join(labels, ""), "/") {
			s.labels = labels
			if len(Matching(patterns[0])) <= len(s.files) {
				s.pattern = patterns[0]
			}
			return
		} else if s.labels == nil || digits.MatchString(labels[0]) && !digits.MatchString(s.labels[0]) {
			s.labels = labels
		}
	}
	if s.labels == nil {
		for _, file := range s.files {
			s.labels = append(s.labels, filepath.ToSlash(file.Path))
		}
	}
}

var wordToWord = regexp.MustCompile(`^[\pL\d](.*[\pL\d])?$`)

func isNoLabel(text string) bool { return !wordToWord.MatchString(text) }

// sharedEnds counts the tokens with which all paths start, and end.
func sharedEnds(paths [][]string) (before, after int) {
	shared := func(at func(path []string) string) bool {
		return !slices.ContainsFunc(paths, func(path []string) bool {
			return before+after+1 >= len(path) || at(path) != at(paths[0])
		})
	}
	for shared(func(path []string) string { return path[before] }) {
		before++
	}
	for shared(func(path []string) string { return path[len(path)-1-after] }) {
		after++
	}
	return before, after
}

func firstToken(tokens []string) string { return tokens[0] }

func firstNumber(tokens []string) string { return digits.FindString(strings.Join(tokens, " ")) }

// withPlaceholder puts {wave} for the label wherever it stands between two tokens of the path.
func withPlaceholder(path []string, from, to int, label string) string {
	if strings.Join(path[from:to], "") == label {
		return strings.Join(path[:from], "") + wavePlaceholder + strings.Join(path[to:], "")
	}
	replaced := slices.Clone(path)
	for i := from; i < to; i++ {
		if replaced[i] == label {
			replaced[i] = wavePlaceholder
		}
	}
	return strings.Join(replaced, "")
}

// Matching lists the files on disk that a path with {wave} could name.
func Matching(pattern string) []string {
	literal := strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]", wavePlaceholder, "*")
	matches, _ := filepath.Glob(literal.Replace(filepath.FromSlash(pattern)))
	return matches
}

// last is the latest wave, whose columns are guessed from.
func (s *series) last() *profile.File { return s.files[len(s.files)-1] }

// candidates lists the columns that could play a role in every wave.
func (s *series) candidates(r *role) []*profile.Column {
	return filter(r.candidates(s.last()), func(c *profile.Column) bool { return s.always(c.Name, r.fits) })
}

// always is true if every wave has the column, with values that fit.
func (s *series) always(name string, fits func(c *profile.Column, rows int) bool) bool {
	return !slices.ContainsFunc(s.files, func(file *profile.File) bool {
		c := file.Column(name)
		return c == nil || c.IsNested || !fits(c, file.Rows)
	})
}

// paths lists the files for a message.
func (s *series) paths() string {
	var paths []string
	for _, file := range s.files {
		paths = append(paths, file.Path)
	}
	return strings.Join(paths, ", ")
}
