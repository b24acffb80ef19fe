// Package modular computes modulo a prime just below 2^62.
package modular

import (
	"math/big"
	"math/bits"

	"dmdpcert/rat"
)

// A Prime is a modulus. Its methods take and return residues below it.
//
// For z < 2p, min(z, z-p) is z modulo p with no branch: a negative difference wraps
// round to a larger number.
type Prime uint64

// Largest is the largest prime below 2^62.
const Largest Prime = 1<<62 - 57

// Previous returns the largest prime below p.
func (p Prime) Previous() Prime {
	p -= 2
	for !new(big.Int).SetUint64(uint64(p)).ProbablyPrime(0) { // certain below 2^64
		p -= 2
	}
	return p
}

// Add returns x + y.
func (p Prime) Add(x, y uint64) uint64 { return min(x+y, x+y-uint64(p)) }

// Sub returns x - y.
func (p Prime) Sub(x, y uint64) uint64 { return min(x-y, x-y+uint64(p)) }

// Mul returns x × y.
func (p Prime) Mul(x, y uint64) uint64 {
	hi, lo := bits.Mul64(x, y)
	_, rest := bits.Div64(hi, lo, uint64(p))
	return rest
}

// Inverse returns 1/x for x ≠ 0, by the extended Euclidean algorithm.
func (p Prime) Inverse(x uint64) uint64 {
	a, b := int64(p), int64(x)
	s, t := int64(0), int64(1) // a ≡ s·x and b ≡ t·x
	for b > 1 {
		q := a / b
		a, b = b, a-q*b
		s, t = t, s-q*t
	}
	return p.word(t)
}

// word returns the residue of x.
func (p Prime) word(x int64) uint64 {
	if uint64(x) < uint64(p) {
		return uint64(x)
	}
	x %= int64(p)
	if x < 0 {
		x += int64(p)
	}
	return uint64(x)
}

// Int returns the residue of x.
func (p Prime) Int(x *big.Int) uint64 {
	var rest uint64
	words := x.Bits()
	for k := len(words) - 1; k >= 0; k-- { // rest = (rest·2^64 + word) mod p
		_, rest = bits.Div64(rest, uint64(words[k]), uint64(p))
	}
	if x.Sign() < 0 {
		return p.Sub(0, rest)
	}
	return rest
}

// Residue returns the residues of x's numerator and denominator.
func (p Prime) Residue(x rat.Num) (n, d uint64) {
	if n, d, ok := x.Words(); ok {
		return p.word(n), p.word(d)
	}
	top, bottom := x.Ints()
	return p.Int(top), p.Int(bottom)
}

// A Multiplier multiplies by one residue without dividing, by Shoup's method.
type Multiplier struct {
	x        uint64
	quotient uint64 // ⌊x·2^64 / p⌋
	p        uint64
}

// Multiplier returns the multiplier by x.
func (p Prime) Multiplier(x uint64) Multiplier {
	quotient, _ := bits.Div64(x, 0, uint64(p))
	return Multiplier{x, quotient, uint64(p)}
}

// Times returns x × y.
func (m Multiplier) Times(y uint64) uint64 {
	q, _ := bits.Mul64(m.quotient, y) // ⌊xy / p⌋ or one less, so rest < 2p
	rest := m.x*y - q*m.p
	return min(rest, rest-m.p)
}
