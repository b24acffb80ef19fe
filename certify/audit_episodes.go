package certify

import (
	"context"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// episodic is the criterion at discount 1. A policy may have no value, and may lose by looping.
type episodic struct{}

func (episodic) criterion() mdp.Criterion { return mdp.Total }

func (episodic) checkAudit(a *Audit, m *mdp.Model) error {
	if a.Result != nil && m.Initial() == nil {
		return reject("shape", resultNeedsStart)
	}
	return nil
}

// exit reports whether the episode may end at state s.
func (c *chain) exit(s int) bool { return c.m.Terminal(s) || c.takes(s, c.mayEnd) }

// markFates finds where σ rests, and where it has no value. In a finite chain, σ
// surely ends or comes to rest unless it may reach a state from which it cannot.
func (episodic) markFates(c *chain, fates []Fate) {
	restless := c.reaching(func(s int) bool { return c.m.MustEnd() || c.doomed(s) || c.takes(s, c.earns) })
	maySettle := c.reaching(func(s int) bool { return c.exit(s) || !restless[s] })
	valueless := c.reaching(func(s int) bool { return !maySettle[s] })
	for s := range fates {
		if valueless[s] {
			fates[s] = Valueless
		} else if !restless[s] {
			fates[s] = Resting
		}
	}
}

// loops returns the loops of σ: the sets of states that all reach each other, and
// where it stays for ever. Each begins with its first state.
func (c *chain) loops() [][]int {
	mayStop := c.reaching(func(s int) bool { return c.exit(s) || c.doomed(s) || c.gap(s) })

	// Take each state that reaches none taken so far. Every loop gives one such root.
	// Any other root reaches a loop, whose root must be a later one.
	var roots []int
	marked := slices.Clone(mayStop)
	for s := range marked {
		if !marked[s] {
			roots = append(roots, s)
			c.markReaching(marked, s)
		}
	}

	// So the roots of loops are those that reach no later root.
	var loops [][]int
	marked = mayStop
	listed := make([]bool, len(marked))
	for _, root := range slices.Backward(roots) {
		if !marked[root] {
			loops = append(loops, c.listReached(listed, root))
			c.markReaching(marked, root)
		}
	}
	slices.Reverse(loops)
	return loops
}

// listReached returns s and the states that σ reaches from it, and marks them as listed.
func (c *chain) listReached(listed []bool, s int) []int {
	listed[s] = true
	states := []int{s}
	for i := 0; i < len(states); i++ {
		for t := range c.moves(states[i]) {
			if !listed[t] {
				listed[t] = true
				states = append(states, t)
			}
		}
	}
	return states
}

// findLosingLoops finds the loops on which σ is worth less than the optimum. With
// optimal actions alone, that is the only way to lose.
func (episodic) findLosingLoops(ctx context.Context, p *policyAudit) error {
	w := p.workspace(ctx)
	for _, loop := range p.sigma.loops() {
		loses, err := p.losesOn(w, loop)
		if err != nil {
			return err
		}
		if !loses {
			continue
		}
		if p.found.Loops == 0 {
			p.found.LoopState = p.m.StateName(loop[0])
			p.OnLoop = make([]bool, p.m.States())
		}
		p.found.Loops++
		for _, s := range loop {
			p.OnLoop[s] = true
		}
	}
	return ctx.Err()
}

// losesOn reports whether σ loses on a loop. If it rests there it is worth 0. The
// optimum is then 0 on the whole loop or above 0 on all of it, since any state of
// the loop is reached from any other for free.
func (p *policyAudit) losesOn(w *workspace, loop []int) (bool, error) {
	// v(s) - e(s) > 0, and v(s) + e(s) ≤ 0
	aboveZero := func(s int) bool { return w.v(&w.x, s).Sub(w.y.SetAt(p.errors, s)).Sign() > 0 }
	atMostZero := func(s int) bool { return w.v(&w.x, s).Add(w.y.SetAt(p.errors, s)).Sign() <= 0 }
	switch {
	case p.fates[loop[0]] == Valueless || slices.ContainsFunc(loop, aboveZero):
		return true, nil
	case slices.ContainsFunc(loop, atMostZero):
		return false, nil
	}
	return false, reject("audit", "the audited policy rests here, and the error leaves open "+
		"whether the state is worth more than 0").in(p.m, loop[0])
}

// policyError is the largest of the stated errors.
func (episodic) policyError(ctx context.Context, p *policyAudit, u *valuation) (rat.Num, error) {
	errors := p.Audit.PolicyErrors
	if errors == nil {
		errors = rat.NewVector(p.m.States())
	}
	err := u.each(ctx, func(w *workspace, s int) error { return p.checkPolicyError(w, s, errors) })
	if err != nil {
		return rat.Num{}, err
	}
	largest, err := u.largest(ctx, p.whereValued(func(w *workspace, s int) *rat.Frac { return w.x.SetAt(errors, s) }))
	return largest.height, err
}

// checkPolicyError is the rule error for σ: its equation at s maps u ± e into itself.
// Where σ rests, the equation is x_s = 0, so that there is only one solution.
func (p *policyAudit) checkPolicyError(w *workspace, s int, errors *rat.Vector) error {
	needed := &w.kept
	switch p.fates[s] {
	case Resting: // |u(s)| ≤ e(s)
		w.v(needed, s).Abs()
	case Valued: // |Σ σ(a) q_u(s,a) - u(s)| + Σ σ(a) Σ p(t) e(t) ≤ e(s)
		needed.Set(p.average(w, s, func(z *rat.Frac, a int) *rat.Frac { return w.ahead(z, a, errors) }))
		needed.Add(p.residual(w, s))
	default:
		return nil
	}
	stated := w.y.SetAt(errors, s)
	if needed.Cmp(stated) > 0 {
		return reject("audit", "the audited policy's value needs an error of %s, and has %s",
			needed.Num().Quo(w.scale).Brief(), stated.Num().Quo(w.scale).Brief()).in(p.m, s)
	}
	return nil
}
