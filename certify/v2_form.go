package certify

import (
	"math/big"

	"dmdpcert/rat"
)

// A form is (constant + Σ coefficient × x_class) / denominator, in integers. The
// denominator is positive, no class has two terms, and class 0 has none.
type form struct {
	constant    big.Int
	terms       []term
	denominator big.Int
}

type term struct {
	class       int
	coefficient big.Int
}

// newForm returns constant + Σ p × x_class, over a common denominator.
func newForm(b *budget, constant rat.Num, coefficients []share) (*form, error) {
	f := &form{terms: make([]term, len(coefficients))}
	f.denominator.SetInt64(1)
	numerators := make([]*big.Int, 0, 1+len(coefficients))
	denominators := make([]*big.Int, 0, 1+len(coefficients))
	for _, s := range append(coefficients, share{p: constant}) {
		n, d := shortened(s.p).Ints()
		numerators = append(numerators, n)
		denominators = append(denominators, d)
		if err := includeFactor(b, &f.denominator, d); err != nil {
			return nil, err
		}
	}
	if err := b.fit(8 * len(numerators) * words(&f.denominator)); err != nil {
		return nil, err
	}

	// n/d = (n × denominator/d) / denominator
	for i, n := range numerators {
		n.Mul(n, denominators[i].Quo(&f.denominator, denominators[i]))
	}
	for i, s := range coefficients {
		f.terms[i] = term{s.class, *numerators[i]}
	}
	f.constant.Set(numerators[len(coefficients)])
	return f, nil
}

// shortened returns x in lowest terms, if that is cheap.
func shortened(x rat.Num) rat.Num {
	if x.BitLen() > 256 {
		return x
	}
	return x.Reduce()
}

// includeFactor sets z to the least common multiple of z and d, both positive.
func includeFactor(b *budget, z, d *big.Int) error {
	if z.Cmp(d) == 0 {
		return nil
	}
	if z.IsUint64() && d.IsUint64() && z.Uint64()%d.Uint64() == 0 {
		return nil
	}
	if err := b.work(callCost + 4*words(z)*words(d)); err != nil {
		return err
	}
	var missing big.Int
	missing.GCD(nil, nil, z, d)
	missing.Quo(d, &missing)
	z.Mul(z, &missing)
	return nil
}

// A sum is a form that is added up in place, and reuses its memory.
type sum struct {
	form
	place []int32 // by class: 1 + the index of its term, or 0; all 0 between sums
	size  int     // about how many words the terms take

	multiple, factor, product big.Int // scratch
}

// setDifference sets z to f - g.
func (z *sum) setDifference(b *budget, f, g *form) error {
	z.begin()
	z.denominator.Mul(&f.denominator, &g.denominator)
	if err := z.addNumerator(b, &g.denominator, f); err != nil {
		return err
	}
	if err := z.addNumerator(b, z.factor.Neg(&f.denominator), g); err != nil {
		return err
	}
	z.finish()
	return nil
}

// setSubstituted sets z to f with every x_c replaced by equation(c). With R_c = N_c / D_c,
// and L a common multiple of the D_c:
//
//	(k + Σ f_c R_c) / D = (k L + Σ f_c (L / D_c) N_c) / (D L)
func (z *sum) setSubstituted(b *budget, f *form, equation func(class int) (*form, error)) error {
	common := z.multiple.SetInt64(1)
	for i := range f.terms {
		r, err := equation(f.terms[i].class)
		if err != nil {
			return err
		}
		if err := includeFactor(b, common, &r.denominator); err != nil {
			return err
		}
	}
	z.begin()
	z.constant.Mul(&f.constant, common)
	z.denominator.Mul(&f.denominator, common)
	for i := range f.terms {
		r, err := equation(f.terms[i].class)
		if err != nil {
			return err
		}
		z.product.Quo(common, &r.denominator)
		z.factor.Mul(&z.product, &f.terms[i].coefficient)
		if err := z.addNumerator(b, &z.factor, r); err != nil {
			return err
		}
	}
	z.finish()
	return b.work((words(&f.constant) + words(&f.denominator)) * words(common))
}

// begin empties z.
func (z *sum) begin() {
	z.constant.SetInt64(0)
	z.terms = z.terms[:0]
	z.size = 0
}

// addNumerator adds factor times the numerator of f to the numerator of z.
func (z *sum) addNumerator(b *budget, factor *big.Int, f *form) error {
	z.size += (1 + len(f.terms)) * words(factor)
	if err := b.fit(8 * z.size); err != nil {
		return err
	}
	if err := b.work((1+len(f.terms))*callCost + words(factor)*f.words()); err != nil {
		return err
	}
	z.constant.Add(&z.constant, z.product.Mul(factor, &f.constant))
	for i := range f.terms {
		coefficient := z.coefficientOf(f.terms[i].class)
		coefficient.Add(coefficient, z.product.Mul(factor, &f.terms[i].coefficient))
	}
	return nil
}

// coefficientOf returns the coefficient of x_class in z, and adds a term if need be.
func (z *sum) coefficientOf(class int) *big.Int {
	if class >= len(z.place) {
		z.place = append(z.place, make([]int32, class+1-len(z.place))...)
	}
	if z.place[class] == 0 {
		n := len(z.terms)
		if n == cap(z.terms) {
			z.terms = append(z.terms, term{})
		}
		z.terms = z.terms[:n+1] // an old term keeps its memory
		z.terms[n].class = class
		z.terms[n].coefficient.SetInt64(0)
		z.place[class] = int32(n + 1)
	}
	return &z.terms[z.place[class]-1].coefficient
}

// finish drops the terms that have cancelled.
func (z *sum) finish() {
	kept := 0
	for i := range z.terms {
		z.place[z.terms[i].class] = 0
		if z.terms[i].coefficient.Sign() != 0 {
			z.terms[kept], z.terms[i] = z.terms[i], z.terms[kept] // no two may share memory
			kept++
		}
	}
	z.terms = z.terms[:kept]
}

// words returns the length of the numerator of f.
func (f *form) words() int {
	total := words(&f.constant)
	for i := range f.terms {
		total += words(&f.terms[i].coefficient)
	}
	return total
}

func (f *form) bytes() int { return 8*(f.words()+words(&f.denominator)) + 40*len(f.terms) }

// words returns the length of x, and 1 for 0.
func words(x *big.Int) int { return max(1, len(x.Bits())) }
