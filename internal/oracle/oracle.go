// Package oracle is the tests' independent judge: it solves a small model by
// evaluating every policy with big.Rat, and shares no arithmetic with the product.
//
// At discount 1 a policy has a value where it surely ends, or comes to rest and
// earns 0 for ever (unless the model must end). A nil *big.Rat stands for no value.
package oracle

import (
	"iter"
	"math/big"
	"slices"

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
			for _, a := range actions(m, s) {
				policy[s] = a
				if !choose(s + 1) {
					return false
				}
			}
			return true
		}
		choose(0)
	}
}

func actions(m *mdp.Model, s int) []int {
	var all []int
	first, end := m.ActionRange(s)
	for a := first; a < end; a++ {
		all = append(all, a)
	}
	return all
}

// Values returns the values of a policy, with nil where it has none. A state that has
// actions and yet the entry -1 is taken to be doomed.
func Values(m *mdp.Model, policy []int) []*big.Rat {
	return newChain(m, sharesOf(m, policy)).values()
}

// sharesOf returns the probability that a policy gives each action.
func sharesOf(m *mdp.Model, policy []int) *rat.Vector {
	shares := rat.NewVector(m.Actions())
	for _, a := range policy {
		if a >= 0 {
			shares.Set(a, rat.Int(1))
		}
	}
	return shares
}

// Optimum returns the best value of each state over all policies, and nil for a
// doomed state, where none has a value. It means nothing if [Unbounded] holds.
func Optimum(m *mdp.Model) []*big.Rat {
	best := make([]*big.Rat, m.States())
	for policy := range Policies(m) {
		for s, v := range Values(m, policy) {
			if v != nil && (best[s] == nil || v.Cmp(best[s]) == better(m)) {
				best[s] = v
			}
		}
	}
	return best
}

// OptimalPolicies returns the policies that have the optimal value at every state.
// Their entries at doomed states are -1.
func OptimalPolicies(m *mdp.Model) [][]int {
	optimum := Optimum(m)
	var all [][]int
	for policy := range Policies(m) {
		if !slices.EqualFunc(Values(m, policy), optimum, Equal) {
			continue
		}
		kept := slices.Clone(policy)
		for s, v := range optimum {
			if v == nil {
				kept[s] = -1
			}
		}
		all = append(all, kept)
	}
	return all
}

// better returns the result of Cmp that means "better than".
func better(m *mdp.Model) int {
	if m.Minimize() {
		return -1
	}
	return 1
}

// Equal reports whether x and y are the same number, or both nil.
func Equal(x, y *big.Rat) bool {
	if x == nil || y == nil {
		return x == y
	}
	return x.Cmp(y) == 0
}

// Q returns r(a) + γ Σ p(t) values[t], or nil if a successor has no value.
func Q(m *mdp.Model, a int, values []*big.Rat) *big.Rat {
	q := new(big.Rat)
	for k, t := range m.Successors(a) {
		if values[t] == nil {
			return nil
		}
		q.Add(q, new(big.Rat).Mul(m.Probability(a, k).Rat(), values[t]))
	}
	q.Mul(q, m.Discount().Rat())
	return q.Add(q, m.Reward(a).Rat())
}

// Distance returns the largest |u[s] - v[s]| where both are numbers.
func Distance(u, v []*big.Rat) *big.Rat {
	largest := new(big.Rat)
	for s := range u {
		if u[s] == nil || v[s] == nil {
			continue
		}
		d := new(big.Rat).Sub(u[s], v[s])
		d.Abs(d)
		if d.Cmp(largest) > 0 {
			largest = d
		}
	}
	return largest
}
