package solve

import (
	"context"
	"math"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/sparse"
)

// straightToChecker lets the checker's exact pass stand in for the solver's own, when
// floats show every margin to be wide. If it accepts, it has proven every action
// outside the policy suboptimal, and e is left with the policy alone and no readings.
func (g *guide) straightToChecker(ctx context.Context, e *estimate, p *advisor.Problem, advice advisor.Advice) bool {
	residual, gap := e.glance(ctx, p, advice)
	noise := 0x1p-50 * sparse.MaxAbs(advice.Values)
	if !(residual < 0x1p-8 && gap > 16*(residual+noise)/g.slack.Float64()) {
		g.shortcut = nil // ties and narrow gaps seldom go away
		return false
	}
	c := e.certificate()
	c.Claim = certify.Optimal
	verdict, err := certify.Verify(ctx, c)
	if err != nil || verdict.ErrorBound.Mul(rat.Int(4)).Cmp(g.e.error()) > 0 {
		return false
	}
	g.proven, e.residual = Result{Certificate: c, Verdict: verdict}, verdict.ErrorBound.Mul(g.slack).Mul(powerOfTwo(e.point))
	chosen := make([]bool, g.m.Actions())
	for _, a := range e.policy {
		if a >= 0 {
			chosen[a] = true
		}
	}
	e.set = e.set.filter(g.m, func(slot int) bool { return chosen[e.set.action[slot]] })
	return true
}

// glance sets the greedy policy from the advice in floats. It returns the residual there,
// and the least lead of a greedy action. NaN means that it cannot tell.
func (e *estimate) glance(ctx context.Context, p *advisor.Problem, advice advisor.Advice) (residual, gap float64) {
	e.policy = make([]int, e.set.states())
	grain := e.set.grain(0)
	residuals, gaps := make([]float64, par.Pieces(len(e.policy), grain)), make([]float64, par.Pieces(len(e.policy), grain))
	err := e.set.each(ctx, 0, func(lo, hi int) {
		residuals[lo/grain] = math.NaN()
		defer func() { _ = recover() }() // there may be no floats, and the advisor was free to change p
		residuals[lo/grain], gaps[lo/grain] = e.glanceAt(lo, hi, p, advice.Values)
	})
	if err != nil || advice.Precise != nil {
		return math.NaN(), 0
	}
	return slices.Max(residuals), slices.Min(gaps)
}

func (e *estimate) glanceAt(lo, hi int, p *advisor.Problem, v []float64) (residual, gap float64) {
	gap = math.Inf(1)
	for s := lo; s < hi; s++ {
		e.policy[s] = -1
		best, second := math.Inf(-1), math.Inf(-1)
		for slot, end := e.set.slots(s); slot < end; slot++ {
			advantage := p.Reward[slot] - p.Leak[slot]*v[s]
			for k := p.FirstNext[slot]; k < p.FirstNext[slot+1]; k++ {
				advantage += p.Weight[k] * (v[p.Next[k]] - v[s])
			}
			if second = max(second, min(best, advantage)); advantage > best || e.policy[s] < 0 {
				best, e.policy[s] = advantage, int(e.set.action[slot])
			}
		}
		if e.policy[s] >= 0 {
			residual, gap = max(residual, math.Abs(best)), min(gap, best-second)
		}
	}
	return residual, gap
}
