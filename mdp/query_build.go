package mdp

import (
	"errors"
	"slices"
)

// A statedQuery is the query of a file, in the builder's numbers of states.
type statedQuery struct {
	Query
	ofAverage bool
}

// SetQuery gives the problem a query, whose states are the builder's, in any order.
// If ofAverage, it is about the long-run average, which a model alone does not tell.
func (b *Builder) SetQuery(q Query, ofAverage bool) {
	if !slices.ContainsFunc(q.States, func(s int) bool { return !b.known(s) }) {
		b.orFailed().query = &statedQuery{*q.clone(), ofAverage}
	}
}

// addQuery returns p with the builder's query, if it has one. number is the model's, for each of the builder's states.
func (b *Builder) addQuery(p *Problem, number []int32) (_ *Problem, err error) {
	if b.query == nil {
		return p, nil
	}
	for i, s := range b.query.States {
		b.query.States[i] = int(number[s])
	}
	slices.Sort(b.query.States)
	p, err = b.query.ask(p)
	if err != nil {
		b.line = 0
		b.fail(err)
	}
	return p, b.err
}

func (q *statedQuery) ask(p *Problem) (_ *Problem, err error) {
	if q.ofAverage && p.Criterion() == Horizon {
		return nil, errors.New("the query is about the long-run average, which has no horizon: remove one of them")
	}
	if q.ofAverage {
		p, err = p.model.AverageProblem()
		if err != nil {
			return nil, err
		}
	}
	return p.WithQuery(&q.Query)
}
