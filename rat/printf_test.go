package rat_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/rat"
)

func randomFlags(rng *rand.Rand, among string) string {
	format := "%"
	for _, flag := range among {
		if rng.IntN(4) == 0 {
			format += string(flag)
		}
	}
	return format + []string{"", "1", "9", "30"}[rng.IntN(4)]
}

func TestPrintfRoundsAsItDoesAFloatOfTheSameValue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		short := math.Ldexp(float64(rng.IntN(4001)-2000), rng.IntN(24)-12) // many are halves
		long := math.Ldexp(rng.NormFloat64(), rng.IntN(2000)-1000)
		f := []float64{short, short, long, 0, 9.5, 999999.5, 1e6, 100}[rng.IntN(8)]
		verb := string("eEfFgG"[rng.IntN(6)])
		precision := []string{"", ".", ".0", ".1", ".2", ".4", ".6", ".25"}[rng.IntN(8)]
		if f == long && precision == "" { // else %g gives the fewest digits that tell the float
			precision = ".17"
		}
		flags := "+- 0#"
		if math.Abs(f) < 1 && strings.EqualFold(verb, "g") { // fmt counts the 0 before the point as a digit
			flags = "+- 0"
		}
		format := randomFlags(rng, flags) + precision + verb
		require.Equal(t, fmt.Sprintf(format, f), fmt.Sprintf(format, rat.FromRat(new(big.Rat).SetFloat64(f))), format)
	}
}

func TestPrintfRoundsFromTheExactNumber(t *testing.T) {
	for _, c := range [][3]string{
		{"%.4f", "2/3", "0.6667"},
		{"%.2f", "2.675", "2.68"}, // the nearest float64 is below the half
		{"%.2f", "2.665", "2.66"},
		{"%.2f", "2.66500000000000000000000000001", "2.67"},
		{"%.25f", "-1/3", "-0.3333333333333333333333333"},
		{"%.3e", "9.9996e-1000", "1.000e-999"},
		{"%g", "0.1", "0.1"},
		{"%g", "2/3", "0.66666666666666667"},
		{"%#.3g", "0.01", "0.0100"},
		{"%+05d", "84/2", "+0042"},
		{"%d", "1/3", "%!d(rat.Num=1/3)"},
		{"%t", "1", "%!t(rat.Num=1)"},
		{"%#v", "0.5", `rat.MustParse("1/2")`},
	} {
		assert.Equal(t, c[2], fmt.Sprintf(c[0], rat.MustParse(c[1])), c)
	}
}

// A stringer has no Format.
type stringer struct{ x rat.Num }

func (s stringer) String() string { return s.x.String() }

func TestPrintfGivesTheTextVerbsTheString(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 1000 {
		x := rat.New(rng.Int64N(200)-100, 1+rng.Int64N(20))
		format := randomFlags(rng, "+- 0") + []string{"", ".2"}[rng.IntN(2)] + string("vsqxX"[rng.IntN(5)])
		require.Equal(t, fmt.Sprintf(format, stringer{x}), fmt.Sprintf(format, x), format)
		require.Equal(t, fmt.Sprintf(format, stringer{x}), fmt.Sprintf(format, &x), format)
	}
	half := rat.New(1, 2)
	assert.Equal(t, "<nil> [1/2] {1/2}", fmt.Sprint((*rat.Num)(nil), []rat.Num{half}, struct{ X rat.Num }{half}))
}
