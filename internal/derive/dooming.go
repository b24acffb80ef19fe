package derive

import (
	"context"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Dooming returns a maximising model of discount 1 with a loop in place of each action of some states, which dooms them.
func Dooming(ctx context.Context, m *mdp.Model, states []bool) (*mdp.Model, error) {
	var reward rat.Num
	if !m.MustEnd() { // a loop that earns 0 would be a rest
		reward = rat.Int(-1)
	}
	return m.Rewrite(ctx, mdp.Rewrite{MustEnd: m.MustEnd(), Action: func(s, a int) (rat.Num, int) {
		switch {
		case a < 0:
			return rat.Num{}, mdp.Unchanged
		case states[s]:
			return reward, s
		}
		return m.Reward(a), mdp.Unchanged
	}})
}
