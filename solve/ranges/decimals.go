package ranges

import (
	"math/big"
	"slices"

	"dmdpcert/rat"
)

// floorTo returns the greatest multiple of step that is at most x.
func floorTo(x, step rat.Num) rat.Num {
	n, d := x.Quo(step).Ints()
	return rat.FromInts(n.Div(n, d), big.NewInt(1)).Mul(step)
}

// nextAfter returns the least multiple of step that is above x.
func nextAfter(x, step rat.Num) rat.Num { return floorTo(x, step).Add(step) }

// magnitude returns ⌊log₁₀ x⌋, for x > 0.
func magnitude(x rat.Num) int {
	n, d := x.Ints()
	k := len(n.String()) - len(d.String())
	if tenTo(k).Cmp(x) > 0 {
		return k - 1
	}
	return k
}

func tenTo(k int) rat.Num {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(k, -k))), nil)
	if k < 0 {
		return rat.FromInts(big.NewInt(1), power)
	}
	return rat.FromInts(power, big.NewInt(1))
}

func least(x, y rat.Num) rat.Num { return slices.MinFunc([]rat.Num{x, y}, rat.Num.Cmp) }
func most(x, y rat.Num) rat.Num  { return slices.MaxFunc([]rat.Num{x, y}, rat.Num.Cmp) }

// number returns a float as a decimal, and 0 unless it is finite.
func number(f float64) rat.Num {
	x, _ := rat.FromFloat(f, 64)
	return x
}

var one, half = rat.Int(1), rat.New(1, 2)
