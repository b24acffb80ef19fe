//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func dotLanes(x, y []float64) float64 {
	if !cpu.X86.HasAVX2 {
		return dotLanesGo(x, y)
	}
	return dotAVX2(&x[0], &y[0], len(x))
}

func integerDotLanes(a []int32, x []int64) int64 {
	if !cpu.X86.HasAVX2 {
		return integerDotLanesGo(a, x)
	}
	return integerDotAVX2(&a[0], &x[0], len(a))
}

// In both, n is a positive multiple of lanes.

//go:noescape
func dotAVX2(x, y *float64, n int) float64

//go:noescape
func integerDotAVX2(a *int32, x *int64, n int) int64
