package note

// The notes on files, designs and welfare.
var (
	TextNeverOccurs = define(Entry{
		Code:    "text_never_occurs",
		Kind:    Caution,
		Wording: "the column %q is never %q, so check the spelling%s",
	})
	TransportEndsEarly = define(Entry{
		Code: "transport_ends_early",
		Kind: Caution,
		Wording: "the file does not end on a record of 80 bytes: it was written by the " +
			"readstat command, or cut short after %s",
	})
	BlankLinesSkipped = define(Entry{
		Code:    "blank_lines_skipped",
		Kind:    Remark,
		Wording: "skipped %s",
	})
	SheetChosen = define(Entry{
		Code:    "sheet_chosen",
		Kind:    Remark,
		Wording: "read the sheet %q and not %s, since `sheet` is not set",
	})
	RemarksSkipped = define(Entry{
		Code:    "remarks_skipped",
		Kind:    Remark,
		Wording: "skipped %s of comments or notes (the first is %s %s)",
	})
	LonelyStrata = define(Entry{
		Code: "lonely_strata",
		Kind: Caution,
		Wording: "%s only one cluster (lonely), measured from the overall mean, " +
			"so set design.lonely to confirm or change that",
	})
	LonelyRule = define(Entry{
		Code:    "lonely_rule",
		Kind:    Remark,
		Wording: "%s only one cluster (lonely: %s)",
	})
	Calibrated = define(Entry{
		Code:    "calibrated",
		Kind:    Remark,
		Wording: "calibrated to %s",
	})
	Replicates = define(Entry{
		Code:    "replicates",
		Kind:    Remark,
		Wording: "%s %s replicates with %s, centred on the %s",
	})
	ReplicateMultipliers = define(Entry{
		Code:    "replicate_multipliers",
		Kind:    Remark,
		Wording: "each replicate weight is times its multiplier, and a missing multiplier is zero",
	})
	JackknifeScale = define(Entry{
		Code: "jackknife_scale",
		Kind: Caution,
		Wording: "the jackknife's factor (R - 1)/R is for a sample without strata, " +
			"so set replicates.scale from the survey's manual",
	})
	ReplicateTotalOdd = define(Entry{
		Code:    "replicate_total_odd",
		Kind:    Caution,
		Wording: "the replicate %s sums to %s times the weight, so check that the pattern matches only replicates",
	})
	ReplicatesWithoutWeight = define(Entry{
		Code:    "replicates_without_weight",
		Kind:    Caution,
		Wording: "replicate weights are not used on %s without weight",
	})
	ReplicatesAllZero = define(Entry{
		Code:    "replicates_all_zero",
		Kind:    Caution,
		Wording: "every replicate weight is zero on %s with weight, so check any join's key",
	})
	MissingCodes = define(Entry{
		Code:    "missing_codes",
		Kind:    Remark,
		Wording: "%s has a missing code on %s",
	})
	WeightMissing = define(Entry{
		Code:    "weight_missing",
		Kind:    Caution,
		Wording: "the weight is missing on %s, and counts as zero there",
	})
	WeightZero = define(Entry{
		Code:    "weight_zero",
		Kind:    Remark,
		Wording: "the weight is zero on %s",
	})
	Imputations = define(Entry{
		Code:    "imputations",
		Kind:    Remark,
		Wording: "%s imputations, pooled by Rubin's rules, and counts are for one of them",
	})
	SourceWhere = define(Entry{
		Code:    "source_where",
		Kind:    Remark,
		Wording: "the source's where leaves out %s",
	})
	SourceWhereMissing = define(Entry{
		Code:    "source_where_missing",
		Kind:    Caution,
		Wording: "the source's where is missing, and so false, on %s",
	})
	JoinUnmatched = define(Entry{
		Code:    "join_unmatched",
		Kind:    Caution,
		Wording: "%s of the first file found no match (%s), and the joined columns are missing there",
	})
	JoinUnused = define(Entry{
		Code:    "join_unused",
		Kind:    Caution,
		Wording: "%s of the joined file found no match (%s), and went unused",
	})
	JoinWhere = define(Entry{
		Code:    "join_where",
		Kind:    Remark,
		Wording: "its where leaves out %s of the joined file",
	})
	JoinWhereMissing = define(Entry{
		Code:    "join_where_missing",
		Kind:    Caution,
		Wording: "its where is missing, and so false, on %s of the joined file",
	})
	JoinKeyRepeats = define(Entry{
		Code: "join_key_repeats",
		Kind: Caution,
		Wording: "the key has duplicates in both files, so several rows get the same aggregate, " +
			"which is wrong if the key lacks a column",
	})
	JoinSharedColumns = define(Entry{
		Code:    "join_shared_columns",
		Kind:    Remark,
		Wording: "both files have %s, and the first file's values stand",
	})
	AggregateMixesWaves = define(Entry{
		Code:    "aggregate_mixes_waves",
		Kind:    Caution,
		Wording: "the joined file has several values of %s, which is not in the key, so the aggregates run over all of them",
	})
	AggregateOperandMissing = define(Entry{
		Code: "aggregate_operand_missing",
		Kind: Caution,
		Wording: "%s has a missing operand on %s of the joined file, " +
			"and is missing on %s (coalesce can fill the operand, and the join's where can leave it out)",
	})
	AggregateMissing = define(Entry{
		Code:    "aggregate_missing",
		Kind:    Caution,
		Wording: "%s is missing on %s",
	})
	LabelledAmounts = define(Entry{
		Code: "labelled_amounts",
		Kind: Caution,
		Wording: "%s takes labelled values as amounts on %s (%s), " +
			"so list them under the source's missing if they are non-response codes",
	})
	RowsLookLikePersons = define(Entry{
		Code: "rows_look_like_persons",
		Kind: Caution,
		Wording: "the rows look like persons, since each household's row repeats, yet persons is set to %s, " +
			"which counts every member that many times (in a person file, remove persons)",
	})
	PersonsZero = define(Entry{
		Code:    "persons_zero",
		Kind:    Remark,
		Wording: "persons is zero on %s",
	})
	WelfareMissing = define(Entry{
		Code:    "welfare_missing",
		Kind:    Caution,
		Wording: "left out %s where welfare is missing",
	})
	NegativesDropped = define(Entry{
		Code:    "negatives_dropped",
		Kind:    Remark,
		Wording: "left out %s where welfare is negative",
	})
	NegativesZeroed = define(Entry{
		Code:    "negatives_zeroed",
		Kind:    Remark,
		Wording: "negative welfare was set to zero on %s",
	})
	NegativesKept = define(Entry{
		Code:    "negatives_kept",
		Kind:    Caution,
		Wording: "welfare is negative on %s and is kept, so gaps and the Gini index can pass 1 (see the key negatives)",
	})
	Floored = define(Entry{
		Code:    "floored",
		Kind:    Remark,
		Wording: "raised %s to the floor",
	})
	Capped = define(Entry{
		Code:    "capped",
		Kind:    Remark,
		Wording: "lowered %s to the ceiling",
	})
	LineMissing = define(Entry{
		Code:    "line_missing",
		Kind:    Caution,
		Wording: "left out %s where the line %s is missing",
	})
	GroupMissing = define(Entry{
		Code:    "group_missing",
		Kind:    Caution,
		Wording: "left out of its groups %s where it is missing",
	})
	WhereMissing = define(Entry{
		Code:    "where_missing",
		Kind:    Caution,
		Wording: "it is missing, and so false, on %s",
	})
	OnTheLine = define(Entry{
		Code: "on_the_line",
		Kind: Caution,
		Wording: "welfare is exactly on the line on %s, counted as poor, " +
			"so set strict to true or false to say which you mean",
	})
	PanelSharesNoUnit = define(Entry{
		Code:    "panel_shares_no_unit",
		Kind:    Caution,
		Wording: "the design says panel, but the waves share no unit and are treated as independent",
	})
)
