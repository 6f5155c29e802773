package measure

import (
	"math"
	"strings"
	"testing"

	"povpipe/internal/stats/survey"
	"povpipe/internal/stats/surveytest"
)

// Every measure, so that a new one cannot be left with properties that it does not have.
func TestPropertiesHoldExactlyWhereClaimed(t *testing.T) {
	texts := []string{"100 * headcount", "gap - watts / 2", "line * gap", "gap / line", "gap / headcount", "gap * gap", "1 / gap", "sqrt(gap)", "-gap", "max(gap, 0.2)", "sst * mean"}
	for _, entry := range Measures() {
		text := entry.Name
		switch {
		case len(entry.Arguments) == 2:
			text += "(2, 0.5)"
		case len(entry.Arguments) == 1 && entry.Arguments[0].accepts(2.5):
			text += "(2.5)"
		case len(entry.Arguments) == 1:
			text += "(0.3)"
		}
		texts = append(texts, text)
	}
	for _, text := range texts {
		m := mustParse(text)
		value := func(z float64, welfare ...float64) float64 {
			return m.Estimate(at(equallyWeighted(welfare...), z)).Value[0]
		}
		whole := value(8, 1, 2, 5, 7, 9, 12, 30)
		if holds := surveytest.Close(whole, (3*value(8, 1, 2, 9)+4*value(8, 5, 7, 12, 30))/7, 1e-12, 0); holds != m.IsAdditive {
			t.Errorf("%s: IsAdditive is %v", text, m.IsAdditive)
		}
		if holds := surveytest.Close(whole, value(16, 2, 4, 10, 14, 18, 24, 60, 2, 4, 10, 14, 18, 24, 60), 1e-12, 0); holds != m.IsScaleFree {
			t.Errorf("%s: IsScaleFree is %v", text, m.IsScaleFree)
		}
	}
}

func TestAtkinsonDoesNotOverflow(t *testing.T) {
	got := mustParse("atkinson(501)").Estimate(Subject{Sample: equallyWeighted(1, 19)}).Value[0]
	if want := 1 - math.Pow(2, 1./500)/10; !surveytest.Close(got, want, 1e-12, 0) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNotesBelongToTheirPoints(t *testing.T) {
	s := Subject{Sample: equallyWeighted(2, 3, 6, 8)}
	curve := survey.Linearised(mustParseCurve("across_lines(sen)").Estimate(s, []float64{1, 5}), s.Design)
	if !strings.Contains(curve.NotesAt(0).String(), "nobody is poor") || curve.NotesAt(1).String() != "" {
		t.Errorf("the notes are %q and %q", curve.NotesAt(0).String(), curve.NotesAt(1).String())
	}
	if mustParse("quantile(1)").Estimate(s).Notes.String() == "" || mustParseCurve("quantile").CautionAt(0).String() == "" || mustParseCurve("lorenz").CautionAt(1).String() != "" {
		t.Error("the extreme quantiles, and only they, should have a note")
	}
}
