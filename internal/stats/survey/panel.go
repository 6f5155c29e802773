package survey

// link says which units of one wave return in another.
type link struct {
	twin     []int32 // by unit: the same unit in the other wave, or -1
	shared   int
	overlaps [][]overlap // by stratum: where its shared units are in the other wave
}

// overlap is the units of one stratum that lie in one stratum of the other wave.
type overlap struct {
	stratum int32
	units   int
}

// linkTo returns nil unless the two designs are different waves of one panel.
func (d *Design) linkTo(other *Design) *link {
	if d == other || d.Panel == "" || d.Panel != other.Panel || d.Imputation != other.Imputation ||
		d.Replicates != nil || other.Replicates != nil {
		return nil
	}
	return d.links.get(other.id, func() *link { return newLink(d, other) })
}

func (d *Design) covariesWith(other *Design) bool {
	if d == other {
		return true
	}
	l := d.linkTo(other)
	return l != nil && l.shared > 0
}

// Twins gives, for each unit, the same unit in another wave, or -1. It is nil for independent waves.
func (d *Design) Twins(other *Design) []int32 {
	if l := d.linkTo(other); l != nil {
		return l.twin
	}
	return nil
}

// newLink matches units by code where codes are unique in both waves, so that a unit
// may change stratum, and by stratum and code where codes restart in each stratum.
func newLink(from, to *Design) *link {
	key := func(d *Design, u int32) string { return d.UnitKey(u) }
	index := unitIndex(to, key)
	if len(index) < to.Units() || from.Clustered && len(unitIndex(from, key)) < from.Units() {
		key = func(d *Design, u int32) string { return d.StratumKey(d.Stratum[u]) + "\x00" + d.UnitKey(u) }
		index = unitIndex(to, key)
	}
	l := &link{twin: make([]int32, from.Units()), overlaps: make([][]overlap, from.Strata())}
	for u := range l.twin {
		twin, ok := index[key(from, int32(u))]
		if !ok {
			l.twin[u] = -1
			continue
		}
		l.twin[u] = twin
		l.shared++
		l.count(from.Stratum[u], to.Stratum[twin])
	}
	return l
}

func unitIndex(d *Design, key func(*Design, int32) string) map[string]int32 {
	index := make(map[string]int32, d.Units())
	for u := range int32(d.Units()) {
		index[key(d, u)] = u
	}
	return index
}

func (l *link) count(from, to int32) {
	for i := range l.overlaps[from] {
		if l.overlaps[from][i].stratum == to {
			l.overlaps[from][i].units++
			return
		}
	}
	l.overlaps[from] = append(l.overlaps[from], overlap{to, 1})
}

// degreesOfFreedom is units less strata over some waves, with shared ones counted once.
func degreesOfFreedom(designs []*Design) int {
	df := 0
	for i, d := range designs {
		var linked []*Design
		pairedReplicates := false
		for _, earlier := range designs[:i] {
			if d.linkTo(earlier) != nil {
				linked = append(linked, earlier)
			}
			pairedReplicates = pairedReplicates ||
				d.Replicates != nil && earlier.Replicates != nil && d.family() == earlier.family()
		}
		switch {
		case pairedReplicates:
		case len(linked) == 0:
			df += d.DF()
		default:
			df += d.newUnits(linked) - d.newStrata(linked)
		}
	}
	return df
}

func (d *Design) newUnits(earlier []*Design) int {
	if len(earlier) == 1 {
		return d.Units() - d.linkTo(earlier[0]).shared
	}
	seen := make([]bool, d.Units())
	count := d.Units()
	for _, other := range earlier {
		for u, twin := range d.Twins(other) {
			if twin >= 0 && !seen[u] {
				seen[u] = true
				count--
			}
		}
	}
	return count
}

func (d *Design) newStrata(earlier []*Design) int {
	seen := map[string]bool{}
	for _, other := range earlier {
		for h := range int32(other.Strata()) {
			seen[other.StratumKey(h)] = true
		}
	}
	count := 0
	for h := range int32(d.Strata()) {
		if !seen[d.StratumKey(h)] {
			count++
		}
	}
	return count
}
