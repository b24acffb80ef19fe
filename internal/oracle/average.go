package oracle

import (
	"math/big"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A process is a model of discount 1 under a policy, as a chain in continuous time that
// has the same long-run averages. Its last state is where a stop leads, and earns 0.
type process struct {
	rates   [][]*big.Rat // the generator: each row sums to 0
	rewards []*big.Rat   // for each unit of time
	limit   [][]*big.Rat // the limiting matrix: the long-run share of time in t, from s
}

// newProcess takes a probability for each action. A state that takes none stays put, and earns 0.
func newProcess(m *mdp.Model, shares *rat.Vector) *process {
	c, n := newChain(m, shares), m.States()
	p := &process{rates: zeros(n+1, n+1), rewards: zeros(1, n+1)[0]}
	for s := range n {
		time := new(big.Rat)
		for _, a := range actions(m, s) {
			time.Add(time, shares.At(a).Mul(m.Duration(a)).Rat())
		}
		if time.Sign() == 0 {
			continue
		}
		p.rewards[s].Quo(&c.reward[s], time)
		p.rates[s][n].Inv(time)
		for t := range n {
			p.rates[s][t].Quo(&c.p[s][t], time)
			p.rates[s][n].Sub(p.rates[s][n], p.rates[s][t])
		}
		p.rates[s][s].Sub(p.rates[s][s], new(big.Rat).Inv(time))
	}
	// The limiting matrix L projects onto the kernel of Q along its range: Q L = 0, and L + Q Y = I for some Y.
	size := n + 1
	system := zeros(2*size, 3*size)
	for s := range size {
		for t := range size {
			system[s][t].Set(p.rates[s][t])
			system[size+s][size+t].Set(p.rates[s][t])
		}
		system[size+s][s].SetInt64(1)
		system[size+s][2*size+s].SetInt64(1)
	}
	p.limit = eliminate(system, 2*size)[:size]
	return p
}

// eliminate solves a consistent system, whose first columns are its unknowns and whose others are right
// sides, by Gauss-Jordan elimination. It returns a row for each unknown. Free unknowns are 0.
func eliminate(system [][]*big.Rat, unknowns int) [][]*big.Rat {
	pivots := make([][]*big.Rat, unknowns)
	unused := slices.Clone(system)
	for k := range unknowns {
		i := slices.IndexFunc(unused, func(row []*big.Rat) bool { return row[k].Sign() != 0 })
		if i < 0 {
			continue
		}
		pivot := unused[i]
		pivots[k], unused = pivot, slices.Delete(unused, i, i+1)
		for _, row := range system {
			if &row[0] == &pivot[0] || row[k].Sign() == 0 {
				continue
			}
			factor := new(big.Rat).Quo(row[k], pivot[k])
			for j := range row {
				subtractProduct(row[j], factor, pivot[j])
			}
		}
	}
	solution := zeros(unknowns, len(system[0])-unknowns)
	for k, pivot := range pivots {
		for j := unknowns; j < len(pivot); j++ {
			solution[k][j-unknowns].Quo(pivot[j], pivot[k])
		}
	}
	return solution
}

func zeros(rows, columns int) [][]*big.Rat {
	all := make([][]*big.Rat, rows)
	for i := range all {
		all[i] = list(columns, func(int) *big.Rat { return new(big.Rat) })
	}
	return all
}

// gains returns L r.
func (p *process) gains() []*big.Rat {
	return list(len(p.rates), func(s int) *big.Rat {
		gain := new(big.Rat)
		for t, share := range p.limit[s] {
			gain.Add(gain, new(big.Rat).Mul(share, p.rewards[t]))
		}
		return gain
	})
}

// bias returns the h of (L - Q) h = r - g, which has L h = 0.
func (p *process) bias() []*big.Rat {
	n, gains := len(p.rates), p.gains()
	system := zeros(n, n+1)
	for s, row := range system {
		for t := range n {
			row[t].Sub(p.limit[s][t], p.rates[s][t])
		}
		row[n].Sub(p.rewards[s], gains[s])
	}
	solution := eliminate(system, n)
	return list(n, func(s int) *big.Rat { return solution[s][0] })
}

// Gains returns the gain of a policy at each state, and the bias whose long-run mean is 0 from every state.
func Gains(m *mdp.Model, policy []int) (gains, bias []*big.Rat) {
	p := newProcess(m, sharesOf(m, policy))
	return p.gains()[:m.States()], p.bias()[:m.States()]
}

// MixedGains returns the gains of a policy that gives each action a probability.
func MixedGains(m *mdp.Model, shares *rat.Vector) []*big.Rat {
	return newProcess(m, shares).gains()[:m.States()]
}

// BestGains returns the best gain of each state over all policies.
func BestGains(m *mdp.Model) []*big.Rat {
	best := make([]*big.Rat, m.States())
	for policy := range Policies(m) {
		for s, g := range MixedGains(m, sharesOf(m, policy)) {
			if best[s] == nil || g.Cmp(best[s]) == better(m) {
				best[s] = g
			}
		}
	}
	return best
}

// Shares returns the long-run share of time in each state, where a terminal state stays put.
// It returns nil if the policy has several recurrent classes, or may stop.
func Shares(m *mdp.Model, policy []int) []*big.Rat {
	limit := newProcess(m, sharesOf(m, policy)).limit[:m.States()]
	for _, row := range limit {
		if row[m.States()].Sign() != 0 || !slices.EqualFunc(row, limit[0], Equal) {
			return nil
		}
	}
	return limit[0][:m.States()]
}

// Advantage returns the drift Σ p(t) g(t) - g(s) of action a of state s, and r(a) - τ(a) g(s) + Σ p(t) h(t) - h(s).
// Both are negated if the model minimizes.
func Advantage(m *mdp.Model, a int, gains, bias []*big.Rat) (drift, advantage *big.Rat) {
	s := m.StateOf(a)
	drift = Q(m, a, gains)
	drift.Sub(drift, m.Reward(a).Rat()).Sub(drift, gains[s])
	advantage = Q(m, a, bias)
	subtractProduct(advantage.Sub(advantage, bias[s]), m.Duration(a).Rat(), gains[s])
	if m.Minimize() {
		return drift.Neg(drift), advantage.Neg(advantage)
	}
	return drift, advantage
}

// SolvesOptimality reports whether no action has a drift above 0, nor an advantage above 0 where it has no drift.
func SolvesOptimality(m *mdp.Model, gains, bias []*big.Rat) bool {
	for a := range m.Actions() {
		drift, advantage := Advantage(m, a, gains, bias)
		if drift.Sign() > 0 || drift.Sign() == 0 && advantage.Sign() > 0 {
			return false
		}
	}
	return true
}

// AverageOptimum returns the first policy whose gains and bias solve the optimality equations, and those. Every model has one.
func AverageOptimum(m *mdp.Model) (policy []int, gains, bias []*big.Rat) {
	for policy := range Policies(m) {
		gains, bias := Gains(m, policy)
		if SolvesOptimality(m, gains, bias) {
			return slices.Clone(policy), gains, bias
		}
	}
	panic("no policy solves the optimality equations")
}
