package starter

import (
	"slices"
	"strings"

	"povpipe/internal/data/profile"
)

// mostOptions is how many columns a comment or a question lists.
const mostOptions = 5

// pick is the column guessed for a role.
type pick struct {
	name    string            // as the spec calls it
	columns []*profile.Column // by wave, in the files that it comes from; none for a count of rows
	perWave bool              // the waves name it differently, so each derives it
	isSum   bool              // it adds up the rows of a household
	why     string            // where it is not for its name or label
	others  []*profile.Column
}

// inWaves is empty where nothing was picked.
func (p *pick) inWaves() []*profile.Column {
	if p == nil {
		return nil
	}
	return p.columns
}

// column is the pick in the last wave, or nil.
func (p *pick) column() *profile.Column {
	if len(p.inWaves()) == 0 {
		return nil
	}
	return p.columns[len(p.columns)-1]
}

func (g *Guess) isTaken(c *profile.Column) bool { return g.taken[strings.ToLower(c.Name)] }

func (g *Guess) take(c *profile.Column) { g.taken[strings.ToLower(c.Name)] = true }

// free lists the columns that have no role yet, that a spec can name, and whose values fit in every wave.
func (g *Guess) free(columns []*profile.Column, fits func(c *profile.Column, rows int) bool) []*profile.Column {
	rows := g.main.last().Rows
	return filter(columns, func(c *profile.Column) bool {
		owner := g.owners[c]
		fitsMain := func(c *profile.Column, own int) bool {
			if owner != g.main {
				own = max(own, rows)
			}
			return fits(c, own)
		}
		return !g.isTaken(c) && fits(c, rows) && owner.last().Column(c.Name) == c && owner.always(c.Name, fitsMain)
	})
}

// candidates lists the free columns that are named or labelled for a role, the likeliest first.
func (g *Guess) candidates(r *role) []*profile.Column {
	return g.free(r.among(g.columns, g.main.last().Rows), r.fits)
}

// chooseByName takes the best name that all waves share, or else the best of each wave.
func (g *Guess) chooseByName(r *role) {
	found := g.candidates(r)
	if r == &waveRole {
		found = filter(found, func(c *profile.Column) bool { return g.owners[c] == g.main })
	}
	if len(found) > 0 {
		g.settle(r, g.pickOf(found[0], found, ""))
	} else if r != &lineRole {
		g.choosePerWave(r)
	}
}

// pickOf picks a column from among some candidates.
func (g *Guess) pickOf(c *profile.Column, candidates []*profile.Column, why string) *pick {
	others := filter(candidates, func(other *profile.Column) bool { return other != c })
	p := &pick{name: c.Name, why: why, others: atMost(mostOptions-1, others)}
	for _, file := range g.owners[c].files {
		p.columns = append(p.columns, file.Column(c.Name))
	}
	return p
}

func (g *Guess) settle(r *role, p *pick) {
	g.picks[r] = p
	if r == &strataRole {
		return // strata are often regions, which are also groups
	}
	for _, c := range p.columns {
		g.take(c)
	}
}

func (g *Guess) choosePerWave(r *role) {
	if len(g.main.files) == 1 {
		return
	}
	p := &pick{
		name:    g.freeName(strings.Replace(r.key, "by", "group", 1)),
		perWave: true,
		why:     "each wave derives it from a column of its own",
	}
	for _, file := range g.main.files {
		found := slices.DeleteFunc(r.candidates(file), g.isTaken)
		if len(found) == 0 {
			return
		}
		p.columns = append(p.columns, found[0])
	}
	g.settle(r, p)
}

// freeName is a name for a new column that no file has.
func (g *Guess) freeName(name string) string {
	files := slices.Clone(g.main.files)
	for _, j := range g.joins {
		files = append(files, j.files...)
	}
	for slices.ContainsFunc(files, func(file *profile.File) bool { return file.Column(name) != nil }) {
		name += "_"
	}
	return name
}

// references names the first few columns as an expression would.
func references(columns []*profile.Column) []string {
	names := namesOf(atMost(mostOptions, columns))
	for i, name := range names {
		names[i] = reference(name)
	}
	return names
}
