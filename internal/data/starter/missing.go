package starter

import (
	"regexp"
	"slices"

	"povpipe/internal/data/profile"
)

var (
	nines       = regexp.MustCompile(`^(-.*|9{2,}[0-9](\.9+)?)$`)
	topCode     = word(`more|over|above|top|mas|plus|mais`)
	nonResponse = start(`refus|know|missing|answer|response|applicable|ignora|no sabe|sin dato|ns\b|nr\b|nsp\b|dk\b`)
)

// missingCodes lists the words, the labelled codes of non-response and the suspected codes among a column's amounts.
func missingCodes(c *profile.Column) []string {
	codes := slices.Clone(c.Words)
	suspected := c.SuspectedCodes
	for _, label := range c.Labels {
		text := plainWords(label.Text)
		isTopCode := topCode.MatchString(text)
		if label.Rows > 0 && (nonResponse.MatchString(text) || nines.MatchString(label.Code) && !isTopCode) {
			codes = append(codes, label.Code)
		}
		suspected = filter(suspected, func(code string) bool { return code != label.Code || !isTopCode })
	}
	return append(codes, filter(suspected, func(code string) bool { return !slices.Contains(codes, code) })...)
}
