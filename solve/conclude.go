package solve

import (
	"context"
	"errors"
	"math"
	"math/big"

	"dmdpcert/certify"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/lump"
)

// conclude makes a finding about the model in hand the result, if the checker accepts it.
func (s *solver) conclude(ctx context.Context, f finding, kind evidence) error {
	s.progress("checking the proof")
	c := s.stage.lift(f, kind)
	c.Claim = certify.Optimal
	c.Budget = s.Budget
	if s.Epsilon != nil {
		c.Claim = certify.Within
		c.Epsilon = s.Epsilon
	}
	verdict, err := certify.Verify(ctx, c)
	if err != nil {
		return err
	}
	s.result.Certificate = c
	s.result.Verdict = verdict
	return nil
}

func rejected(err error) bool {
	_, is := errors.AsType[*certify.Rejection](err)
	return is
}

// concludeExactly concludes from exact values. They need no classes below discount 1,
// but with classes the checker does the long arithmetic once for each.
func (s *solver) concludeExactly(ctx context.Context, f finding) error {
	if s.Epsilon != nil || s.CertificateVersion == 1 {
		return s.conclude(ctx, f, withoutClasses)
	}
	return s.conclude(ctx, f, withLeaders)
}

// concludeIfGoodEnough ends the solve, and its last round, if the evaluated policy is
// optimal or within Epsilon. The error counts only if it is done.
func (s *solver) concludeIfGoodEnough(ctx context.Context, ev *evaluation) (done bool, err error) {
	if ev.optimal() {
		s.discard(ev.atLeast(rat.Num{}))
		s.endExactRound(ev, rat.Num{}, 0)
		return true, s.concludeOptimum(ctx, ev)
	}
	if s.Epsilon == nil || s.criterion.lossBound(ev).Cmp(*s.Epsilon) > 0 {
		return false, nil
	}
	err = s.concludeExactly(ctx, ev.finding())
	if rejected(err) { // the checker counts the discarded actions too
		return false, nil
	}
	s.endExactRound(ev, rat.Num{}, 0)
	return true, err
}

// concludeOptimum proves an optimal evaluation by its exact values, or if a margin
// proof is asked for and version 1 has one, by those values rounded.
func (s *solver) concludeOptimum(ctx context.Context, ev *evaluation) error {
	needsVersion2 := s.criterion.needsClasses() || s.stage.ties != nil
	if s.Proof == ProofMargin && s.Epsilon == nil && !needsVersion2 {
		done, err := s.concludeRounded(ctx, ev)
		if done {
			return err
		}
	}
	return s.concludeExactly(ctx, ev.finding())
}

// concludeRounded doubles the precision until the checker finds every margin wide enough.
// It leaves the solver as it was.
func (s *solver) concludeRounded(ctx context.Context, ev *evaluation) (done bool, err error) {
	stage, live := s.stage, s.live
	defer func() {
		s.stage = stage
		s.live = live
	}()
	f, settled, err := s.mergeTies(ctx, ev.finding())
	if err != nil {
		return true, err
	}
	size := log2Largest(f)
	if !settled || size == math.MinInt {
		return false, nil
	}
	// Rounding leaves ρ ≤ 2 × 2^-point.
	point := max(s.Digits*10/3+8-size-estimate.Log2Above(one.Sub(s.m.Beta())), 1)
	for ; point < ev.Denominator.BitLen()+ev.Bits; point *= 2 {
		err := s.conclude(ctx, rounded(ctx, f, point), withClasses)
		if !rejected(err) {
			return true, err
		}
	}
	return false, nil
}

// mergeTies merges the states that are alike, if that leaves each with one live action.
// It returns an optimum's finding on the model that is then in hand.
func (s *solver) mergeTies(ctx context.Context, f finding) (merged finding, settled bool, err error) {
	if s.live.Decided() {
		return f, true, nil
	}
	residues, err := lump.Reduce(ctx, s.live)
	if err != nil {
		return f, false, err
	}
	equations, err := residues.Bisimulation(ctx, startingGroups(residues.MayEarn(), nil))
	if err != nil || !residues.OnePerState(equations.ClassOf) {
		return f, false, err
	}
	_, from := s.mergeBy(s.live, equations)
	merged = finding{policy: s.live.FirstPolicy(), values: rat.NewVector(len(from)), denominator: f.denominator}
	for class := 1; class < len(from); class++ {
		merged.values.Set(class, f.values.At(int(from[class])))
	}
	return merged, true, nil
}

// log2Largest returns a k such that the largest value is above 2^k, or math.MinInt if all are 0.
func log2Largest(f finding) int {
	size, unit := math.MinInt, estimate.Log2Above(f.denominator)
	for s := range f.values.Len() {
		if x := f.values.At(s); x.Sign() != 0 {
			size = max(size, estimate.Log2Above(x)-unit-2)
		}
	}
	return size
}

// rounded returns f with its values cut to multiples of 2^-point. It stops short if ctx ends.
func rounded(ctx context.Context, f finding, point int) finding {
	short := finding{policy: f.policy, values: rat.NewVector(f.values.Len()), denominator: estimate.PowerOfTwo(point)}
	for s := 0; s < f.values.Len() && ctx.Err() == nil; s++ {
		n, d := f.values.At(s).Quo(f.denominator).Ints()
		n.Lsh(n, uint(point))
		short.values.Set(s, rat.FromInts(n.Quo(n, d), big.NewInt(1)))
	}
	return short
}
