package formula

import (
	"errors"
	"strings"
	"testing"
)

func TestMistakesNameTheirRemedy(t *testing.T) {
	for text, want := range map[string]string{
		`region == “North”`:    "straight quotes",
		`region == North East`: "put text in quotes",
		`region == "North`:     "close the quotes",
		`income != .`:          "missing(x)",
		`income < . && x > 1`:  "missing(x)",
		`income != nil`:        "missing(x)",
		`is.na(income)`:        "missing(x)",
		`$2.15`:                "no currency sign",
		`1500 USD`:             "no currency sign",
		`income − tax`:         "signs of the keyboard",
		`sex ~= 1`:             "write !=",
		`age => 18`:            "write >=",
		`sex %in% c(1, 2)`:     "x in [1, 2]",
		`x is not null`:        "missing(x)",
		`age between 1 and 5`:  "x >= 18 && x <= 65",
		`sex = 1`:              "compare with ==",
		`a > 1 AND b > 1`:      "write &&",
		`income if age > 18`:   "under `where`",
		`income > 1,000`:       "no thousands separator",
		`income, tax`:          "add amounts with +",
		`net income`:           `col("net income")`,
		`0.6 median`:           "write * to multiply",
		`60% of median`:        "0.6 * median",
		`sex == 1 || 2`:        "x in [1, 2]",
		`zone == "a" || "b"`:   "x in [1, 2]",
		`sex != 1 && 2`:        "!(x in [1, 2])",
		`min(income, 1,500)`:   "no thousands separator",
		`max(income, 0,5)`:     "decimal point",
	} {
		var mistake *Error
		if _, err := Parse(text); !errors.As(err, &mistake) || !strings.Contains(mistake.Hint, want) {
			t.Errorf("%s: got %+v, want %s", text, mistake, want)
		}
	}
}

func TestWhatOnlyLooksLikeASlipParses(t *testing.T) {
	for _, text := range []string{
		"max(0,1)", "max(a,b,0)", "min(x, 1, 500)", "x in [1,500]", "a == 1 || b", "a == 1 || true", `a == "x // y | z"`,
	} {
		if _, err := Parse(text); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestTheLimitsAreTheStatedOnes(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("abs(", depth) + "x" + strings.Repeat(")", depth) }
	for name, c := range map[string]struct{ text, refusal string }{
		"the longest sum":    {strings.Repeat("x+", MaxLength/2-1) + "xy", ""},
		"the longest list":   {"x in [" + strings.Repeat("1,", MaxLength/2-4) + "1]", ""},
		"many brackets":      {strings.Repeat("(x)+", MaxLength/4-1) + "x", ""},
		"accents":            {`x == "` + strings.Repeat("é", MaxLength-7) + `"`, ""},
		"the deepest":        {nested(MaxDepth), ""},
		"one character more": {strings.Repeat("x+", MaxLength/2) + "x", "20001 characters"},
		"one level more":     {nested(MaxDepth + 1), "levels deep"},
		"signs without end":  {strings.Repeat("-", MaxLength-1) + "x", "levels deep"},
	} {
		_, err := Parse(c.text)
		if (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
