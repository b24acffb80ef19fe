package solve

import (
	"context"
	"math"
	"math/big"

	"github.com/ALTree/bigfloat"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
)

// An outcome is what a round makes of a policy that is not optimal.
type outcome struct {
	live    *actionSet // the actions that are not proven suboptimal
	next    []int      // the policy to evaluate next; nil to choose among live
	epsilon rat.Num    // the accuracy of the values that the discards rest on
	longest int        // bits of the longest number it computed
}

// reduce is the loop of Algorithm 1, which every method runs: evaluate a policy
// exactly, stop if no advantage is positive, and else make the method's step.
// ev is the first evaluation, or nil to begin with the method's own choice.
func (s *solver) reduce(ctx context.Context, ev *evaluation) error {
	var step outcome
	for ; ; ev = nil {
		var err error
		if ev == nil {
			if ev, err = s.evaluate(ctx, exact.NewPlan(s.m, s.choose(step.next)), 0); err != nil {
				return err
			}
		}
		if ev.deltaMax.Sign() == 0 {
			s.endRound(s.discard(ev.atLeast(rat.Num{})), rat.Num{}, rat.Num{}, ev.longest())
			return s.concludeOptimum(ctx, ev)
		}
		deltaMax := ev.deltaMax.Quo(ev.Denominator)
		if s.Epsilon != nil && ev.lossBound().Cmp(*s.Epsilon) <= 0 {
			// The checker counts the discarded actions too, so it may want another round.
			if err := s.conclude(ctx, ev.certificate()); !rejected(err) {
				s.endRound(0, deltaMax, rat.Num{}, ev.longest())
				return err
			}
		}
		if step, err = s.step(ctx, ev); err != nil {
			return err
		}
		s.endRound(s.discard(step.live), deltaMax, step.epsilon.Quo(ev.Denominator), max(ev.longest(), step.longest))
	}
}

// reduceFrom enters the loop with a plan. If maxBits is not 0 and its values are
// longer, it returns exact.ErrTooLong and has changed nothing.
func (s *solver) reduceFrom(ctx context.Context, plan *exact.Plan, maxBits int) error {
	ev, err := s.evaluate(ctx, plan, maxBits)
	if err != nil {
		return err
	}
	return s.reduce(ctx, ev)
}

// choose returns the policy of the next round, given the last step's proposal.
func (s *solver) choose(proposal []int) []int {
	switch {
	case s.Method == Randomized || s.Method == RandomizedPI:
		return s.live.policy(s.rng)
	case s.Method == Deterministic || proposal == nil:
		return s.live.policy(nil)
	}
	return proposal
}

// discard leaves only the actions of live, and returns how many went.
func (s *solver) discard(live *actionSet) int {
	count := len(s.live.action) - len(live.action)
	if s.live = live; s.observe != nil {
		s.observe(live)
	}
	return count
}

func (s *solver) step(ctx context.Context, ev *evaluation) (outcome, error) {
	if s.Method == Howard || s.Method == Simplex {
		return outcome{live: s.live, next: ev.improved(s.Method == Simplex)}, nil
	}
	// ε = Δmax (1-β) / (3(1+β))
	epsilon := ev.deltaMax.Mul(s.slack).Quo(one.Add(s.m.Beta()).Mul(rat.Int(3)))
	if s.Method != RandomizedPI {
		if step, err := s.adviseStep(ctx, ev, epsilon); err != errNoAdvisor {
			return step, err
		}
	}
	return s.iterateStep(ctx, ev, epsilon)
}

// adviseStep is the paper's MultValApprox, corrected, and the discard that follows it.
func (s *solver) adviseStep(ctx context.Context, ev *evaluation, epsilon rat.Num) (outcome, error) {
	// The shifted model has the advantages as rewards. 0 ≤ v* - v_π ≤ Δmax/(1-β),
	// so no optimal action has Δ < -βΔmax/(1-β), and the advisor need not see those.
	shifted := make([]rat.Num, s.m.Actions())
	for slot, a := range ev.set.action {
		shifted[a] = ev.advantage[slot]
	}
	e := &estimate{m: s.m, set: ev.atLeast(ev.deltaMax.Mul(s.m.Beta()).Quo(s.slack).Neg()), bits: ev.Bits}
	e.reward = func(z *rat.Frac, a int) *rat.Frac { return z.SetNum(shifted[a]) }
	err := e.measure(ctx)
	// The Las Vegas check: advice counts only once its exact residual proves it ε-optimal.
	for err == nil && e.error().Cmp(epsilon) > 0 {
		e, err = s.refine(ctx, e, log2Above(e.error().Quo(epsilon))+2, nil)
	}
	if err != nil {
		return outcome{}, err
	}
	// Discard Δ(v) < -ε(1+β), for v = v_π + the advice. Δ(v) is the shifted model's advantage.
	floor, keep := epsilon.Mul(one.Add(s.m.Beta())).Mul(powerOfTwo(e.point)).Neg(), make([]bool, len(ev.set.action))
	err = ev.set.each(ctx, e.bits, func(lo, hi int) {
		var z, least rat.Frac
		g := e.gauge()
		least.SetNum(floor)
		for state := lo; state < hi; state++ {
			for slot, end := ev.set.slots(state); slot < end; slot++ {
				keep[slot] = g.advantage(&z, state, int(ev.set.action[slot])).Cmp(&least) >= 0
			}
		}
	})
	live := ev.set.filter(s.m, func(slot int) bool { return keep[slot] })
	return outcome{live: live, next: e.policy, epsilon: epsilon, longest: max(e.bits, e.residual.BitLen(), floor.BitLen())}, err
}

// iterateStep gets ε-optimal values from Howard's method, as Algorithm 2 does, and
// discards by them. It also stands in for advisors that have all failed.
func (s *solver) iterateStep(ctx context.Context, start *evaluation, epsilon rat.Num) (outcome, error) {
	last, longest := start, 0
	for steps := howardSteps(s.m.Beta()); steps > 0 && last.deltaMax.Sign() > 0; steps-- {
		var err error
		if last, err = s.evaluate(ctx, exact.NewPlan(s.m, last.improved(false)), 0); err != nil {
			return outcome{}, err
		}
		longest = max(longest, last.longest())
	}
	// ε belongs to the starting policy, and the advantages to the last.
	floor := epsilon.Mul(one.Add(s.m.Beta())).Quo(start.Denominator).Mul(last.Denominator).Neg()
	return outcome{live: last.atLeast(floor), next: last.policy, epsilon: epsilon, longest: longest}, nil
}

// howardSteps returns Algorithm 2's ⌈ln(3(1+β)/(1-β)²) / (1-β)⌉ + 1, or more.
func howardSteps(beta rat.Num) int64 {
	float := func(x rat.Num) *big.Float {
		n, d := x.Ints()
		return new(big.Float).SetPrec(128).Quo(new(big.Float).SetInt(n), new(big.Float).SetInt(d))
	}
	slack := one.Sub(beta)
	steps := bigfloat.Log(float(one.Add(beta).Mul(rat.Int(3)).Quo(slack.Mul(slack))))
	floor, _ := steps.Quo(steps, float(slack)).Int64() // the largest int64 if it is more
	return min(floor, math.MaxInt64-2) + 2
}
