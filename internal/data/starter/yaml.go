package starter

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"povpipe/internal/base/formula"
)

var (
	plainScalar = regexp.MustCompile(`^([\pL\d_./]|-\d)([\pL\d_./ ()<+-]*[\pL\d_.)])?$`)
	plainPath   = strings.NewReplacer(wavePlaceholder, "wave")
)

// scalar quotes text unless YAML reads it as it is, even inside brackets.
func scalar(text string) string {
	if plainScalar.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	} else if strings.Contains(text, `"`) && strconv.CanBackquote(text) {
		return "'" + strings.ReplaceAll(text, "'", "''") + "'"
	}
	return strconv.Quote(text)
}

func list(texts []string) string {
	items := make([]string, len(texts))
	for i, text := range texts {
		items[i] = scalar(text)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// reference names a column inside an expression.
func reference(name string) string {
	if node, err := formula.Parse(name); err == nil && node.Kind == formula.Name && node.Text == name {
		return name
	}
	return "col(" + strconv.Quote(name) + ")"
}

// path goes from the spec to a file. An absolute path stays so, unless it leads into the spec's folder.
func (d *draft) path(file string) string {
	folder, _ := filepath.Abs(d.folder)
	absolute, _ := filepath.Abs(file)
	relative, err := filepath.Rel(folder, absolute)
	if err == nil && (!filepath.IsAbs(file) || filepath.IsLocal(relative)) {
		file = relative
	}
	file = filepath.ToSlash(file)
	if plainScalar.MatchString(plainPath.Replace(file)) && !strings.HasPrefix(file, "{") {
		return file
	}
	return scalar(file)
}

func expression(name string) string { return scalar(reference(name)) }

var plainChoice = regexp.MustCompile(`^[\pL\d_./ ()|*-]+$`)

// openChoice writes the form that a spec refuses until one of the options stands in its place.
func openChoice(options []string) string {
	text := "CHOOSE(" + strings.Join(options, " | ") + ")"
	if plainChoice.MatchString(text) {
		return text
	}
	return scalar(text)
}
