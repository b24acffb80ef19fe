package solve

import (
	"context"
	"math/big"
	"slices"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/lump"
)

const (
	// roundBits is what a round asks of the advisor, beyond log₂ of the horizon.
	roundBits = 40
	// episodeBits stands for log₂ of the horizon at discount 1, where that is not known before.
	episodeBits = 10
	// largeModel is the number of transitions from which merging may pay before the first round.
	largeModel = 1 << 16
)

// A guide runs the steps of Algorithm 1 on one estimate, with no exact evaluation between
// them: shift the rewards by it, ask the advisor, add the answer, and discard.
type guide struct {
	*solver
	e *estimate.Estimate // of the live actions

	stalls    int  // rounds in a row that discarded nothing
	lookedFor bool // for states that are alike
}

// guide runs the Guided method. It ends in a margin proof, or hands the advisor's
// policy to exact arithmetic.
func (s *solver) guide(ctx context.Context) error {
	g := &guide{solver: s}
	if err := g.begin(ctx); err != nil {
		return err
	}
	err := g.rounds(ctx)
	if err == errNoAdvisor {
		return g.goOnExactly(ctx, g.e.Policy)
	}
	return err
}

func (g *guide) rounds(ctx context.Context) error {
	for {
		if err := g.round(ctx); err != nil {
			return err
		}
		done, err := g.finish(ctx)
		if done || err != nil {
			return err
		}
	}
}

// begin makes the model smaller where that pays, and starts from the values 0.
func (g *guide) begin(ctx context.Context) error {
	if err := g.mergeFirst(ctx); err != nil {
		return err
	}
	if err := g.prepareEpisodes(ctx); err != nil {
		return err
	}
	zero, err := estimate.Zero(ctx, g.live, nil)
	if err != nil {
		return err
	}
	g.e = zero
	if !g.m.Undiscounted() {
		g.keep(zero.Pruned(0))
	}
	return nil
}

// mergeFirst merges the states that are alike, unless a sample says that few are. An advisor
// of the caller's own may know the states by their numbers, so it is shown the user's model.
func (g *guide) mergeFirst(ctx context.Context) error {
	if g.m.Undiscounted() {
		g.progress("merging states that are alike")
		return g.mergeEpisodes(ctx)
	}
	if g.m.Transitions() < largeModel || g.advisors[0].foreign || !lump.Promising(g.m) {
		return nil
	}
	g.progress("merging states that are alike")
	g.lookedFor = true
	residues, err := lump.Reduce(ctx, g.live)
	if err != nil {
		return err
	}
	equations, err := residues.QuickBisimulation(ctx, withWorthless(residues, nil))
	if err == nil && shrinks(g.live, equations) {
		g.mergeBy(g.live, equations)
	}
	return err
}

// keep makes e the estimate, and its actions the live ones.
func (g *guide) keep(e *estimate.Estimate) {
	g.e = e
	g.discard(e.Set)
	g.offerEstimate(e)
}

func (g *guide) offerEstimate(e *estimate.Estimate) {
	loss := e.ErrorBound().Mul(rat.Int(2))
	if g.m.Undiscounted() {
		loss = e.Residual()
	}
	g.offer(loss, e.Set.Model, func() finding { return approximateFinding(e) })
}

// round improves the estimate, and discards what that proves suboptimal.
func (g *guide) round(ctx context.Context) error {
	next, err := g.improved(ctx)
	if err != nil {
		return err
	}
	pruned := next.Pruned(0)
	g.stalls++
	if pruned.Set.Len() < next.Set.Len() {
		g.stalls = 0
	}
	if !g.lookedFor && g.Epsilon == nil && !pruned.Set.Decided() && !coarse(next) {
		// Rounding errors differ between twin states. So that these keep the same
		// actions, only those far from the threshold are discarded before the search.
		const spareBits = 16
		next, err = g.mergeAlike(ctx, next.Pruned(spareBits))
		if err != nil {
			return err
		}
		pruned = next.Pruned(0)
	}
	g.keep(pruned)
	g.endRound(g.e.Residual(), g.e.ErrorBound(), g.e.Bits())
	return nil
}

// improved returns a better estimate, unless the one in hand is already within Epsilon.
func (g *guide) improved(ctx context.Context) (*estimate.Estimate, error) {
	if g.Digits == 0 && g.withinEpsilon() {
		return g.e, nil
	}
	next, err := g.refine(ctx, g.e, g.wantedBits())
	if err != nil {
		if next != nil {
			g.offerEstimate(next)
		}
		return nil, err
	}
	err = g.setHorizon(ctx, next)
	if err == errEndless && len(g.advisors) > 1 {
		g.result.AdviceRefused++
		g.advisors = g.advisors[1:] // near ties are ordinary, so there is no notice
		return g.improved(ctx)
	}
	return next, g.handOverIfEndless(next, err)
}

