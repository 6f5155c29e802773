package note

// The notes on how far an interval, a band or a test can be trusted.
var (
	LineSuppressed = define(Entry{
		Code:    "line_suppressed",
		Kind:    NoValue,
		Wording: "suppressed: the line comes from a group that has too few rows",
		Cause: "The line is this group's own, and is anchored in a wave where `suppress` withholds the group. " +
			"The line, and any result at it, would give away the welfare of those few rows.",
		Remedy: "Merge small groups, anchor the line in another wave, or use a line for the whole population.",
	})
)
