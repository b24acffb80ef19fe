package modular

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

// boundaries returns the residues next to 0, to the modulus, and to each power of 2.
func boundaries() []uint64 {
	const p = uint64(Largest)
	residues := []uint64{56, 57, 58, p / 57, p/57 + 1, p / 2, p/2 + 1, p - 58, p - 57, p - 56}
	for k := range 62 {
		power := uint64(1) << k
		residues = append(residues, power-1, power, power+1, p-power)
	}
	return residues
}

func checkProduct(t *testing.T, x, y uint64) {
	want := new(big.Int).SetUint64(x)
	want.Mul(want, new(big.Int).SetUint64(y))
	want.Mod(want, new(big.Int).SetUint64(uint64(Largest)))
	if got := Product(x, y); got != want.Uint64() {
		t.Fatalf("Product(%d, %d) = %d, want %v", x, y, got, want)
	}
}

func TestProductAgreesWithBigIntAtTheBoundaries(t *testing.T) {
	residues := boundaries()
	for _, x := range residues {
		for _, y := range residues {
			checkProduct(t, x, y)
		}
	}
}

func TestProductAgreesWithBigIntAtRandom(t *testing.T) {
	const p = uint64(Largest)
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		x := 1 + rng.Uint64N(p-1)
		checkProduct(t, x, rng.Uint64N(p))

		// Only a result next to 0 or to the modulus tests the last fold and subtraction.
		inverse := Largest.Inverse(x)
		for _, result := range []uint64{1, 56, 57, 58, p - 57, p - 1} {
			checkProduct(t, x, Largest.Mul(inverse, result))
		}
	}
}
