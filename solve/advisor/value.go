package advisor

import (
	"context"
	"math"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/solve/internal/sparse"
)

// Value is Bellman's value iteration in float64. A sweep shrinks the residual by
// the factor β, so it refuses a horizon 1/(1-β) beyond a million.
type Value struct{}

const (
	valueHorizon = 1e6 + 1
	mantissaBits = 53 // of a float64
)

// Advise implements [Advisor].
func (Value) Advise(ctx context.Context, p *Problem) (Advice, error) {
	if p.Horizon() > valueHorizon {
		return Advice{}, ErrPrecision
	}
	n := p.States()
	v := make([]float64, n)
	step := make([]float64, n)
	grain := par.Grain(n, n+len(p.Next))
	bellman := func(lo, hi int) error {
		for s := lo; s < hi; s++ {
			_, step[s] = p.Greedy(s, v)
		}
		return nil
	}
	// β^k ≤ exp(-k/horizon), so horizon × ln 2 sweeps gain a bit.
	bits := min(p.Bits, mantissaBits) + 2
	sweeps := int(p.Horizon()*math.Ln2*float64(bits)) + 2
	for range sweeps {
		err := par.For(ctx, n, grain, bellman)
		if err != nil || sparse.MaxAbs(step) <= p.target(sparse.MaxAbs(v)) {
			break
		}
		for s := range v {
			v[s] = sparse.Flush(v[s] + step[s])
		}
	}
	return Advice{Values: v}, nil
}
