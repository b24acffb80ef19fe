package solve

import (
	"context"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/process"
)

// algorithm1 is the paper's SolveDMDP, with β in the place of γ. It ends as soon as no
// advantage is positive. advised is the policy that Guided begins with.
func (s *solver) algorithm1(ctx context.Context, advised []int) error {
	for {
		policy := s.selectPolicy(advised)

		ev, err := s.evaluate(ctx, policy)
		if err != nil {
			return err
		}
		done, err := s.concludeIfGoodEnough(ctx, ev)
		if done {
			return err
		}

		v, err := s.approximate(ctx, ev)
		if err != nil {
			return err
		}

		err = s.discardBy(ctx, ev, v)
		if err != nil {
			return err
		}
		advised = v.policy
	}
}

// selectPolicy is where the methods of Algorithm 1 differ.
func (s *solver) selectPolicy(advised []int) []int {
	switch s.Method {
	case Deterministic:
		return s.live.FirstPolicy()
	case Randomized, RandomizedPI:
		return s.live.RandomPolicy(s.rng)
	}
	return advised
}

// An approximation is the paper's (v, ε): values within ε of the optimal ones. Like the
// evaluation that it started from, its numbers are times that one's Denominator.
type approximation struct {
	epsilon rat.Num
	// atLeast returns the live actions whose advantage Δ(v) is floor or more.
	atLeast func(ctx context.Context, floor rat.Num) (*process.Actions, error)
	policy  []int // greedy on v
	longest int   // bits of the longest number that it took
}

// accuracy returns ε = Δmax (1-β) / (3(1+β)).
func accuracy(ev *evaluation) rat.Num {
	beta := ev.set.Model.Beta()
	return ev.deltaMax.Mul(one.Sub(beta)).Quo(one.Add(beta).Mul(rat.Int(3)))
}

// approximate is the paper's MultValApprox, corrected. The advisor solves the shifted
// model, whose rewards are the advantages Δ(v_π), and v is v_π plus its answer.
func (s *solver) approximate(ctx context.Context, ev *evaluation) (*approximation, error) {
	if s.Method == RandomizedPI {
		return s.approximateByHoward(ctx, ev)
	}

	// 0 ≤ v* - v_π ≤ Δmax/(1-β), so no optimal action has Δ(v_π) < -βΔmax/(1-β).
	// The paper's threshold, -(1+β)Δmax, would ignore some that are.
	beta := s.model().Beta()
	heeded := ev.atLeast(ev.deltaMax.Mul(beta).Quo(one.Sub(beta)).Neg())
	epsilon := accuracy(ev)

	// The Las Vegas check: advice counts only once its exact residual proves it ε-optimal.
	shift, err := estimate.Zero(ctx, heeded, ev.advantages(), s.criterion.limits())
	for shift != nil && shift.ErrorBound().Cmp(epsilon) > 0 {
		shift, err = s.refineExactly(ctx, shift, estimate.Log2Above(shift.ErrorBound().Quo(epsilon))+2)
	}
	if err != nil {
		return nil, err
	}
	if shift == nil { // no advisor is left
		return s.approximateByHoward(ctx, ev)
	}
	return &approximation{
		epsilon: epsilon,
		// Δ(v) is the shifted model's advantage at the advice.
		atLeast: func(ctx context.Context, floor rat.Num) (*process.Actions, error) {
			return shift.AtLeast(ctx, ev.set, floor)
		},
		policy:  shift.Policy,
		longest: shift.Bits(),
	}, nil
}

// discardBy removes D = {a : Δ(v) < -ε(1+β)}, and so ends a round (Lemma 3.2).
func (s *solver) discardBy(ctx context.Context, ev *evaluation, v *approximation) error {
	floor := v.epsilon.Mul(one.Add(s.model().Beta())).Neg()
	live, err := v.atLeast(ctx, floor)
	if err != nil {
		return err
	}
	s.discard(live)
	s.endExactRound(ev, v.epsilon, max(v.longest, floor.BitLen()))
	return nil
}