// handOverIfEndless leaves the policy of e to exact arithmetic, if err says that floats cannot follow it.
func (g *guide) handOverIfEndless(e *estimate.Estimate, err error) error {
	if err != errEndless {
		return err
	}
	g.e = e
	g.live = e.Set
	return errNoAdvisor
}

// setHorizon gives an estimate of discount 1 the longest expected time of its policy. Another
// policy may take longer, so a discard is then a guess until the checker has seen the proof.
func (g *guide) setHorizon(ctx context.Context, e *estimate.Estimate) error {
	if !g.m.Undiscounted() {
		return nil
	}
	steps, err := expectedSteps(ctx, e.Set.Model, e.Policy)
	if err != nil {
		return err
	}
	e.Steps = steps
	e.Horizon = rat.Int(int64(slices.Max(steps)))
	return nil
}

func (g *guide) wantedBits() int {
	wanted := roundBits + max(g.Digits-10, 0)*10/3
	if g.m.Undiscounted() {
		return wanted + episodeBits
	}
	wanted += estimate.Log2Above(g.e.Horizon) - 1
	if g.Digits == 0 && g.Epsilon.Sign() > 0 {
		return min(wanted, estimate.Log2Above(g.e.ErrorBound().Quo(*g.Epsilon))+2)
	}
	return wanted
}

// withinEpsilon reports whether the greedy policy, which loses at most 2E, is good enough.
func (g *guide) withinEpsilon() bool {
	return g.e.ErrorBound().Mul(rat.Int(2)).Cmp(*g.Epsilon) <= 0
}

// decided reports whether the estimate proves the claim, whatever its digits.
func (g *guide) decided() bool {
	if g.Epsilon != nil {
		return g.withinEpsilon()
	}
	// Where no q has an error, a tie needs no proof.
	noError := !g.e.Rough() && g.e.Residual().Mul(g.m.Beta()).Sign() == 0
	return (noError || g.live.Decided()) && g.e.KeepsMargins()
}

// finish concludes from the estimate if it can, or turns to exact values if more rounds would not pay.
func (g *guide) finish(ctx context.Context) (done bool, err error) {
	if g.mayBeTied() {
		done, err := g.settleTies(ctx)
		if done || err != nil {
			return done, err
		}
	}
	decided := g.decided()
	needsExact := g.Proof == ProofExact || g.CertificateVersion == 1 && g.stage.ties != nil
	if decided && needsExact {
		return true, g.goOnExactly(ctx, g.e.Policy)
	}
	reference := g.reference()
	if decided && g.accurate(g.e.ErrorBound(), reference) {
		return true, g.concludeEstimate(ctx)
	}
	if g.lacksOnlyDigits(decided, reference) {
		g.stalls = 0
	}
	return g.breakStall(ctx)
}

// mayBeTied reports whether ties are the likeliest reason why the estimate does not decide.
func (g *guide) mayBeTied() bool {
	if g.Epsilon != nil || g.decided() || g.live.Decided() {
		return false
	}
	return !g.e.NarrowGaps() && !coarse(g.e)
}

// coarse reports whether an estimate has some digits, but far fewer than a float.
func coarse(e *estimate.Estimate) bool {
	bound, largest := e.ErrorBound(), e.Largest()
	return bound.Cmp(largest) < 0 && bound.Mul(rat.Int(1<<30)).Cmp(largest) > 0
}

// lacksOnlyDigits reports whether more rounds are sure to help. They are not if the
// reference may be 0, which no number of digits would show.
func (g *guide) lacksOnlyDigits(decided bool, reference rat.Num) bool {
	if g.Epsilon != nil && !decided {
		return g.Epsilon.Sign() > 0
	}
	if decided || g.live.Decided() {
		return reference.Cmp(g.e.ErrorBound()) > 0
	}
	return coarse(g.e)
}

// reference returns the size of the value whose digits are counted.
func (g *guide) reference() rat.Num {
	if g.m.Undiscounted() {
		if size, known := g.startValue(); known {
			return size
		}
	}
	return g.e.Largest()
}

// accurate reports whether an error bound leaves the digits that were asked for.
func (s *solver) accurate(bound, reference rat.Num) bool {
	if s.Digits == 0 {
		return true
	}
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(s.Digits)), nil)
	// Half of the allowance is left for printing the values as decimals.
	return bound.Mul(rat.FromInts(power, big.NewInt(1))).Mul(rat.Int(2)).Cmp(reference.Sub(bound)) <= 0
}
