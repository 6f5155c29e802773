package source

import (
	"path"
	"regexp"
	"slices"
	"strings"
)

// The marks that browsers, file managers and people add to a name, in several languages.
const (
	copyWord = `(?:copy|copia|cópia|copie|kopie|kopia|копия|副本|コピー|` +
		`backup|bak|bkp|old|orig|original|tmp|temp|respaldo|duplicate)`
	versionWord = `(?:v\d+|rev|revised|final|new|fixed|corrected|updated|clean|draft|nuevo|novo|corregido)`
	markGap     = `[-_ .]`
)

var (
	copyMark = regexp.MustCompile(`(?i)(?:` + markGap + `*\(\d{1,2}\)|` + markGap + `*\([^()]*` + copyWord + `[^()]*\)|` +
		markGap + `+` + copyWord + `(?:` + markGap + `*\d+)?|~)+$|^(?:copy of|copia de|cópia de|copie de|kopie von) `)
	versionMark = regexp.MustCompile(`(?i)(?:` + markGap + `*` + versionWord + `\d*| \d)+$`)
	copyFolder  = regexp.MustCompile(`(?i)^` + copyWord + `s?$`)
)

// OriginalOf takes a mark such as " (1)", " - Copy" or "_old" off a name that has no extension.
func OriginalOf(name string) (original string, isCopy bool) {
	original = copyMark.ReplaceAllString(name, "")
	return original, original != name
}

// FirstVersionOf takes a mark such as "_v2" or "_final" off a name that has no extension.
func FirstVersionOf(name string) (first string, isVersion bool) {
	first = versionMark.ReplaceAllString(name, "")
	return first, first != name
}

// Stem is a name without the extensions of data files and archives: hh.csv.gz gives hh.
func Stem(name string) string {
	others := []string{".zip", ".xls", ".xlsm", ".ods", ".pq", ".parq", ".pqt", ".rds", ".rda", ".sas7bdat", ".dbf"}
	for {
		extension := path.Ext(name)
		lower := strings.ToLower(extension)
		if !slices.Contains(dataExtensions, lower) && !slices.Contains(others, lower) {
			return name
		}
		name = strings.TrimSuffix(name, extension)
	}
}
