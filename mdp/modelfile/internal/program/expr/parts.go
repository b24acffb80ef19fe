package expr

import (
	"maps"
	"slices"
)

// Reads returns the slots of the variables in es, in increasing order.
func Reads(es ...*Expr) []int {
	slots := map[int]bool{}
	seen := map[*Expr]bool{}
	var visit func(e *Expr)
	visit = func(e *Expr) {
		switch {
		case e.Op == Variable:
			slots[e.Slot] = true
		case e.hasVariable && !seen[e]:
			seen[e] = true
			for _, arg := range e.Args {
				visit(arg)
			}
		}
	}
	for _, e := range es {
		visit(e)
	}
	return slices.Sorted(maps.Keys(slots))
}

// Conjuncts returns the conditions that must all hold for e to hold, in the order in which they are evaluated.
func Conjuncts(e *Expr) []*Expr {
	if e.IsTrue() {
		return nil
	}
	return appendTerms(nil, e, And, Bool)
}

// appendTerms appends the terms of e, if that is a chain such as a + (b + c), and else e itself.
func appendTerms(terms []*Expr, e *Expr, op Op, t Type) []*Expr {
	if e.Op != op || e.Type != t {
		return append(terms, e)
	}
	for _, arg := range e.Args {
		terms = appendTerms(terms, arg, op, t)
	}
	return terms
}

// Substitute replaces each variable of e with what value gives for its slot, unless that is nil, and folds the result.
// A replacement must fit the type of its variable.
func Substitute(e *Expr, value func(slot int) *Expr) (*Expr, error) {
	return substitution{value, map[*Expr]*Expr{}}.of(e)
}

type substitution struct {
	value func(slot int) *Expr
	done  map[*Expr]*Expr // so that shared parts stay shared
}

func (s substitution) of(e *Expr) (result *Expr, err error) {
	switch {
	case !e.hasVariable:
		return e, nil
	case e.Op == Variable:
		return s.ofVariable(e)
	case s.done[e] != nil:
		return s.done[e], nil
	}
	args := make([]*Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i], err = s.of(arg)
		if err != nil {
			return nil, err
		}
	}
	result = e
	if !slices.Equal(args, e.Args) {
		result, err = Apply(e.Pos, e.Op, args...)
	}
	s.done[e] = result
	return result, err
}

func (s substitution) ofVariable(e *Expr) (*Expr, error) {
	value := s.value(e.Slot)
	switch {
	case value == nil:
		return e, nil
	case !value.Type.Fits(e.Type):
		return nil, value.Pos.Errorf("this must be %s, and it is %s", e.Type, value.Type)
	}
	return widened(value, e.Type), nil
}
