package note

// The notes on comparisons, tests and simulations.
var (
	PanelOrphans = define(Entry{
		Code:    "panel_lonely_units",
		Kind:    Caution,
		Wording: "the panel's overlap leaves %s alone in their strata, which makes the bootstrap conservative",
		Cause: "The bootstrap draws the units that both waves share apart from those that only one has. That " +
			"leaves over a tenth of the units alone in their part of a stratum.",
		Remedy: "A rejection stands. For more power, merge small strata, or use `method: multiplier` where the test " +
			"has it.",
	})
	AllDrawsUndefined = define(Entry{
		Code:    "all_draws_undefined",
		Kind:    NoValue,
		Wording: "undefined: every bootstrap draw leaves a group empty or a curve undefined, so use larger groups",
		Cause:   "The groups are so small that no bootstrap draw gave both curves.",
		Remedy:  "Merge groups, or widen `where`.",
	})
	DrawsLeftOut = define(Entry{
		Code:    "draws_left_out",
		Kind:    Caution,
		Wording: "left out %s in which a group was empty or a curve undefined",
		Cause: "Some bootstrap draws missed a small group, or gave it no curve. The p-value comes from the other " +
			"draws.",
		Remedy: "If they are more than a few in a hundred, merge groups or widen `where`.",
	})
	TestFewClusters = define(Entry{
		Code:    "test_few_clusters",
		Kind:    Caution,
		Wording: "a group lies in only %s, too few to trust the p-values: merge groups, or see `inference: robust`",
		Cause:   "A group lies in fewer than 30 clusters, where a test may reject a true null too often.",
		Remedy: "Write `inference: robust`, under which every test but the tilted bootstraps allows for few clusters. " +
			"Or merge groups. Check that `design.cluster` names the sampling units.",
	})
	TestFewDegreesOfFreedom = define(Entry{
		Code:    "test_few_degrees_of_freedom",
		Kind:    Caution,
		Wording: "the comparison has only %s of freedom, too few to trust the p-values",
		Cause: "There are fewer than 25 degrees of freedom, or 8 under robust inference, " +
			"so the variances behind the test are imprecise.",
		Remedy: "Check the design against the survey's manual. If it is right, trust only p-values far from the " +
			"level.",
	})
	TestFewImputations = define(Entry{
		Code:    "test_few_imputations",
		Kind:    Caution,
		Wording: "the imputations leave only %s of freedom, too few to trust the p-values",
		Cause: "Much of the variance lies between the imputations, and there are too few of them to measure it " +
			"well.",
		Remedy: "Use all the imputations that the survey has, and trust only p-values far from the level.",
	})
	TestFewRows = define(Entry{
		Code:    "test_few_rows",
		Kind:    Caution,
		Wording: "a group has only %s, too few to trust the p-values",
		Cause:   "Fewer than 30 of a group's rows lie in the part of the curve under test.",
		Remedy:  "Merge groups, raise the line, or widen the range.",
	})
	GridComparesMoments = define(Entry{
		Code: "grid_compares_moments",
		Kind: Caution,
		Wording: "the whole grid lies above the data, " +
			"where the curves compare only moments such as the mean, so lower the range",
		Cause: "Above the richest row, dominance curves of order 2 and up depend only on the mean and higher " +
			"moments, and say nothing of poverty.",
		Remedy: "Give the range in the unit of welfare after its scale and deflator.",
	})
	TestHeavyTail = define(Entry{
		Code:    "test_heavy_tail",
		Kind:    Caution,
		Wording: "the ten richest rows of a group give most of its mean's variance, so the test may reject too often",
		Cause: "The curve depends on mean welfare, whose variance comes mostly from ten rows. The test's " +
			"large-sample distribution is then a poor guide.",
		Remedy: "Check those rows for errors and missing codes. If they are real, see whether the verdict holds " +
			"with a `ceiling` on welfare.",
	})
	GridInTails = define(Entry{
		Code:    "grid_in_tails",
		Kind:    Caution,
		Wording: "under %s rows lie beyond an end of the grid, too few to trust the p-values, so narrow the range",
		Cause: "The test is decided at its weakest point, and an end of the grid has too few rows beyond it for a " +
			"normal approximation.",
		Remedy: "Narrow `range`, for example to [0.05, 0.95].",
	})
	TwoStageFewClusters = define(Entry{
		Code:    "two_stage_few_clusters",
		Kind:    Caution,
		Wording: "with so few clusters in a stratum the two-stage draw may reject too often, so use `method: bootstrap`",
		Cause: "The strata have fewer than four clusters on average, and with so few the two-stage draw may reject " +
			"a true null too often.",
		Remedy: "Set the test's `method` to bootstrap.",
	})
	WaldManyPoints = define(Entry{
		Code: "wald_many_points",
		Kind: Caution,
		Wording: "%s points are many for %s, so wald may reject too often, above all a=b: " +
			"use fewer points, or `inference: robust` with its default number",
		Cause: "The test inverts the covariance of all its points, and the sample is too small to estimate so " +
			"large a matrix well.",
		Remedy: "Lower `points`, or use the test ks, which inverts nothing.",
	})
	CurvesIdentical = define(Entry{
		Code:    "curves_identical",
		Kind:    Remark,
		Wording: "the two curves are identical on the grid",
		Cause:   "The two curves have the same value at every point.",
		Remedy:  "If you expected a difference, check that the two sides do not read the same file or column.",
	})
	GridAtExtremes = define(Entry{
		Code:    "grid_at_extremes",
		Kind:    NoValue,
		Wording: "undefined: the lowest and highest welfare have no standard error, so use shares between 0 and 1",
		Cause:   "The grid has only the shares 0 or 1, where a quantile is the sample's minimum or maximum.",
		Remedy:  "Give `at` or `range` shares strictly between 0 and 1.",
	})
	NobodyPoorInTest = define(Entry{
		Code:    "nobody_poor_in_test",
		Kind:    NoValue,
		Wording: "undefined: nobody is poor in either group (0 rows are below the line), so raise the line",
		Cause:   "Neither group has a row below the line, so both curves are zero.",
		Remedy:  "Check that the line and welfare have the same unit and period, or raise the line.",
	})
	GridBelowData = define(Entry{
		Code:    "grid_below_data",
		Kind:    NoValue,
		Wording: "undefined: the whole grid lies below the data (0 rows are in it), so raise the range",
		Cause:   "Every point of the grid is below the poorest row of both groups, so both curves are zero.",
		Remedy: "Give the range in the unit of welfare after its scale and deflator, and not as shares of the " +
			"population.",
	})
	GridAboveData = define(Entry{
		Code:    "grid_above_data",
		Kind:    NoValue,
		Wording: "undefined: the whole grid lies above the data, so lower the range",
		Cause:   "Every point of the grid is above the richest row of both groups, so everyone is poor in both.",
		Remedy:  "Give the range in the unit of welfare after its scale and deflator.",
	})
	NoVarianceAnywhere = define(Entry{
		Code:    "no_variance_anywhere",
		Kind:    Caution,
		Wording: "the difference has no sampling variance at any point",
		Cause: "The curves differ, but by the same amount in every sample that the design could give, so the " +
			"p-value measures no sampling error.",
		Remedy: "Check whether `fpc` makes the sample a census, or one side is a fixed transformation of the other. " +
			"If so, read the difference itself.",
	})
	TestWithoutVariance = define(Entry{
		Code:    "test_without_variance",
		Kind:    NoValue,
		Wording: "undefined: the difference has no sampling variance at any point",
		Cause:   "The test divides the difference by its standard error, which is zero at every point.",
		Remedy: "Check that the grid lies within the data, and whether `fpc` makes the sample a census. If so, read " +
			"the difference itself.",
	})
	GridOutsideData = define(Entry{
		Code: "grid_outside_data",
		Kind: Caution,
		Wording: "part of the grid lies outside the data, " +
			"where the curves are equal and dominance cannot be shown, so narrow the range",
		Cause: "The test needs one curve to be strictly above the other at every point, and beyond the data the " +
			"two are equal.",
		Remedy: "Narrow `range` to where both groups have rows.",
	})
	WaldPointsDropped = define(Entry{
		Code:    "wald_points_dropped",
		Kind:    Remark,
		Wording: "dropped %s of %s that had no variance or depended on the others",
		Cause: "Some points add nothing to the others, as when no row lies between two of them. The test uses the " +
			"rest.",
		Remedy: "Nothing needs mending. Fewer `points` would avoid it.",
	})
	CannotTilt = define(Entry{
		Code: "elr_cannot_reweight",
		Kind: Caution,
		Wording: "a group has no row on one side of the weakest point, " +
			"so its weights cannot be tilted and the p-value is the normal one",
		Cause: "The test elr reweights the sample until the curves touch at their weakest point, which needs rows " +
			"on both sides of that point.",
		Remedy: "Narrow `range` to where both groups have rows.",
	})
	SimulationMergedStrata = define(Entry{
		Code:    "simulation_merged_strata",
		Kind:    Caution,
		Wording: "merged %s of a and b with too few units into others, which may understate the survey's precision",
		Cause: "Some strata have too few units to be resampled by themselves, so the simulation pools them, and " +
			"loses some of the gain from stratifying.",
		Remedy: "Read the power as a cautious figure, or merge similar strata yourself in a derived column.",
	})
	SimulationPlainDraws = define(Entry{
		Code: "simulation_plain_draws",
		Kind: Caution,
		Wording: "the draws are neither calibrated nor corrected for a finite population, " +
			"which understates the survey's precision",
		Cause:  "The survey declares `calibrated` or `fpc`, and the simulated samples use neither.",
		Remedy: "Read the power as a cautious figure.",
	})
	ReplicationsLeftOut = define(Entry{
		Code:    "replications_left_out",
		Kind:    Caution,
		Wording: "left out %s of %s with no result; the first said: %s",
		Cause:   "Some simulated samples gave no result, and the rates come from the others alone.",
		Remedy:  "Raise `n`, or mend what the first of them said.",
	})
	ReplicationsCautioned = define(Entry{
		Code:    "replications_cautioned",
		Kind:    Remark,
		Wording: "%s came with a caution; the first said: %s",
		Cause:   "Some simulated samples came with a caution. They count in the rates, as they would in real use.",
		Remedy:  "Nothing needs mending. The rates show how much the caution matters.",
	})
	LineUnused = define(Entry{
		Code:    "line_unused",
		Kind:    Caution,
		Wording: "the curve %s does not depend on a line, so the line %s has no effect",
		Cause:   "The curve has a `line`, which its formula does not use.",
		Remedy: "Remove `line`. To look only at the poor, give a `range`, or choose a curve that takes a line, such " +
			"as tip.",
	})
	DifferenceWithoutVariance = define(Entry{
		Code:    "difference_without_variance",
		Kind:    Remark,
		Wording: "no test: the difference has no sampling variance",
		Cause: "The difference has a standard error of zero, as when both sides are the same rows or nobody is " +
			"poor in either.",
		Remedy: "Check that the two sides are the ones you meant. If so, read the difference itself.",
	})
	HolmAdjusted = define(Entry{
		Code:    "holm_adjusted",
		Kind:    Remark,
		Wording: "p_value is Holm-adjusted over %s (unadjusted %s)",
		Cause:   "The comparison has `adjust: holm`, so its p-values allow for all the pairs compared.",
		Remedy:  "Nothing needs mending. Say so where you quote them.",
	})
	TooFewDraws = define(Entry{
		Code:    "too_few_draws",
		Kind:    Caution,
		Wording: "over %s pairs, %s draws are too few for any adjusted p-value to reject, so use at least %s",
		Cause: "A simulated p-value is at least 1 / (draws + 1), and Holm's method multiplies it by the number of " +
			"pairs. That is already above the level.",
		Remedy: "Raise the test's `draws` to the number given, or compare fewer pairs.",
	})
	RangeNotAdjusted = define(Entry{
		Code:    "range_not_adjusted",
		Kind:    Remark,
		Wording: "not adjusted for the other pairs",
		Cause: "With `adjust: holm` the p-values allow for all pairs, but a range of dominance is found for each " +
			"pair by itself.",
		Remedy: "Rely on the range only where the pair's adjusted verdict agrees with it.",
	})
	ParallelCrossing = define(Entry{
		Code:    "parallel_crossing",
		Kind:    NoError,
		Wording: "no standard error: the two curves have the same slope here",
		Cause: "The standard error of a crossing divides by the difference between the curves' slopes, which is " +
			"zero here.",
		Remedy: "Do not quote the crossing as a point. The band of the difference shows where the curves cannot be " +
			"told apart.",
	})
	RankingCycle = define(Entry{
		Code:    "ranking_cycle",
		Kind:    Caution,
		Wording: "no tier: the verdicts above it form a cycle",
		Cause:   "Tests of pairs need not be transitive: a can be found above b, b above c, and c above a.",
		Remedy:  "Read the verdicts pair by pair.",
	})
	NoTruth = define(Entry{
		Code:    "true_value_undefined",
		Kind:    NoValue,
		Wording: "no coverage: in the population the measure is undefined, or a heavy tail makes it infinite or nearly so",
		Cause: "Coverage counts the intervals that hold the population's value, and this population has no finite " +
			"one.",
		Remedy: "Choose a lighter tail, or a measure that exists in this population.",
	})
)
