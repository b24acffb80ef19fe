package gcd

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// random returns a positive integer of so many bits: noise, or a run of ones or zeros.
func random(rng *rand.Rand, bits int) *big.Int {
	n := new(big.Int).Lsh(big.NewInt(1), uint(bits))
	if rng.IntN(4) == 0 {
		return n.Add(n, big.NewInt(rng.Int64N(3)-1))
	}
	return n.Add(n, noise(rng, bits))
}

func noise(rng *rand.Rand, bits int) *big.Int {
	words := make([]big.Word, bits/64+1)
	for i := range words {
		words[i] = big.Word(rng.Uint64())
	}
	n := new(big.Int).SetBits(words)
	return n.Rsh(n, uint(64*len(words)-bits))
}

func TestAgreesWithMathBig(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 600 {
		common := random(rng, 1+rng.IntN(2000))
		x := random(rng, 1+rng.IntN(4000))
		y := random(rng, 1+rng.IntN(4000))
		switch trial % 6 {
		case 0:
			y.Add(x, big.NewInt(rng.Int64N(3)))
		case 1:
			x.Neg(x)
		case 2: // neighbours in Fibonacci's sequence take the most steps
			for range 3000 {
				x, y = y, x.Add(x, y)
			}
		}
		x.Mul(x, common)
		y.Mul(y, common)
		got, err := of(t.Context(), x, y, rng.IntN(100))
		require.NoError(t, err)
		require.Zero(t, new(big.Int).GCD(nil, nil, x, y).Cmp(got), "trial %d", trial)
	}
}

func TestALongReductionCanBeStopped(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, Reduce(ctx, noise(rng, 1<<22), noise(rng, 1<<22)), context.Canceled)
}

func BenchmarkReduce(b *testing.B) {
	rng := rand.New(rand.NewPCG(3, 3))
	for name, bits := range map[string]int{"2^17": 1 << 17, "2^18": 1 << 18, "2^22": 1 << 22} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				require.NoError(b, Reduce(b.Context(), noise(rng, bits), noise(rng, bits)))
			}
		})
	}
}
