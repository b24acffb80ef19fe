package certify

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
)

// This file decides, for one problem, whether a given policy π is optimal. The evidence is that of the criterion.

// Confirm returns nil only if the policy is optimal for p. proof has the evidence for some optimal policy, and is
// taken to be about p whatever it says. Under [mdp.Horizon] it has none, and only its Budget counts.
func (z Schedule) Confirm(ctx context.Context, p *mdp.Problem, proof *Certificate) error {
	if err := z.checkFor(p); err != nil {
		return err
	}
	_, err := z.confirm(ctx, p, cmp.Or(proof, new(Certificate)))
	return err
}

// confirm also returns the optimum under [mdp.Total].
func (z Schedule) confirm(ctx context.Context, p *mdp.Problem, proof *Certificate) (*optimum, error) {
	if p.Criterion() == mdp.Horizon {
		found, err := z.firstMistake(ctx, p, proof.Budget)
		if found != nil {
			m := p.Stage(found.Stage)
			return nil, reject("advantage", "at stage %s it beats the chosen action", p.StageName(found.Stage)).
				at(m, found.State, found.Action)
		}
		return nil, err
	}
	c, e, err := proof.about(p, z)
	if err != nil {
		return nil, err
	}
	if average, is := e.(*Average); is {
		return nil, average.confirm(ctx, c, z.First)
	}
	return e.(stationary).confirm(ctx, c, z.First)
}

// checkFor confirms that the policy has an action wherever p needs one. Under [mdp.Total] a doomed state needs none.
func (z Schedule) checkFor(p *mdp.Problem) error {
	m := p.Model()
	switch {
	case p.Criterion() == mdp.Horizon:
		return z.Check(p)
	case len(z.First) != m.States() || len(z.Changes) > 0:
		return reject("shape", "the policy needs one entry for each state, and no changes")
	}
	for s, a := range z.First {
		needsNone := m.Terminal(s) || p.Criterion() == mdp.Total
		if !hasAction(m, s, a) && (a != noAction || !needsNone) {
			return reject("shape", "the policy has no action of this state").in(m, s)
		}
	}
	return nil
}

// about returns the evidence of c as a certificate for p, of the right shape. That is [stationary] or [Average].
func (c *Certificate) about(p *mdp.Problem, policy Schedule) (*Certificate, Evidence, error) {
	own := *c
	own.Claim, own.Model, own.Problem = Optimal, p.Model(), p
	_, isAverage := c.Evidence.(*Average)
	if c.Offsets != nil || c.Evidence != nil && !isAverage {
		return nil, nil, reject("shape", "the end of a range needs the evidence of version 1 or 2, or of an average")
	}
	if own.Policy == nil {
		own.Policy = policy.First
	}
	e, err := own.shapedEvidence()
	return &own, e, err
}

// confirm applies the rule inner to a sum of rewards: π takes only optimal actions, and where it never ends,
// the optimum is to rest.
func (e stationary) confirm(ctx context.Context, c *Certificate, policy []int) (*optimum, error) {
	o, err := e.optimum(ctx, c)
	if err != nil || slices.Equal(policy, c.Policy) {
		return o, err
	}
	o, err = e.settle(ctx, o)
	if err != nil {
		return nil, err
	}
	for s, a := range policy {
		switch {
		case (a == noAction) != (c.Policy[s] == noAction):
			return nil, reject("inner", "the policy and the optimum differ on whether it is doomed").in(c.Model, s)
		case a != noAction && o.standings[a] != tied:
			return nil, reject("inner", "the policy takes it, and it is not proven to be optimal").at(c.Model, s, a)
		}
	}
	if e.criterion() != mdp.Total {
		return o, nil
	}
	for s, endless := range recurrent(c.Model, policy) {
		if endless && (c.Model.MustEnd() || !o.isZero(s)) {
			return nil, reject("inner", "the policy returns to it for ever, and resting is not proven to be optimal").
				in(c.Model, s)
		}
	}
	return o, nil
}

// isZero reports whether the value of state s is proven to be 0, in version 2.
func (e *evaluation) isZero(s int) bool {
	return e.values.At(s).Sign() == 0 && e.errors.At(s).Sign() == 0
}

// confirm applies the rule inner to an average: π has no drift, and no advantage below 0 at its recurrent states.
// What it does at the others leaves its gain as it is.
func (e *Average) confirm(ctx context.Context, c *Certificate, policy []int) error {
	p, err := e.prove(ctx, c)
	if err != nil {
		return err
	}
	endless := recurrent(c.Model, policy)
	return p.each(ctx, func(w *workspace, s int) error {
		a := policy[s]
		if center, _ := p.drift(w, s, a); center.Sign() < 0 { // else, by the rule gain, its range is the point 0
			return reject("inner", "the policy takes it, and it may lead to a worse gain").at(p.m, s, a)
		}
		if endless[s] && p.standings[a] != tied {
			return reject("inner", "the policy takes it for ever, and it is not proven to be optimal").at(p.m, s, a)
		}
		return nil
	})
}

// errMistake ends a backward induction.
var errMistake = errors.New("the policy is not optimal")

// firstMistake returns the largest mistake at the last stage where the policy makes one, or nil if it is optimal.
func (z Schedule) firstMistake(ctx context.Context, p *mdp.Problem, budget int) (found *Switch, err error) {
	cursor := newCursor(p, z)
	err = induction.Run(ctx, p, induction.Options{Settle: true, Budget: budget}, func(st *induction.Stage) error {
		if st.Model == nil {
			return nil
		}
		for s, a := range cursor.moveTo(st.Index) {
			if a == noAction || st.IsBest(s, a) {
				continue
			}
			best := int(st.Best(s)[0])
			found = found.orLarger(&Switch{st.Index, s, best, st.Q(best).Center.Sub(st.Q(a).Center).Abs()})
		}
		if found != nil {
			return errMistake
		}
		return nil
	})
	if err == errMistake {
		return found, nil
	}
	return nil, err
}
