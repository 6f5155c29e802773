package starter

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"povpipe/internal/data/frame"
	"povpipe/internal/data/profile"
	"povpipe/internal/data/source"
)

// pick is the column guessed for a role.
type pick struct {
	name    string            // as the spec calls it
	columns []*profile.Column // by wave, in the files that it comes from; none for a count of rows
	from    *series
	perWave bool   // the waves name it differently, so each derives it
	why     string // where it is not for its name or label
	others  []string
}

// Guess is what a first spec is written from.
type Guess struct {
	options source.Options
	main    *series
	joins   []*join
	unused  []*series
	picks   map[*role]*pick
	taken   map[string]bool // names in lower case that have a role

	children       string // the aggregate that counts them
	replicates     string // what the names of replicate weights start with
	perHead        string // why welfare needs no scale, if so
	rowsArePersons bool
}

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
	g := &Guess{options: options, picks: map[*role]*pick{}, taken: map[string]bool{}}
	if err := g.arrange(ctx, seriesOf(files)); err != nil {
		return nil, err
	}
	g.findReplicates()
	for _, r := range []*role{&weightRole, &strataRole, &clusterRole, &imputationRole, &sizeRole, &lineRole, &welfareRole} {
		g.choose(r)
	}
	if len(g.main.files) == 1 {
		g.choose(&waveRole)
	}
	g.choose(&groupRole)
	g.aggregate()
	if err := g.requireNumbers(); err != nil {
		return nil, err
	}
	return g, g.judgeRows(ctx)
}

// arrange takes the shortest table with a weight, or else with welfare, for the households, and joins the others to it.
func (g *Guess) arrange(ctx context.Context, all []*series) error {
	lacks := func(s *series, r *role) int {
		if r.best(s.last()) == nil {
			return 1
		}
		return 0
	}
	g.main = slices.MinFunc(all, func(a, b *series) int {
		order := lacks(a, &weightRole) - lacks(b, &weightRole)
		if order != 0 || lacks(a, &weightRole) == 0 {
			return cmp.Or(
				order,
				a.last().Rows-b.last().Rows,
				lacks(a, &welfareRole)-lacks(b, &welfareRole),
				lacks(a, &sizeRole)-lacks(b, &sizeRole),
			)
		}
		return cmp.Or(lacks(a, &welfareRole)-lacks(b, &welfareRole), a.last().Rows-b.last().Rows)
	})
	for _, other := range all {
		if other == g.main {
			continue
		}
		j, err := findJoin(ctx, g.main, other)
		if err != nil {
			return err
		} else if j == nil {
			g.unused = append(g.unused, other)
			continue
		}
		g.joins = append(g.joins, j)
	}
	return nil
}

var numbered = regexp.MustCompile(`(?i)^(.*(?:wt|wgt|weight|rep|brr|jk|boot|bsw|pond|fac|peso|v1028|v1032).*?)\d+$`)

// findReplicates looks for a long run of numbered weights, none of which is then the weight.
func (g *Guess) findReplicates() {
	const fewest = 16
	runs := map[string][]string{}
	for _, c := range g.main.last().Columns {
		if match := numbered.FindStringSubmatch(c.Name); match != nil {
			runs[match[1]] = append(runs[match[1]], c.Name)
			if len(runs[match[1]]) == fewest && g.replicates == "" {
				g.replicates = match[1]
			}
		}
	}
	for _, name := range runs[g.replicates] {
		g.taken[strings.ToLower(name)] = true
	}
}

func (g *Guess) isTaken(c *profile.Column) bool { return g.taken[strings.ToLower(c.Name)] }

// choose looks in the main table, then in its waves one by one, and then, for amounts, in tables joined row for row.
func (g *Guess) choose(r *role) {
	p := g.chooseIn(g.main, r)
	if p == nil && len(g.main.files) > 1 && r != &lineRole && r != &imputationRole {
		p = g.choosePerWave(r)
	}
	for _, j := range g.joins {
		if p == nil && j.aggregate == nil && (r == &welfareRole || r == &sizeRole || r == &lineRole) {
			p = g.chooseIn(j.series, r)
			if p != nil && g.main.last().Column(p.name) != nil {
				p = nil // the main table's column of that name would stand
			}
		}
	}
	g.settle(r, p)
}

