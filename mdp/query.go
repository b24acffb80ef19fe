package mdp

import (
	"errors"
	"fmt"
	"slices"

	"dmdpcert/rat"
)

// A Query asks for one answer in place of all optimal values, as a model checker's property does.
// It goes with every criterion: the value of a state is its gain under [Average], and that of stage 0 under [Horizon].
type Query struct {
	States     []int // one or more, in increasing order
	Filter     Filter
	Complement bool // each value v is taken as 1 - v, before the filter
	// Threshold is applied to each state by [ForAll], [Exists] and [Count], which need one.
	// With any other filter but [Range], it is applied to the filter's result.
	Threshold *Threshold

	// EndlessIsInfinite is for a maximum under [Total]. A policy that has no value, since it may neither end
	// nor rest, is then worth infinity and not left out, as in PRISM. No reward may be negative, unless the
	// model must end. A minimum needs no such choice: it is infinite where no policy has a value.
	EndlessIsInfinite bool
}

// A Filter makes one answer of the values of some states.
type Filter string

// The filters.
const (
	Single Filter = "state" // the value of the only state
	Min    Filter = "min"
	Max    Filter = "max"
	Range  Filter = "range" // both of those
	Sum    Filter = "sum"
	Mean   Filter = "mean"
	ForAll Filter = "forall" // whether all states meet the threshold
	Exists Filter = "exists" // whether some state does
	Count  Filter = "count"  // how many do
)

// TestsEach reports whether f applies the threshold to each state.
func (f Filter) TestsEach() bool { return f == ForAll || f == Exists || f == Count }

// A Threshold is met by the numbers x for which "x Relation Bound" is true.
type Threshold struct {
	Relation Relation
	Bound    rat.Num
}

// A Relation compares a number with a bound.
type Relation string

// The relations.
const (
	Below   Relation = "<"
	AtMost  Relation = "<="
	Above   Relation = ">"
	AtLeast Relation = ">="
)

// Query returns that of the question, or nil. The caller must not change it.
func (p *Problem) Query() *Query { return p.orZero().question.Query }

// WithQuery returns p with another query, or with none for nil. The two share their models.
func (p *Problem) WithQuery(q *Query) (*Problem, error) {
	asked := *p.orZero()
	asked.question.Query = nil
	if q == nil {
		return &asked, nil
	}
	if err := q.checkFilter(); err != nil {
		return nil, err
	}
	if err := q.checkStates(p.Model().States()); err != nil {
		return nil, err
	}
	if err := q.checkEndless(p); err != nil {
		return nil, err
	}
	asked.question.Query = q.clone()
	return &asked, nil
}

func (q *Query) clone() *Query {
	own := *q
	own.States = slices.Clone(q.States)
	if q.Threshold != nil {
		own.Threshold = new(*q.Threshold)
	}
	return &own
}

func (q *Query) checkFilter() error {
	filters := []Filter{Single, Min, Max, Range, Sum, Mean, ForAll, Exists, Count}
	relations := []Relation{Below, AtMost, Above, AtLeast}
	switch {
	case !slices.Contains(filters, q.Filter):
		return fmt.Errorf("there is no filter %q: use one of %v", q.Filter, filters)
	case q.Threshold == nil && q.Filter.TestsEach():
		return fmt.Errorf("the filter %q needs a threshold", q.Filter)
	case q.Threshold == nil:
		return nil
	case q.Filter == Range:
		return errors.New(`the filter "range" has no threshold: use "forall" or "exists"`)
	case !slices.Contains(relations, q.Threshold.Relation):
		return fmt.Errorf("there is no relation %q: use one of %v", q.Threshold.Relation, relations)
	}
	return nil
}

func (q *Query) checkStates(states int) error {
	switch {
	case len(q.States) == 0:
		return errors.New("the query has no state: give it one or more")
	case q.Filter == Single && len(q.States) > 1:
		return fmt.Errorf(`the filter "state" is for one state, and the query has %d: use another, such as "range"`,
			len(q.States))
	}
	last := -1
	for _, s := range q.States {
		if s <= last || s >= states {
			return errors.New("the states of a query must be the model's, each once and in increasing order")
		}
		last = s
	}
	return nil
}

func (q *Query) checkEndless(p *Problem) error {
	m := p.Model()
	switch {
	case !q.EndlessIsInfinite:
		return nil
	case p.Criterion() != Total || m.Minimize():
		return errors.New("an endless policy counts as infinite only for a maximum at discount 1, with no horizon")
	case m.MustEnd():
		return nil
	}
	for a := range m.Actions() {
		if m.Reward(a).Sign() < 0 {
			return fmt.Errorf("%s: the reward is %s, and a total that may be infinite needs rewards of at least 0",
				describeAction(m.StateName(m.StateOf(a)), m.ActionName(a)), m.Reward(a).Brief())
		}
	}
	return nil
}
