package schema

import (
	"strings"
	"testing"
)

func TestAnOpenChoiceIsAnErrorThatListsItsOptions(t *testing.T) {
	const spec = `version: 2
title: CHOOSE(wisely)
sources:
  survey:
    path: a.csv
    design:
      weight: CHOOSE(w1 | w2 | none) # both look like weights
`
	_, err := Parse("spec.yaml", []byte(spec))
	if err == nil || strings.Contains(err.Error(), "title") {
		t.Fatalf("want an error on the weight alone, got %v", err)
	}
	for _, want := range []string{"between w1, w2 and none: both look like weights", "`weight: w1`", "delete the line"} {
		if !strings.Contains(err.Error(), want) {
			t.Errorf("the error lacks %q:\n%v", want, err)
		}
	}
}
