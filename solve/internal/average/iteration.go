package average

import (
	"context"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// iterate is Howard's multichain policy iteration, in exact arithmetic. It looks at the live
// actions first, and at all once the checker has shown that those are not enough.
//
// It ends, since the bias of a recurrent class is 0 at its first state: an improvement raises
// the gain, or keeps it and has no new recurrent class, and then raises the bias.
func (s *solver) iterate(ctx context.Context, live *process.Actions, policy []int, maxBits int) error {
	for {
		s.policy = policy
		ev, err := s.evaluate(ctx, policy, maxBits)
		if err != nil {
			return err
		}
		s.evaluated = ev
		better, err := ev.improved(ctx, s.m, live)
		if err != nil {
			return err
		}
		s.endRound(live, better.advantage, rat.Num{}, ev.bits)
		policy = better.policy
		if better.changes && s.Epsilon == nil {
			continue
		}
		verdict := s.conclude(ctx, s.exactCertificate(ev))
		if !rejected(verdict) {
			return verdict
		}
		if better.changes {
			continue
		}
		live = process.All(s.m)
		better, err = ev.improved(ctx, s.m, live)
		if err != nil {
			return err
		}
		if !better.changes {
			return errBug(verdict)
		}
		policy = better.policy
	}
}

// An improvement gives each state its action of the largest drift D, and among those of the largest advantage A.
type improvement struct {
	policy    []int
	changes   bool
	advantage rat.Num // the largest of a new action, or 0
}

func (ev *evaluation) improved(ctx context.Context, m *mdp.Model, live *process.Actions) (*improvement, error) {
	better := &improvement{policy: slices.Clone(ev.policy)}
	err := live.Each(ctx, ev.bits, func(lo, hi int) {
		b := &backup{evaluation: ev, m: m}
		for s := lo; s < hi; s++ {
			better.policy[s] = b.bestAction(s, live.Of(s))
		}
	})
	if err != nil {
		return nil, err
	}
	b := &backup{evaluation: ev, m: m}
	for s, a := range better.policy {
		if a == ev.policy[s] {
			continue
		}
		better.changes = true
		if advantage := b.advantage(&b.own, s, a).Num(); advantage.Cmp(better.advantage) > 0 {
			better.advantage = advantage
		}
	}
	better.advantage = better.advantage.Quo(ev.unit)
	return better, nil
}

// A backup computes drifts and advantages at an evaluation, in the maximizing sign and times its unit, on one
// goroutine.
type backup struct {
	*evaluation
	m                        *mdp.Model
	own, x, y                rat.Frac
	bestDrift, bestAdvantage rat.Frac
}

// bestAction returns the policy's own action, unless one of these is better.
func (b *backup) bestAction(s int, actions []int32) int {
	best := b.policy[s]
	b.bestDrift.SetNum(rat.Num{})
	b.bestAdvantage.SetNum(rat.Num{})
	for _, action := range actions {
		a := int(action)
		if a == b.policy[s] {
			continue
		}
		order := b.drift(&b.own, s, a).Cmp(&b.bestDrift)
		if order < 0 {
			continue
		}
		b.bestDrift.Set(&b.own)
		if b.advantage(&b.own, s, a).Cmp(&b.bestAdvantage) > 0 || order > 0 {
			best = a
			b.bestAdvantage.Set(&b.own)
		}
	}
	return best
}

// drift sets z to D(a) = Σ p(t) g(t) - g(s).
func (b *backup) drift(z *rat.Frac, s, a int) *rat.Frac {
	if b.uniform && !b.m.MayEnd(a) {
		return z.SetNum(rat.Num{})
	}
	return b.signed(b.m.Expect(z, a, b.gains).Sub(b.x.SetAt(b.gains, s)))
}

// advantage sets z to A(a) = r(a) - τ(a) g(s) + Σ p(t) h(t) - h(s).
func (b *backup) advantage(z *rat.Frac, s, a int) *rat.Frac {
	b.m.Expect(z, a, b.biases).Sub(b.x.SetAt(b.biases, s))
	z.Add(b.x.SetNum(b.m.Reward(a)).Mul(b.y.SetNum(b.unit)))
	z.Sub(b.x.SetAt(b.gains, s).Mul(b.y.SetNum(b.m.Duration(a))))
	return b.signed(z)
}

func (b *backup) signed(z *rat.Frac) *rat.Frac {
	if b.m.Minimize() {
		return z.Neg()
	}
	return z
}
