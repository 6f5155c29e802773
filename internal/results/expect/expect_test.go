package expect

import (
	"math"
	"testing"
)

func TestTargets(t *testing.T) {
	for _, c := range []struct {
		written string
		in, out float64
	}{
		{"0.223", 0.22349, 0.22351}, {"0.2230", 0.22296, 0.2229}, {"41099", 41099.4, 41099.6}, {"0", 0, 0.01}, {"1", 1, 0.9},
		{"4.1e4", 41400, 41600}, {"-0.05", -0.054, 0.05}, {"< 0.05", 0.049, 0.05}, {">=1", 1, math.NaN()}, {"", math.NaN(), 0}, {"0.5", 0.5, math.NaN()},
	} {
		target, ok := parseTarget(c.written)
		if !ok || !target.admits(c.in, target.rounding) || target.admits(c.out, target.rounding) {
			t.Errorf("%q should admit %v and not %v", c.written, c.in, c.out)
		}
	}
	for _, written := range []string{"22.3%", "NaN", "Inf", "=> 1", "= 1", "0x10", "1,5", "<"} {
		if _, ok := parseTarget(written); ok {
			t.Errorf("%q was accepted", written)
		}
	}
}
