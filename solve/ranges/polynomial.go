package ranges

import (
	"math/big"
	"slices"

	"dmdpcert/rat"
)

// A form is the polynomial Σ c_k t^k (1 - t)^(d-k), in integers. If no c_k is positive, it is not on [0, 1] either.
type form []*big.Int

func zeroForm(degree int) form {
	f := make(form, degree+1)
	for k := range f {
		f[k] = new(big.Int)
	}
	return f
}

// addTimes adds g × (x (1 - t) + y t), where g has one degree less than f.
func (f form) addTimes(g form, x, y *big.Int) {
	var product big.Int
	for k, c := range g {
		f[k].Add(f[k], product.Mul(c, x))
		f[k+1].Add(f[k+1], product.Mul(c, y))
	}
}

func (f form) mayBePositive() bool {
	return slices.ContainsFunc(f, func(c *big.Int) bool { return c.Sign() > 0 })
}

// on returns the form of f on [from, to], times a positive number that depends only on those and the degree.
// Its first coefficient then has the sign of f at from, and its last that at to.
func (f form) on(from, to rat.Num) form {
	ends, unit := integers([]rat.Num{from, to})
	restOfFrom, restOfTo := new(big.Int).Sub(unit, ends[0]), new(big.Int).Sub(unit, ends[1])
	sum, power := form{f[0]}, form{bigOne} // Horner's rule in 1 - t, beside the powers of t
	for k := 1; k < len(f); k++ {
		nextSum, nextPower := zeroForm(k), zeroForm(k)
		nextSum.addTimes(sum, restOfFrom, restOfTo)
		nextPower.addTimes(power, ends[0], ends[1])
		var product big.Int
		for i, c := range nextPower {
			nextSum[i].Add(nextSum[i], product.Mul(c, f[k]))
		}
		sum, power = nextSum, nextPower
	}
	return sum
}

// integers returns some numbers times their least common denominator, and that.
func integers(numbers []rat.Num) (scaled []*big.Int, unit *big.Int) {
	unit = big.NewInt(1)
	for _, x := range numbers {
		_, d := x.Reduce().Ints()
		unit.Mul(unit, d.Quo(d, new(big.Int).GCD(nil, nil, unit, d)))
	}
	for _, x := range numbers {
		n, d := x.Ints()
		scaled = append(scaled, n.Quo(n.Mul(n, unit), d))
	}
	return scaled, unit
}

// interpolate returns the coefficients c_k of the integer polynomial Σ c_k y^k that has these values at y = 0, 1, ….
// It changes the values.
func interpolate(values []*big.Int) form {
	n := len(values)
	for order := 1; order < n; order++ { // Newton's divided differences, which are integers
		for j := n - 1; j >= order; j-- {
			values[j].Quo(values[j].Sub(values[j], values[j-1]), big.NewInt(int64(order)))
		}
	}
	var product big.Int
	for node := n - 2; node >= 0; node-- {
		for j := node; j < n-1; j++ {
			values[j].Sub(values[j], product.Mul(values[j+1], big.NewInt(int64(node))))
		}
	}
	return values
}

// cramer solves a system, whose last column is its right side, by fraction-free elimination. It returns the numerators,
// then the determinant, and its work in products of words. No leading minor may be 0. It changes the rows.
func cramer(rows [][]*big.Int) (solution []*big.Int, work int) {
	n := len(rows)
	pivot := big.NewInt(1)
	var product big.Int
	for k, row := range rows {
		for _, below := range rows[k+1:] {
			for j := k + 1; j <= n; j++ {
				below[j].Mul(below[j], row[k])
				below[j].Sub(below[j], product.Mul(below[k], row[j]))
				below[j].Quo(below[j], pivot)
				work += 16 + 3*len(below[j].Bits())*len(pivot.Bits())
			}
		}
		pivot = row[k]
	}
	solution = zeroForm(n)
	solution[n].Set(pivot)
	for i, row := range slices.Backward(rows) {
		solution[i].Mul(pivot, row[n])
		for j := i + 1; j < n; j++ {
			solution[i].Sub(solution[i], product.Mul(row[j], solution[j]))
		}
		solution[i].Quo(solution[i], row[i])
	}
	return solution, work
}

// simplestBetween returns the fraction of least denominator strictly between two numbers, where from < to.
func simplestBetween(from, to rat.Num) rat.Num {
	whole := floorTo(from, one)
	switch next := whole.Add(one); {
	case next.Cmp(to) < 0:
		return next
	case whole.Cmp(from) == 0:
		return whole.Add(one.Quo(nextAfter(one.Quo(to.Sub(whole)), one))).Reduce()
	}
	return whole.Add(one.Quo(simplestBetween(one.Quo(to.Sub(whole)), one.Quo(from.Sub(whole))))).Reduce()
}
