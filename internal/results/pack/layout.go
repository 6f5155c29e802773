package pack

import (
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"povpipe/schema"
	"povpipe/stages"
)

// layout is where things go in a package. All but root are relative to root.
type layout struct {
	root, spec, results string
	data                []string // for each input
	variables           []string // NAME=value settings that lead the spec's ${NAME} to the data
}

var variable = regexp.MustCompile(`\$\{([^}]*)\}`)

// layOut leaves the spec as it is, and puts the data where its paths will find it.
func layOut(contents Contents) (l layout, err error) {
	name := filepath.Base(contents.SpecPath)
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	depth := 0
	for _, input := range contents.Inputs {
		if strings.HasPrefix(input.Name, stages.ElidedFolder) {
			return l, schema.Problem{
				Message: contents.SpecPath + " reads " + input.Path + " by an absolute path, which no other machine has",
				Hint: "make the path relative to the spec, or start it with an environment variable, as in ${DATA}/" + path.Base(
					input.Name,
				),
			}
		}
		// The variable's own name stands in for its value.
		relative := path.Clean(variable.ReplaceAllStringFunc(input.Name, func(reference string) string {
			name := reference[2 : len(reference)-1]
			if setting := name + "=" + name; !slices.Contains(l.variables, setting) {
				l.variables = append(l.variables, setting)
			}
			return name
		}))
		l.data = append(l.data, relative)
		depth = max(depth, strings.Count("/"+strings.ReplaceAll(relative, "/", "//"), "/../"))
	}
	// A spec that reaches up for its data goes as many folders down.
	home := strings.Repeat("analysis/", depth)
	for i := range l.data {
		l.data[i] = path.Join(home, l.data[i])
	}
	l.root = stem + "-replication"
	l.spec = home + name
	l.results = home + "results/" + stem
	return l, nil
}
