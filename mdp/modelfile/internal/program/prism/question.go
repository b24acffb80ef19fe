package prism

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// interpret sets p to what a whole property asks.
func (s *Scope) interpret(p *network.Property, n *node) error {
	if n.op == expr.Implies && s.asks(n.args[1]) {
		// With the default filter spelt out, the premise can join its states.
		initial := &node{name: name{"init", n.pos}, kind: labelNode}
		n = &node{name: name{"forall", n.pos}, kind: filterNode, args: []*node{n, initial}}
	}
	return s.question(p, n)
}

// follow returns the property to which n refers, or else n.
func (s *Scope) follow(n *node) *node {
	for range len(s.properties) { // a cycle is left for resolve to report
		sym := s.properties[n.text]
		isReference := n.kind == labelNode && s.labels[n.text] == nil && sym != nil
		if !isReference || sym.body == nil {
			break
		}
		n = sym.body
	}
	return n
}

// asks reports whether n needs more than the values of the variables in a state.
func (s *Scope) asks(n *node) bool {
	_, err := s.resolve(n, nil)
	_, isBeyond := errors.AsType[unsupported](err)
	return isBeyond
}

// question sets p to a query, a filter, a comparison or negation of one of those, or the value of an expression.
func (s *Scope) question(p *network.Property, n *node) error {
	e, err := s.resolve(n, nil)
	if _, isBeyond := errors.AsType[unsupported](err); !isBeyond {
		p.Measure, p.Goal = network.StateValue, e
		return err
	}
	s.depth++
	defer func() { s.depth-- }()
	n = s.follow(n)
	_, isComparison := mirrored[n.op]
	switch {
	case n.kind == queryNode:
		return s.query(p, n)
	case n.kind == filterNode:
		return s.filter(p, n)
	case isComparison:
		return s.comparison(p, n)
	case n.op == expr.Not:
		return s.negation(p, n)
	}
	return err
}

var (
	// a R b is b mirrored[R] a, and not (a negated[R] b).
	mirrored = map[expr.Op]expr.Op{
		expr.Lt: expr.Gt, expr.Le: expr.Ge, expr.Gt: expr.Lt, expr.Ge: expr.Le, expr.Eq: expr.Eq, expr.Ne: expr.Ne,
	}
	negated = map[expr.Op]expr.Op{
		expr.Lt: expr.Ge, expr.Le: expr.Gt, expr.Gt: expr.Le, expr.Ge: expr.Lt, expr.Eq: expr.Ne, expr.Ne: expr.Eq,
	}
)

const notPlain unsupported = "it combines a P, R, S, T or filter with something other than a constant threshold"

// comparison reads Pmax=? [...] < 0.5, either way round.
func (s *Scope) comparison(p *network.Property, n *node) error {
	asked, l := n.args[0], limit{n.op, n.args[1]}
	if !s.asks(asked) {
		asked, l = n.args[1], limit{mirrored[n.op], n.args[0]}
	}
	if err := s.question(p, asked); err != nil {
		return err
	}
	other, err := s.resolve(l.value, nil)
	if err != nil {
		return err
	}
	isRange := p.Filter != nil && p.Filter.Op == "range"
	if isBoolean(p) || isRange || len(expr.Reads(other)) > 0 {
		return notPlain
	}
	if p.Filter != nil {
		p.Filter.Threshold, err = s.threshold(l)
	} else {
		p.Threshold, err = s.threshold(l)
	}
	return err
}

// negation reads !P>=0.5 [...], which holds where some policy fails the threshold.
func (s *Scope) negation(p *network.Property, n *node) error {
	if err := s.question(p, n.args[0]); err != nil {
		return err
	}
	if p.Filter != nil || p.Threshold == nil {
		return notPlain
	}
	if p.Direction == network.Unstated && s.network.Kind == network.MDP {
		p.Direction = network.Greatest
		if relation := p.Threshold.Relation; relation == expr.Gt || relation == expr.Ge {
			p.Direction = network.Least
		}
	}
	p.Threshold.Relation = negated[p.Threshold.Relation]
	return nil
}

