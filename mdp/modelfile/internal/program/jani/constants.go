package jani

import (
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/prism"
)

func (s scope) declareConstants(list *node) {
	for _, n := range s.list(list) {
		name := n.get("name").word()
		if _, isGiven := s.given[name]; !isGiven && n.get("value") == nil {
			s.open = append(s.open, name)
		}
	}
	for _, n := range s.list(list) {
		s.declareConstant(n)
	}
}

// declareConstant lets a constant go without a value, since only some of the properties may need it.
func (s scope) declareConstant(n *node) {
	s.object(n, "name", "type", "value")
	name := s.name(s.need(n, "name"))
	var meaning symbol
	f := s.attempt(func() { meaning.value = s.constantValue(n, name) })
	if f != nil {
		meaning = symbol{failure: f}
		if !f.lacksValue && f.unsupported == "" {
			s.failWith(f)
		}
	}
	s.declare(n, name, meaning)
}

func (s scope) constantValue(n *node, name string) *value {
	text, isGiven := s.given[name]
	definition := n.get("value")
	if isGiven && definition != nil {
		s.fail(n, "the constant %s has its value in the model: leave it out of --const", phrase.Quote(name))
	}
	t := s.dataType(s.need(n, "type"))
	switch {
	case definition != nil:
		return s.conform(definition, s.value(definition), t)
	case t.depth > 0:
		s.refuse(n, "the array %s has no value, and --const cannot give one: write it into the model", phrase.Quote(name))
	case isGiven:
		return scalar(s.givenValue(n, name, text, t))
	default:
		err := s.pos(n).Errorf("the constant %s is undefined: give --const %s=VALUE",
			phrase.Quote(name), strings.Join(s.open, "=VALUE,"))
		s.failWith(&failure{err: err, lacksValue: true})
	}
	return placeholder()
}

func (s scope) givenValue(n *node, name, text string, t dataType) *expr.Expr {
	e, err := prism.Given(s.pos(n), name, t.base, text, s.limits.Numbers)
	if err != nil {
		s.failWith(&failure{err: err})
		return placeholder().scalar
	}
	e = s.bounded(n, e, t)
	if e.Op != expr.Constant {
		s.fail(n, "the constant %s must be in %s, and --const gives it %s", phrase.Quote(name), t.interval(), text)
	}
	return e
}
