package solve

import (
	"context"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/exact"
	"dmdpcert/solve/internal/process"
)

// An evaluation is a policy with its exact values and advantages. Like the values,
// the advantages are times Denominator.
type evaluation struct {
	*exact.Values
	set       *process.Actions
	policy    []int
	advantage []rat.Num // by slot: Δ(v_π)
	deltaMax  rat.Num
}

// evaluate returns the exact values and advantages of a policy of the model in hand.
func (s *solver) evaluate(ctx context.Context, policy []int) (*evaluation, error) {
	return s.evaluateWithin(ctx, exact.NewPlan(s.model(), policy), anyLength)
}

// anyLength, as a limit on the bits of exact values, is none.
const anyLength = 0

// evaluateWithin carries out a plan. If the values have denominators of more than maxBits,
// it returns nil.
func (s *solver) evaluateWithin(ctx context.Context, plan *exact.Plan, maxBits int) (*evaluation, error) {
	values, err := s.exactValues(ctx, plan, maxBits)
	if values == nil {
		return nil, err
	}
	ev := &evaluation{Values: values, set: s.live, policy: plan.Policy}
	if err := ev.measure(ctx); err != nil {
		return nil, err
	}
	s.offer(s.criterion.lossBound(ev), s.model(), ev.finding)
	return ev, nil
}

// exactValues is evaluateWithin without the advantages.
func (s *solver) exactValues(ctx context.Context, plan *exact.Plan, maxBits int) (*exact.Values, error) {
	round := s.result.Rounds + 1
	s.progress("round %d: exact values", round)
	options := exact.Options{Method: s.Evaluate.method(), MaxBits: maxBits}
	if s.Progress != nil {
		options.Progress = func(percent float64) { s.progress("round %d: exact values, %.0f%%", round, percent) }
	}
	values, err := plan.EvaluateIn(ctx, float64(s.Memory), options)
	switch {
	case err == nil:
		return values, nil
	case err != exact.ErrTooLong:
		return nil, err
	case maxBits == anyLength:
		return nil, s.tooLarge(plan)
	}
	return nil, nil
}

func (s *solver) tooLarge(plan *exact.Plan) error {
	remedy := s.criterion.remedy()
	switch {
	case s.Method != Guided:
		remedy = "use --method guided with --proof margin"
	case s.Proof == ProofExact:
		remedy = "use --proof margin, which proves the same optimality in linear space"
	case s.CertificateVersion == 1:
		remedy = "leave out --certificate-version 1, since version 2 proves most ties without them"
	}
	return plan.TooLarge(float64(s.Memory), remedy)
}

func (e Evaluation) method() exact.Method {
	switch e {
	case EvaluateBareiss:
		return exact.Bareiss
	case EvaluateLifting:
		return exact.Lifting
	}
	return exact.Auto
}

// A backup computes q(a) = r(a) + γ Σ p(t) v(t) at exact values, times their
// denominator, on one goroutine.
type backup struct {
	m                 process.Model
	values            *rat.Vector
	gamma, unit, term rat.Frac
}

func newBackup(m process.Model, values *rat.Vector, denominator rat.Num) *backup {
	b := &backup{m: m, values: values}
	b.gamma.SetNum(m.Discount())
	b.unit.SetNum(denominator)
	return b
}

// q sets z to q(a), in the model's own sign.
func (b *backup) q(z *rat.Frac, a int) *rat.Frac {
	b.m.Expect(z, a, b.values).Mul(&b.gamma)
	return z.Add(b.term.SetNum(b.m.Reward(a)).Mul(&b.unit))
}

// advantage sets z to what action a gains on the value of its state s.
func (b *backup) advantage(z *rat.Frac, s, a int) *rat.Frac {
	b.q(z, a)
	z.Sub(b.term.SetAt(b.values, s))
	if b.m.Minimize() {
		z.Neg()
	}
	return z
}

// measure computes the advantages of the actions outside the policy; its own are 0.
func (ev *evaluation) measure(ctx context.Context) error {
	ev.advantage = make([]rat.Num, ev.set.Len())
	err := ev.set.Each(ctx, ev.Bits, func(lo, hi int) {
		b := newBackup(ev.set.Model, ev.Numbers, ev.Denominator)
		var z rat.Frac
		for s := lo; s < hi; s++ {
			for slot, end := ev.set.Slots(s); slot < end; slot++ {
				a := int(ev.set.Action[slot])
				if a != ev.policy[s] && b.advantage(&z, s, a).Sign() != 0 {
					ev.advantage[slot] = z.Num()
				}
			}
		}
	})
	for _, advantage := range ev.advantage {
		if advantage.Cmp(ev.deltaMax) > 0 {
			ev.deltaMax = advantage
		}
	}
	return err
}

// optimal reports whether no live action has a positive advantage.
func (ev *evaluation) optimal() bool { return ev.deltaMax.Sign() == 0 }

// advantages returns the rewards of the shifted model.
func (ev *evaluation) advantages() estimate.Reward {
	byAction := make([]rat.Num, ev.set.Model.Actions())
	for slot, a := range ev.set.Action {
		byAction[a] = ev.advantage[slot]
	}
	return func(a int) rat.Num { return byAction[a] }
}

// atLeast returns the actions whose advantage is floor or more.
func (ev *evaluation) atLeast(floor rat.Num) *process.Actions {
	return ev.set.Filter(func(slot int) bool { return ev.advantage[slot].Cmp(floor) >= 0 })
}

// longest returns the bits of the longest value or advantage.
func (ev *evaluation) longest() int {
	bits := ev.Bits
	for _, x := range ev.advantage {
		bits = max(bits, x.BitLen())
	}
	return bits
}

func (ev *evaluation) finding() finding {
	return finding{policy: ev.policy, values: ev.Numbers, denominator: ev.Denominator}
}
