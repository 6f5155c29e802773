package starter

import (
	"slices"
	"strconv"
	"strings"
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
	d.missingIn(2, func(name string) bool { return !d.isPerWave(name) })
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
		d.missingIn(4, func(name string) bool { return d.isPerWave(name) && d.main.files[wave].Column(name) != nil })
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

// missingIn writes the codes of those columns that a test accepts.
func (d *draft) missingIn(depth int, accepts func(name string) bool) {
	all := filter(d.missing, func(codes codesOf) bool { return accepts(codes.name) })
	if len(all) > 0 {
		d.line(depth, "missing:", "")
	}
	for _, codes := range all {
		if open := d.doubts[missingKey+codes.name]; open != nil {
			d.line(depth+1, scalar(codes.name)+": "+openChoice(open.options), open.doubt)
		} else {
			d.line(depth+1, scalar(codes.name)+": "+list(codes.sure), "GUESS: these mean that there is no answer")
		}
	}
}

// isPerWave is true of a column that only some waves may have.
func (d *draft) isPerWave(name string) bool {
	return slices.ContainsFunc([]*pick{d.picks[&welfareRole], d.picks[&sizeRole]}, func(p *pick) bool {
		return p != nil && p.perWave && slices.Contains(namesOf(p.columns), name)
	})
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
