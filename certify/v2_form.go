package certify

import (
	"math/big"

	"dmdpcert/rat"
)

// A form is k + Σ f_d x_d, times some positive number that makes all its
// coefficients integers. That changes no sign, and only signs are asked for.
// Its terms are by increasing class, and none is 0.
type form []share

// constant stands for a class in the term k of a form. No form mentions x_0, which is 0.
const constant = 0

// A formBuilder adds up a form from its parts.
type formBuilder struct {
	budget         *budget
	gammaN, gammaD rat.Num // integers, with γ = gammaN / gammaD

	parts  []part
	common big.Int // a multiple of the denominators of their weights
	sum    collector
}

// A part is factor × weight × x_class, and times γ if it is discounted.
type part struct {
	class      int
	factor     rat.Num // an integer
	weight     rat.Num
	discounted bool
}

func newFormBuilder(b *budget, gamma rat.Num) *formBuilder {
	n, d := shortened(gamma).Ints()
	return &formBuilder{budget: b, gammaN: fromInteger(n), gammaD: fromInteger(d)}
}

func (z *formBuilder) add(p part) {
	if p.weight.Sign() != 0 {
		p.weight = shortened(p.weight)
		z.parts = append(z.parts, p)
	}
}

// build returns the sum of the parts, times common × gammaD, and forgets them.
// The result is valid until the next build.
func (z *formBuilder) build() (form, error) {
	parts := z.parts
	z.parts = z.parts[:0]
	z.common.SetInt64(1)
	for i := range parts {
		if err := z.includeDenominator(parts[i].weight); err != nil {
			return nil, err
		}
	}
	if err := z.pay(parts); err != nil {
		return nil, err
	}
	z.sum.reset()
	for _, p := range parts {
		multiplier := z.gammaD
		if p.discounted {
			multiplier = z.gammaN
		}
		z.sum.add(p.class, z.timesCommon(p.weight).Mul(multiplier).Mul(p.factor))
	}
	return z.sum.collect(), nil
}

// includeDenominator makes common a multiple of the denominator of x.
func (z *formBuilder) includeDenominator(x rat.Num) error {
	if _, d, ok := x.Words(); ok && z.common.IsInt64() && z.common.Int64()%d == 0 {
		return nil
	}
	if err := z.budget.work(callCost + 4*words(x.BitLen())*words(z.common.BitLen())); err != nil {
		return err
	}

	// lcm(common, d) = common × d / gcd(common, d)
	_, d := x.Ints()
	divisor := new(big.Int).GCD(nil, nil, &z.common, d)
	z.common.Mul(&z.common, d.Quo(d, divisor))
	return nil
}

// timesCommon returns the integer x × common.
func (z *formBuilder) timesCommon(x rat.Num) rat.Num {
	if n, d, ok := x.Words(); ok && z.common.IsInt64() {
		return rat.Int(n).Mul(rat.Int(z.common.Int64() / d))
	}
	n, d := x.Ints()
	return fromInteger(n.Mul(n, d.Quo(&z.common, d)))
}

// pay takes the cost of multiplying out the parts from the budget, before any is spent.
func (z *formBuilder) pay(parts []part) error {
	shared := z.common.BitLen() + z.gammaD.BitLen()
	size, products := 0, 0
	for i := range parts {
		factor := words(parts[i].factor.BitLen())
		rest := words(shared + parts[i].weight.BitLen())
		size += factor + rest
		products += callCost + (factor+rest)*rest
	}
	if err := z.budget.fit(8 * size); err != nil {
		return err
	}
	return z.budget.work(products)
}

// shortened returns x in lowest terms, if that is cheap.
func shortened(x rat.Num) rat.Num {
	if _, d, ok := x.Words(); ok && d > 1 {
		return x.Reduce()
	}
	return x
}

func fromInteger(n *big.Int) rat.Num {
	if n.IsInt64() {
		return rat.Int(n.Int64())
	}
	return rat.FromInts(n, big.NewInt(1))
}

func words(bits int) int { return 1 + bits/64 }
