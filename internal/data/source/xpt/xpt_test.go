package xpt

import (
	"math"
	"testing"
)

func TestIBMFloats(t *testing.T) {
	for stored, want := range map[string]float64{
		"\x41\x10\x00\x00\x00\x00\x00\x00": 1, "\xc2\x76\xa0": -118.625, "\x40\x19\x99\x99\x99\x99\x99\x9a": 0.1, "\x00\x00": 0, "\x2e\x10": 0x1p-76,
	} {
		if got := ibmFloat([]byte(stored)); got != want {
			t.Errorf("%x gives %v, want %v", stored, got, want)
		}
	}
	for _, missing := range []string{".\x00\x00", "_\x00", "A\x00\x00\x00", "Z\x00"} {
		if got := ibmFloat([]byte(missing)); !math.IsNaN(got) {
			t.Errorf("%q gives %v", missing, got)
		}
	}
}
