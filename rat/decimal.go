package rat

import (
	"math/big"

	"dmdpcert/internal/trusted/packed"
)

// The signs of the numbers in decimal form.
var (
	plusOne  = &longNum{n: *big.NewInt(1), d: *big.NewInt(1)}
	minusOne = &longNum{n: *big.NewInt(-1), d: *big.NewInt(1)}
)

func (x Num) isDecimal() bool { return x.long != nil && x.n != 0 }

// FromDigits returns digits / 10^places. For 0 to 400 places, which covers every
// float64 below 10^19, the result takes no memory beyond the Num itself.
func FromDigits(digits uint64, places int) Num {
	switch {
	case digits < wordLimit && uint(places) <= packed.WordPlaces:
		return Num{n: int64(digits), d1: packed.WordTens[places] - 1}
	case digits != 0 && uint(places) <= packed.MostPlaces:
		return Num{n: int64(digits), d1: int64(places), long: plusOne}
	}
	return timesPowerOfTen(new(big.Int).SetUint64(digits), -places)
}

// Digits undoes [FromDigits]: if ok, |x| = digits / 10^places with 0 ≤ places ≤ 400.
// It looks only at how x is held: ok is true for 0.5, and false for 1/2.
func (x Num) Digits() (digits uint64, places int, ok bool) {
	if x.long != nil {
		return uint64(x.n), int(x.d1), x.n != 0
	}
	places, ok = packed.Places(x.d1 + 1)
	return magnitude(x.n), places, ok
}

// timesPowerOfTen returns n × 10^exponent. It may change n.
func timesPowerOfTen(n *big.Int, exponent int) Num {
	if exponent < 0 && -exponent <= packed.MostPlaces {
		return FromInts(n, packed.Ten(-exponent))
	}
	if exponent < 0 {
		return FromInts(n, powerOfTen(-exponent))
	}
	n.Mul(n, powerOfTen(exponent))
	return FromInts(n, big.NewInt(1))
}

// powerOfTen returns a new 10^k, for k ≥ 0.
func powerOfTen(k int) *big.Int {
	switch {
	case k <= packed.WordPlaces:
		return big.NewInt(packed.WordTens[k])
	case k <= packed.MostPlaces:
		return new(big.Int).Set(packed.Ten(k))
	}
	// 10^k = (10^⌊k/2⌋)² × 10^(k mod 2)
	p := powerOfTen(k / 2)
	p.Mul(p, p)
	return p.Mul(p, packed.Ten(k%2))
}
