package kernel

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestDotAgreesWithThePlainLoop(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := range 200 {
		x, y := make([]float64, n), make([]float64, n+1)
		want := 0.0
		for j := range x {
			x[j] = rng.NormFloat64()
			y[j] = rng.NormFloat64()
			want += x[j] * y[j]
		}
		require.InDelta(t, want, Dot(x, y), 1e-12)
		if n > 0 && n%lanes == 0 {
			require.Equal(t, dotLanesGo(x, y), dotLanes(x, y), "bit for bit")
		}
	}
}

func TestIntegerDotAgreesWithThePlainLoop(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	edges := []int64{0, -1, 1 << 31, 1<<31 - 1, -1 << 31, 1<<32 - 1, math.MaxInt64, math.MinInt64}
	draw := func() int64 {
		if rng.IntN(2) == 0 {
			return edges[rng.IntN(len(edges))]
		}
		return int64(rng.Uint64())
	}
	for n := range 200 {
		a, x := make([]int32, n), make([]int64, n+1)
		var want int64
		for j := range a {
			a[j] = int32(draw())
			x[j] = draw()
			want += int64(a[j]) * x[j]
		}
		require.Equal(t, want, IntegerDot(a, x))
		if n%lanes == 0 {
			require.Equal(t, want, integerDotLanesGo(a, x))
		}
	}
}
