// The checker never runs this file: it shows the stages of a verdict.

package certify

import (
	"context"
	"errors"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Stages calls visit for the stages N, N-1, …, 0 of a verdict on a finite horizon. Stage N has the
// terminal values. No verdict keeps more than stage 0, so this runs the backward induction once more.
// It returns the first error of visit, or of the context.
func (v *Verdict) Stages(ctx context.Context, visit func(*Stage) error) error {
	if v == nil || v.proven == nil || visit == nil {
		return errors.New("the stages need a verdict of Verify or Bound, and a function to visit them")
	}
	c := v.proven.checked
	e, ok := c.Evidence.(*Stages)
	if !ok {
		return errors.New("the verdict is not about a finite horizon, so it has no stages")
	}
	c.Denominator = nil
	c.Epsilon = nil // the loss is proven
	if err := e.checkShape(&c); err != nil {
		return err
	}
	check := &stageCheck{Certificate: &c, evidence: e, precision: v.proven.precision}
	return check.run(ctx, func(st *induction.Stage, policy []int) error {
		return visit(&Stage{proven: st, policy: policy, settled: c.Claim != Within})
	})
}

// A Stage is what is proven about one stage of a finite horizon. It is valid
// during the visit, and any number of goroutines may read it then.
type Stage struct {
	proven  *induction.Stage
	policy  []int
	settled bool
}

// Index returns the count of the stage, from 0 to N.
func (st *Stage) Index() int { return st.proven.Index }

// Model returns that of the stage, or nil at stage N.
func (st *Stage) Model() *mdp.Model { return st.proven.Model }

// Action returns the one that the policy takes at state s, or -1 if it has none.
func (st *Stage) Action(s int) int {
	if st.policy == nil {
		return noAction
	}
	return st.policy[s]
}

// Value returns the policy's value of state s, and how far that may be from the truth.
func (st *Stage) Value(s int) (value, errorBound rat.Num) {
	return inLowestTerms(st.proven.Followed(s))
}

// Q returns the value of taking action a and acting optimally afterwards, and how far that may be from the truth.
func (st *Stage) Q(a int) (value, errorBound rat.Num) { return inLowestTerms(st.proven.Q(a)) }

// Optimal reports whether action a is exactly optimal. Under the claim [Within] it is always false.
func (st *Stage) Optimal(a int) bool { return st.settled && st.proven.IsBest(st.Model().StateOf(a), a) }

// inLowestTerms reduces the center of a range, if it is exact.
func inLowestTerms(r induction.Range) (center, radius rat.Num) {
	if r.Radius.Sign() == 0 {
		return r.Center.Reduce(), rat.Num{}
	}
	return r.Center, r.Radius
}
