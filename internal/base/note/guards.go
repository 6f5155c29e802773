package note

// The notes on what differs between waves.
var (
	LabelsMoved = define(Entry{
		Code:    "labels_moved",
		Kind:    Caution,
		Wording: "the label %q has the code %s in wave %s and %s in wave %s%s, and waves are matched by code",
		Cause: "A column that the spec groups by or tests gives one label different codes in two waves. " +
			"A group of one wave is then set against other people, or nobody, in the next.",
		Remedy: "Give the odd wave the others' codes with a `derive` under the source's `waves`. " +
			`In a condition, compare with the label, as in region == "North".`,
		IsGrave: true,
	})
	GroupRespelled = define(Entry{
		Code:    "group_respelled",
		Kind:    Caution,
		Wording: "one group is written %q in wave %s and %q in wave %s%s, so the waves do not match it",
		Cause:   "A column of groups differs between waves in case or accents, or holds codes in one and text in another.",
		Remedy:  "Write the groups alike in the files, or recode one wave with a `derive` under the source's `waves`.",
	})
	WelfareUnitsChange = define(Entry{
		Code:    "welfare_units_change",
		Kind:    Caution,
		Wording: "typical welfare is about %s in wave %s as in wave %s, so its units seem to have changed",
		Cause: "The median of positive welfare fell to under a fifth, or rose by more than high inflation explains: " +
			"five times in a year, and twice as much for each further year. No deflator or line undoes it. " +
			"Thousands, cents, a new currency and yearly for monthly amounts all do this.",
		Remedy:  "Give the welfare a `deflator` for each wave, or correct the odd wave with a `derive` under `waves`.",
		IsGrave: true,
	})
	WelfareScaleDiffers = define(Entry{
		Code:    "welfare_scale_differs",
		Kind:    Caution,
		Wording: "typical welfare is about %s in wave %s as in wave %s, so check its units and prices",
		Cause: "Years of high inflation, or waves that are different countries, could explain the ratio. " +
			"But it is near 12 or over 80, as a change of units would be, or one line serves both waves.",
		Remedy: "Give the welfare a `deflator` for each wave, or give the line a value for each wave.",
	})
	WeightUnitsChange = define(Entry{
		Code:    "weight_units_change",
		Kind:    Caution,
		Wording: "the sum of the weights is about %s in wave %s as in wave %s, so counts of people cannot be compared",
		Cause: "The sum and the mean of the weights both moved by over five times, and the spec asks for a count of " +
			"people. One wave's weights may have implied decimals, or be scaled to average 1.",
		Remedy:  "Rescale the odd wave's weight with a `derive` under the source's `waves`.",
		IsGrave: true,
	})
	WeightScaleDiffers = define(Entry{
		Code:    "weight_scale_differs",
		Kind:    Caution,
		Wording: "the sum of the weights is about %s in wave %s as in wave %s, so check their units",
		Cause: "The sum and the mean of the weights both moved by over five times. Shares and means do not depend on " +
			"that scale, but the population in the samples table does, and the column may be the wrong one.",
		Remedy: "Check the weight's column, and rescale the odd wave's with a `derive` under the source's `waves`.",
	})
	WaveCopiesAnother = define(Entry{
		Code:    "wave_copies_another",
		Kind:    Caution,
		Wording: "wave %s has the same welfare and weights as wave %s, row for row, so it seems to be a copy",
		Cause:   "Two waves hold the same rows, in any order or format, before deflators are applied.",
		Remedy:  "Replace the copy with the wave's own data, or correct its `path`.",
		IsGrave: true,
	})
)

// The notes on the names of files.
var (
	WaveNamedLikeCopy = define(Entry{
		Code:    "wave_named_like_copy",
		Kind:    Caution,
		Wording: "%s is named like a copy of wave %s, and is read as a wave of its own",
		Cause:   "{wave} matches any text, so a second download or a backup beside the data becomes a wave.",
		Remedy:  "Move the file out of the folder. If it is a wave, list it under the source's `waves`.",
		IsGrave: true,
	})
	WaveNamedLikeVersion = define(Entry{
		Code:    "wave_named_like_version",
		Kind:    Caution,
		Wording: "%s is named like another version of a file, and is read as the wave %q",
		Cause:   "{wave} matches any text, so a mark such as _v2 or (1) becomes part of a wave's label.",
		Remedy:  "Keep one file for each wave, and rename it. If the label is meant, list it under the source's `waves`.",
	})
	FileNearlyMatches = define(Entry{
		Code:    "file_nearly_matches",
		Kind:    Caution,
		Wording: "did not read %s, which nearly matches %s and would be a new wave",
		Cause:   "A file differs from the source's path only in case, separators, extension or a mark such as (1).",
		Remedy:  "Rename the file, or give it a `path` of its own under the source's `waves`.",
	})
	StrayParts = define(Entry{
		Code:    "stray_parts",
		Kind:    Caution,
		Wording: "did not read %s, named like a copy or an unfinished file among the Parquet parts",
		Cause:   "A backup or a second download lies in a folder of parts, where its rows would count twice.",
		Remedy:  "Move the file out of the folder. If it is a part, name it like the others.",
	})
	PartsIdentical = define(Entry{
		Code:    "parts_identical",
		Kind:    Caution,
		Wording: "the parts %s and %s seem identical, so their rows count twice (%s in all)",
		Cause:   "Two Parquet parts of one partition have the same size and footer, as when an export was run twice.",
		Remedy:  "Remove the repeated parts, or export the table again into an empty folder.",
	})
)

