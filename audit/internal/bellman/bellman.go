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

	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Scale is the binary exponent of the number that floats call 1. It lets them
// stand for rewards and values of any size.
type Scale int

// Float returns x / 2^scale.
func (s Scale) Float(x rat.Num) float64 { return s.Floats(1, func(int) rat.Num { return x })[0] }

// Floats returns at(i) / 2^scale for each i < n.
func (s Scale) Floats(n int, at func(i int) rat.Num) []float64 {
	var z rat.Frac
	x := make([]float64, n)
	for i := range x {
		fraction, exponent := z.SetNum(at(i)).Frexp()
		x[i] = math.Ldexp(fraction, exponent-int(s))
	}
	return x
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
	first       []int     // by action: the place of its first probability
	probability []float64 // by transition
}

// NewModel converts m.
func NewModel(ctx context.Context, m *mdp.Model, scale Scale) (*Model, error) {
	f := &Model{
		Exact:  m,
		reward: scale.Floats(m.Actions(), m.Reward),
		first:  make([]int, m.Actions()+1),
	}
	for a := range m.Actions() {
		f.first[a+1] = f.first[a] + len(m.Successors(a))
	}
	f.probability = make([]float64, f.first[m.Actions()])
	err := par.For(ctx, m.Actions(), 64, func(lo, hi int) error {
		for a := lo; a < hi; a++ {
			row := f.row(a)
			for k := range row {
				row[k] = m.Probability(a, k).Float64()
			}
		}
		return nil
	})
	return f, err
}

func (f *Model) row(a int) []float64 { return f.probability[f.first[a]:f.first[a+1]] }

// expect returns Σ p(t) v[t] for each action.
func (f *Model) expect(v []float64) []float64 {
	next := make([]float64, len(f.reward))
	for a := range next {
		row := f.row(a)
		for k, t := range f.Exact.Successors(a) {
			next[a] += row[k] * v[t]
		}
	}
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
