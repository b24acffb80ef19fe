package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// conclude makes c the result, if the checker accepts it.
func (s *solver) conclude(ctx context.Context, c *certify.Certificate) error {
	s.progress("checking the proof")
	if c.Claim, c.Epsilon = certify.Optimal, s.Epsilon; s.Epsilon != nil {
		c.Claim = certify.Within
	}
	verdict, err := certify.Verify(ctx, c)
	if err == nil {
		s.result.Certificate, s.result.Verdict = c, verdict
	}
	return err
}

func rejected(err error) bool {
	_, is := errors.AsType[*certify.Rejection](err)
	return is
}

// concludeOptimum proves an optimal evaluation by its exact values, or if a margin
// proof is asked for and the ties allow one, by those values rounded.
func (s *solver) concludeOptimum(ctx context.Context, ev *evaluation) error {
	if s.Proof == ProofMargin && s.Epsilon == nil {
		if done, err := s.concludeRounded(ctx, ev); done {
			return err
		}
	}
	err := s.conclude(ctx, ev.certificate())
	if rejected(err) {
		return fmt.Errorf("solve: the checker refused this program's own proof, which is a bug: %w", err)
	}
	return err
}

// concludeRounded doubles the precision until the checker finds every margin wide enough.
func (s *solver) concludeRounded(ctx context.Context, ev *evaluation) (done bool, err error) {
	classes, settled := settleTies(ctx, s.m, s.live, ev.policy)
	exactly, size := ev.certificate(), math.MinInt // the largest value is above 2^size
	for state := 0; settled && state < s.m.States(); state++ {
		if x := ev.Numbers.At(state); x.Sign() != 0 {
			size = max(size, log2Above(x)-log2Above(ev.Denominator)-2)
		}
	}
	if size == math.MinInt {
		return false, nil
	}
	// Rounding leaves ρ ≤ 2 × 2^-point.
	point := max(s.Digits*10/3+8-size-log2Above(s.slack), 1)
	for ; point < ev.Denominator.BitLen()+ev.Bits; point *= 2 {
		c := ev.certificate()
		c.Values, c.Denominator, c.Classes = rat.NewVector(s.m.States()), new(powerOfTwo(point)), classes
		for state := 0; state < s.m.States() && ctx.Err() == nil; state++ {
			n, d := exactly.Value(state).Ints()
			c.Values.Set(state, rat.FromInts(n.Quo(n.Lsh(n, uint(point)), d), big.NewInt(1)))
		}
		if err := s.conclude(ctx, c); !rejected(err) {
			return true, err
		}
	}
	return false, nil
}
