package dag

import (
	"context"
	"fmt"
	"reflect"

	"povpipe/engine"
)

// adapter offers Work to the engine, which passes inputs by position.
type adapter[Output any] struct {
	Kind string // the work's type, since two kinds may have equal fields
	Work Work[Output]

	inputs []*engine.Stage
}

type longRunning interface{ Seconds() float64 }

// longAdapter passes the work's guess of its time on.
type longAdapter[Output any] struct{ adapter[Output] }

func (a longAdapter[Output]) Seconds() float64 { return a.Work.(longRunning).Seconds() }

func adapt[Output any](work Work[Output]) (engine.Work[Output], []*engine.Stage) {
	a := adapter[Output]{Kind: fmt.Sprintf("%T", work), Work: work, inputs: stagesIn(reflect.ValueOf(work), nil)}
	if _, isLong := work.(longRunning); isLong {
		return longAdapter[Output]{a}, a.inputs
	}
	return a, a.inputs
}

func (a adapter[Output]) Run(ctx context.Context, values []any) (*Output, error) {
	in := make(Inputs, len(values))
	for i, stage := range a.inputs {
		in[stage] = values[i]
	}
	return a.Work.Run(ctx, in)
}

type anyRef interface{ Stage() *engine.Stage }

// stagesIn adds to found the stages of the Refs in a value, in the order of its fields.
func stagesIn(value reflect.Value, found []*engine.Stage) []*engine.Stage {
	switch value.Kind() {
	case reflect.Slice, reflect.Array:
		for i := range value.Len() {
			found = stagesIn(value.Index(i), found)
		}
	case reflect.Struct:
		if value.Type().Implements(reflect.TypeFor[anyRef]()) {
			if stage := value.Interface().(anyRef).Stage(); stage != nil {
				found = append(found, stage)
			}
			break
		}
		for i := range value.NumField() {
			if field := value.Field(i); field.CanInterface() {
				found = stagesIn(field, found)
			}
		}
	}
	return found
}
