package npy

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
)

func file(descr, fortran, shape, data string) string {
	head := fmt.Sprintf("{'shape': %s, 'descr': '%s', 'fortran_order': %s}", shape, descr, fortran)
	return Magic + "\x02\x00" + string([]byte{byte(len(head)), 0, 0, 0}) + head + data
}

var samples = map[string]string{
	file("|i1", "True", "(2, 3)", "\x01\x04\x02\x05\x03\xff"):        "[1 2 3 4 5 -1]",
	file(">i2", "False", "(2L,)", "\xff\xfe\x01\x00"):                "[-2 256]",
	file("<u8", "False", "()", strings.Repeat("\xff", 8)):            "[18446744073709551615]",
	file("|b1", "False", "(2,)", "\x00\x07"):                         "[0 1]",
	file(">f4", "False", "(1,)", "\x3d\xcc\xcc\xcd"):                 "[1/10]",
	file("<f2", "False", "(3,)", "\x66\x2e\x00\xc5\xff\x7b"):         "[1/10 -5 65500]",
	file("<f8", "False", "(1,)", "\x00\x00\x00\x00\x00\x00\x00\x80"): "[0]",
}

func TestValues(t *testing.T) {
	for content, want := range samples {
		a, err := Open(strings.NewReader(content), mdp.Limits{})
		require.NoError(t, err)
		values, err := a.Values(t.Context())
		require.NoError(t, err)
		var got []string
		for _, v := range values {
			x, err := v.Num(false)
			require.NoError(t, err)
			got = append(got, x.String())
		}
		assert.Equal(t, want, fmt.Sprint(got))
	}
}

func TestFloatsAreExactOrReadBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		f := math.Ldexp(rng.NormFloat64(), rng.IntN(140)-70)
		exact, _ := Float(f).Num(true)
		require.Zero(t, exact.Rat().Cmp(new(big.Rat).SetFloat64(f)))
		short, _ := Float(f).Num(false)
		back, _ := short.Rat().Float64()
		require.Equal(t, f, back)
	}
	for half := uint16(1); half < 0x7c00; half++ {
		x, err := shortestHalf(fromHalf(half))
		require.NoError(t, err)
		require.LessOrEqual(t, (fromHalf(half-1)+fromHalf(half))/2, x.Float64())
		require.GreaterOrEqual(t, (fromHalf(half+1)+fromHalf(half))/2, x.Float64())
	}
}

func FuzzNonzerosAgreeWithValues(f *testing.F) {
	for content := range samples {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		a, err := Open(strings.NewReader(content), mdp.Limits{})
		if err != nil {
			return
		}
		values, err := a.Values(t.Context())
		if err != nil {
			return
		}
		a, _ = Open(strings.NewReader(content), mdp.Limits{})
		require.NoError(t, a.Nonzeros(t.Context(), func(flat int, v Value) error {
			require.Equal(t, values[flat], v)
			values[flat] = Value{}
			return nil
		}))
		for _, v := range values {
			require.Zero(t, v.Float64())
		}
	})
}
