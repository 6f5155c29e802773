package vector

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func sumBlocksAVX2(y, w *float64, m *float32, people, income *float64, blocks int)

// addScaledAVX2 takes a positive multiple of 8 values.
//
//go:noescape
func addScaledAVX2(into, x *float64, factor float64, n int)