func (s *Scope) threshold(l limit) (*network.Threshold, error) {
	bound, err := s.value(l.value, nil, expr.Real, "a bound")
	if err != nil {
		return nil, err
	}
	return &network.Threshold{Relation: l.relation, Bound: bound.Value}, nil
}

// isBoolean reports whether the answer to p is true or false.
func isBoolean(p *network.Property) bool {
	if p.Filter != nil && p.Filter.Op == "count" {
		return p.Filter.Threshold != nil
	}
	if p.Filter != nil && p.Filter.Threshold != nil {
		return true
	}
	return p.Threshold != nil || p.Measure == network.StateValue && p.Goal.Type == expr.Bool
}

// filterTypes has the types of the values that each filter takes.
var filterTypes = map[string]struct{ numbers, booleans bool }{
	"min": {numbers: true}, "max": {numbers: true}, "sum": {numbers: true}, "avg": {numbers: true}, "range": {numbers: true},
	"forall": {booleans: true}, "exists": {booleans: true}, "count": {booleans: true},
	"first": {true, true}, "state": {true, true},
}

func (s *Scope) filter(p *network.Property, n *node) error {
	takes, isKnown := filterTypes[n.text]
	switch {
	case n.text == "print" || n.text == "printall":
		return s.question(p, n.args[0]) // they do not change the answer
	case n.text == "argmin" || n.text == "argmax":
		return unsupported("the filter " + n.text + " gives a set of states")
	case !isKnown:
		return n.pos.Errorf("there is no filter %s: use one of %s",
			phrase.Quote(n.text), strings.Join(slices.Sorted(maps.Keys(filterTypes)), ", "))
	}
	premise, inner := s.splitPremise(n)
	if err := s.question(p, inner); err != nil {
		return err
	}
	switch {
	case p.Filter != nil:
		return unsupported("it has a filter inside a filter")
	case isBoolean(p) && !takes.booleans:
		return n.pos.Errorf("the filter %s takes numbers, and this property is true or false: use forall, exists or count", n.text)
	case !isBoolean(p) && !takes.numbers:
		return n.pos.Errorf("the filter %s takes a condition, and this property is a number: give it a threshold", n.text)
	}
	var err error
	p.Filter, err = s.filterStates(n, premise)
	return err
}

// splitPremise returns the two sides of filter(forall, a => P...), or else nil and the filter's property.
func (s *Scope) splitPremise(filter *node) (premise, property *node) {
	property = s.follow(filter.args[0])
	isImplication := filter.text == "forall" && property.op == expr.Implies
	if !isImplication || !s.asks(property.args[1]) {
		return nil, property
	}
	return property.args[0], property.args[1]
}

// filterStates narrows the states of a filter to those with the premise, unless that is nil.
func (s *Scope) filterStates(filter, premise *node) (*network.Filter, error) {
	states, err := s.states(filter.args[1])
	if err != nil {
		return nil, err
	}
	if premise == nil {
		return &network.Filter{Op: filter.text, States: states}, nil
	}
	holds, err := s.states(premise)
	if err != nil {
		return nil, err
	}
	return &network.Filter{Op: filter.text, States: expr.All(states, holds), Among: states}, nil
}

// query reads P, R, S or T.
func (s *Scope) query(p *network.Property, n *node) error {
	if err := s.measure(p, n); err != nil {
		return err
	}
	q := n.query
	p.Direction = q.direction
	if q.threshold == nil {
		if q.direction == network.Unstated && s.network.Kind == network.MDP {
			return n.pos.Errorf("in an MDP the value of %s=? depends on the policy: write min=? or max=?", n.text)
		}
		return nil
	}
	var err error
	p.Threshold, err = s.threshold(*q.threshold)
	if err != nil {
		return err
	}
	bound := p.Threshold.Bound
	isProbability := bound.Sign() >= 0 && bound.Cmp(rat.Int(1)) <= 0
	if !isProbability && (n.text == "P" || n.text == "S") {
		return q.threshold.value.start().Errorf("the threshold %s is not a probability: give one from 0 to 1", bound.Brief())
	}
	return nil
}
