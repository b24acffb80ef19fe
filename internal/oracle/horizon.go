package oracle

import (
	"math/big"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Induce returns the optimal values of a finite horizon, by stage from 0 to N and by state.
func Induce(p *mdp.Problem) [][]*big.Rat {
	return induce(p, func(t, s int, later []*big.Rat) *big.Rat {
		var best *big.Rat
		for _, a := range actions(p.Stage(t), s) {
			q := StageQ(p.Stage(t), a, later)
			if best == nil || StageLoss(p, q, best).Sign() > 0 {
				best = q
			}
		}
		return best
	})
}

// Follow is Induce for the values of a policy, given by stage and state.
func Follow(p *mdp.Problem, policy [][]int) [][]*big.Rat {
	return induce(p, func(t, s int, later []*big.Rat) *big.Rat { return StageQ(p.Stage(t), policy[t][s], later) })
}

// FollowMix is Follow for a policy that gives each action of each stage a probability.
func FollowMix(p *mdp.Problem, policy []*rat.Vector) [][]*big.Rat {
	return induce(p, func(t, s int, later []*big.Rat) *big.Rat {
		sum := new(big.Rat)
		for _, a := range actions(p.Stage(t), s) {
			q := StageQ(p.Stage(t), a, later)
			sum.Add(sum, q.Mul(q, policy[t].At(a).Rat()))
		}
		return sum
	})
}

// induce asks value for each state that has actions, from the last stage back.
func induce(p *mdp.Problem, value func(t, s int, later []*big.Rat) *big.Rat) [][]*big.Rat {
	values := make([][]*big.Rat, p.Horizon()+1)
	for t := p.Horizon(); t >= 0; t-- {
		for s := range p.Model().States() {
			v := new(big.Rat)
			switch {
			case t == p.Horizon():
				v = p.TerminalValue(s).Rat()
			case !p.Stage(t).Terminal(s):
				v = value(t, s, values[t+1])
			}
			values[t] = append(values[t], v)
		}
	}
	return values
}

// StageQ returns r(a) + γ Σ p v.
func StageQ(m *mdp.Model, a int, later []*big.Rat) *big.Rat {
	q := new(big.Rat)
	for k, t := range m.Successors(a) {
		p := m.Probability(a, k).Rat()
		q.Add(q, p.Mul(p, later[t]))
	}
	q.Mul(q, m.Discount().Rat())
	return q.Add(q, m.Reward(a).Rat())
}

// StageLoss returns by how much a value is worse than the best.
func StageLoss(p *mdp.Problem, best, value *big.Rat) *big.Rat {
	if p.Model().Minimize() {
		best, value = value, best
	}
	return new(big.Rat).Sub(best, value)
}
