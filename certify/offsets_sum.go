package certify

import (
	"cmp"
	"math/big"
	"math/bits"
	"slices"

	"dmdpcert/rat"
)

// A sparseSum is a fraction plus integers times powers of two, which may be millions of bits apart.
// It finds its exact sign without writing out the zeros between them. It uses its integers again and again.
type sparseSum struct {
	terms       []*scaledInteger // the sum times the denominator; the first count are in use
	count       int
	denominator big.Int

	total, scratch big.Int
}

// A scaledInteger is n × 2^exponent.
type scaledInteger struct {
	n        big.Int
	exponent int
}

// top returns a k with |x| < 2^k.
func (x *scaledInteger) top() int { return x.n.BitLen() + x.exponent }

// begin sets the sum to x.
func (z *sparseSum) begin(x *rat.Frac) *sparseSum {
	z.count = 0
	z.denominator.SetInt64(1)
	z.add(plusOne, &x.N, 0)
	z.denominator.Set(&x.D)
	return z
}

// add adds factor × n × 2^exponent.
func (z *sparseSum) add(factor, n *big.Int, exponent int) {
	if z.count == len(z.terms) {
		z.terms = append(z.terms, new(scaledInteger))
	}
	term := z.terms[z.count]
	term.n.Mul(z.total.Mul(factor, n), &z.denominator)
	term.exponent = exponent
	if term.n.Sign() != 0 {
		z.count++
	}
}

// sign adds the terms from the largest down, until the rest cannot change the sign. The total then overlaps each
// term that it takes in, so no shift is longer than the terms are together.
func (z *sparseSum) sign() int {
	terms := z.terms[:z.count]
	slices.SortFunc(terms, func(x, y *scaledInteger) int { return cmp.Compare(y.top(), x.top()) })
	total, exponent := z.total.SetInt64(0), 0
	for k, term := range terms {
		// |total| ≥ 2^least, and the rest is below 2^rest in size.
		least, rest := total.BitLen()-1+exponent, term.top()+bits.Len(uint(len(terms)-k))
		switch {
		case total.Sign() == 0:
			exponent = term.exponent
		case least >= rest:
			return total.Sign()
		case exponent > term.exponent:
			total.Lsh(total, uint(exponent-term.exponent))
			exponent = term.exponent
		}
		total.Add(total, z.scratch.Lsh(&term.n, uint(term.exponent-exponent)))
	}
	return total.Sign()
}
