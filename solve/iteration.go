package solve

import (
	"context"
	"slices"

	"dmdpcert/rat"
)

// iteratePolicies is exact policy iteration, from a policy of the model in hand. It asks
// no advisor and discards nothing, so it also serves discount 1.
func (s *solver) iteratePolicies(ctx context.Context, policy []int) error {
	policy = s.criterion.makeProper(s.live, policy)
	for {
		ev, err := s.evaluate(ctx, policy)
		if err != nil {
			return err
		}
		done, err := s.concludeIfGoodEnough(ctx, ev)
		if done {
			return err
		}
		policy, err = s.improve(ctx, ev)
		if err != nil {
			return err
		}
	}
}

// improve returns the policy that follows one that is not optimal, and so ends a round.
func (s *solver) improve(ctx context.Context, ev *evaluation) ([]int, error) {
	policy := ev.howardStep()
	if s.Method == Simplex {
		policy = ev.simplexStep()
	}
	s.endExactRound(ev, rat.Num{}, 0)
	return policy, s.criterion.checkImproved(ctx, policy)
}

// howardStep returns the policy in which each state takes its action of largest advantage.
func (ev *evaluation) howardStep() []int {
	policy := slices.Clone(ev.policy)
	for s := range policy {
		policy[s], _ = ev.bestAction(s)
	}
	return policy
}

// simplexStep returns the policy in which only the first state to reach Δmax changes.
func (ev *evaluation) simplexStep() []int {
	policy := slices.Clone(ev.policy)
	for s := range policy {
		action, advantage := ev.bestAction(s)
		if advantage.Cmp(ev.deltaMax) == 0 {
			policy[s] = action
			break
		}
	}
	return policy
}

// bestAction returns the policy's own action, unless another has a positive advantage.
func (ev *evaluation) bestAction(s int) (action int, advantage rat.Num) {
	action = ev.policy[s]
	for slot, end := ev.set.Slots(s); slot < end; slot++ {
		if ev.advantage[slot].Cmp(advantage) > 0 {
			action = int(ev.set.Action[slot])
			advantage = ev.advantage[slot]
		}
	}
	return action, advantage
}
