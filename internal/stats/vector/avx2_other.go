//go:build !amd64

package vector

const hasAVX2 = false

func sumBlocksAVX2(_, _ *float64, _ *float32, _, _ *float64, _ int) { panic("no AVX2") }

func addScaledAVX2(_, _ *float64, _ float64, _ int) { panic("no AVX2") }
