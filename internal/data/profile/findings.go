package profile

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"povpipe/internal/base/words"
	"povpipe/internal/data/frame"
	"povpipe/internal/data/suspect"
)

var namedAsID = regexp.MustCompile(`(?i)id$|^id|folio|serial|key|psu|upm|cluster`)

// examine asks of one column what a run's guards would, if the spec used it.
func (c *Column) examine(values *frame.Column) {
	if c.HasNumbers {
		c.Codes = suspect.MissingCodes(values.Without(c.Words))
	}
	if c.IsText && !c.HasNumbers || len(c.Labels) > 0 {
		c.Spellings = suspect.LabelVariants(values.Factor())
	}
	// Large amounts of money are rounded too, harmlessly. Unlike ids, they span several orders of magnitude.
	const widestIDs = 20
	if c.Whole && c.Missing == 0 && (c.Max < widestIDs*c.Min || namedAsID.MatchString(c.Name)) {
		c.HasRoundedIDs = suspect.HasRoundedIDs(values)
	}
}

// findTotals looks through some of the file's columns, until it has found rows that add up others.
func (f *File) findTotals(read *frame.Frame) {
	if f.totals != "" {
		return
	}
	if totals := suspect.TotalRows(read.Columns); totals.Rows != nil {
		columns := strings.Join(totals.Columns[:min(3, len(totals.Columns))], ", ")
		f.totals = fmt.Sprintf("other rows are added up in %s on %s; remove such totals from the file",
			columns, placesOf(read, totals.Rows))
	}
}

// findRepeats is given the first columns, and reads the others only if rows repeat in those.
func (f *File) findRepeats(ctx context.Context, front *frame.Frame) error {
	if len(front.Columns) == 0 || !suspect.HasRepeats(front) {
		return nil
	}
	all := front
	if flat := f.flatColumns(); len(flat)*f.Rows > cellsAtOnce {
		f.Notes = append(f.Notes, "too large to be searched for repeated rows")
		return nil
	} else if len(flat) > len(front.Columns) {
		var err error
		if all, err = f.Load(ctx, flat...); err != nil {
			return err
		}
	}
	if repeats := suspect.RepeatedRows(all); repeats.Rows != nil {
		f.repeats = "an earlier row is repeated in every column on " + placesOf(all, repeats.Rows) +
			"; unless the units really are alike, remove the copies from the file"
	}
	return nil
}

func placesOf(read *frame.Frame, rows []int) string {
	return read.Offenders(func(row int) bool {
		_, isAmong := slices.BinarySearch(rows, row)
		return isAmong
	}, nil)
}

// Findings lists what is suspect about the file's rows.
func (f *File) Findings() []string {
	return slices.DeleteFunc([]string{f.totals, f.repeats}, func(finding string) bool { return finding == "" })
}

// Findings lists what is suspect about the column, but for its missing codes.
func (c *Column) Findings() (findings []string) {
	if len(c.Spellings) > 0 {
		findings = append(findings, fmt.Sprintf(
			"%s has labels that differ only in case, accents or spaces, such as %s; they would be separate groups",
			c.Name, quoted(c.Spellings[0])))
	}
	if c.HasRoundedIDs {
		findings = append(findings,
			c.Name+" has lost its last digits to rounding, so as an id it runs units together; export it again as text")
	}
	return findings
}

// missingValues lists what keeps the column from being read as amounts.
func (c *Column) missingValues() (findings []string) {
	const remedy = "; list what means a missing value under `missing`"
	if c.Unreadable != nil {
		return []string{c.Unreadable.Message + "; " + c.Unreadable.Hint}
	} else if len(c.Words) > 0 {
		findings = append(findings, c.Name+" holds numbers, and also "+quoted(c.Words)+remedy)
	}
	var codes []string
	for _, code := range c.Codes {
		codes = append(codes, words.Exact(code.Typed)+" on "+words.Count(code.Rows, "row"))
	}
	if len(codes) > 0 {
		findings = append(findings, c.Name+" has "+strings.Join(codes, " and ")+", unlike its other values"+remedy)
	}
	return findings
}
