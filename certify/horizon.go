package certify

import (
	"context"
	"slices"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Stages is the evidence for a finite horizon. It is only the rest of the claim, since the checker runs the
// backward induction itself. With v* the optimal values and u the policy's, the rules are
//
//	advantage   at each stage and state, the policy's action attains the maximum in v*
//	within      at each stage and state, v* - u ≤ Epsilon
//	value       at each state, u at stage 0 is within its error of [Certificate.Values]
//
// [Certificate.Policy] is that of stage 0. The certificate's other evidence must be unset.
type Stages struct {
	Changes []Change    // of the policy: see [Schedule]
	Errors  *rat.Vector // by state; nil means all 0
	Later   *Later      // with the claim Audited only
}

func (*Stages) criterion() mdp.Criterion { return mdp.Horizon }
func (*Stages) version(*Certificate) int { return 3 }

func (*Stages) summary(ctx context.Context, v *Verdict, c *Certificate) (string, error) {
	return stationary{}.summary(ctx, v, c)
}

func (e *Stages) checkShape(c *Certificate) error {
	n := c.Model.States()
	switch {
	case e == nil:
		return reject("shape", "there is no evidence")
	case c.hasStationaryEvidence():
		return reject("shape", "a finite horizon has no denominator, classes, leaders, depth, ranks or infinite values")
	case c.Values.Len() != n, e.Errors != nil && e.Errors.Len() != n:
		return reject("shape", "the values and their errors need one entry for each state")
	}
	for s := range e.Errors.Len() {
		if e.Errors.At(s).Sign() < 0 {
			return reject("shape", "its error is negative").in(c.Model, s)
		}
	}
	if err := c.Schedule().Check(c.Problem); err != nil {
		return err
	}
	return checkStagedAudit(c)
}

func (c *Certificate) hasStationaryEvidence() bool {
	return slices.Contains([]bool{
		c.Denominator != nil, c.Classes != nil, c.Leaders != nil, c.Errors != nil,
		c.Depth != 0, c.Doomed != nil, c.Ranks != nil, c.RestRanks != nil,
	}, true)
}

func (e *Stages) errorAt(s int) rat.Num {
	if e.Errors == nil {
		return rat.Num{}
	}
	return e.Errors.At(s)
}

func (e *Stages) verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	check := &stageCheck{Certificate: c, evidence: e}
	err := check.run(ctx, func(st *induction.Stage, _ []int) error {
		if st.Index > 0 {
			return nil
		}
		return check.checkValues(ctx, st)
	})
	if err == nil && c.Claim == Audited {
		err = confirmStagedAudit(ctx, c)
	}
	if err != nil {
		return nil, err
	}
	return check.verdict(), nil
}

// A stageCheck applies the rules to each stage in turn.
type stageCheck struct {
	*Certificate // with the claim Within and no Epsilon, it only finds a bound
	evidence     *Stages

	precision induction.Precision // of the first pass, and then of the one in hand
	loss      rat.Num             // no stage of that pass so far loses more
}

// options settles ties unless some loss is allowed.
func (k *stageCheck) options() induction.Options {
	allowsLoss := k.Claim == Within && (k.Epsilon == nil || k.Epsilon.Sign() != 0)
	return induction.Options{Settle: !allowsLoss, Precision: k.precision, Budget: k.Budget}
}

// run checks the policy, which has its shape. It calls then for each stage that has passed, with its policy.
func (k *stageCheck) run(ctx context.Context, then func(st *induction.Stage, policy []int) error) error {
	cursor := newCursor(k.Problem, k.Schedule())
	return induction.Run(ctx, k.Problem, k.options(), func(st *induction.Stage) error {
		var policy []int
		if st.Model != nil {
			policy = cursor.moveTo(st.Index)
			if err := k.checkPolicy(st, policy); err != nil {
				return err
			}
		}
		if err := k.checkLoss(st); err != nil {
			return err
		}
		return then(st, policy)
	})
}

// checkPolicy applies the rule advantage. For the claim Within, it finds the policy's values instead.
func (k *stageCheck) checkPolicy(st *induction.Stage, policy []int) error {
	if k.Claim == Within {
		return st.Follow(policy)
	}
	for s, a := range policy {
		if a == noAction || st.IsBest(s, a) {
			continue
		}
		best := int(st.Best(s)[0])
		ofBest, chosen := st.Q(best), st.Q(a)
		return reject("advantage", "at stage %s it beats the chosen %q: advantage %s ± %s",
			k.Problem.StageName(st.Index), st.Model.ActionName(a),
			ofBest.Center.Sub(chosen.Center).Abs().Decimal(6, rat.Nearest),
			ofBest.Radius.Add(chosen.Radius).Decimal(2, rat.Up)).at(st.Model, s, best)
	}
	return nil
}

// checkLoss applies the rule within. It is called at every stage, and so sees each pass begin.
func (k *stageCheck) checkLoss(st *induction.Stage) error {
	if st.Model == nil {
		k.precision = st.Precision()
		k.loss = rat.Num{}
	}
	s, low, high := st.LargestLoss()
	if high.Cmp(k.loss) > 0 {
		k.loss = high
	}
	switch {
	case k.Epsilon == nil || high.Cmp(*k.Epsilon) <= 0:
		return nil
	case low.Cmp(*k.Epsilon) <= 0:
		return induction.ErrImprecise
	}
	return reject("within", "from stage %d on the policy loses at least %s, which is not ≤ epsilon = %s",
		st.Index, low.Decimal(6, rat.Down), k.Epsilon.Brief()).in(k.Model, s)
}

// checkValues applies the rule value, at stage 0.
func (k *stageCheck) checkValues(ctx context.Context, st *induction.Stage) error {
	return par.For(ctx, k.Model.States(), valueGrain(st), func(lo, hi int) error {
		for s := lo; s < hi; s++ {
			if err := k.checkValue(s, k.Values.At(s), k.evidence.errorAt(s), st.Followed(s)); err != nil {
				return err
			}
		}
		return nil
	})
}

// checkValue confirms that what is stated of state s is no further from its value than is allowed.
func (c *Certificate) checkValue(s int, stated, allowed rat.Num, value induction.Range) error {
	distance := stated.Sub(value.Center).Abs()
	if distance.Add(value.Radius).Cmp(allowed) <= 0 {
		return nil
	}
	if distance.Sub(value.Radius).Cmp(allowed) <= 0 {
		return induction.ErrImprecise
	}
	return reject("value", "its value at stage 0 is about %s, and the stated %s is off by %s, not ≤ its error %s",
		value.Center.Decimal(12, rat.Nearest), stated.Brief(), distance.Decimal(2, rat.Nearest), allowed.Brief()).in(c.Model, s)
}

// valueGrain returns how many states' values to work on as fractions in one piece.
func valueGrain(st *induction.Stage) int { return 1 + 1<<16/(256+st.Precision().Bits) }

func (k *stageCheck) verdict() *Verdict {
	e := &evaluation{Certificate: k.Certificate, valuation: valuation{scale: one}, errors: k.evidence.Errors}
	for s := range e.errors.Len() {
		if e.errors.At(s).Cmp(e.maxError) > 0 {
			e.maxError = e.errors.At(s)
		}
	}
	verdict := e.verdict(k.Claim, k.loss)
	verdict.proven.precision = k.precision
	return verdict
}
