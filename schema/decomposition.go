package schema

// Decomposition splits a measure, or a change in one, into parts.
type Decomposition struct {
	Pos Pos `json:"-"`
	Scope
	Method   Text   `json:"method" required:"true" enum:"shapley,datt_ravallion,contributions,ravallion_huppi,within_between,lerman_yitzhaki,growth_incidence" doc:"One of shapley, datt_ravallion, contributions, ravallion_huppi, within_between, lerman_yitzhaki and growth_incidence."`
	Lines    []Text `json:"lines,omitzero" doc:"Names under lines."`
	Measures []Text `json:"measures,omitzero" doc:"The measures to split."`
	Groups   Text   `json:"groups,omitzero" doc:"The column whose groups are the parts: for contributions, ravallion_huppi and within_between."`
	Sources  []Text `json:"sources,omitzero" doc:"Row expressions that sum to the welfare's value: for lerman_yitzhaki."`
	Across   Text   `json:"across,omitzero" doc:"What a change is across: wave (the default), welfare or a column."`
	Pairs    Pairs  `json:"pairs,omitzero" doc:"consecutive, all, baseline, or a list of [a, b]."`
	Grid
	Bottom    []Number `json:"bottom,omitzero" doc:"The poorest shares whose growth is wanted: for growth_incidence. Default 0.4."`
	Annualize Flag     `json:"annualize,omitzero" doc:"true: growth per year, with the waves' labels as years: for growth_incidence."`
}

// DecompositionRow is one part of a decomposition, or its total. Across, A and B are empty for a level.
type DecompositionRow struct {
	Pair
	Method    string `column:"method" key:"true"`
	Line      string `column:"line" key:"true"`
	Measure   string `column:"measure" key:"true"`
	Component string `column:"component" key:"true"` // "total", or a part such as "growth"
	Item      string `column:"item" key:"true"`      // the group or income source that the part belongs to, if any
	Interval
	DF            float64 `column:"df"`
	Share         float64 `column:"share"` // of the total
	ShareStdError float64 `column:"share_std_error"`
	Note          string  `column:"note"`
}

// DecompositionDetailRow is a statistic of one group or income source that explains its part.
type DecompositionDetailRow struct {
	Subject
	Method    string `column:"method" key:"true"`
	Line      string `column:"line" key:"true"`
	Measure   string `column:"measure" key:"true"`
	Item      string `column:"item" key:"true"`
	Statistic string `column:"statistic" key:"true"`
	Interval
	DF   float64 `column:"df"`
	Note string  `column:"note"`
}

// GrowthIncidenceRow is the growth of welfare from a to b at one population share.
type GrowthIncidenceRow struct {
	Pair
	X float64 `column:"x"`
	Interval
	BandLow  float64 `column:"band_low"`
	BandHigh float64 `column:"band_high"`
	Note     string  `column:"note"`
}
