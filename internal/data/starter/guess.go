package starter

import (
	"context"
	"slices"

	"povpipe/internal/data/profile"
	"povpipe/internal/data/source"
)

// Guess is what a first spec is written from.
type Guess struct {
	options source.Options
	main    *series
	joins   []*join
	unused  []*series

	columns []*profile.Column // of the last wave: the main table's, then those that are joined row for row
	owners  map[*profile.Column]*series
	sample  *sample

	picks  map[*role]*pick
	taken  map[string]bool    // names in lower case that have a role
	doubts map[string]*choice // by the spec's key

	households *grouping // nil unless the rows are persons
	ownRows    *join     // the main table joined to itself, for sums over each household
	derived    []formulaEntry
	missing    []codesOf
	sizeCodes  []string // values of the size that no household could have
	replicates *replicates
	children   string // the aggregate that counts them
	scale      setting
	noPersons  string // why a row is not weighted by its household's size, if so
}

// formulaEntry is a new column and its expression.
type formulaEntry struct{ name, formula string }

// setting is an expression for a key of the spec, and the reason for it. Without a value, the key is left out.
type setting struct{ value, why string }

// choice is a key that the data do not settle. The spec does not run until the user has chosen.
type choice struct {
	options []string
	doubt   string
}

// Options that are not columns.
const (
	noColumn    = "none"
	otherColumn = "another column"
)

func (g *Guess) ask(key, doubt string, options ...string) { g.doubts[key] = &choice{options, doubt} }

// FromFiles guesses how some files make up a survey. Its errors are *frame.DataError unless the context has ended.
func FromFiles(ctx context.Context, paths []string, options source.Options) (*Guess, error) {
	var files []*profile.File
	for _, path := range paths {
		file, err := profile.Read(ctx, path, options)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	g := &Guess{options: options, picks: map[*role]*pick{}, taken: map[string]bool{}, doubts: map[string]*choice{}}
	if err := g.readRows(newLinker(ctx), files); err != nil {
		return nil, err
	}
	g.findHouseholds()
	g.chooseNamedWeight()
	g.chooseNamedSize()
	g.chooseByName(&lineRole)
	if err := g.chooseWelfare(); err != nil {
		return nil, err
	}
	g.chooseUnnamedWeight()
	g.chooseUnnamedCluster()
	g.chooseReplicateMethod()
	g.chooseByName(&groupRole)
	g.chooseUnnamedSize()
	g.chooseScale()
	g.choosePersons()
	g.chooseMissing()
	return g, g.requireNumbers()
}

// readRows makes the guesses that say what a row is, and then reads the rows that the others rest on.
func (g *Guess) readRows(links *linker, files []*profile.File) error {
	g.arrange(links, seriesOf(links, files))
	g.findReplicates()
	g.chooseByName(&strataRole)
	g.chooseByName(&clusterRole)
	if len(g.main.files) == 1 {
		g.chooseByName(&waveRole)
	}
	g.findImputations(links)
	g.aggregate(links)
	g.readSample(links)
	return links.err
}

// requireNumbers fails where the numbers of welfare or the weight are ambiguous.
func (g *Guess) requireNumbers() error {
	for _, c := range slices.Concat(g.picks[&welfareRole].inWaves(), g.picks[&weightRole].inWaves()) {
		if c.Unreadable != nil {
			return c.Unreadable
		}
	}
	return nil
}

func (g *Guess) hasWaves() bool { return len(g.main.files) > 1 || g.picks[&waveRole] != nil }
