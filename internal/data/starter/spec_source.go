package starter

import (
	"slices"
	"strconv"
	"strings"

	"povpipe/internal/data/profile"
)

func (d *draft) source() {
	d.line(0, "\nsources:\n  survey:", "")
	if len(d.main.files) == 1 {
		d.line(2, "path: "+d.path(d.main.pattern), "")
	} else if d.main.pattern != "" {
		waves := strings.Join(d.main.labels, ", ")
		d.line(2, "path: "+d.path(d.main.pattern), "GUESS: the waves "+waves+"; a new file that matches is a new wave")
	}
	d.settings(2)
	d.waves()
	d.guessed(2, "wave", &waveRole, scalar, "tells the waves apart")
	d.guessed(2, "imputation", &imputationRole, scalar, "numbers the imputations")
	d.derive(2, d.derived)
	if d.main.pattern != "" || d.ownRows == nil {
		d.join(2, d.main.pattern)
	}
	for _, s := range d.unused {
		d.comment(2, "Not used, since no key was found that links it to the rows above: "+s.paths())
	}
	if welfare := d.picks[&welfareRole]; !welfare.perWave {
		d.missing(2, slices.Concat(welfare.columns, d.otherAmounts()))
	}
	d.design()
}

// settings repeats what the command was told about the files.
func (d *draft) settings(depth int) {
	o := d.options
	for _, setting := range [][2]string{
		{"format", o.Format}, {"encoding", o.Encoding}, {"delimiter", o.Delimiter},
		{"decimal", o.Decimal}, {"thousands", o.Thousands}, {"sheet", o.Sheet},
	} {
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
		if path := d.main.files[wave].Path; d.main.pattern == "" {
			d.line(4, "path: "+d.path(path), "")
			if d.ownRows != nil {
				d.join(4, path)
			}
		}
		var entries []formulaEntry
		for _, p := range derived {
			entries = append(entries, formulaEntry{p.name, reference(p.columns[wave].Name)})
		}
		d.derive(4, entries)
		if welfare := d.picks[&welfareRole]; welfare.perWave {
			d.missing(4, welfare.columns[wave:wave+1])
		}
	}
}

func (d *draft) derive(depth int, entries []formulaEntry) {
	var items []string
	for _, entry := range entries {
		items = append(items, entry.name+": "+scalar(entry.formula))
	}
	if len(items) > 0 {
		d.line(depth, "derive: {"+strings.Join(items, ", ")+"}", "GUESS")
	}
}

// join needs the main table's path, for sums over its own rows.
func (d *draft) join(depth int, mainPath string) {
	if len(d.joins) > 0 || d.ownRows != nil {
		d.line(depth, "join:", "")
	}
	for _, j := range d.joins {
		d.joinEntry(depth+1, j, j.pattern, "it is unique in one of the files, and most rows match")
	}
	if d.ownRows != nil {
		d.joinEntry(depth+1, d.ownRows, mainPath, "it identifies a household, whose own rows are added up")
	}
}

func (d *draft) joinEntry(depth int, j *join, path, why string) {
	d.line(depth, "- path: "+d.path(path), "")
	d.settings(depth + 1)
	d.line(depth+1, "key: "+list(j.key), "GUESS: "+why)
	if !slices.Equal(j.key, j.matches) {
		d.line(depth+1, "matches: "+list(j.matches), "GUESS: the key's name in this file")
	}
	if j.many {
		d.line(depth+1, "aggregate:", "several of its rows belong to each household")
	}
	for _, entry := range j.aggregate {
		d.line(depth+2, entry.name+": "+scalar(entry.formula), "")
	}
}

// otherAmounts are the columns, in every wave, that the user may yet choose as welfare or that scale it.
func (d *draft) otherAmounts() (columns []*profile.Column) {
	if d.doubts["value"] != nil {
		for _, c := range d.picks[&welfareRole].others {
			columns = append(columns, d.pickOf(c, nil, "").columns...)
		}
	}
	if size := d.picks[&sizeRole]; size != nil && !size.perWave {
		columns = append(columns, size.columns...)
	}
	return columns
}

// missing gathers the codes of columns that have the same name in several waves.
func (d *draft) missing(depth int, columns []*profile.Column) {
	var entries []string
	for i, c := range columns {
		isNamesake := func(other *profile.Column) bool { return strings.EqualFold(other.Name, c.Name) }
		var codes []string
		for _, namesake := range filter(columns, isNamesake) {
			codes = append(codes, missingCodes(namesake)...)
		}
		slices.Sort(codes)
		if len(codes) > 0 && slices.IndexFunc(columns, isNamesake) == i {
			entries = append(entries, scalar(c.Name)+": "+list(slices.Compact(codes)))
		}
	}
	if len(entries) > 0 {
		d.line(depth, "missing: {"+strings.Join(entries, ", ")+"}", "GUESS: these mean that there is no answer")
	}
}

func (d *draft) design() {
	isKnown := func(r *role) bool { return d.picks[r] != nil }
	switch {
	case slices.ContainsFunc([]*role{&weightRole, &strataRole, &clusterRole}, isKnown):
		d.line(2, "design:", "")
	case d.hasHouseholdKey() || d.replicates != nil:
		d.line(2, "design:", "")
	case d.doubts["weight"] != nil:
		d.line(2, "design:", "delete this line too, if no key is left below it")
	default:
		d.comment(2, "design:")
	}
	if !d.guessed(3, "weight", &weightRole, scalar, "the sampling weight") {
		d.notFound(3, "weight", "every row counts the same")
	}
	if d.replicates != nil {
		d.replicateWeights()
	} else {
		d.units()
	}
	if d.hasWaves() {
		d.comment(3, "panel: true # if equal clusters in two waves are the same places; until then waves are independent")
	}
}

func (d *draft) units() {
	if !d.guessed(3, "strata", &strataRole, scalar, "the strata") {
		d.notFound(3, "strata", "standard errors may be too large")
	}
	switch {
	case d.guessed(3, "cluster", &clusterRole, scalar, "the primary sampling units"):
	case d.hasHouseholdKey():
		d.line(3, "cluster: "+list(namesOf(d.households.key)), "GUESS: "+householdAsCluster)
	default:
		d.notFound(3, "cluster", "standard errors may be much too small")
	}
}

const householdAsCluster = "the household, since its members were sampled together and no larger unit was found"

func (d *draft) replicateWeights() {
	r := d.replicates
	d.line(3, "replicates:", "they stand in for strata and clusters")
	d.line(4, "columns: '"+strings.ReplaceAll(r.pattern(), "'", "''")+"'", "GUESS")
	if !d.asked(4, "method") {
		d.line(4, "method: "+r.method, "GUESS: "+r.why)
	}
	if r.rho != "" {
		d.line(4, "rho: "+r.rho, "")
	}
}
