package note

// The notes on what a file holds that may not be data.
var (
	MissingCodes = define(Entry{
		Code:    "missing_codes",
		Kind:    Remark,
		Wording: "%s has a missing code on %s",
		Cause:   "The source's `missing` lists these values, so they are read as missing.",
		Remedy:  "Nothing, if that is meant.",
	})
	UndeclaredMissingCode = define(Entry{
		Code:    "undeclared_missing_code",
		Kind:    Caution,
		Wording: "%s takes a missing code as an amount on %s (in %s), so list it under the source's missing",
		Cause: "A value such as 9999999 or -99 lies far from all the other amounts, or is labelled as a refusal or " +
			"the like, and the spec does not list it. A top code would have amounts running up to it.",
		Remedy: "List the code under the source's `missing`, as in {income: [9999999]}. If it means zero, recode it " +
			"under `derive`.",
		IsGrave: true,
	})
	PossibleMissingCode = define(Entry{
		Code:    "possible_missing_code",
		Kind:    Caution,
		Wording: "%s may take a missing code as an amount on %s (in %s), so check the codebook",
		Cause: "A value such as 9999 is more common, or further out, than the amounts around it would explain. It " +
			"could still be a top code or a true amount.",
		Remedy: "List it under the source's `missing` if the codebook calls it a code, and otherwise allow this " +
			"warning.",
	})
	LabelledAmounts = define(Entry{
		Code: "labelled_amounts",
		Kind: Caution,
		Wording: "%s takes labelled values as amounts on %s (in %s), so list them under the source's missing if they " +
			"are non-response codes",
		Cause: "Amounts seldom have value labels, unless they are codes for non-response or for brackets. A label " +
			"that only repeats its number is passed over.",
		Remedy: "List the codes under the source's `missing`, or turn brackets into amounts under `derive`.",
	})
	MissingCodeSplit = define(Entry{
		Code:    "missing_code_split",
		Kind:    Caution,
		Wording: "the missing codes of %s are read as the list %s, so write %s without commas if one code is meant",
		Cause:   "In a YAML list a comma parts the entries, so [9,999,999] is the codes 9, 999 and 999.",
		Remedy:  "Write the code without thousands separators.",
	})
	MissingCodeMistyped = define(Entry{
		Code:    "missing_code_mistyped",
		Kind:    Caution,
		Wording: "the missing code %s never occurs in %s, but one like it does and is not listed",
		Cause: "A listed code occurs on no row, while one that differs in its sign, its length, or its case and " +
			"accents does.",
		Remedy: "Correct the code under the source's `missing`, or list both.",
	})
	TotalRows = define(Entry{
		Code:    "total_rows",
		Kind:    Caution,
		Wording: "a total or subtotal of %s is counted as data on %s, so delete those rows",
		Cause: "A row equals the sum of all the others, or the rows fall into blocks that each have their sum beside " +
			"them. Spreadsheets add such rows, and each counts as a very rich and very heavy household.",
		Remedy: "Delete the rows, or leave them out with a `where` on the source or the join, such as " +
			"!missing(hh_id).",
		IsGrave: true,
	})
	RepeatedRows = define(Entry{
		Code:    "repeated_rows",
		Kind:    Caution,
		Wording: "an earlier row of the file is repeated in every column on %s, so those units count twice",
		Cause: "Rows are alike in all the file's columns, and an id or the detail of those columns rules out chance. " +
			"A block may have been pasted or appended twice.",
		Remedy: "Delete the copies. Naming the id under `design.id` makes any repeat an error.",
	})
	TextNeverOccurs = define(Entry{
		Code:    "text_never_occurs",
		Kind:    Caution,
		Wording: "the column %q is never %q, so check the spelling",
		Cause: "An expression compares a column with a text that no row has, so the test gives the same answer on " +
			"every row.",
		Remedy: "Write the text as the file does; `povpipe inspect` shows its values.",
	})
	LabelVariants = define(Entry{
		Code: "label_variants",
		Kind: Caution,
		Wording: "the column %q writes %s in several ways that differ only in case, accents or spaces, and each way is " +
			"a value of its own",
		Cause: "Coast and COAST, or Potosí and Potosi, form separate groups, strata or clusters, and a condition " +
			"that names one misses the other.",
		Remedy: "Correct the file, or merge them under `derive`, as in region == \"COAST\" ? \"Coast\" : region.",
	})
	RoundedIDs = define(Entry{
		Code:    "rounded_ids",
		Kind:    Caution,
		Wording: "the codes in %q are too long for the float that stored them, so distinct ones may have run together",
		Cause: "Single precision, such as a Stata float, holds whole numbers only up to 16,777,216. Longer codes " +
			"were rounded when the file was made, which merges clusters, groups or keys.",
		Remedy: "The digits cannot be recovered. Use the original file, or name the columns from which the code was " +
			"built.",
	})
)
