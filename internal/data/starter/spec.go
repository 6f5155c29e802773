package starter

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"povpipe/internal/base/formula"
	"povpipe/internal/data/profile"
)

// draft writes YAML line by line, since its comments matter as much as its values.
type draft struct {
	*Guess
	strings.Builder
	folder string
}

// Spec writes the guesses as a spec that will lie in the folder.
func (g *Guess) Spec(folder string) []byte {
	d := &draft{Guess: g, folder: folder}
	d.line(0, "", "Written by povpipe init. Each GUESS rests on names, labels and values, and a wrong one gives wrong")
	d.line(0, "", "results with no error: check them all against the survey's documentation before you use a number.")
	d.line(0, "version: 1", "")
	d.line(0, "title: Poverty and inequality", "")
	d.source()
	d.welfare()
	d.analyses()
	return []byte(d.String())
}

// Summary lists the main guesses, one on each line.
func (g *Guess) Summary() string {
	var lines []string
	for _, r := range []*role{&welfareRole, &sizeRole, &weightRole, &strataRole, &clusterRole} {
		name := "none found"
		if p := g.picks[r]; p != nil {
			name = p.describe()
		}
		lines = append(lines, fmt.Sprintf("  %-8s %s\n", r.key, profile.Printable(name, 200)))
	}
	for _, s := range g.unused {
		lines = append(lines, fmt.Sprintf("  %-8s %s\n", "not used", s.paths()))
	}
	return strings.Join(lines, "")
}

func (p *pick) describe() string {
	if p.why != "" {
		return p.name + " (" + p.why + ")"
	}
	return p.name
}

func (s *series) paths() string {
	var paths []string
	for _, file := range s.files {
		paths = append(paths, file.Path)
	}
	return strings.Join(paths, ", ")
}

func (d *draft) line(depth int, text, comment string) {
	if comment != "" {
		text = strings.TrimPrefix(text+" # "+profile.Printable(comment, 400), " ")
	}
	d.WriteString(strings.Repeat("  ", depth) + text + "\n")
}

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

// guessed writes a key with the column picked for a role, or as a comment if none was found.
func (d *draft) guessed(depth int, key string, r *role, show func(name string) string, meaning, without string) {
	p := d.picks[r]
	if p == nil {
		d.line(depth, "", key+": COLUMN # none found: "+without)
		return
	}
	comment := "GUESS: " + meaning
	if p.why != "" {
		comment += "; " + p.why
	} else if label := p.columns[len(p.columns)-1].Description; label != "" {
		comment += `; labelled "` + profile.Printable(label, 80) + `"`
	}
	if len(p.others) > 0 {
		comment += "; or " + strings.Join(p.others, ", ")
	}
	d.line(depth, key+": "+show(p.name), comment)
}

func expression(name string) string { return scalar(reference(name)) }

func (d *draft) source() {
	d.line(0, "\nsources:\n  survey:", "")
	if len(d.main.files) == 1 {
		d.line(2, "path: "+d.path(d.main.pattern), "")
	} else if d.main.pattern != "" {
		d.line(
			2,
			"path: "+d.path(d.main.pattern),
			"GUESS: the waves "+strings.Join(d.main.labels, ", ")+"; a new file that matches is a new wave",
		)
	}
	d.settings(2)
	d.waves()
	if d.picks[&waveRole] != nil {
		d.guessed(2, "wave", &waveRole, scalar, "tells the waves apart", "")
	}
	if d.picks[&imputationRole] != nil {
		d.guessed(2, "imputation", &imputationRole, scalar, "numbers the imputations", "")
	}
	d.join()
	d.missing()
	d.design()
}

// settings repeats what the command was told about the files.
func (d *draft) settings(depth int) {
	o := d.options
	for _, setting := range [][2]string{{"format", o.Format}, {"encoding", o.Encoding}, {"delimiter", o.Delimiter}, {"decimal", o.Decimal}, {"thousands", o.Thousands}, {"sheet", o.Sheet}} {
		if setting[1] != "" {
			d.line(depth, setting[0]+": "+strconv.Quote(setting[1]), "")
		}
	}
}

func (d *draft) waves() {
	var derived []*pick
	for _, r := range []*role{&welfareRole, &sizeRole, &weightRole, &strataRole, &clusterRole, &groupRole} {
		if p := d.picks[r]; p != nil && p.perWave {
			derived = append(derived, p)
		}
	}
	if d.main.pattern != "" && len(derived) == 0 {
		return
	}
	d.line(2, "waves:", "GUESS: these files are waves of one survey, in the order of their labels")
	for wave, label := range d.main.labels {
		d.line(3, scalar(label)+":", "")
		if d.main.pattern == "" {
			d.line(4, "path: "+d.path(d.main.files[wave].Path), "")
		}
		var entries []string
		for _, p := range derived {
			entries = append(entries, p.name+": "+expression(p.columns[wave].Name))
		}
		if len(entries) > 0 {
			d.line(4, "derive: {"+strings.Join(entries, ", ")+"}", "GUESS")
		}
		if welfare := d.picks[&welfareRole]; welfare.perWave {
			d.missingIn(4, welfare.columns[wave:wave+1])
		}
	}
}

