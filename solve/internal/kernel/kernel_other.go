//go:build !amd64 || purego

package kernel

func dotLanes(x, y []float64) float64 { return dotLanesGo(x, y) }

func integerDotLanes(a []int32, x []int64) int64 { return integerDotLanesGo(a, x) }
