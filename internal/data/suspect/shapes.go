package suspect

import (
	"math"
	"strconv"
	"strings"
	"sync"
)

// shape is how a number resembles a missing code.
type shape struct {
	typed    float64 // the code as a codebook would give it
	digits   int     // before the decimal mark
	allNines bool
}

const mostCodeDigits = 15

// shapes holds the numbers that questionnaires use as codes: runs of nines, the four numbers below each,
// runs of eights or sevens, and their negatives, with -1 to -9, -55 and -66 besides.
var shapes = sync.OnceValue(func() map[float64]shape {
	all := map[float64]shape{}
	add := func(text string) {
		whole, _, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
		typed, _ := strconv.ParseFloat(text, 64)
		all[typed] = shape{typed, len(whole), strings.Trim(text, "-9.") == ""}
	}
	for digits := 2; digits <= mostCodeDigits; digits++ {
		nines := strings.Repeat("9", digits)
		codes := []string{strings.Repeat("8", digits), strings.Repeat("7", digits)}
		for _, last := range "56789" {
			codes = append(codes, nines[1:]+string(last))
		}
		if digits+2 <= mostCodeDigits {
			codes = append(codes, nines+".9", nines+".99", nines+".98")
		}
		for _, code := range codes {
			add(code)
			add("-" + code)
		}
	}
	for _, code := range strings.Fields("-1 -2 -3 -4 -5 -6 -7 -8 -9 -55 -66 -555 -666 -5555 -6666") {
		add(code)
	}
	return all
})

// singleShapes holds the codes as single precision stores them. Where several round alike, the plainest stands.
var singleShapes = sync.OnceValue(func() map[float64]shape {
	all := map[float64]shape{}
	for typed, s := range shapes() {
		stored := float64(float32(typed))
		if other, taken := all[stored]; !taken || s.isPlainerThan(other) {
			all[stored] = s
		}
	}
	return all
})

func (s shape) isPlainerThan(other shape) bool {
	if s.allNines != other.allNines {
		return s.allNines
	}
	return math.Abs(s.typed) < math.Abs(other.typed)
}

// shapeOf recognises a code. In single precision, 999999999 is stored as 1e9.
func shapeOf(x float64, isSingle bool) (s shape, isCode bool) {
	if x >= 0 && x < 77 {
		return s, false
	}
	if isSingle {
		s, isCode = singleShapes()[x]
	} else {
		s, isCode = shapes()[x]
	}
	return s, isCode
}

// isRound reports whether single precision has turned the code into a figure that people also give as an amount.
func (s shape) isRound(stored float64) bool { return stored != s.typed && math.Mod(stored, 1000) == 0 }
