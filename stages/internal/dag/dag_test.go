package dag

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"testing"

	"povpipe/engine"
)

type constant struct{ Value int }

func (c constant) Run(context.Context, Inputs) (*int, error) { return &c.Value, nil }

type sum struct {
	First  Ref[int]
	Nested struct{ Absent Ref[int] }
	Rest   []Ref[int]
}

func (s sum) Run(_ context.Context, in Inputs) (*int, error) {
	total := *s.First.From(in)
	for _, ref := range s.Rest {
		total += *ref.From(in)
	}
	if s.Nested.Absent.From(in) != nil {
		return nil, errors.New("an input from nowhere")
	}
	return &total, nil
}

type slow struct{ constant }

func (slow) Seconds() float64 { return 7 }

func TestRefsAreTheInputs(t *testing.T) {
	b := &Builder{Graph: new(engine.Graph)}
	one, ten := Add(b, "one", constant{1}), Add(b, "ten", constant{10})
	total := Add(b, "sum", sum{First: ten, Rest: []Ref[int]{one, ten}}).Stage()
	if want := []*engine.Stage{ten.Stage(), one.Stage(), ten.Stage()}; !slices.Equal(total.Inputs, want) {
		t.Errorf("the inputs are %v", total.Inputs)
	}
	if outputs, err := engine.Run(t.Context(), []*engine.Stage{total}, engine.Options{}); err != nil || *outputs[0].(*int) != 21 {
		t.Error(outputs, err)
	}
}

func TestTheEngineSeesTheKindAndTheTimeOfWork(t *testing.T) {
	b := &Builder{Graph: new(engine.Graph)}
	quick, long := Add(b, "quick", constant{1}).Stage(), Add(b, "long", slow{constant{1}}).Stage()
	if _, isLong := quick.Params.(longRunning); isLong || long.Params.(longRunning).Seconds() != 7 {
		t.Error("the guess of the time is lost or made up")
	}
	first, _ := json.Marshal(quick.Params)
	if second, _ := json.Marshal(long.Params); bytes.Equal(first, second) {
		t.Errorf("two kinds of work have the parameters %s", first)
	}
}

func TestNamesCannotBeConfused(t *testing.T) {
	if Name("wave", "a b", "c") == Name("wave", "a", "b c") || Name("x", Tagged("by", "r"), Tagged("where", "")) != "x by=r" {
		t.Error("names clash")
	}
}