func (d *draft) join() {
	if len(d.joins) > 0 {
		d.line(2, "join:", "")
	}
	for _, j := range d.joins {
		d.line(3, "- path: "+d.path(j.pattern), "")
		d.settings(4)
		d.line(4, "key: "+list(j.key), "GUESS: it is unique in one of the files, and most rows match")
		if !slices.Equal(j.key, j.matches) {
			d.line(4, "matches: "+list(j.matches), "GUESS: the key's name in this file")
		}
		if j.aggregate != nil {
			d.line(4, "aggregate:", "several of its rows belong to each household")
		}
		for _, entry := range j.aggregate {
			d.line(5, entry[0]+": "+scalar(entry[1]), "")
		}
	}
	for _, s := range d.unused {
		d.line(2, "", "Not used, since no key was found that links it to the rows above: "+s.paths())
	}
}

func (d *draft) missing() {
	if welfare := d.picks[&welfareRole]; !welfare.perWave {
		d.missingIn(2, welfare.columns)
	}
}

func (d *draft) missingIn(depth int, waves []*profile.Column) {
	var codes []string
	for _, c := range waves {
		codes = append(codes, missingCodes(c)...)
	}
	slices.Sort(codes)
	if len(codes) > 0 {
		d.line(
			depth,
			"missing: {"+scalar(waves[0].Name)+": "+list(slices.Compact(codes))+"}",
			"GUESS: these mean that there is no answer",
		)
	}
}

func (d *draft) design() {
	key := "design:"
	if d.picks[&weightRole] == nil && d.picks[&strataRole] == nil && d.picks[&clusterRole] == nil {
		key = "# design:"
	}
	d.line(2, key, "")
	d.guessed(3, "weight", &weightRole, scalar, "the sampling weight", "every row counts the same")
	d.guessed(3, "strata", &strataRole, scalar, "the strata", "standard errors may be too large")
	d.guessed(3, "cluster", &clusterRole, scalar, "the primary sampling units", "standard errors may be much too small")
	if d.replicates != "" {
		d.line(
			3,
			"",
			"These look like replicate weights. The survey's documentation gives the "+
				"method: bootstrap, brr, fay, jackknife or sdr.",
		)
		d.line(3, "", "replicates: {columns: '"+regexp.QuoteMeta(d.replicates)+`\d+', method: METHOD}`)
	}
	if d.hasWaves() {
		d.line(3, "", "panel: true # if equal clusters in two waves are the same places; until then waves are independent")
	}
}

func (d *draft) hasWaves() bool { return len(d.main.files) > 1 || d.picks[&waveRole] != nil }

func (d *draft) welfare() {
	d.line(0, "\nwelfare:\n  main:", "")
	d.guessed(2, "value", &welfareRole, expression, "income or spending", "")
	size := d.picks[&sizeRole]
	weight := d.picks[&weightRole]
	switch {
	case d.perHead != "":
		d.line(2, "", "GUESS: no scale, for the value is already per head or per adult, "+d.perHead)
	case size == nil:
		d.line(2, "", "scale: COLUMN # no household size found: the value is taken as it is")
	case d.children != "":
		name := reference(size.name)
		d.line(
			2,
			"scale: "+scalar(fmt.Sprintf("oecd_modified(%s - %s, %[2]s)", name, d.children)),
			"GUESS: the value is a household total; for amounts per head write "+name,
		)
	default:
		d.line(
			2,
			"scale: "+expression(size.name),
			"GUESS: the value is a household total; for economies of scale write sqrt("+reference(size.name)+")",
		)
	}
	switch {
	case d.rowsArePersons:
		d.line(2, "", "GUESS: no persons, for each row is one person: every household has as many rows as members")
	case weight != nil && says(countsPersons, weight.columns[0]):
		d.line(2, "", "GUESS: no persons, for the weight already counts each household's members")
	default:
		d.guessed(
			2,
			"persons",
			&sizeRole,
			expression,
			"the household's size, so that results count people",
			"results count rows, which is right if they are people",
		)
	}
	if d.hasWaves() {
		example := "WAVE: 1, ..."
		if len(d.main.labels) > 0 {
			example = strings.Join(d.main.labels, ": 1, ") + ": 1"
		}
		d.line(2, "", "deflator: {"+example+"} # each wave's price level; comparing means or fixed lines needs it")
	}
}

func (d *draft) analyses() {
	d.line(0, "\nlines:", "")
	d.line(1, "relative: 0.6 * median", "or a number, in the units of welfare")
	if line := d.picks[&lineRole]; line != nil {
		d.line(1, "", "official: {column: "+scalar(line.name)+"} # if this is the survey's own line; then list it below")
	}
	d.line(0, "\nindices:\n  headline:\n    lines: [relative]", "")
	d.line(2, "measures: [headcount, gap, mean, median, gini]", "povpipe explain lists them all")
	if group := d.picks[&groupRole]; group != nil {
		d.line(2, "by: "+list([]string{group.name}), "")
	}
	d.line(0, "\ncurves:\n  lorenz: {curve: lorenz}", "")
	if d.hasWaves() {
		d.line(
			0,
			"\ncomparisons:\n  over_time:\n    across: wave\n    lines: [relative]\n    measures: [headcount, gini]",
			"",
		)
		d.line(2, "battery: [poverty, inequality]", "dominance tests: does the change hold for every line and index?")
	}
}
