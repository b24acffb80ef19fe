package solve

import (
	"context"
	"errors"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
	"dmdpcert/solve/internal/shares"
)

// Shares are the shares of its time that a policy spends in each state, in the long run.
type Shares struct {
	Of     *rat.Vector // by state
	Proven bool        // they are exact, and the checker has confirmed them. Otherwise they come from floats
}

// ErrNoShares is wrapped by the error of [Result.Shares] that says why a policy has none.
var ErrNoShares = errors.New("there are no shares of time")

// cheapShares is the [exact.Plan.Work] up to which exact shares are not felt.
const cheapShares = 2e7

// Shares returns those of the policy, for a result of [mdp.Average]. They are proven if that
// is cheap, or if the options ask for [ProofExact].
func (r *Result) Shares(ctx context.Context, options Options) (*Shares, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	if r == nil || r.Verdict == nil || r.Certificate.Problem.Criterion() != mdp.Average {
		return nil, fmt.Errorf("%w: they need a proven result for the long-run average", ErrNoShares)
	}
	class := shares.OnlyClass(r.Certificate.Model, r.Certificate.Policy)
	if class == nil {
		return nil, fmt.Errorf("%w: the policy has several recurrent classes, or may stop", ErrNoShares)
	}
	if options.Proof == ProofExact || class.IsOneState() || class.Work() <= cheapShares {
		found, err := class.Exact(ctx, options.Memory)
		if err == nil {
			return &Shares{Of: found, Proven: true}, certify.ConfirmShares(ctx, r.Certificate, found)
		}
		if !errors.Is(err, exact.ErrTooLong) {
			return nil, err
		}
	}
	return approximateShares(ctx, class)
}

func approximateShares(ctx context.Context, class *shares.Class) (*Shares, error) {
	floats := class.Approximate(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if floats == nil {
		return nil, fmt.Errorf("%w: floats did not converge to them, and --proof exact would find them", ErrNoShares)
	}
	found := &Shares{Of: rat.NewVector(len(floats))}
	for s, x := range floats {
		found.Of.Set(s, rat.MustParse(fmt.Sprintf("%.12g", x)))
	}
	return found, nil
}
