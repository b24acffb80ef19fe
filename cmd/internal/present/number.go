package present

import (
	"math"
	"math/big"

	"dmdpcert/rat"
)

// A number is a value of a solution, with what is known about it.
type number struct {
	value    rat.Num
	distance rat.Num // a bound on how far it is from the truth
	infinite int     // -1 or 1 in place of a value, at a doomed state
}

// A notation writes the numbers of one solution.
type notation struct {
	exact  bool // they are all exact, and written as fractions
	digits int  // enough for the largest value, and the least that a decimal gets
}

// floatDigits tell any two float64 apart.
const floatDigits = 17

// digitsWithin returns about log₁₀(|x| / distance): how many digits of x are right.
func digitsWithin(x, distance rat.Num) int {
	_, size := new(rat.Frac).SetNum(x).Frexp()
	_, doubt := new(rat.Frac).SetNum(distance).Frexp()
	if x.Sign() == 0 || size < doubt {
		return 0
	}
	return (size - doubt + 1) * 30103 / 100000
}

// guardDigits beyond those that are right make rounding add at most a tenth to the distance.
const guardDigits = 3

func (x number) infinity() string {
	if x.infinite < 0 {
		return "-inf"
	}
	return "inf"
}

// decimal returns x with at most so many digits.
func (x number) decimal(digits int) string {
	if x.infinite != 0 {
		return x.infinity()
	}
	return x.value.Decimal(digits, rat.Nearest)
}

// float returns the float64 that is nearest to x.
func (x number) float() float64 {
	const exactly = 1 << 53
	if x.infinite != 0 {
		return math.Inf(x.infinite)
	}
	if n, d, ok := x.value.Words(); ok && max(n, -n, d) <= exactly {
		return float64(n) / float64(d)
	}
	n, d := x.value.Ints()
	quotient := new(big.Float).SetPrec(53).Quo(new(big.Float).SetInt(n), new(big.Float).SetInt(d))
	nearest, _ := quotient.Float64()
	return nearest
}

// quickFraction returns an exact x as "n/d" in linear time. A long one is hexadecimal,
// and may have a common factor.
func (x number) quickFraction() string {
	const short = 512
	switch {
	case x.infinite != 0:
		return x.infinity()
	case x.value.BitLen() <= short:
		return x.value.String()
	}
	n, d := x.value.Ints()
	return hexadecimal(n) + "/" + hexadecimal(d)
}

func hexadecimal(n *big.Int) string {
	if n.Sign() < 0 {
		return "-0x" + n.Text(16)[1:]
	}
	return "0x" + n.Text(16)
}

// digitsOf returns the length of x as a decimal.
func (f notation) digitsOf(x number) int {
	if x.distance.Sign() == 0 {
		return max(f.digits, floatDigits)
	}
	return max(f.digits, digitsWithin(x.value, x.distance)+guardDigits)
}

// full returns all that is known of x: a fraction if the solution is exact, and else a decimal.
func (f notation) full(x number) string {
	if f.exact && x.infinite == 0 {
		return x.value.String()
	}
	return x.decimal(f.digitsOf(x))
}

// proven returns the digits of x that are right, up to so many. If they are few, it adds the error.
func (f notation) proven(x number, most int) string {
	const fewDigits = 6
	switch digits := digitsWithin(x.value, x.distance); {
	case x.distance.Sign() == 0:
		return x.decimal(most)
	case digits < fewDigits:
		return f.full(x) + " ± " + f.errorBound(x)
	default:
		return x.decimal(min(most, digits))
	}
}

// short returns x as a decimal for a spreadsheet or a plot.
func (f notation) short(x number) string { return x.decimal(min(f.digitsOf(x), floatDigits)) }

// errorBound returns how far the text of full may be from the truth.
func (f notation) errorBound(x number) string {
	switch {
	case f.exact || x.infinite != 0:
		return "0"
	case x.distance.Sign() != 0:
		return withRounding(x.distance)
	}
	return x.value.Round(f.digitsOf(x), rat.Nearest).Sub(x.value).Abs().Decimal(2, rat.Up)
}

// withRounding returns a distance, and the tenth that rounding may add to it.
func withRounding(distance rat.Num) string { return distance.Mul(rat.New(11, 10)).Decimal(2, rat.Up) }
