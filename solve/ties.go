package solve

import (
	"context"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/lump"
)

// settleTies reports whether each action of set passes the checker's tie rule
// against the policy, and returns the classes that takes, or nil if it takes none.
func settleTies(ctx context.Context, m *mdp.Model, set *actionSet, policy []int) (classes []int, settled bool) {
	var open [][2]int // an action, and the policy's
	var x, y rat.Frac
	gain := gains(m)
	for s, chosen := range policy {
		for slot, end := set.slots(s); slot < end; slot++ {
			a := int(set.action[slot])
			if a == chosen {
				continue
			}
			if gain(&x, a).Cmp(gain(&y, chosen)) > 0 {
				return nil, false
			}
			if !sameRow(m, a, chosen) {
				open = append(open, [2]int{a, chosen})
			}
		}
	}
	if open == nil {
		return nil, true
	}
	return lump.Classes(ctx, m, policy, open)
}

func sameRow(m *mdp.Model, a, b int) bool {
	from, to := m.Successors(a), m.Successors(b)
	if len(from) != len(to) {
		return false
	}
	for k := range from {
		if from[k] != to[k] || m.Probability(a, k).Cmp(m.Probability(b, k)) != 0 {
			return false
		}
	}
	return true
}
