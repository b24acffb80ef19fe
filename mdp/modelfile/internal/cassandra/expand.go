package cassandra

import (
	"context"
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// An expander turns the statements into rows for the builder.
type expander struct {
	*parser
	rows mdp.Rows

	next, paid, seen row // the rows of T, R and O at hand
	successors       []cell
	observed         []cell
	terms            []rat.Num
	work             int  // observations weighed so far
	missed           bool // a row of O that was used does not sum to 1
}

func (e *expander) run(ctx context.Context) error {
	e.transitions.prune()
	e.seeing.prune()
	e.rewards.prune()
	if err := e.eachRow(ctx, e.counter()); err != nil {
		return err
	}
	e.b.SetLine(0)
	for s := range int32(e.states.count) {
		if s%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		e.b.State(e.states.name(s)) // so the builder's numbers are the file's
	}
	if err := e.eachRow(ctx, e.addRow); err != nil {
		return err
	}
	var start []mdp.Outcome
	for _, c := range (&row{base: e.start}).appendNonzero(nil, 0, e.states.count) {
		start = append(start, mdp.Outcome{State: int(c.index), Probability: c.value})
	}
	e.b.SetLine(e.start.line)
	source.SetStart(e.b, start, e.rows)
	if e.missed && (e.rows == mdp.Rescale || e.rows == mdp.Snap) {
		e.b.Notice("some rows of O that weigh rewards do not sum to 1: rescaled")
	} else if e.missed {
		e.b.Notice("some rows of O that weigh rewards do not sum to 1: used as written; see --rows rescale")
	}
	return e.b.Err()
}

// eachRow calls do with e.next set to each row of T.
func (e *expander) eachRow(ctx context.Context, do func(s, a int32) error) error {
	for s := range int32(e.states.count) {
		for a := range int32(e.actions.count) {
			if err := ctx.Err(); err != nil {
				return err
			}
			e.transitions.find(key{a, s}, &e.next)
			e.b.SetLine(e.next.line)
			if err := do(s, a); err != nil {
				return err
			}
		}
	}
	return nil
}

// counter returns a check of the size, which runs before anything is expanded.
func (e *expander) counter() func(s, a int32) error {
	total := 0
	return func(s, a int32) error {
		size := e.next.size(e.states.count)
		if size == 0 {
			return e.in.ErrorAt(e.next.line, "state %q, action %q has no transitions: "+
				"give each action a row T in each state; a terminal state leads to itself",
				e.states.name(s), e.actions.name(a))
		}
		total += size
		return e.b.CheckSize(0, total)
	}
}

func (e *expander) addRow(s, a int32) error {
	e.b.Action(int(s), e.actions.name(a))
	e.successors = e.next.appendNonzero(e.successors[:0], s, e.states.count)
	for _, c := range e.successors {
		r, err := e.reward(a, s, c.index)
		if err != nil {
			return err
		}
		e.b.NextReward(int(c.index), c.value, r)
	}
	return e.b.Err()
}

// reward returns R(a,s,t), which is Σ O(a,t,o) R(a,s,t,o) if it depends on o.
func (e *expander) reward(a, s, t int32) (rat.Num, error) {
	e.rewards.find(key{a, s, t}, &e.paid)
	if e.paid.bySuccessor {
		return e.paid.at(t), nil
	}
	if len(e.paid.cells)+len(e.paid.later) == 0 {
		return e.paid.fill, nil
	}
	e.seeing.find(key{a, t}, &e.seen)
	e.work += e.seen.size(e.observations.count) + len(e.paid.later)
	if err := e.b.CheckSize(0, e.work); err != nil {
		return rat.Num{}, err
	}
	e.observed = e.seen.appendNonzero(e.observed[:0], t, e.observations.count)
	e.terms = e.terms[:0]
	for _, c := range e.observed {
		e.terms = append(e.terms, c.value)
	}
	sum := rat.Sum(e.terms)
	for i, c := range e.observed {
		e.terms[i] = c.value.Mul(e.paid.at(c.index))
	}
	r, err := e.treat(rat.Sum(e.terms), sum)
	if err != nil {
		return r, e.in.ErrorAt(e.seen.line, "O of action %q and state %q, which weighs a reward: %w",
			e.actions.name(a), e.states.name(t), err)
	}
	return r, nil
}

// treat applies the treatment of rows to a mean r whose weights have this sum.
func (e *expander) treat(r, sum rat.Num) (rat.Num, error) {
	exact := sum.Cmp(rat.Int(1)) == 0
	e.missed = e.missed || !exact
	switch {
	case exact:
	case sum.Sign() != 0 && (e.rows == mdp.Rescale || e.rows == mdp.Snap):
		return r.Quo(sum), nil
	case !source.MayBeRounded(sum):
		return r, fmt.Errorf("the probabilities sum to %s, not 1: look for one that is missing or mistyped",
			sum.Brief())
	case e.rows == mdp.Strict || !source.NearOne(sum):
		return r, fmt.Errorf("the probabilities sum to %s, not 1: if they are rounded, give --rows rescale",
			sum.Brief())
	}
	return r, nil
}
