package measure

// Properties says which decompositions a measure allows.
type Properties struct {
	IsAdditive  bool // under one line, it is the population-weighted mean of its values in any groups
	IsScaleFree bool // it depends only on the distribution of welfare over the line

	isCommon bool // under one line, it is the same in every group
}

var constantProperties = Properties{IsAdditive: true, IsScaleFree: true, isCommon: true}

// propertiesAfter gives the properties of an operator or function applied to some measures.
func propertiesAfter(operator string, parts []*Measure) Properties {
	p := constantProperties
	for _, part := range parts {
		p = Properties{p.IsAdditive && part.IsAdditive, p.IsScaleFree && part.IsScaleFree, p.isCommon && part.isCommon}
	}
	last := parts[len(parts)-1]
	linear := operator == "+" || operator == "-" || operator == "*" && (parts[0].isCommon || last.isCommon) ||
		operator == "/" && last.isCommon
	p.IsAdditive = p.isCommon || p.IsAdditive && linear
	return p
}

// EntropyOrder gives the a of a measure that is ge(a) under any of its names.
func (m *Measure) EntropyOrder() (a float64, ok bool) {
	switch m.Name {
	case "ge":
		return m.Args[0], true
	case "theil":
		return 1, true
	}
	return 0, m.Name == "mld"
}
