package solve

import (
	"context"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/memory"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
)

// An evaluation is a policy with its exact values and advantages. Like the values,
// the advantages are times Denominator.
type evaluation struct {
	*exact.Values
	m         *mdp.Model
	set       *actionSet
	policy    []int
	advantage []rat.Num // by slot: Δ(v_π)
	deltaMax  rat.Num
}

// evaluate carries out a plan. If maxBits is not 0 and the values have longer
// denominators, the error is exact.ErrTooLong.
func (s *solver) evaluate(ctx context.Context, plan *exact.Plan, maxBits int) (*evaluation, error) {
	s.progress("round %d: exact values", s.result.Rounds+1)
	options := exact.Options{MaxBits: maxBits, MaxBytes: float64(s.Memory) / 3}
	options.Method = map[Evaluation]exact.Method{EvaluateBareiss: exact.Bareiss, EvaluateLifting: exact.Lifting}[s.Evaluate]
	if maxBits == 0 && plan.Peak > float64(s.Memory) {
		// The plan is an upper estimate, so give short values their chance first.
		options.MaxBits = max(128, int(2*cheapWork)/plan.Transitions())
	}
	if s.Progress != nil {
		options.Progress = func(percent float64) { s.progress("round %d: exact values, %.0f%%", s.result.Rounds+1, percent) }
	}
	values, err := plan.Evaluate(ctx, options)
	if err == exact.ErrTooLong && maxBits == 0 {
		err = s.tooLarge(plan)
	}
	if err != nil {
		return nil, err
	}
	ev := &evaluation{Values: values, m: s.m, set: s.live, policy: plan.Policy}
	if err := ev.measure(ctx); err != nil {
		return nil, err
	}
	s.offer(ev.lossBound(), ev.certificate)
	return ev, nil
}

func (s *solver) tooLarge(plan *exact.Plan) error {
	mend := "use --proof margin, which proves the same optimality in linear space"
	if s.Method != Guided {
		mend = "use --method guided with --proof margin"
	} else if s.Proof != ProofExact {
		mend = "--proof margin needs them here, for ties that classes do not settle; --epsilon proves a bound on the loss instead"
	}
	return fmt.Errorf("the solve is %w: exact values would take up to about %s, and %s to compute, of %s of memory (--max-memory): %s", rat.ErrLimit,
		memory.Format(plan.Bytes), memory.Format(plan.Peak), memory.Format(float64(s.Memory)), mend)
}

// measure computes the advantages of the actions outside the policy; its own are 0.
func (ev *evaluation) measure(ctx context.Context) error {
	ev.advantage = make([]rat.Num, len(ev.set.action))
	err := ev.set.each(ctx, ev.Bits, func(lo, hi int) {
		var z, x, gamma, unit rat.Frac
		gamma.SetNum(ev.m.Discount())
		unit.SetNum(ev.Denominator)
		for s := lo; s < hi; s++ {
			for slot, end := ev.set.slots(s); slot < end; slot++ {
				if a := int(ev.set.action[slot]); a != ev.policy[s] {
					ev.m.Expect(&z, a, ev.Numbers).Mul(&gamma).Add(x.SetNum(ev.m.Reward(a)).Mul(&unit)).Sub(x.SetAt(ev.Numbers, s))
					if ev.m.Minimize() {
						z.Neg()
					}
					if z.Sign() != 0 {
						ev.advantage[slot] = z.Num()
					}
				}
			}
		}
	})
	ev.deltaMax = largestOf(ev.advantage)
	return err
}

// lossBound returns Δmax/(1-β).
func (ev *evaluation) lossBound() rat.Num {
	return ev.deltaMax.Quo(ev.Denominator).Quo(one.Sub(ev.m.Beta()))
}

// atLeast returns the actions whose advantage is not below floor.
func (ev *evaluation) atLeast(floor rat.Num) *actionSet {
	return ev.set.filter(ev.m, func(slot int) bool { return ev.advantage[slot].Cmp(floor) >= 0 })
}

// improved returns the policy after a step of Howard's method: each state takes its
// action of largest advantage. With single, only the first state to reach Δmax does.
func (ev *evaluation) improved(single bool) []int {
	policy := append([]int(nil), ev.policy...)
	for s := range policy {
		best, action := rat.Num{}, policy[s]
		for slot, end := ev.set.slots(s); slot < end; slot++ {
			if ev.advantage[slot].Cmp(best) > 0 {
				best, action = ev.advantage[slot], int(ev.set.action[slot])
			}
		}
		if !single || best.Cmp(ev.deltaMax) == 0 {
			if policy[s] = action; single {
				break
			}
		}
	}
	return policy
}

// longest returns the bits of the longest value or advantage.
func (ev *evaluation) longest() int {
	bits := ev.Bits
	for _, x := range ev.advantage {
		bits = max(bits, x.BitLen())
	}
	return bits
}

// certificate returns the exact proof, with no claim.
func (ev *evaluation) certificate() *certify.Certificate {
	c := &certify.Certificate{Model: ev.m, Policy: ev.policy, Values: ev.Numbers}
	if ev.Denominator.Cmp(one) != 0 {
		c.Denominator = &ev.Denominator
	}
	return c
}