func (g *Guess) settle(r *role, p *pick) {
	if p == nil {
		return
	}
	g.picks[r] = p
	if r != &strataRole { // strata are often regions, which are also groups
		for _, c := range p.columns {
			g.taken[strings.ToLower(c.Name)] = true
		}
	}
}

func (g *Guess) chooseIn(s *series, r *role) *pick {
	found := slices.DeleteFunc(s.candidates(r), g.isTaken)
	if len(found) == 0 {
		return nil
	}
	p := pickOf(s, found[0].Name)
	for _, other := range found[1:min(len(found), 5)] {
		p.others = append(p.others, other.Name)
	}
	if r == &weightRole && slices.Contains(s.last().Detected, source.DetectedWeight+p.name) {
		p.why = "the file is weighted by it"
	}
	return p
}

func pickOf(s *series, name string) *pick {
	p := &pick{name: name, from: s}
	for _, file := range s.files {
		p.columns = append(p.columns, file.Column(name))
	}
	return p
}

func (g *Guess) choosePerWave(r *role) *pick {
	p := &pick{
		name:    g.freeName(strings.Replace(r.key, "by", "group", 1)),
		from:    g.main,
		perWave: true,
		why:     "each wave derives it from a column of its own",
	}
	for _, file := range g.main.files {
		found := slices.DeleteFunc(r.candidates(file), g.isTaken)
		if len(found) == 0 {
			return nil
		}
		p.columns = append(p.columns, found[0])
	}
	return p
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

// aggregate counts the rows of each longer table, and takes from a table of persons what the households lack.
func (g *Guess) aggregate() {
	for i, j := range g.joins {
		if j.aggregate == nil {
			continue
		}
		ages := j.candidates(&ageRole)
		ofPersons := g.children == "" && (len(ages) > 0 || aboutPersons.MatchString(plainWords(j.pattern)))
		count := g.freeName(fmt.Sprintf("rows_in_join_%d", i+1))
		if ofPersons {
			count = g.freeName("members")
		}
		j.aggregate = append(j.aggregate, [2]string{count, "count()"})
		if ofPersons && len(ages) > 0 {
			g.children = g.freeName("children")
			j.aggregate = append(j.aggregate, [2]string{g.children, "sum(" + reference(ages[0].Name) + " < 14)"})
		}
		if ofPersons && g.picks[&sizeRole] == nil {
			g.picks[&sizeRole] = &pick{name: count, why: "the household's rows in the joined file"}
		}
		if p := g.chooseIn(j.series, &welfareRole); p != nil && g.picks[&welfareRole] == nil {
			total := g.freeName("total")
			how := "sum"
			if says(perHead, p.columns[0]) {
				total = g.freeName("per_head")
				how = "mean"
			}
			j.aggregate = append(j.aggregate, [2]string{total, how + "(" + reference(p.name) + ")"})
			p.name, p.why = total, "the "+how+" of "+p.name+" over the household's rows in the joined file"
			g.settle(&welfareRole, p)
		}
	}
}

var aboutPersons = start(`person|pers\b|people|member|indiv|ind\b|roster|miembro|poblacion|morador|pessoa`)

// requireNumbers falls back on the most varied column for welfare, and fails where numbers are ambiguous.
func (g *Guess) requireNumbers() error {
	if g.picks[&welfareRole] == nil {
		g.settle(&welfareRole, g.mostVaried())
	}
	if g.picks[&welfareRole] == nil {
		return &frame.DataError{
			Message: g.main.last().Path + " has no column of amounts that could be income or spending",
			Hint:    "`povpipe inspect` shows how the file was read; give init the household file too, if this is not it",
		}
	}
	for _, r := range []*role{&welfareRole, &weightRole} {
		for _, c := range cmp.Or(g.picks[r], &pick{}).columns {
			if c.Unreadable != nil {
				return c.Unreadable
			}
		}
	}
	return nil
}

func (g *Guess) mostVaried() *pick {
	anyName := welfareRole
	anyName.names = []pattern{start("")}
	anyName.label = nil
	found := slices.DeleteFunc(g.main.candidates(&anyName), func(c *profile.Column) bool {
		return g.isTaken(c) || c.IsText && len(c.Words) == 0 ||
			c.Whole && (says(keyPart, c) || c.Max-c.Min+1 == float64(g.main.last().Rows))
	})
	if len(found) == 0 {
		return nil
	}
	p := pickOf(g.main, slices.MaxFunc(found, func(a, b *profile.Column) int { return a.Distinct - b.Distinct }).Name)
	p.why = "a weak one: no column is named like income or spending, and this varies most"
	return p
}

// judgeRows asks whether welfare is per head already, and whether the rows are persons.
func (g *Guess) judgeRows(ctx context.Context) error {
	welfare := g.picks[&welfareRole]
	size := g.picks[&sizeRole]
	file := g.main.last()
	amounts := welfare.columns[len(welfare.columns)-1]
	if says(perHead, amounts) {
		g.perHead = "by its name or label"
	}
	if size == nil || size.from != g.main {
		return nil
	}
	columns := []*profile.Column{size.columns[len(size.columns)-1]}
	if welfare.from == g.main {
		columns = append(columns, amounts)
	}
	id := householdRole.best(file)
	if id != nil && !slices.Contains(columns, id) {
		columns = append(columns, id)
	}
	read, err := file.Load(ctx, columns...)
	if err != nil {
		return err
	}
	sizes, _ := read.NumbersOf(read.Columns[0])
	if id != nil {
		g.rowsArePersons = repeatsBySize(read.Columns[slices.Index(columns, id)].Factor(), sizes)
	}
	if g.perHead == "" && welfare.from == g.main {
		values, _ := read.NumbersOf(read.Columns[1].Without(amounts.Words))
		if fallsWithSize(values, sizes) {
			g.perHead = "since it falls as households grow"
		}
	}
	return nil
}

// repeatsBySize is true if nearly every household of two or more has as many rows as members.
func repeatsBySize(households frame.Factor, sizes []float64) bool {
	rows := make([]float64, households.Count)
	for _, code := range households.Codes {
		rows[code]++
	}
	several, fitting := 0, 0
	for row, size := range sizes {
		if size >= 2 {
			several++
			if rows[households.Codes[row]] == size {
				fitting++
			}
		}
	}
	return several > 0 && 10*fitting >= 9*several
}

// fallsWithSize is true if log amounts correlate with size below -0.1, and beyond four standard errors.
func fallsWithSize(amounts, sizes []float64) bool {
	var x, y []float64
	for row, amount := range amounts {
		if amount > 0 && !math.IsNaN(sizes[row]) {
			x = append(x, sizes[row])
			y = append(y, math.Log(amount))
		}
	}
	return len(x) > 0 && stat.Correlation(x, y, nil) < -max(0.1, 4/math.Sqrt(float64(len(x))))
}

var nines = regexp.MustCompile(`^(-.*|9{2,}[0-9](\.9+)?)$`)

// missingCodes lists the words, and the labelled codes of non-response, that occur among a column's amounts.
func missingCodes(c *profile.Column) []string {
	codes := slices.Clone(c.Words)
	for _, label := range c.Labels {
		if label.Rows > 0 &&
			(nonResponse.MatchString(plainWords(label.Text)) || nines.MatchString(label.Code) && !topCode.MatchString(plainWords(label.Text))) {
			codes = append(codes, label.Code)
		}
	}
	return codes
}

var topCode = word(`more|over|above|top|mas|plus|mais`)
