package note

// The notes on estimates and their intervals.
var (
	ReplicatesUndefined = define(Entry{
		Code:    "replicates_undefined",
		Kind:    NoError,
		Wording: "no standard error: the value is undefined in %s, so use a larger group",
	})
	RichestRowsDominate = define(Entry{
		Code:    "richest_rows_dominate",
		Kind:    Caution,
		Wording: "the ten richest rows give %s%% of the variance, so the interval may be too narrow",
	})
	FewClusters = define(Entry{
		Code:    "few_clusters",
		Kind:    Caution,
		Wording: "the group lies in only %s, so the interval may be too narrow",
	})
	FewDegreesOfFreedom = define(Entry{
		Code:    "few_degrees_of_freedom",
		Kind:    Caution,
		Wording: "the design has only %s of freedom, so the interval may be too narrow",
	})
	JackknifeQuantile = define(Entry{
		Code: "jackknife_quantile",
		Kind: Caution,
		Wording: "the jackknife is unreliable for a quantile and for what rests on one, " +
			"so prefer other replicates or the strata and clusters",
	})
	PanelReplicatesDiffer = define(Entry{
		Code: "panel_replicates_differ",
		Kind: NoError,
		Wording: "no standard error: the waves of the panel differ in their number of replicates or " +
			"imputations, so drop panel or make them equal",
	})
	FormulaUndefined = define(Entry{
		Code:    "formula_undefined",
		Kind:    NoValue,
		Wording: "undefined: the formula divides by zero, or takes a log or root out of range",
	})
	SingleUnit = define(Entry{
		Code:    "single_unit",
		Kind:    NoError,
		Wording: "no standard error: the domain lies inside a single sampling unit, so use a larger group",
	})
	NoStratumWithTwoUnits = define(Entry{
		Code:    "no_stratum_with_two_units",
		Kind:    NoError,
		Wording: "no standard error: no stratum has two sampling units, so merge strata",
	})
	NoDerivative = define(Entry{
		Code: "no_derivative",
		Kind: NoError,
		Wording: "no standard error: it needs a density or a derivative that does not exist " +
			"here, as when all rows have the same welfare",
	})
	MeanNotPositive = define(Entry{
		Code:    "mean_not_positive",
		Kind:    NoValue,
		Wording: "undefined: mean welfare is not positive, so set the welfare's negatives or floor",
	})
	ExtremeQuantile = define(Entry{
		Code:    "extreme_quantile",
		Kind:    Caution,
		Wording: "this is the sample's lowest or highest welfare, for which the standard error means nothing",
	})
	PoorestShareNotPositive = define(Entry{
		Code:    "poorest_share_not_positive",
		Kind:    NoValue,
		Wording: "undefined: the poorest have no positive share of welfare, so set the welfare's floor",
	})
	NobodyPoorInSample = define(Entry{
		Code:    "nobody_poor_in_sample",
		Kind:    Caution,
		Wording: "nobody in the sample is poor, so the interval understates the uncertainty",
	})
	EmptyGroup = define(Entry{
		Code:    "empty_group",
		Kind:    NoValue,
		Wording: "undefined: the group has 0 rows with weight and welfare, so widen the domain or merge groups",
	})
	LineNotPositive = define(Entry{
		Code:    "line_not_positive",
		Kind:    NoValue,
		Wording: "undefined: the line is not a positive number here",
	})
	UndefinedWithoutPoor = define(Entry{
		Code:    "undefined_without_poor",
		Kind:    NoValue,
		Wording: "undefined where nobody is poor (0 rows are below the line), so raise the line or widen the group",
	})
	WelfareOutOfDomain = define(Entry{
		Code:    "welfare_out_of_domain",
		Kind:    NoValue,
		Wording: "undefined: welfare is %s on %s, so set the welfare's floor",
	})
	HagenaarsLine = define(Entry{
		Code:    "hagenaars_line",
		Kind:    NoValue,
		Wording: "undefined: hagenaars divides by log z and so needs a line above 1, in money and not as a column",
	})
	SourceConstant = define(Entry{
		Code:    "source_constant",
		Kind:    NoValue,
		Wording: "undefined: the source averages zero, or is the same for everyone",
	})
	NoGrowthRate = define(Entry{
		Code: "no_growth_rate",
		Kind: NoValue,
		Wording: "undefined: growth needs positive welfare in a, and none negative in b, " +
			"so set the welfare's floor or look higher up",
	})
	SubgroupMissing = define(Entry{
		Code:    "subgroup_missing",
		Kind:    Caution,
		Wording: "it is missing on %s, which decompositions show as the group (missing)",
	})
	Suppressed = define(Entry{
		Code:    "suppressed",
		Kind:    NoValue,
		Wording: "suppressed: the group has fewer than %s",
	})
	SuppressedWithOthers = define(Entry{
		Code:    "suppressed_with_others",
		Kind:    NoValue,
		Wording: "suppressed: with this group and the total, a smaller group could be worked out",
	})
	GroupsAbsent = define(Entry{
		Code: "groups_absent",
		Kind: Caution,
		Wording: "%s absent from %s (%s), and an absent group's whole contribution counts as " +
			"population_shift, so check that the codes match",
	})
	GrowthPerYear = define(Entry{
		Code:    "growth_per_year",
		Kind:    Remark,
		Wording: "growth per year",
	})
	SubgroupSingleUnit = define(Entry{
		Code:    "subgroup_single_unit",
		Kind:    NoError,
		Wording: "no standard error: the group lies inside a single sampling unit",
	})
	SubgroupRoughError = define(Entry{
		Code:    "subgroup_rough_error",
		Kind:    Caution,
		Wording: "the group lies inside a single sampling unit, so its standard error is rough",
	})
)
