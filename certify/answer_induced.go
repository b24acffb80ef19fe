package certify

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Induced is the [Evidence] for the claim [Answered] with a finite horizon, where the graph is not enough.
// The checker runs the backward induction itself, and needs no policy for it. The rule is
//
//	value   at each state of the query, the optimal value at stage 0 is within Error of the stated one
type Induced struct {
	Values *rat.Vector // by place in the states of the query
	Error  rat.Num
}

func (*Induced) criterion() mdp.Criterion { return mdp.Horizon }
func (*Induced) version(*Certificate) int { return 3 }

func (e *Induced) checkShape(c *Certificate) error {
	hasSolution := c.Policy != nil || c.Values != nil || c.Audit != nil
	switch {
	case e == nil || c.problem().Query() == nil:
		return reject("shape", "there is no evidence, or no query")
	case hasSolution || c.hasStationaryEvidence():
		return reject("shape", "the answer of an induction has no policy, classes, ranks or audit")
	case e.Values.Len() != len(c.problem().Query().States):
		return reject("shape", "it needs one value for each state of the query")
	}
	return nil
}

func (e *Induced) verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	states, options := c.Problem.Query().States, induction.Options{Budget: c.Budget}
	values, radius, err := induction.Optima(ctx, c.Problem, states, options)
	if err != nil {
		return nil, err
	}
	err = induction.ErrImprecise
	if values != nil {
		err = e.checkValues(c, func(i int) induction.Range { return induction.Range{Center: values.At(i), Radius: radius} })
	}
	if err == induction.ErrImprecise {
		err = induction.Run(ctx, c.Problem, options, func(st *induction.Stage) error {
			if st.Index > 0 {
				return nil
			}
			return e.checkValues(c, func(i int) induction.Range { return st.Optimum(states[i]) })
		})
	}
	if err != nil {
		return nil, err
	}
	return c.answeredVerdict(e.Error), nil
}

// checkValues applies the rule value, given a range that holds the optimal value at each place.
func (e *Induced) checkValues(c *Certificate, optimum func(i int) induction.Range) error {
	for i, s := range c.Problem.Query().States {
		if err := c.checkValue(s, e.Values.At(i), e.Error, optimum(i)); err != nil {
			return err
		}
	}
	return nil
}

// optimum is [Verdict.optimum], for a state of the query.
func (e *Induced) optimum(q *mdp.Query, s int) span {
	i, _ := slices.BinarySearch(q.States, s)
	value := e.Values.At(i)
	return span{point{number: value.Sub(e.Error)}, point{number: value.Add(e.Error)}}
}

func (*Induced) bound(context.Context, *Certificate) (*Verdict, error) {
	return nil, reject("shape", "the answer of an induction has no policy whose loss could be bounded")
}

func (*Induced) summary(ctx context.Context, v *Verdict, _ *Certificate) (string, error) {
	p := v.proven.checked.problem()
	digest, err := p.Digest(ctx)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("answer: backward induction bounds the values that are asked for (%s)", describe(p, digest)), nil
}