// The notes on a spec that runs, but may not say what was meant.
var (
	EveryonePoor = define(Entry{
		Code:    "everyone_poor",
		Kind:    Caution,
		Wording: "all or nearly all of the population is poor, so check that the line is in the units of welfare",
		Cause:   "The line is above 99% of people, or over eight times the median, as a yearly line is for monthly incomes.",
		Remedy:  "Give the line in the currency and period of welfare, after its `scale` and `deflator`.",
	})
	NobodyPoor = define(Entry{
		Code:    "nobody_poor",
		Kind:    Caution,
		Wording: "the line is below all or nearly all positive welfare, so check that it is in the units of welfare",
		Cause: "Nobody with positive welfare is poor, or the line is under 1/200 of the median, " +
			"as dollars a day are for monthly incomes in local money.",
		Remedy: "Give the line in the currency and period of welfare, after its `scale` and `deflator`.",
	})
	LineFromOtherPeople = define(Entry{
		Code:    "line_from_other_people",
		Kind:    Caution,
		Wording: "the line is drawn only from the people whom %s counts (%s), and not from everyone in %s",
		Cause: "A relative line comes from its own welfare variable. With `persons: children` it is a share of the " +
			"children's median, while child poverty is usually measured at everyone's line.",
		Remedy: "Write everyone's line as a number for each wave, with its `std_error`. In a file of persons, " +
			"pick the group with an analysis's `where` or `by`, which leave the line alone.",
	})
	WeightNotDeclared = define(Entry{
		Code:    "weight_not_declared",
		Kind:    Caution,
		Wording: "the design has no weight, so every row counts alike, but the column %q looks like a sampling weight",
		Cause:   "A column that the spec does not use is named like a weight, and holds unequal positive numbers.",
		Remedy:  "Name it as `design.weight`. If the results are meant to be unweighted, allow this code.",
	})
	ClusterListAsStages = define(Entry{
		Code: "cluster_list_as_stages",
		Kind: Caution,
		Wording: "design.cluster takes [%s] as one key, which gives %s for %s, " +
			"so if these are stages of sampling keep only %s",
		Cause: "A list under `cluster` names one unit by several columns. Read so, a list of stages makes each " +
			"household a cluster, and the standard errors far too small.",
		Remedy: "Name only the columns that identify the first-stage unit.",
	})
	FullWeightAmongReplicates = define(Entry{
		Code:    "full_weight_among_replicates",
		Kind:    Caution,
		Wording: "the replicate %s equals the full-sample weight, and counting it shrinks every standard error",
		Cause:   "The pattern of the replicates also matches a copy of the weight, which is often numbered 0.",
		Remedy: `Narrow the pattern, as in "rw[1-9][0-9]*". ` +
			"If the column is a true replicate, give the survey's `scale`.",
	})
	TakeAllStrata = define(Entry{
		Code: "take_all_strata",
		Kind: Caution,
		Wording: "the fpc says that every cluster was taken in %s, which then adds no variance, " +
			"so errors are too small if households were sampled there",
		Cause: "Standard errors come from the first stage of sampling, and a take-all stratum has none.",
		Remedy: "In those strata, `derive` a stratum for each cluster and make its households the clusters, " +
			"with an fpc of their own. Or remove `fpc`, which errs on the safe side.",
	})
	ZeroErrorInTakeAll = define(Entry{
		Code:    "zero_error_in_take_all",
		Kind:    Caution,
		Wording: "the group lies in strata whose clusters were all taken, so its error leaves out any sampling within them",
		Cause:   "With a sampling fraction of 1 the first stage has no variance, which is no claim of certainty.",
		Remedy: "In those strata, `derive` a stratum for each cluster and make its households the clusters, " +
			"with an fpc of their own. Or remove `fpc`, which errs on the safe side.",
	})
)
