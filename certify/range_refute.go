package certify

import (
	"cmp"
	"context"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Switch is why a policy is not optimal: at a state, another action does better.
type Switch struct {
	Stage  int // 0 unless there is a horizon
	State  int
	Action int     // of the stage's model; -1 if the policy has no value at the state
	Gain   rat.Num // about how much better, for one step. This number is not proven
}

func (x *Switch) clone() *Switch {
	if x == nil {
		return nil
	}
	return new(*x)
}

// orLarger returns the one with the larger gain. x may be nil.
func (x *Switch) orLarger(y *Switch) *Switch {
	if x == nil || y.Gain.Cmp(x.Gain) > 0 {
		return y
	}
	return x
}

// Refute returns a switch only if the policy is not optimal for p, and else an error. proof is taken to be about p,
// whatever it says. For a sum of rewards it has the policy's own values, and under [mdp.Average] the evidence for an
// optimal policy. It needs no evidence under [mdp.Horizon], or if the policy has no value.
func (z Schedule) Refute(ctx context.Context, p *mdp.Problem, proof *Certificate) (*Switch, error) {
	if err := z.checkFor(p); err != nil {
		return nil, err
	}
	found, err := z.refute(ctx, p, cmp.Or(proof, new(Certificate)))
	if found == nil && err == nil {
		return nil, reject("outer", "nothing is proven to beat the policy")
	}
	return found, err
}

func (z Schedule) refute(ctx context.Context, p *mdp.Problem, proof *Certificate) (*Switch, error) {
	switch {
	case p.Criterion() == mdp.Horizon:
		return z.firstMistake(ctx, p, proof.Budget)
	case p.Criterion() == mdp.Total && proof.Values == nil:
		return earnsForEver(p.Model(), z.First), nil
	}
	c, e, err := proof.about(p, z)
	if err != nil {
		return nil, err
	}
	if average, is := e.(*Average); is {
		return average.refute(ctx, c, z.First)
	}
	if !slices.Equal(c.Policy, z.First) {
		return nil, reject("shape", "a refutation has the values of the range's own policy")
	}
	values, err := evaluatePolicy(ctx, c)
	if err != nil {
		return nil, err
	}
	found, err := values.bestRival(ctx)
	if found != nil || err != nil {
		return found, err
	}
	return values.betterToRest(ctx), nil
}

// earnsForEver finds a state to which the policy returns for ever, with a reward other than 0. It has no value there.
func earnsForEver(m *mdp.Model, policy []int) *Switch {
	for s, endless := range recurrent(m, policy) {
		if endless && m.Reward(policy[s]).Sign() != 0 {
			return &Switch{State: s, Action: noAction, Gain: m.Reward(policy[s]).Abs()}
		}
	}
	return nil
}

// evaluatePolicy applies the rules of version 1 or 2 that bound the policy's values, and none that looks at a rival.
func evaluatePolicy(ctx context.Context, c *Certificate) (*evaluation, error) {
	if c.Leaders == nil {
		p, err := evaluateVersion1(ctx, c)
		if err != nil {
			return nil, err
		}
		return &p.evaluation, nil
	}
	p, err := evaluateVersion2(ctx, c)
	if err == nil && c.Problem.Criterion() == mdp.Total {
		rules := episodes{Certificate: c, valuation: p.valuation}
		err = p.each(ctx, func(_ *workspace, s int) error {
			if p.rests(s) { // if the model must end, a policy that rests is not optimal anyway
				return nil
			}
			return rules.checkProgress(s, p.rests)
		})
	}
	if err != nil {
		return nil, err
	}
	skipped := slices.Repeat([]standing{worse}, p.m.Actions())
	for _, a := range c.Policy {
		if a != noAction {
			skipped[a] = unknown
		}
	}
	return &p.evaluation, p.checkAdvantages(ctx, skipped)
}

// bestRival returns the action with the largest advantage at the policy's values, if that is surely above 0.
// To take it once, and then the policy, earns more than the policy does.
func (e *evaluation) bestRival(ctx context.Context) (*Switch, error) {
	standings, err := e.screen(ctx)
	if err != nil {
		return nil, err
	}
	best := func(w *workspace, s int) (rival int) { // leaves its least advantage in w.kept, or 0
		w.kept.SetNum(rat.Num{})
		for a := range w.actions(s) {
			if standings[a] != worse && e.safe(a) && e.leastAdvantage(w, s, a).Cmp(&w.kept) > 0 {
				rival = a
				w.kept.Set(&w.x)
			}
		}
		return rival
	}
	top, err := e.largest(ctx, func(w *workspace, s int) *rat.Frac {
		best(w, s)
		return &w.kept
	})
	if err != nil || top.state < 0 {
		return nil, err
	}
	rival := best(e.workspace(context.WithoutCancel(ctx)), top.state)
	return &Switch{State: top.state, Action: rival, Gain: top.height.Quo(e.scale)}, nil
}

// leastAdvantage sets w.x to q(s,a) - v(s) - γ Σ p(t) e(t) - e(s). In version 1 it takes off 2E.
func (e *evaluation) leastAdvantage(w *workspace, s, a int) *rat.Frac {
	w.q(&w.x, a).Sub(w.v(&w.y, s))
	if e.errors == nil {
		return w.x.Sub(w.y.SetNum(e.maxError.Add(e.maxError)))
	}
	w.x.Sub(w.ahead(&w.y, a, e.errors))
	return w.x.Sub(w.y.SetAt(e.errors, s))
}

// betterToRest finds a state that can earn 0 for ever, and where the policy has no value or surely less.
func (e *evaluation) betterToRest(ctx context.Context) (found *Switch) {
	if e.Problem.Criterion() != mdp.Total || e.m.MustEnd() {
		return nil
	}
	rests := lasting(e.m, func(_, a int) bool { return e.gain(a).Sign() == 0 })
	w := e.workspace(ctx)
	for s, chosen := range e.Policy {
		first, end := e.m.ActionRange(s)
		place := slices.Index(rests[first:end], true)
		if place < 0 || chosen != noAction && rests[chosen] { // then the policy's loss begins further on
			continue
		}
		most := w.v(&w.x, s).Add(w.y.SetAt(e.errors, s))
		if e.doomed(s) || most.Sign() < 0 {
			found = found.orLarger(&Switch{State: s, Action: first + place, Gain: most.Num().Quo(e.scale).Neg()})
		}
	}
	return found
}

// refute finds a state where the policy surely lowers the gain, or a recurrent one where it takes a worse action.
func (e *Average) refute(ctx context.Context, c *Certificate, policy []int) (*Switch, error) {
	p, err := e.prove(ctx, c)
	if err != nil {
		return nil, err
	}
	endless := recurrent(c.Model, policy)
	var found *Switch
	w := p.workspace(ctx)
	for s, a := range policy {
		center, radius := p.drift(w, s, a)
		loss := center.Add(radius)
		switch {
		case loss.Sign() < 0:
		case endless[s] && p.standings[a] == worse:
			loss = p.advantage(w, &w.x, s, a)
		default:
			continue
		}
		found = found.orLarger(&Switch{State: s, Action: c.Policy[s], Gain: loss.Num().Quo(p.scale).Neg()})
	}
	return found, nil
}
