package audit

import (
	"context"
	"strconv"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A derivation builds a model with the states of another, in their order.
type derivation struct {
	*mdp.Builder
	m *mdp.Model
}

func derive(m *mdp.Model, discount rat.Num, minimize bool) derivation {
	// The limits on input do not apply: m has passed them.
	room := mdp.Limits{States: m.States(), Transitions: m.Transitions() + 2*m.Actions() + 1}
	options := mdp.Options{Discount: &discount, Minimize: minimize, Limits: room}
	if m.Undiscounted() {
		options.Rows = mdp.Keep // they have had their treatment
	}
	builder := mdp.NewBuilder(options)
	for s := range m.States() {
		builder.State(strconv.Itoa(s))
	}
	return derivation{builder, m}
}

// add gives the open action a share of the reward and the transitions of action a.
func (d derivation) add(a int, share rat.Num) {
	d.Reward(d.m.Reward(a).Mul(share))
	d.Next(mdp.Stop, d.m.Stop(a).Mul(share))
	for k, t := range d.m.Successors(a) {
		d.Next(int(t), d.m.Probability(a, k).Mul(share))
	}
}

// follow returns the Markov chain that a policy makes of m. A state that the policy
// leaves out is terminal there, which changes no value that is judged. So is each
// state whose fate, if fates are given, is other than to have equations.
func follow(ctx context.Context, m *mdp.Model, policy *rat.Vector, fates []certify.Fate) (*mdp.Model, error) {
	d := derive(m, m.Discount(), m.Minimize())
	for s := range m.States() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if fates != nil && fates[s] != certify.Valued {
			continue
		}
		for a, end := m.ActionRange(s); a < end; a++ {
			if share := policy.At(a); share.Sign() > 0 {
				d.Extend(s, "policy")
				d.add(a, share)
			}
		}
	}
	return d.Build(ctx)
}

// restate returns m with another discount or objective.
func restate(ctx context.Context, m *mdp.Model, discount rat.Num, minimize bool) (*mdp.Model, error) {
	d := derive(m, discount, minimize)
	d.SetMustEnd(m.MustEnd())
	for s := range m.States() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for a, end := m.ActionRange(s); a < end; a++ {
			d.Action(s, m.ActionName(a))
			d.add(a, one)
		}
	}
	return d.Build(ctx)
}
