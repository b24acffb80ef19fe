package rat_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/rat"
)

func TestDyadicsAgreeWithFractions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func() rat.Dyadic {
		mantissa := (rng.Int64N(1<<63-1) - 1<<62 + 1) >> rng.IntN(64) &^ (1<<rng.IntN(8) - 1)
		return rat.Dyadic{Mantissa: mantissa, Exponent: rng.Int32N(160) - 100}
	}
	for range 5000 {
		x, y := draw(), draw()
		require.Equal(t, x.Num().Cmp(y.Num()), x.Cmp(y), "%v %v", x, y)
		same, ok := x.Num().Dyadic()
		require.True(t, ok && same.Valid() && same.Cmp(x) == 0, "%v", x)

		text := x.Append(nil)
		read, ok := rat.ParseDyadic(text)
		if !ok {
			read, ok = rat.MustParse(string(text)).Dyadic()
		}
		require.True(t, ok && read.Cmp(x) == 0, "%s", text)
	}
}

func TestWhatIsNoDyadic(t *testing.T) {
	for _, text := range []string{"", "5p1", "0x5", "0xp1", "0x5p", "0x-5p1", "0x5p+1", "0xAp1", "0x1.8p1", "0x1p2097153"} {
		_, ok := rat.ParseDyadic([]byte(text))
		assert.False(t, ok, text)
	}
	for _, text := range []string{"0.1", "1/3", "1e-30", "4611686018427387905"} {
		_, ok := rat.MustParse(text).Dyadic()
		assert.False(t, ok, text)
	}
}
