package note

// The notes on how far an interval, a band or a test can be trusted.
var (
	LineSuppressed = define(Entry{
		Code:    "line_suppressed",
		Kind:    NoValue,
		Wording: "suppressed: the line comes from a group that has too few rows",
		Cause: "The line is this group's own, and is anchored in a wave where `suppress` withholds the group. " +
			"The line, and any result at it, would give away the welfare of those few rows.",
		Remedy: "Merge small groups, anchor the line in another wave, or use a line for the whole population.",
	})
	HeapedWelfare = define(Entry{
		Code: "heaped_welfare",
		Kind: Caution,
		Wording: "welfare is heaped near a quantile or an estimated line, " +
			"so classic intervals and p-values can be far off: use `inference: robust`",
		Cause: "Many people report the same welfare, as at a minimum wage or a round number. Classic inference " +
			"takes the slope of the distribution from a kernel density, " +
			"which smooths such a heap away. Changes that are only chance then look significant.",
		Remedy: "Write `inference: robust`, which is the default of `version: 2`.",
	})
	IntervalLeavesRange = define(Entry{
		Code:    "interval_leaves_range",
		Kind:    Caution,
		Wording: "the interval leaves the measure's range and so misses too often: use `inference: robust`",
		Cause: "A classic interval is symmetric. Where it holds impossible values, " +
			"the estimate rests on so few rows that its error is lopsided, and the interval is too short on its other side.",
		Remedy: "Write `inference: robust`, which is the default of `version: 2`.",
	})
	BandOnFewRows = define(Entry{
		Code: "band_on_few_rows",
		Kind: Caution,
		Wording: "the band rests on under %s rows at an end of the grid, " +
			"and so misses too often: narrow the range or use `inference: robust`",
		Cause: "At the ends of a curve a standard error comes from a handful of rows. A classic band that reaches " +
			"there misses the curve in up to a third of samples.",
		Remedy: "Write `inference: robust`, which is the default of `version: 2`. Or keep the grid away from the ends.",
	})
	BandLeftOut = define(Entry{
		Code:    "band_left_out",
		Kind:    Remark,
		Wording: "no band here, where the curve rests on under %s rows and its interval is rough",
		Cause: "A band must hold at every point at once, which the few rows at the end of a curve cannot " +
			"promise. It is given for the rest of the curve.",
		Remedy: "Nothing is wrong. A larger sample or group has a band that reaches further.",
	})
	IntervalOnHeap = define(Entry{
		Code:    "interval_on_heap",
		Kind:    Remark,
		Wording: "the interval has no width: in nearly every sample the result would fall on this same heap",
		Cause: "The result rests on a quantile that lies well inside a heap of equal " +
			"values, so sampling error does not move it.",
		Remedy: "Nothing is wrong. If the heap comes from rounding, " +
			"remember that the result is only as exact as the amounts that people report.",
	})
	IntervalWithoutWidth = define(Entry{
		Code:    "interval_without_width",
		Kind:    Remark,
		Wording: "the interval has no width: nothing that this result rests on varies in the sample",
		Cause:   "The result is fixed by its definition or by the design, or every row gives it the same value.",
		Remedy: "If it is not fixed, as when nobody in a small group is poor, " +
			"do not quote it as exact. Use a larger group.",
	})
	PerturbationUndefined = define(Entry{
		Code:    "perturbation_undefined",
		Kind:    NoError,
		Wording: "no standard error: the result is undefined for quantiles or lines within their own sampling error",
		Cause: "The interval comes from moving each quantile and estimated line as far as chance could. Too many " +
			"of those moves made the formula divide by zero or leave its range.",
		Remedy: "Use a larger group or a higher share, or set the welfare's floor.",
	})
	NobodyPoorSoFar = define(Entry{
		Code:    "nobody_poor_observed",
		Kind:    Remark,
		Wording: "nobody in the sample is poor",
		Cause: "No sampled row is poor, so the estimate is zero. The interval says how much " +
			"poverty a sample of this size could have missed.",
		Remedy: "Report the interval with the estimate. If the zero is a surprise, " +
			"check that the line and welfare have the same unit and period.",
	})
	TailNotBySource = define(Entry{
		Code:    "tail_not_by_source",
		Kind:    Caution,
		Wording: "the interval leaves out the Pareto tail, whose income has no known source",
		Cause: "A fitted tail stands for rich households that the sample missed. Nothing says where their income " +
			"comes from, so a decomposition by source rests on the sample alone.",
		Remedy: "Take the interval of the Gini index itself from `indices`, " +
			"and read the parts as those of the sampled households.",
	})
	WaldTooFewUnits = define(Entry{
		Code:    "wald_too_few_units",
		Kind:    NoValue,
		Wording: "undefined: %s points are too many for %s degrees of freedom, so use fewer points",
		Cause:   "The test inverts the covariance of its points, which takes more independent clusters than points.",
		Remedy:  "Lower `points`, or use the test ks, which inverts nothing.",
	})
	CrossingUnbounded = define(Entry{
		Code:    "crossing_unbounded",
		Kind:    NoError,
		Wording: "no standard error: the curves are not significantly apart on both sides of this crossing",
		Cause: "A crossing is pinned down only by a significant difference on each side of it. Without one, " +
			"the curves may cross far from here, or not at all.",
		Remedy: "Do not quote the crossing as a critical line. A wider `range` may bound it.",
	})
)
