// Package bellman measures, in floats, how well numbers satisfy the optimality
// equations of a model. It serves diagnoses, and nothing that is proven rests on it.
//
// One pass over the transitions rules most explanations out: numbers within e of a
// model's optimum have a residual of at most 2e. In turn, numbers with the
// residual r are within r / (1 - γ) of it.
package bellman

import (
	"context"
	"math"
	"math/big"

	"dmdpcert/internal/floats"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Scale is the binary exponent of the number that floats call 1. It lets them
// stand for rewards and values of any size.
type Scale int

// Float returns x / 2^scale.
func (s Scale) Float(x rat.Num) float64 { return s.of(new(rat.Frac).SetNum(x)) }

// Quotients returns v[i] / denominator / 2^scale for each element of v.
func (s Scale) Quotients(v *rat.Vector, denominator rat.Num) []float64 {
	var z, inverse rat.Frac
	inverse.SetNum(rat.Int(1).Quo(denominator))
	x := make([]float64, v.Len())
	for i := range x {
		x[i] = s.of(z.SetAt(v, i).Mul(&inverse))
	}
	return x
}

func (s Scale) of(x *rat.Frac) float64 {
	fraction, exponent := x.Frexp()
	return math.Ldexp(fraction, exponent-int(s))
}

// Num returns x × 2^scale, for a finite x.
func (s Scale) Num(x float64) rat.Num {
	exact, _ := new(big.Float).SetMantExp(big.NewFloat(x), int(s)).Rat(nil)
	return rat.FromRat(exact)
}

// A Model is a model's rewards and probabilities in floats.
type Model struct {
	Exact *mdp.Model

	reward      []float64 // by action, scaled
	first       []int32   // by action: the place of its first probability
	probability []float64 // by transition
}

// NewModel converts m.
func NewModel(ctx context.Context, m *mdp.Model, scale Scale) (*Model, error) {
	f := &Model{
		Exact:       m,
		reward:      make([]float64, m.Actions()),
		first:       compact.Of(m).FirstNext,
		probability: make([]float64, m.Transitions()),
	}
	err := par.For(ctx, m.Actions(), f.grain(), func(lo, hi int) error {
		reader := floats.NewReader(m, 1)
		for a := lo; a < hi; a++ {
			f.reward[a] = scale.reward(m, reader, a)
			reader.Weights(a, f.row(a))
		}
		return nil
	})
	return f, err
}

// reward returns that of action a, over 2^scale.
func (s Scale) reward(m *mdp.Model, reader *floats.Reader, a int) float64 {
	r := reader.Reward(a)
	if size := math.Abs(r); 0x1p-1000 < size && size < 0x1p1000 {
		return math.Ldexp(r, -int(s))
	}
	if exact := m.Reward(a); exact.Sign() != 0 { // it is beyond floats until it is scaled
		return s.Float(exact)
	}
	return 0
}

func (f *Model) grain() int { return par.Grain(len(f.reward), len(f.reward)+len(f.probability)) }

func (f *Model) row(a int) []float64 { return f.probability[f.first[a]:f.first[a+1]] }

// ahead returns Σ p(t) v[t] for action a.
func (f *Model) ahead(a int, v []float64) (sum float64) {
	row := f.row(a)
	for k, t := range f.Exact.Successors(a) {
		sum += row[k] * v[t]
	}
	return sum
}

// expect returns Σ p(t) v[t] for each action.
func (f *Model) expect(v []float64) []float64 {
	next := make([]float64, len(f.reward))
	// One pass is short, and cannot fail.
	_ = par.For(context.Background(), len(next), f.grain(), func(lo, hi int) error {
		for a := lo; a < hi; a++ {
			next[a] = f.ahead(a, v)
		}
		return nil
	})
	return next
}

// Q returns r + γ Σ p(t) v[t] for each action.
func (f *Model) Q(v []float64, discount float64) []float64 {
	q := f.expect(v)
	for a, next := range q {
		q[a] = f.reward[a] + discount*next
	}
	return q
}

// LargestReward returns the greatest |r|.
func (f *Model) LargestReward() float64 { return Largest(f.reward) }

// Defect returns a bound on how far any row's sum is from 1.
func (f *Model) Defect() float64 {
	defect := 0.0
	for a := range f.reward {
		sum := f.Exact.Stop(a).Float64()
		for _, p := range f.row(a) {
			sum += p
		}
		rounding := float64(len(f.row(a))+1) * 0x1p-52
		defect = max(defect, math.Abs(sum-1)+rounding)
	}
	return defect
}

// Largest returns the greatest |x[i]| that is not NaN.
func Largest(x []float64) float64 {
	largest := 0.0
	for _, y := range x {
		if math.Abs(y) > largest {
			largest = math.Abs(y)
		}
	}
	return largest
}
