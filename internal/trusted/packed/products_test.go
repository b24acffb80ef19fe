package packed

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestProductsAgreeWithBig(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	draw := func() *big.Int {
		words := make([]big.Word, rng.IntN(shortWords+3))
		for i := range words {
			words[i] = big.Word([]uint64{0, 1<<64 - 1, 1<<64 - 1, rng.Uint64()}[rng.IntN(4)])
		}
		x := new(big.Int).SetBits(words)
		return x.Mul(x, big.NewInt(1-2*rng.Int64N(2)))
	}
	var products Products
	for range 3000 {
		want := new(big.Int)
		for range rng.IntN(6) {
			x, y := draw(), draw()
			products.Add(x, y)
			want.Add(want, new(big.Int).Mul(x, y))
		}
		require.Zero(t, want.Cmp(products.Take(new(big.Int))))
	}
}
