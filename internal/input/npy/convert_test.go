package npy

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

func TestAConverterGivesTheDecimalThatIsPrinted(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	floats := []float64{0, math.Copysign(0, -1), 1, 0.5, 100, 1e22, math.MaxFloat64, math.SmallestNonzeroFloat64}
	for range 5000 {
		anyFinite := math.Float64frombits(rng.Uint64N(0x7ff << 52))
		floats = append(floats, anyFinite, rng.NormFloat64(), float64(rng.IntN(3000))/10, floats[rng.IntN(len(floats))])
	}
	var values List
	for _, f := range floats {
		values.Append(Float(f))
	}
	var c Converter
	var all compact.List
	require.NoError(t, c.Append(&all, &values, 0, values.Len()))
	for i, f := range floats {
		single, err := c.Num(values.At(i))
		require.NoError(t, err)
		want := string(rat.MustParse(strconv.FormatFloat(f, 'g', -1, 64)).Append(nil))
		require.Equal(t, want, string(all.At(i).Append(nil)))
		require.Equal(t, want, string(single.Append(nil)))
	}
	for _, f := range []float64{math.NaN(), math.Inf(-1)} {
		require.Error(t, c.AppendValue(&all, Float(f)))
	}
}
