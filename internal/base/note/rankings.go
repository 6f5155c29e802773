package note

// RankingNotCompared is on an item that no verdict places.
var RankingNotCompared = define(Entry{
	Code:    "ranking_not_compared",
	Kind:    NoValue,
	Wording: "no tier: it could not be compared with any other",
	Cause:   "Every test of this item is suppressed or undefined, so nothing places it among the others.",
	Remedy:  "Read the notes of its rows in the table verdicts. Merge a small group with another.",
})
