package certify

import (
	"math/big"
	"slices"

	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// A form is k + Σ f_d x_d, times some positive number that makes all its
// coefficients integers. That changes no sign, and only signs are asked for.
// Its terms are by increasing class, and none is 0.
type form []term

type term struct {
	class       int
	coefficient *big.Int
}

// constant stands for a class in the term k of a form. No form mentions x_0, which is 0.
const constant = 0

// A formBuilder adds up a form from its parts. It uses the same integers again and
// again, since allocating them would take longer than the arithmetic.
type formBuilder struct {
	budget         *budget
	gammaN, gammaD *big.Int // γ = gammaN / gammaD

	parts  []part
	order  []int64 // class<<32 | place in parts
	common big.Int // a multiple of the denominators of their weights

	// The parts' factors are the coefficients of the last form, so the next needs others.
	last, beforeLast form

	product, scaled, discounted big.Int
}

// A summand is weight × x_class, and times γ if it is discounted.
type summand struct {
	class      int32
	discounted bool
	weight     rat.Num
}

// A part is a summand times a factor.
type part struct {
	*summand
	factor *big.Int
}

func newFormBuilder(b *budget, gamma rat.Num) *formBuilder {
	n, d := shortened(gamma).Ints()
	return &formBuilder{budget: b, gammaN: n, gammaD: d}
}

// add adds factor × the sum of the summands. Both must stay as they are until the next build.
func (z *formBuilder) add(factor *big.Int, summands []summand) {
	for i := range summands {
		z.parts = append(z.parts, part{&summands[i], factor})
	}
}

// build returns a positive multiple of the sum of the parts, and forgets them.
// The result is valid until the next build has returned.
func (z *formBuilder) build() (form, error) {
	parts := z.parts
	z.parts = z.parts[:0]
	z.order = z.order[:0]
	z.common.SetInt64(1)
	for i, p := range parts {
		if err := z.includeDenominator(p.weight); err != nil {
			return nil, err
		}
		z.order = append(z.order, int64(p.class)<<32|int64(i))
	}
	if err := z.pay(parts); err != nil {
		return nil, err
	}
	slices.Sort(z.order)
	z.last, z.beforeLast = z.collect(z.beforeLast, parts), z.last
	return z.last, nil
}

// collect adds up the parts by class, times common × gammaD, in the memory of an old form.
func (z *formBuilder) collect(old form, parts []part) form {
	// If γ > 0 is a factor of every part, it may be left out.
	needsGamma := z.gammaN.Sign() == 0 || slices.ContainsFunc(parts, func(p part) bool { return !p.discounted })
	f := old[:0]
	for _, key := range z.order {
		p := parts[uint32(key)]
		scaled := z.timesCommon(p.weight)
		switch {
		case needsGamma && p.discounted:
			scaled = packed.Mul(&z.discounted, scaled, z.gammaN)
		case needsGamma:
			scaled = packed.Mul(&z.discounted, scaled, z.gammaD)
		}
		if len(f) > 0 && f[len(f)-1].class == int(p.class) {
			sum := f[len(f)-1].coefficient
			sum.Add(sum, packed.Mul(&z.product, p.factor, scaled))
		} else {
			f = startTerm(withoutZero(f), int(p.class))
			packed.Mul(f[len(f)-1].coefficient, p.factor, scaled)
		}
	}
	return withoutZero(f)
}

// startTerm appends a term of x_class, with the integer that is left in that place, if any.
func startTerm(f form, class int) form {
	f = slices.Grow(f, 1)[:len(f)+1]
	last := &f[len(f)-1]
	if last.coefficient == nil {
		last.coefficient = new(big.Int)
	}
	last.class = class
	return f
}

// withoutZero drops the last term if it has cancelled.
func withoutZero(f form) form {
	if len(f) > 0 && f[len(f)-1].coefficient.Sign() == 0 {
		return f[:len(f)-1]
	}
	return f
}

// includeDenominator makes common a multiple of the denominator of x.
func (z *formBuilder) includeDenominator(x rat.Num) error {
	if x == one {
		return nil
	}
	if _, d, ok := x.Words(); ok && z.common.IsInt64() {
		common := z.common.Int64()
		if common%d == 0 {
			return nil
		}
		_, lacking, _ := rat.New(common%d, d).Reduce().Words() // d / gcd(common, d)
		z.common.Mul(z.product.SetInt64(common), z.scaled.SetInt64(lacking))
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

// timesCommon returns the integer x × common. It is valid until the next call.
func (z *formBuilder) timesCommon(x rat.Num) *big.Int {
	if x == one {
		return &z.common
	}
	if n, d, ok := x.Words(); ok && z.common.IsInt64() {
		if product, _, ok := rat.Int(n).Mul(rat.Int(z.common.Int64() / d)).Words(); ok {
			return z.scaled.SetInt64(product)
		}
	}
	n, d := x.Ints()
	return z.scaled.Mul(n, d.Quo(&z.common, d))
}

// pay takes the cost of multiplying out the parts from the budget, before any is spent.
func (z *formBuilder) pay(parts []part) error {
	shared := z.common.BitLen() + z.gammaD.BitLen()
	size, products := 0, 0
	for _, p := range parts {
		factor := len(p.factor.Bits())
		rest := words(shared + p.weight.BitLen())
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

func words(bits int) int { return 1 + bits/64 }
