package note

// The notes on comparisons, tests and simulations.
var (
	PanelOrphans = define(Entry{
		Code:    "panel_orphans",
		Kind:    Caution,
		Wording: "the panel's overlap leaves %s alone in their strata, which makes the bootstrap conservative",
	})
	AllDrawsUndefined = define(Entry{
		Code:    "all_draws_undefined",
		Kind:    NoValue,
		Wording: "undefined: every bootstrap draw leaves a group empty or a curve undefined, so use larger groups",
	})
	DrawsLeftOut = define(Entry{
		Code:    "draws_left_out",
		Kind:    Caution,
		Wording: "left out %s in which a group was empty or a curve undefined",
	})
	TestFewClusters = define(Entry{
		Code:    "test_few_clusters",
		Kind:    Caution,
		Wording: "a group lies in only %s, too few to trust the p-values",
	})
	TestFewDegreesOfFreedom = define(Entry{
		Code:    "test_few_degrees_of_freedom",
		Kind:    Caution,
		Wording: "the design has only %s of freedom, too few to trust the p-values",
	})
	TestFewImputations = define(Entry{
		Code:    "test_few_imputations",
		Kind:    Caution,
		Wording: "the imputations leave only %s of freedom, too few to trust the p-values",
	})
	TestFewRows = define(Entry{
		Code:    "test_few_rows",
		Kind:    Caution,
		Wording: "a group has only %s, too few to trust the p-values",
	})
	GridComparesMoments = define(Entry{
		Code: "grid_compares_moments",
		Kind: Caution,
		Wording: "the whole grid lies above the data, " +
			"where the curves compare only moments such as the mean, so lower the range",
	})
	TestHeavyTail = define(Entry{
		Code:    "test_heavy_tail",
		Kind:    Caution,
		Wording: "the ten richest rows of a group give most of its mean's variance, so the test may reject too often",
	})
	GridInTails = define(Entry{
		Code:    "grid_in_tails",
		Kind:    Caution,
		Wording: "under %s rows lie beyond an end of the grid, too few to trust the p-values, so narrow the range",
	})
	TwoStageFewClusters = define(Entry{
		Code:    "two_stage_few_clusters",
		Kind:    Caution,
		Wording: "with so few clusters in a stratum the two-stage draw may reject too often, so use `method: bootstrap`",
	})
	WaldManyPoints = define(Entry{
		Code:    "wald_many_points",
		Kind:    Caution,
		Wording: "%s points are many for %s, so wald may reject too often, above all a=b: use fewer points",
	})
	CurvesIdentical = define(Entry{
		Code:    "curves_identical",
		Kind:    Remark,
		Wording: "the two curves are identical on the grid",
	})
	GridAtExtremes = define(Entry{
		Code:    "grid_at_extremes",
		Kind:    NoValue,
		Wording: "undefined: the lowest and highest welfare have no standard error, so use shares between 0 and 1",
	})
	NobodyPoorInTest = define(Entry{
		Code:    "nobody_poor_in_test",
		Kind:    NoValue,
		Wording: "undefined: nobody is poor in either group (0 rows are below the line), so raise the line",
	})
	GridBelowData = define(Entry{
		Code:    "grid_below_data",
		Kind:    NoValue,
		Wording: "undefined: the whole grid lies below the data (0 rows are in it), so raise the range",
	})
	GridAboveData = define(Entry{
		Code:    "grid_above_data",
		Kind:    NoValue,
		Wording: "undefined: the whole grid lies above the data, so lower the range",
	})
	NoVarianceAnywhere = define(Entry{
		Code:    "no_variance_anywhere",
		Kind:    Caution,
		Wording: "the difference has no sampling variance at any point",
	})
	TestWithoutVariance = define(Entry{
		Code:    "test_without_variance",
		Kind:    NoValue,
		Wording: "undefined: the difference has no sampling variance at any point",
	})
	GridOutsideData = define(Entry{
		Code: "grid_outside_data",
		Kind: Caution,
		Wording: "part of the grid lies outside the data, " +
			"where the curves are equal and dominance cannot be shown, so narrow the range",
	})
	WaldPointsDropped = define(Entry{
		Code:    "wald_points_dropped",
		Kind:    Remark,
		Wording: "dropped %s of %s that had no variance or depended on the others",
	})
	CannotTilt = define(Entry{
		Code: "cannot_tilt",
		Kind: Caution,
		Wording: "a group has no row on one side of the weakest point, " +
			"so its weights cannot be tilted and the p-value is the normal one",
	})
	SimulationMergedStrata = define(Entry{
		Code:    "simulation_merged_strata",
		Kind:    Caution,
		Wording: "merged %s of a and b with too few units into others, which may understate the survey's precision",
	})
	SimulationPlainDraws = define(Entry{
		Code: "simulation_plain_draws",
		Kind: Caution,
		Wording: "the draws are neither calibrated nor corrected for a finite population, " +
			"which understates the survey's precision",
	})
	ReplicationsLeftOut = define(Entry{
		Code:    "replications_left_out",
		Kind:    Caution,
		Wording: "left out %s of %s with no result; the first said: %s",
	})
	ReplicationsCautioned = define(Entry{
		Code:    "replications_cautioned",
		Kind:    Remark,
		Wording: "%s came with a caution; the first said: %s",
	})
	LineUnused = define(Entry{
		Code:    "line_unused",
		Kind:    Caution,
		Wording: "the curve %s does not depend on a line, so the line %s has no effect",
	})
	DifferenceWithoutVariance = define(Entry{
		Code:    "difference_without_variance",
		Kind:    Remark,
		Wording: "no test: the difference has no sampling variance",
	})
	HolmAdjusted = define(Entry{
		Code:    "holm_adjusted",
		Kind:    Remark,
		Wording: "p_value is Holm-adjusted over %s (unadjusted %s)",
	})
	TooFewDraws = define(Entry{
		Code:    "too_few_draws",
		Kind:    Caution,
		Wording: "over %s pairs, %s draws are too few for any adjusted p-value to reject, so use at least %s",
	})
	RangeNotAdjusted = define(Entry{
		Code:    "range_not_adjusted",
		Kind:    Remark,
		Wording: "not adjusted for the other pairs",
	})
	ParallelCrossing = define(Entry{
		Code:    "parallel_crossing",
		Kind:    NoError,
		Wording: "no standard error: the two curves have the same slope here",
	})
	RankingCycle = define(Entry{
		Code:    "ranking_cycle",
		Kind:    Caution,
		Wording: "no tier: the verdicts above it form a cycle",
	})
	NoTruth = define(Entry{
		Code:    "no_truth",
		Kind:    NoValue,
		Wording: "no coverage: in the population the measure is undefined, or a heavy tail makes it infinite or nearly so",
	})
)
