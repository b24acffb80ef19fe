package certify

import (
	"context"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// ResultFindings are about a single number that is given as the optimal value of the start.
type ResultFindings struct {
	Error    Interval // 0 unless the given and the true value are both finite
	Infinite bool     // the error is infinite
}

// judgeResult bounds |given - Σ p(s) v*(s)| by |given - Σ p(s) v(s)| ± Σ p(s) e(s),
// over the initial states. If one of them is doomed, so is the start.
func (o *optimum) judgeResult(ctx context.Context, j *Judgement) error {
	starts := o.m.Initial()
	var trueTier tier
	if slices.ContainsFunc(starts, func(start mdp.Outcome) bool { return o.doomed(start.State) }) {
		trueTier = -1
	}
	givenTier := o.tierOf(o.Audit.Infinite.ofResult())
	j.Result = &ResultFindings{Infinite: givenTier != trueTier}
	if givenTier != 0 || trueTier != 0 {
		return nil
	}

	w := o.workspace(ctx)
	mean := func(v *rat.Vector) rat.Num {
		term := func(start mdp.Outcome) rat.Num { return v.At(start.State).Mul(start.Probability) }
		return sumOver(w, starts, term).Quo(o.scale)
	}
	d := deviationOf(*o.Audit.Result, mean(o.Values), mean(o.errors))
	j.Result.Error = around(d.miss, d.missDoubt)
	if w.stopped != nil || !o.Audit.Relative {
		return w.stopped
	}
	relative, decided := d.relative()
	if !decided {
		return reject("audit", mayBeZero)
	}
	j.Relative.Result = &relative
	return nil
}
