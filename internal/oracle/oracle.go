// Package oracle is the tests' independent judge: it solves a small model by
// evaluating every policy with big.Rat, and shares no arithmetic with the product.
package oracle

import (
	"iter"
	"math/big"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Policies yields every policy of m: an action for each state, -1 if terminal.
// The slice is reused.
func Policies(m *mdp.Model) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		policy := make([]int, m.States())
		var choose func(s int) bool
		choose = func(s int) bool {
			if s == len(policy) {
				return yield(policy)
			}
			if m.Terminal(s) {
				policy[s] = -1
				return choose(s + 1)
			}
			for a, end := m.ActionRange(s); a < end; a++ {
				if policy[s] = a; !choose(s + 1) {
					return false
				}
			}
			return true
		}
		choose(0)
	}
}

// Values returns the values of a policy.
func Values(m *mdp.Model, policy []int) []*big.Rat {
	shares := rat.NewVector(m.Actions())
	for _, a := range policy {
		if a >= 0 {
			shares.Set(a, rat.Int(1))
		}
	}
	return mixedValues(m, shares)
}

// mixedValues solves (I - γP) v = r, for a probability on each action, by
// Gauss-Jordan elimination. The matrix is diagonally dominant, so no pivot is 0.
func mixedValues(m *mdp.Model, shares *rat.Vector) []*big.Rat {
	n := m.States()
	rows := make([][]big.Rat, n)
	for s := range rows {
		rows[s] = make([]big.Rat, n+1)
		rows[s][s].SetInt64(1)
		for a, end := m.ActionRange(s); a < end; a++ {
			if shares.At(a).Sign() == 0 {
				continue
			}
			share := shares.At(a).Rat()
			rows[s][n].Add(&rows[s][n], new(big.Rat).Mul(share, m.Reward(a).Rat()))
			share.Mul(share, m.Discount().Rat())
			for k, t := range m.Successors(a) {
				rows[s][t].Sub(&rows[s][t], new(big.Rat).Mul(share, m.Probability(a, k).Rat()))
			}
		}
	}
	for k := range n {
		for i := range n {
			if i == k || rows[i][k].Sign() == 0 {
				continue
			}
			factor := new(big.Rat).Quo(&rows[i][k], &rows[k][k])
			for j := k; j <= n; j++ {
				rows[i][j].Sub(&rows[i][j], new(big.Rat).Mul(factor, &rows[k][j]))
			}
		}
	}
	values := make([]*big.Rat, n)
	for s := range values {
		values[s] = new(big.Rat).Quo(&rows[s][n], &rows[s][s])
	}
	return values
}

// Optimum returns the best value of each state over all policies.
func Optimum(m *mdp.Model) []*big.Rat {
	better := 1
	if m.Minimize() {
		better = -1
	}
	best := make([]*big.Rat, m.States())
	for policy := range Policies(m) {
		for s, v := range Values(m, policy) {
			if best[s] == nil || v.Cmp(best[s]) == better {
				best[s] = v
			}
		}
	}
	return best
}

// Q returns r(a) + γ Σ p(t) values[t].
func Q(m *mdp.Model, a int, values []*big.Rat) *big.Rat {
	q := new(big.Rat)
	for k, t := range m.Successors(a) {
		q.Add(q, new(big.Rat).Mul(m.Probability(a, k).Rat(), values[t]))
	}
	return q.Add(q.Mul(q, m.Discount().Rat()), m.Reward(a).Rat())
}

// Distance returns the largest |u[s] - v[s]|.
func Distance(u, v []*big.Rat) *big.Rat {
	largest := new(big.Rat)
	for s := range u {
		if d := new(big.Rat).Sub(u[s], v[s]); d.Abs(d).Cmp(largest) > 0 {
			largest = d
		}
	}
	return largest
}
