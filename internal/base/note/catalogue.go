package note

import (
	"maps"
	"slices"
)

// Code names one thing that can be said. Users see it, so a released code keeps its name and meaning.
type Code string

// Kind is what a note means for the number beside it. The kinds come in order of seriousness.
type Kind int

const (
	Remark  Kind = iota // it says what was done
	Caution             // the number may mislead
	NoError             // it says why there is no standard error
	NoValue             // it says why there is no estimate
)

// Entry is all that is known of a code.
type Entry struct {
	Code    Code
	Kind    Kind
	Wording string // with %s or %q for each fact
	Cause   string // whole sentences on why this is said, for povpipe explain
	Remedy  string // whole sentences on what to do about it
	IsGrave bool   // the result is almost surely wrong, so a version 2 run stops unless the spec allows the code
}

var catalogue = map[Code]Entry{}

func define(entry Entry) Code {
	if _, taken := catalogue[entry.Code]; taken {
		panic("two notes have the code " + entry.Code)
	}
	catalogue[entry.Code] = entry
	return entry.Code
}

// Entry looks the code up.
func (c Code) Entry() Entry { return catalogue[c] }

// Codes lists every code, in alphabetical order.
func Codes() []Code { return slices.Sorted(maps.Keys(catalogue)) }

// IsKnown reports whether the catalogue has the code.
func (c Code) IsKnown() bool { return c.Entry().Code != "" }
