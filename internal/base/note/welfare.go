package note

// The notes on welfare, lines and groups.
var (
	RowsLookLikePersons = define(Entry{
		Code: "rows_look_like_persons",
		Kind: Caution,
		Wording: "the rows look like persons, since each household's row repeats, yet persons is set to %s, which " +
			"counts every member that many times (in a person file, remove persons)",
		Cause: "`persons` multiplies each row's weight by the size of its household. In a file that has a row for " +
			"each member, a household of five then counts 25 times.",
		Remedy: "Remove `persons`, and keep the size in `scale`.",
	})
	PersonsZero = define(Entry{
		Code:    "persons_zero",
		Kind:    Remark,
		Wording: "persons is zero on %s",
		Cause:   "Rows where `persons` is zero stand for nobody, as do childless households when children are counted.",
		Remedy:  "Nothing, if that is meant.",
	})
	WelfareMissing = define(Entry{
		Code:    "welfare_missing",
		Kind:    Caution,
		Wording: "left out %s where welfare is missing",
		Cause: "The value, scale, deflator or persons of some rows is missing. The results describe the others, " +
			"whose weights are not raised to make up for them.",
		Remedy: "Use coalesce(x, 0) where a missing amount means none, or use the survey's imputed variable. " +
			"`missing: error` makes the run stop.",
	})
	NegativesDropped = define(Entry{
		Code:    "negatives_dropped",
		Kind:    Remark,
		Wording: "left out %s where welfare is negative",
		Cause:   "The welfare has `negatives: drop`.",
		Remedy:  "Nothing, if that is meant.",
	})
	NegativesZeroed = define(Entry{
		Code:    "negatives_zeroed",
		Kind:    Remark,
		Wording: "negative welfare was set to zero on %s",
		Cause:   "The welfare has `negatives: zero`.",
		Remedy:  "Nothing, if that is meant.",
	})
	NegativesKept = define(Entry{
		Code:    "negatives_kept",
		Kind:    Caution,
		Wording: "welfare is negative on %s and is kept, so gaps and the Gini index can pass 1 (see the key negatives)",
		Cause:   "Some rows have negative welfare, as business losses give, and the spec does not change them.",
		Remedy: "Set the welfare's `negatives` to zero or drop, or give it a `floor`. If they are codes, list them " +
			"under the source's `missing`.",
	})
	Floored = define(Entry{
		Code:    "floored",
		Kind:    Remark,
		Wording: "raised %s to the floor",
		Cause:   "The welfare has a `floor`, and these rows were below it.",
		Remedy:  "Nothing, if that is meant.",
	})
	Capped = define(Entry{
		Code:    "capped",
		Kind:    Remark,
		Wording: "lowered %s to the ceiling",
		Cause:   "The welfare has a `ceiling`, and these rows were above it.",
		Remedy:  "Nothing, if that is meant.",
	})
	LineMissing = define(Entry{
		Code:    "line_missing",
		Kind:    Caution,
		Wording: "left out %s where the line %s is missing",
		Cause:   "The line comes from a column that is missing on some rows, which can be neither poor nor not poor.",
		Remedy:  "Check the join that brings the column, or fill it with coalesce under the source's `derive`.",
	})
	GroupMissing = define(Entry{
		Code:    "group_missing",
		Kind:    Caution,
		Wording: "left out of its groups %s where it is missing",
		Cause:   "Rows without a value in a column of groups count for everyone, but in no group.",
		Remedy:  "Give them a group of their own with coalesce under the source's `derive`.",
	})
	WhereMissing = define(Entry{
		Code:    "where_missing",
		Kind:    Caution,
		Wording: "it is missing, and so false, on %s",
		Cause:   "A column in an analysis's `where` is missing on some rows, which are therefore left out.",
		Remedy:  "Say what is meant for them, with missing(x) or coalesce(x, 0) in the condition.",
	})
	OnTheLine = define(Entry{
		Code: "on_the_line",
		Kind: Caution,
		Wording: "welfare is exactly on the line on %s, counted as poor, so set strict to true or false to say which " +
			"you mean",
		Cause: "Offices differ on whether a person exactly on the line is poor, and here the choice moves the " +
			"headcount.",
		Remedy: "Give the line `strict: true` to count only those below it, or `strict: false` to count those on it " +
			"too.",
	})
)
