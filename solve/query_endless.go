package solve

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/derive"
	"dmdpcert/internal/qualitative"
	"dmdpcert/mdp"
)

// newEndlessAsker serves a query in which an endless policy is worth infinity. The graph shows the infinite
// states. No other leads to one, so the others keep their values in a model where those are doomed.
func newEndlessAsker(ctx context.Context, p *mdp.Problem, row treatment) (asker, error) {
	m := p.Model()
	marks, err := qualitative.Endless(ctx, m)
	if err != nil {
		return nil, err
	}
	finite := m
	if slices.Contains(marks.Marked, true) {
		finite, err = derive.Dooming(ctx, m, marks.Marked)
	}
	return func(ctx context.Context, o Options) (*Result, error) {
		r, stopped := row.solve(ctx, finite.Problem(), o)
		if r == nil {
			return nil, stopped
		}
		takeRanks(r.Certificate, marks)
		if finite == m {
			return withAnswer(ctx, r, stopped, p.Query())
		}
		if stopped != nil { // its certificate is about another model
			return nil, stopped
		}
		return verifyFor(ctx, r, p)
	}, err
}

// takeRanks gives c the ranks of the rule endless. If the model must end, they show every policy's progress.
func takeRanks(c *certify.Certificate, marks *qualitative.Marks) {
	if c.Model.MustEnd() {
		c.Ranks = marks.Ranks
		return
	}
	c.Ranks = overlaid(c.Ranks, marks.Ranks, marks.Marked)
	c.RestRanks = overlaid(c.RestRanks, marks.RestRanks, marks.Marked)
}

// overlaid returns ranks, which may be nil for all 0, with others at the marked states.
func overlaid(ranks, others []int, marked []bool) []int {
	for s, isMarked := range marked {
		if isMarked && ranks == nil {
			ranks = make([]int, len(marked))
		}
		if isMarked {
			ranks[s] = others[s]
		}
	}
	return ranks
}

// verifyFor checks the evidence of r anew, for a problem with the same states and actions.
// It returns nil if that leaves a threshold open.
func verifyFor(ctx context.Context, r *Result, p *mdp.Problem) (_ *Result, err error) {
	r.Certificate.Model = p.Model()
	r.Certificate.Problem = p
	r.Verdict, err = certify.Verify(ctx, r.Certificate)
	if leavesOpen(err) {
		return nil, nil
	}
	if err != nil {
		return nil, asBugIfRejected(err)
	}
	r.Certificate.Answer = r.Verdict.Answer()
	return r, nil
}
