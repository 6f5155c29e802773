package note

// The notes on joins.
var (
	JoinUnmatched = define(Entry{
		Code:    "join_unmatched",
		Kind:    Caution,
		Wording: "%s of the first file found no match, and the joined columns are missing there",
		Cause: "The joined file lacks the keys of some rows. Whatever is computed from its columns is missing on " +
			"them.",
		Remedy: "Check that the key is coded alike in both files. Where no match means none, as with a file of " +
			"transfers, use coalesce(x, 0).",
	})
	JoinUnused = define(Entry{
		Code:    "join_unused",
		Kind:    Caution,
		Wording: "%s of the joined file found no match, and went unused",
		Cause:   "Some keys of the joined file do not occur in the first file.",
		Remedy:  "Check that the key is coded alike in both files, or leave those rows out with the join's `where`.",
	})
	JoinWhere = define(Entry{
		Code:    "join_where",
		Kind:    Remark,
		Wording: "its where leaves out %s of the joined file",
		Cause:   "Rows of the joined file that fail the join's `where` are not used.",
		Remedy:  "Nothing, if that is meant.",
	})
	JoinWhereMissing = define(Entry{
		Code:    "join_where_missing",
		Kind:    Caution,
		Wording: "its where is missing, and so false, on %s of the joined file",
		Cause:   "A column in the join's `where` is missing on some rows, which are therefore not used.",
		Remedy:  "Say what is meant for them, with missing(x) or coalesce(x, 0) in the condition.",
	})
	JoinKeyRepeats = define(Entry{
		Code: "join_key_repeats",
		Kind: Caution,
		Wording: "the key has duplicates in both files, so several rows get the same aggregate, which is wrong if the " +
			"key lacks a column",
		Cause: "Several rows of the first file share a key that is aggregated, and the files seem to have another " +
			"column that would tell them apart. Household numbers often restart in each cluster.",
		Remedy: "Add the other column to the join's `key`. If the aggregate is meant for the larger unit, allow this " +
			"code.",
	})
	JoinSharedColumns = define(Entry{
		Code:    "join_shared_columns",
		Kind:    Remark,
		Wording: "both files have %s, and the first file's values stand",
		Cause:   "A join replaces no column, so the joined file's columns of these names cannot be reached.",
		Remedy:  "Give such a column a new name under the join's `derive`.",
	})
	AggregateMixesWaves = define(Entry{
		Code: "aggregate_mixes_waves",
		Kind: Caution,
		Wording: "the joined file has several values of %s, which is not in the key, so the aggregates run over all of " +
			"them",
		Cause:  "The joined file holds several waves or imputations, and the key does not tell them apart.",
		Remedy: "Add that column to the join's `key`, or pick its rows with the join's `where`.",
	})
	AggregateOperandMissing = define(Entry{
		Code: "aggregate_operand_missing",
		Kind: Caution,
		Wording: "%s has a missing operand on %s of the joined file, and is missing on %s (coalesce can fill the " +
			"operand, and the join's where can leave it out)",
		Cause:  "A sum or mean with a missing term would be understated, so it is missing for that whole key.",
		Remedy: "Write sum(coalesce(x, 0)) if missing means none, or leave those rows out with the join's `where`.",
	})
	AggregateMissing = define(Entry{
		Code:    "aggregate_missing",
		Kind:    Caution,
		Wording: "%s is missing on %s",
		Cause: "A mean, minimum or maximum of no rows has no value, and nor has 0 / 0. The join's `where` may have " +
			"left a key without rows.",
		Remedy: "Fill the result with coalesce under the source's `derive`, if it has a natural value there.",
	})
)
