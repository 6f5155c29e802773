package note

// The notes on estimates and their intervals.
var (
	ReplicatesUndefined = define(Entry{
		Code:    "replicates_undefined",
		Kind:    NoError,
		Wording: "no standard error: the value is undefined in %s, so use a larger group",
		Cause: "Some replicate weights leave the group with no weight, or the measure with no value. A variance " +
			"from the other replicates alone would be too small.",
		Remedy: "Merge the group with another, or widen `where`.",
	})
	RichestRowsDominate = define(Entry{
		Code: "richest_rows_dominate",
		Kind: Caution,
		Wording: "the ten richest rows give %s%% of the variance, so the interval may be too narrow: " +
			"see `tail: pareto`, under `inference: robust`",
		Cause: "A few rich rows give much of the variance. Samples from a long tail usually miss its richest " +
			"households, and then both the estimate and its standard error are too low.",
		Remedy: "Check those rows for errors and missing codes. If they are real, `inference: robust` allows for " +
			"their skewness, and the welfare's `tail: pareto` also for the rich that the sample missed.",
	})
	FewClusters = define(Entry{
		Code:    "few_clusters",
		Kind:    Caution,
		Wording: "the group lies in only %s, so the interval may be too narrow: use `inference: robust`",
		Cause: "The variance is estimated from the differences between clusters, and the group lies in fewer than " +
			"30.",
		Remedy: "Write `inference: robust`, or merge groups. Check that `design.cluster` names the sampling " +
			"units, and not regions.",
	})
	InequalityUnderstated = define(Entry{
		Code:    "inequality_understated",
		Kind:    Caution,
		Wording: "so small a group tends to understate its inequality, and the interval may lie too low",
		Cause: "The result has under 10 degrees of freedom. A few clusters or rows hold less inequality than the " +
			"population that they come from.",
		Remedy: "Merge groups, or read the upper limit as too low.",
	})
	FewDegreesOfFreedom = define(Entry{
		Code:    "few_degrees_of_freedom",
		Kind:    Caution,
		Wording: "the design has only %s of freedom, so the interval may be too narrow: use `inference: robust`",
		Cause:   "The clusters outnumber the strata by fewer than 25, so the standard error is itself imprecise.",
		Remedy: "Check `design.strata` and `design.cluster` against the survey's manual. If they are right, " +
			"write `inference: robust`.",
	})
	JackknifeQuantile = define(Entry{
		Code: "jackknife_quantile",
		Kind: Caution,
		Wording: "the jackknife is unreliable for a quantile and for what rests on one, " +
			"so use `inference: robust`",
		Cause: "A quantile moves in steps as units are left out, so its jackknife variance does not settle however " +
			"large the sample is. A line drawn from the median inherits this.",
		Remedy: "Write `inference: robust`, which needs the jackknife only for shares, where it is sound.",
	})
	PanelReplicatesDiffer = define(Entry{
		Code: "panel_replicates_differ",
		Kind: NoError,
		Wording: "no standard error: the waves of the panel differ in their number of replicates or " +
			"imputations, so drop panel or make them equal",
		Cause: "The covariance of two waves of a panel pairs their replicates, or imputations, one by one, and " +
			"here their numbers differ.",
		Remedy: "Select the same replicates and imputations in every wave, or remove `panel` to treat the waves as " +
			"independent.",
	})
	FormulaUndefined = define(Entry{
		Code:    "formula_undefined",
		Kind:    NoValue,
		Wording: "undefined: the formula divides by zero, or takes a log or root out of range",
		Cause:   "Arithmetic over measures has no value here, as when a ratio's denominator is zero.",
		Remedy:  "Ask for each part of the formula as a measure of its own, to see which is zero or negative.",
	})
	SingleUnit = define(Entry{
		Code:    "single_unit",
		Kind:    NoError,
		Wording: "no standard error: the domain lies inside a single sampling unit, so use a larger group",
		Cause: "All the group's rows lie in one cluster, or it has one row, so the sample shows nothing of how it " +
			"would vary.",
		Remedy: "Merge the group with another, or widen `where`.",
	})
	NoStratumWithTwoUnits = define(Entry{
		Code:    "no_stratum_with_two_units",
		Kind:    NoError,
		Wording: "no standard error: no stratum has two sampling units, so merge strata",
		Cause: "The variance comes from differences between the units of a stratum, and every stratum has only " +
			"one.",
		Remedy: "Check that `design.strata` does not name the clusters. If it is right, merge similar strata in a " +
			"derived column.",
	})
	NoDerivative = define(Entry{
		Code: "no_derivative",
		Kind: NoError,
		Wording: "no standard error: it needs a density or a derivative that does not exist " +
			"here, as when all rows have the same welfare",
		Cause: "The standard error rests on the measure's slope, or on the density of welfare at a quantile or " +
			"line, and none exists here.",
		Remedy: "Check that welfare varies within the group, and that the formula takes no root of zero.",
	})
	MeanNotPositive = define(Entry{
		Code:    "mean_not_positive",
		Kind:    NoValue,
		Wording: "undefined: mean welfare is not positive, so set the welfare's negatives or floor",
		Cause:   "The measure divides by mean welfare, which losses or zeros have brought to zero or below.",
		Remedy:  "Check the welfare's `value`. Then set `negatives` to zero or drop, or give a `floor`.",
	})
	ExtremeQuantile = define(Entry{
		Code:    "extreme_quantile",
		Kind:    Caution,
		Wording: "this is the sample's lowest or highest welfare, for which the standard error means nothing",
		Cause: "The quantiles at 0 and 1 are the sample's minimum and maximum, for which normal intervals do not " +
			"hold.",
		Remedy: "Ask for shares strictly between 0 and 1, such as 0.01 and 0.99.",
	})
	PoorestShareNotPositive = define(Entry{
		Code:    "poorest_share_not_positive",
		Kind:    NoValue,
		Wording: "undefined: the poorest have no positive share of welfare, so set the welfare's floor",
		Cause:   "The ratio divides by the welfare share of the poorest, who together have nothing or less.",
		Remedy:  "Give the welfare a positive `floor`, or use a measure that allows zeros, such as the Gini index.",
	})
	NobodyPoorInSample = define(Entry{
		Code:    "nobody_poor_in_sample",
		Kind:    Caution,
		Wording: "nobody in the sample is poor, so the interval understates the uncertainty: use `inference: robust`",
		Cause:   "No sampled row is poor, so the estimate is zero, although the population may have poor people.",
		Remedy: "Check that the line and welfare have the same unit and period. If they do, report that the sample " +
			"found nobody poor, and not that nobody is.",
	})
	EmptyGroup = define(Entry{
		Code:    "empty_group",
		Kind:    NoValue,
		Wording: "undefined: the group has 0 rows with weight and welfare, so widen the domain or merge groups",
		Cause:   "No row of the group has both a positive weight and a welfare value in this wave.",
		Remedy:  "Check `where` and the group's codes in this wave, or merge groups.",
	})
	LineNotPositive = define(Entry{
		Code:    "line_not_positive",
		Kind:    NoValue,
		Wording: "undefined: the line is not a positive number here",
		Cause: "The measure divides by the line, which came out as zero, negative or undefined. A share of the " +
			"median does so where half the people have no income.",
		Remedy: "Check the line's expression and the welfare it is computed from, or use a fixed line.",
	})
	UndefinedWithoutPoor = define(Entry{
		Code:    "undefined_without_poor",
		Kind:    NoValue,
		Wording: "undefined where nobody is poor (0 rows are below the line), so raise the line or widen the group",
		Cause: "The measure is an average over the poor, or divides by one that is zero without them, and the " +
			"group has no poor row.",
		Remedy: "Raise the line, merge groups, or use a measure over everyone, such as the gap.",
	})
	WelfareOutOfDomain = define(Entry{
		Code:    "welfare_too_low",
		Kind:    NoValue,
		Wording: "undefined: welfare is %s on %s, so set the welfare's floor",
		Cause:   "The measure takes a logarithm or a power of welfare, which has no value at zero or below.",
		Remedy: "Give the welfare a small positive `floor`, and try several, since the result may depend on it. The " +
			"Gini index and the headcount need none.",
	})
	HagenaarsLine = define(Entry{
		Code:    "hagenaars_line_too_low",
		Kind:    NoValue,
		Wording: "undefined: hagenaars divides by log z and so needs a line above 1, in money and not as a column",
		Cause: "The Hagenaars index divides by the logarithm of the line, which must be positive. A line given by " +
			"`column` is 1, since welfare is divided by it.",
		Remedy: "Give the line as an amount above 1, in a smaller unit of money if need be.",
	})
	SourceConstant = define(Entry{
		Code:    "income_source_constant",
		Kind:    NoValue,
		Wording: "undefined: the source averages zero, or is the same for everyone",
		Cause: "An income source's own Gini index divides by its mean, and its correlation with rank divides by " +
			"that index. One of the two is zero.",
		Remedy: "Check the source's expression, or add it to another source.",
	})
	NoGrowthRate = define(Entry{
		Code: "no_growth_rate",
		Kind: NoValue,
		Wording: "undefined: growth needs positive welfare in a, and none negative in b, " +
			"so set the welfare's floor or look higher up",
		Cause:  "A growth rate is a ratio of welfare at the same rank, and the poorest have nothing or less.",
		Remedy: "Give the welfare a positive `floor`, or start the range at a higher share.",
	})
	SubgroupMissing = define(Entry{
		Code:    "subgroup_missing",
		Kind:    Caution,
		Wording: "it is missing on %s, which decompositions show as the group (missing)",
		Cause: "The column that divides the population is missing on some rows. They form a group of their own, so " +
			"that the parts still add up to the total.",
		Remedy: "Fill the column with coalesce in `derive`, or leave those rows out with `where`.",
	})
	Suppressed = define(Entry{
		Code:    "suppressed",
		Kind:    NoValue,
		Wording: "suppressed: the group has fewer than %s",
		Cause:   "The group has fewer rows than `suppress.min_rows`, so its results are withheld.",
		Remedy:  "Merge it with another group if you need its results.",
	})
	SuppressedWithOthers = define(Entry{
		Code:    "suppressed_with_others",
		Kind:    NoValue,
		Wording: "suppressed: with this group and the total, a smaller group could be worked out",
		Cause: "A suppressed group could be recovered by taking the published groups from the total, so the next " +
			"smallest is withheld too.",
		Remedy: "Merge the small groups until each reaches `suppress.min_rows`.",
	})
	GroupsAbsent = define(Entry{
		Code: "groups_absent",
		Kind: Caution,
		Wording: "%s absent from %s (%s), and an absent group's whole contribution counts as " +
			"population_shift, so check that the codes match",
		Cause: "A group has rows on only one side of the comparison. Most often its code has changed.",
		Remedy: "Give the group one code on both sides with `derive`. If it really is new or gone, read its " +
			"contribution as a shift of population.",
	})
	GrowthPerYear = define(Entry{
		Code:    "growth_per_year",
		Kind:    Remark,
		Wording: "growth per year",
		Cause:   "The growth rates are compound rates per year, and not over the whole period.",
		Remedy:  "Nothing needs mending. Say so where you quote them.",
	})
	SubgroupSingleUnit = define(Entry{
		Code:    "subgroup_single_unit",
		Kind:    NoError,
		Wording: "no standard error: the group lies inside a single sampling unit",
		Cause: "A subgroup of the decomposition lies in one cluster, so the sample shows nothing of how its own " +
			"index would vary.",
		Remedy: "Merge the subgroup with another.",
	})
	SubgroupRoughError = define(Entry{
		Code:    "subgroup_rough_error",
		Kind:    Caution,
		Wording: "the group lies inside a single sampling unit, so its standard error is rough",
		Cause: "A subgroup of the decomposition lies in one cluster, so the error of its contribution leaves out " +
			"how its own index would vary.",
		Remedy: "Merge the subgroup with another, or read the interval as a rough one.",
	})
)
