package audit

import (
	"context"
	"fmt"
	"strconv"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A derivation builds a model with the states of another, in their order.
type derivation struct {
	*mdp.Builder
	m *mdp.Model
}

func derive(m *mdp.Model, minimize bool) derivation {
	unlimited := mdp.Limits{States: m.States(), Transitions: m.Transitions() + 2*m.Actions() + 1}
	d := derivation{mdp.NewBuilder(mdp.Options{Discount: new(m.Discount()), Minimize: minimize, Limits: unlimited}), m}
	for s := range m.States() {
		d.State(strconv.Itoa(s))
	}
	return d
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
// leaves out is terminal there, which changes no value that is judged.
func follow(ctx context.Context, m *mdp.Model, policy *rat.Vector) (*mdp.Model, error) {
	d := derive(m, m.Minimize())
	var shares []rat.Num
	for s := range m.States() {
		shares = shares[:0]
		for a, end := m.ActionRange(s); a < end; a++ {
			if share := policy.At(a); share.Sign() > 0 {
				d.Extend(s, "policy")
				d.add(a, share)
				shares = append(shares, share)
			}
		}
		if sum := rat.Sum(shares); len(shares) > 0 && sum.Cmp(one) != 0 {
			return nil, fmt.Errorf("the policy's probabilities at state %q sum to %s, not 1", m.StateName(s), sum.Brief())
		}
	}
	return d.Build(ctx)
}

// opposite returns m with the other objective.
func opposite(ctx context.Context, m *mdp.Model) (*mdp.Model, error) {
	d := derive(m, !m.Minimize())
	for s := range m.States() {
		for a, end := m.ActionRange(s); a < end; a++ {
			d.Action(s, m.ActionName(a))
			d.add(a, one)
		}
	}
	return d.Build(ctx)
}
