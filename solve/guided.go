package solve

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/bits"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
)

const (
	// roundBits is what a round asks of the advisor, beyond log₂ of the horizon.
	roundBits = 40
	// cheapWork is the exact.Plan.Work of about half a second.
	cheapWork = 1.5e8
	// roundWork is the exact.Plan.Work that a round costs for each transition.
	roundWork = 500
	// mostStalls is how many rounds may decide nothing before a gap is taken for a tie.
	mostStalls = 64
)

// A guide refines one estimate, round after round, by the paper's reward shift.
type guide struct {
	*solver
	e        *estimate
	stalls   int      // rounds in a row that decided nothing
	classes  []int    // that the greedy policy needs for its ties
	shortcut shortcut // nil once it is not worth a try
	proven   Result   // of the estimate, if the shortcut has verified it
}

// guide runs the Guided method. It ends in a margin proof, or hands the advisor's
// policy to the exact loop.
func (s *solver) guide(ctx context.Context) error {
	g := &guide{solver: s, e: &estimate{m: s.m, set: s.live, reward: gains(s.m)}}
	if err := g.e.measure(ctx); err != nil {
		return err
	}
	s.offer(g.e.error().Mul(rat.Int(2)), g.e.certificate)
	if g.e = g.e.prune(); s.Proof != ProofExact && s.Epsilon == nil {
		g.shortcut = g.straightToChecker
	}
	for {
		if err := g.round(ctx); err == errNoAdvisor {
			s.discard(g.e.set)
			return s.reduceFrom(ctx, exact.NewPlan(s.m, g.e.policy), 0)
		} else if err != nil {
			return err
		}
		if done, err := g.finish(ctx); done || err != nil {
			return err
		}
	}
}

// round improves the estimate, and discards what that proves suboptimal.
func (g *guide) round(ctx context.Context) error {
	if g.proven.Verdict != nil { // and yet it lacks digits
		if g.proven = (Result{}); g.e.measure(ctx) != nil {
			return ctx.Err()
		}
	}
	if g.e.residual.Sign() != 0 {
		next, err := g.refine(ctx, g.e, g.wantedBits(), g.shortcut)
		if err != nil {
			if next != nil {
				g.offer(rat.Num{}, next.certificate)
			}
			return err
		}
		if g.e = next; g.proven.Verdict == nil {
			g.e = next.prune()
		}
	}
	g.offer(g.e.error().Mul(rat.Int(2)), g.e.certificate)
	discarded := g.discard(g.e.set)
	if g.stalls++; discarded > 0 {
		g.stalls = 0
	}
	g.endRound(discarded, g.e.residual.Quo(powerOfTwo(g.e.point)), g.e.error(), max(g.e.bits, g.e.point))
	return nil
}

func (g *guide) wantedBits() int {
	wanted := roundBits + 1 - log2Above(g.slack) + max(g.Digits-10, 0)*10/3
	if g.Digits == 0 && g.Epsilon.Sign() > 0 {
		return min(wanted, log2Above(g.e.error().Quo(*g.Epsilon))+2)
	}
	return wanted
}

// finish concludes from the estimate if it can, or if more rounds would not pay.
func (g *guide) finish(ctx context.Context) (done bool, err error) {
	bound, largest := g.e.error(), g.e.largest()
	decided := true
	if g.classes = nil; g.Epsilon != nil {
		decided = bound.Mul(rat.Int(2)).Cmp(*g.Epsilon) <= 0
	} else if bound.Mul(g.m.Beta()).Sign() != 0 {
		g.classes, decided = settleTies(ctx, g.m, g.e.set, g.e.policy)
	}
	switch {
	case decided && g.Proof == ProofExact:
		return true, g.reduceFrom(ctx, exact.NewPlan(g.m, g.e.policy), 0)
	case decided && g.accurate(bound, largest):
		return true, g.concludeEstimate(ctx)
	case decided && largest.Cmp(bound) > 0, !decided && g.Epsilon != nil && g.Epsilon.Sign() > 0:
		g.stalls = 0 // only digits are lacking, and each round brings some
	}
	return g.breakStall(ctx)
}

// accurate reports whether an error bound leaves the digits that were asked for.
func (s *solver) accurate(bound, largest rat.Num) bool {
	if s.Digits == 0 {
		return true
	}
	digits := rat.FromInts(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(s.Digits)), nil), big.NewInt(1))
	// Half of the allowance is left for printing the values as decimals.
	return bound.Mul(digits).Mul(rat.Int(2)).Cmp(largest.Sub(bound)) <= 0
}

// concludeEstimate gives the margin proof, or with ProofAuto exact values if they are cheap.
func (g *guide) concludeEstimate(ctx context.Context) error {
	if g.Proof == ProofAuto && g.Epsilon == nil && g.e.residual.Sign() != 0 {
		plan := exact.NewPlan(g.m, g.e.policy)
		size := float64(plan.Transitions())
		affordable := max(cheapWork, roundWork/2*size)
		err := exact.ErrTooLong
		if plan.Work <= affordable {
			err = g.reduceFrom(ctx, plan, int(16*affordable/size))
		} else if g.e.looksSimple() {
			err = g.reduceFrom(ctx, plan, int(affordable/size))
		}
		if err != exact.ErrTooLong && !errors.Is(err, rat.ErrLimit) {
			return err
		}
	}
	if g.proven.Verdict != nil {
		g.result.Certificate, g.result.Verdict = g.proven.Certificate, g.proven.Verdict
		return nil
	}
	c := g.e.certificate()
	c.Classes = g.classes
	if err := g.conclude(ctx, c); !rejected(err) {
		return err
	}
	// Classes come from hashes, which may collide.
	return g.reduceFrom(ctx, exact.NewPlan(g.m, g.e.policy), 0)
}

// breakStall turns to exact values once they would cost no more than the rounds
// that decided nothing. Now and then it also tries whether they are just short.
func (g *guide) breakStall(ctx context.Context) (done bool, err error) {
	if g.stalls == 0 {
		return false, nil
	}
	plan, maxBits := exact.NewPlan(g.m, g.e.policy), 0
	work := plan.Work * (1 + float64(g.e.set.transitions)/float64(8*plan.Transitions())) // the open actions' advantages too
	if work > cheapWork+roundWork*float64(g.stalls*g.e.set.transitions) && g.stalls < mostStalls {
		if bits.OnesCount(uint(g.stalls)) != 1 || g.stalls == 1 && !g.e.looksSimple() {
			return false, nil
		}
		maxBits = 64 * g.stalls
	}
	if err := g.reduceFrom(ctx, plan, maxBits); err != exact.ErrTooLong {
		return true, err
	}
	return false, nil
}

// looksSimple reports whether a sample of the values lie nearer to simple fractions
// than chance would have it. It is a hint that exact values are short.
func (e *estimate) looksSimple() bool {
	const samples = 8
	tolerance := 4 * e.error().Float64()
	for k := 0; k < samples && e.values != nil; k++ {
		x := e.values.At(k * e.values.Len() / samples).Quo(powerOfTwo(e.point)).Float64()
		tolerance := max(tolerance, math.Abs(x)*0x1p-50)
		// The denominators of x's continued fraction, until one brings it near an integer.
		q, previous, rest := 1.0, 0.0, x-math.Floor(x)
		for math.Abs(math.Remainder(q*x, 1)) > q*tolerance && 16*q*q*tolerance < 1 {
			whole, fraction := math.Modf(1 / rest)
			q, previous, rest = whole*q+previous, q, fraction
		}
		if !(16*q*q*tolerance < 1) {
			return false
		}
	}
	return true
}
