package job

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"povpipe/internal/base/note"
	"povpipe/internal/base/words"
	"povpipe/schema"
)

// allCodes stands for every warning in warnings.error.
const allCodes = "all"

// checkWarningRules finds the mistakes in a spec's key warnings.
func checkWarningRules(rules schema.WarningRules) (problems schema.Problems) {
	for _, code := range rules.Error {
		if code.Value != allCodes && !note.Code(code.Value).IsKnown() {
			problems.Add(unknownCode(code))
		}
	}
	for _, code := range rules.Allow {
		switch {
		case code.Value == allCodes:
			problem := code.Pos.Errorf("warnings are allowed one code at a time, so that a new one is still seen")
			problems.Add(problem.WithHint("list the codes, which the console shows in [...] after each warning"))
		case !note.Code(code.Value).IsKnown():
			problems.Add(unknownCode(code))
		case lists(rules.Error, code.Value):
			problems.Add(code.Pos.Errorf("%s is under both error and allow", code.Value).WithHint("remove one"))
		}
	}
	return problems
}

func unknownCode(code schema.Text) schema.Problem {
	problem := code.Pos.Errorf("unknown warning code %q", code.Value)
	return SuggestingCode(problem, code.Value, nil, "povpipe explain warnings lists the codes")
}

// SuggestingCode adds the code or other name that is nearest to a mistyped word, or else another hint.
func SuggestingCode(problem schema.Problem, word string, others []string, otherwise string) schema.Problem {
	names := slices.Clone(others)
	for _, code := range note.Codes() {
		names = append(names, string(code))
	}
	if suggested := problem.Suggesting(word, names); strings.HasPrefix(suggested.Hint, "did you mean") {
		return suggested
	}
	return problem.WithHint("%s", otherwise)
}

func lists(codes []schema.Text, code string) bool { return slices.Contains(schema.Values(codes), code) }

// Stop is the error about warnings that keep a run from publishing.
type Stop struct {
	Warnings []schema.WarningRow
	specPath string
	rules    schema.WarningRules
}

// stopAt gives a *Stop if the results have a warning that the spec does not let pass.
func (j *Job) stopAt(results *schema.Tables) error {
	rules := j.Spec.Warnings
	stop := &Stop{specPath: j.SpecPath, rules: rules}
	for _, warning := range j.unallowed(results.Warnings) {
		stopsByDefault := j.Spec.Version.Value >= 2 && isGrave(warning)
		if stopsByDefault || lists(rules.Error, allCodes) || lists(rules.Error, warning.Code) {
			stop.Warnings = append(stop.Warnings, warning)
		}
	}
	// A code that is named stops the run wherever it is said, and some are said only beside a result.
	unseen := slices.DeleteFunc(schema.Values(rules.Error), func(code string) bool {
		return code == allCodes || len(withCode(stop.Warnings, code)) > 0
	})
	if len(unseen) > 0 {
		stop.Warnings = append(stop.Warnings, notesInCells(results, unseen)...)
	}
	if len(stop.Warnings) == 0 {
		return nil
	}
	return stop
}

// unallowed lists the warnings that the user should be shown, the grave ones first.
func (j *Job) unallowed(warnings []schema.WarningRow) []schema.WarningRow {
	var grave, others []schema.WarningRow
	for _, warning := range warnings {
		switch {
		case lists(j.Spec.Warnings.Allow, warning.Code):
		case isGrave(warning):
			grave = append(grave, warning)
		default:
			others = append(others, warning)
		}
	}
	return append(grave, others...)
}

func isGrave(warning schema.WarningRow) bool { return note.Code(warning.Code).Entry().IsGrave }

func withCode(warnings []schema.WarningRow, code string) []schema.WarningRow {
	return slices.DeleteFunc(slices.Clone(warnings), func(w schema.WarningRow) bool { return w.Code != code })
}

// notesInCells finds the notes with some codes in the tables' note columns, and gives the first row of each.
func notesInCells(results *schema.Tables, codes []string) (found []schema.WarningRow) {
	seen := map[string]bool{}
	for field, table := range reflect.ValueOf(*results).Fields() {
		column, hasNotes := field.Type.Elem().FieldByName("Note")
		if !hasNotes || field.Name == "Warnings" {
			continue
		}
		for _, row := range table.Seq2() {
			for said := range strings.SplitSeq(row.FieldByIndex(column.Index).String(), "; ") {
				if seen[said] {
					continue
				}
				seen[said] = true
				code := string(note.Recognise(said))
				if slices.Contains(codes, code) {
					about := "table " + field.Tag.Get("table") + keysOfRow(row)
					found = append(found, schema.WarningRow{About: about, Code: code, Note: said})
				}
			}
		}
	}
	return found
}

func keysOfRow(row reflect.Value) (keys string) {
	for _, field := range reflect.VisibleFields(row.Type()) {
		cell := row.FieldByIndex(field.Index)
		if field.Tag.Get("key") == "true" && cell.Kind() == reflect.String && cell.String() != "" {
			keys += ", " + field.Tag.Get("column") + " " + cell.String()
		}
	}
	return keys
}

// Error gives, for each code, the places where it was said, its remedy, and how to let it pass.
func (s *Stop) Error() string {
	const mostPlaces = 5
	var codes, lines []string
	for _, warning := range s.Warnings {
		if !slices.Contains(codes, warning.Code) {
			codes = append(codes, warning.Code)
		}
	}
	for _, code := range codes {
		places := withCode(s.Warnings, code)
		for _, place := range places[:min(len(places), mostPlaces)] {
			lines = append(lines, fmt.Sprintf("%s: %s: %s [%s]", s.specPath, place.About, Spoken(place), code))
		}
		if len(places) > mostPlaces {
			lines = append(lines, "   and "+words.Count(len(places)-mostPlaces, "more place"))
		}
		lines = append(lines, "   "+note.Code(code).Entry().Remedy, "   "+s.howToPass(code))
	}
	count := words.Count(len(s.Warnings), "warning")
	lines = append(lines, "povpipe: stopped by "+count+"; nothing was published, and any earlier results are untouched")
	return strings.Join(lines, "\n")
}

func (s *Stop) howToPass(code string) string {
	const opening = "To accept the results as they are, "
	switch {
	case lists(s.rules.Error, code):
		return opening + "move " + code + " from warnings.error to warnings.allow in the spec."
	case s.rules.Error != nil || s.rules.Allow != nil:
		return opening + "add " + code + " to warnings.allow in the spec."
	}
	return opening + "add this line to the spec: warnings: {allow: [" + code + "]}"
}

// Spoken is a warning's note as the console gives it, with the detail that no file may hold.
func Spoken(warning schema.WarningRow) string {
	if warning.Private == "" {
		return warning.Note
	}
	return warning.Note + " (" + warning.Private + ")"
}
