package note

// The notes on files.
var (
	TransportEndsEarly = define(Entry{
		Code: "transport_ends_early",
		Kind: Caution,
		Wording: "the file does not end on a record of 80 bytes: it was written by the readstat command, or cut short " +
			"after %s",
		Cause: "A SAS transport file is padded to a multiple of 80 bytes, and this one is not. It does not state its " +
			"rows, so a cut cannot be told from a writer that leaves the padding out.",
		Remedy: "Compare the number of rows with the survey's documentation, and download the file again if rows are " +
			"lacking.",
	})
	BlankLinesSkipped = define(Entry{
		Code:    "blank_lines_skipped",
		Kind:    Remark,
		Wording: "skipped %s",
		Cause:   "In a file of one column, a blank line could be a missing value. It is not counted as a row.",
		Remedy:  "Write NA for a missing value, if those rows should stay in the design.",
	})
	SheetChosen = define(Entry{
		Code:    "sheet_chosen",
		Kind:    Remark,
		Wording: "read the sheet %q and not %s, since `sheet` is not set",
		Cause:   "The workbook has several tables, and the first large one with numbers was read.",
		Remedy:  "Set `sheet` beside the path to confirm or change the choice.",
	})
	RemarksSkipped = define(Entry{
		Code:    "remarks_skipped",
		Kind:    Remark,
		Wording: "skipped %s of comments or notes (the first is %s %s)",
		Cause: "Lines below the header start like a comment or a footnote, such as # or Source:, and do not fill a " +
			"row.",
		Remedy: "Look at the first of them, to see that it is not data.",
	})
)

// The notes on designs.
var (
	LonelyStrata = define(Entry{
		Code: "lonely_strata",
		Kind: Caution,
		Wording: "%s only one cluster (lonely), measured from the overall mean, so set design.lonely to confirm or " +
			"change that",
		Cause: "A variance within a stratum needs two clusters. A lone one is measured from the mean of all " +
			"clusters, which tends to overstate the error.",
		Remedy: "Merge such strata with their neighbours under `derive`, or set `design.lonely` to center, certainty " +
			"or average.",
	})
	LonelyRule = define(Entry{
		Code:    "lonely_rule",
		Kind:    Remark,
		Wording: "%s only one cluster (lonely: %s)",
		Cause:   "Some strata have one cluster, and `design.lonely` says how they enter the variance.",
		Remedy:  "Nothing, if that is meant.",
	})
	Calibrated = define(Entry{
		Code:    "calibrated",
		Kind:    Remark,
		Wording: "calibrated to %s",
		Cause:   "The design lists `calibrated`, so standard errors come from the residuals on those variables.",
		Remedy:  "Check that a column of codes is counted by category, and write category(column) if it is not.",
	})
	Replicates = define(Entry{
		Code:    "replicates",
		Kind:    Remark,
		Wording: "%s %s replicates with %s, centred on the %s",
		Cause:   "Standard errors come from the replicate weights, with this factor and centre.",
		Remedy:  "Compare the number, factor and centre with the survey's manual.",
	})
	ReplicateMultipliers = define(Entry{
		Code:    "replicate_multipliers",
		Kind:    Remark,
		Wording: "each replicate weight is times its multiplier, and a missing multiplier is zero",
		Cause:   "The design gives multipliers, which count how often a replicate drew each row.",
		Remedy:  "Nothing, if that is meant.",
	})
	JackknifeScale = define(Entry{
		Code: "jackknife_scale",
		Kind: Caution,
		Wording: "the jackknife's factor (R - 1)/R is for a sample without strata, so set replicates.scale from the " +
			"survey's manual",
		Cause: "The design has strata and jackknife replicates, but no scale. A stratified jackknife has other " +
			"factors than the default.",
		Remedy: "Set `replicates.scale` to the factor in the survey's manual.",
	})
	ReplicateTotalOdd = define(Entry{
		Code:    "replicate_total_odd",
		Kind:    Caution,
		Wording: "the replicate %s sums to %s times the weight, so check that the pattern matches only replicates",
		Cause: "A replicate weight should sum to about the same population as the weight. This one may be another " +
			"variable, or in other units.",
		Remedy: "Narrow the pattern under `replicates`, or rescale the column.",
	})
	ReplicatesWithoutWeight = define(Entry{
		Code:    "replicates_without_weight",
		Kind:    Caution,
		Wording: "replicate weights are not used on %s without weight",
		Cause: "Some rows have no full-sample weight, but do have replicate weights. They are outside every " +
			"estimate, so they are left out of the replicates too.",
		Remedy: "Check that the weight and the replicates belong together.",
	})
	ReplicatesAllZero = define(Entry{
		Code:    "replicates_all_zero",
		Kind:    Caution,
		Wording: "every replicate weight is zero on %s with weight, so check any join's key",
		Cause: "Some rows count in the estimate and in no replicate, as happens when a join of the replicates misses " +
			"them.",
		Remedy: "Check the join's key, and that both files cover the same sample.",
	})
	WeightMissing = define(Entry{
		Code:    "weight_missing",
		Kind:    Caution,
		Wording: "the weight is missing on %s, and counts as zero there",
		Cause:   "A row without a weight stands for nobody, so it enters no estimate.",
		Remedy: "Check that the column is the weight for this sample. If those rows are out of scope, derive a weight " +
			"with coalesce(weight, 0).",
	})
	WeightZero = define(Entry{
		Code:    "weight_zero",
		Kind:    Remark,
		Wording: "the weight is zero on %s",
		Cause:   "Rows with a weight of zero enter no estimate, though their clusters stay in the design.",
		Remedy:  "Nothing, if that is meant.",
	})
	Imputations = define(Entry{
		Code:    "imputations",
		Kind:    Remark,
		Wording: "%s imputations, pooled by Rubin's rules, and counts are for one of them",
		Cause: "The source names an `imputation` column, so each result is computed in every copy of the sample and " +
			"then pooled.",
		Remedy: "Nothing, if that is meant.",
	})
	SourceWhere = define(Entry{
		Code:    "source_where",
		Kind:    Remark,
		Wording: "the source's where leaves out %s",
		Cause: "Rows that fail the source's `where` are outside the population and its lines, but stay in the " +
			"design.",
		Remedy: "Nothing, if that is meant.",
	})
	SourceWhereMissing = define(Entry{
		Code:    "source_where_missing",
		Kind:    Caution,
		Wording: "the source's where is missing, and so false, on %s",
		Cause:   "A column in the source's `where` is missing on some rows, which therefore leave the population.",
		Remedy:  "Say what is meant for them, with missing(x) or coalesce(x, 0) in the condition.",
	})
	PanelSharesNoUnit = define(Entry{
		Code:    "panel_shares_no_unit",
		Kind:    Caution,
		Wording: "the design says panel, but the waves share no unit and are treated as independent",
		Cause:   "No cluster or id of one wave occurs in the other, so no covariance between them could be found.",
		Remedy:  "Check that the codes are written alike in both waves, or write `panel: false`.",
	})
)
