package jani

import (
	"cmp"
	"fmt"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// A variable has a run of slots in the network, one for each of its scalars.
type variable struct {
	dataType
	first, slots int
	value        *value // reads the slots
	offsets      *value // the place of each scalar in the run. Indexing this finds the slot to assign to

	transient  bool
	located    []located // by offset, if it is transient
	inState    *value    // see valueInState
	isAssigned bool      // on some edge
}

// declareVariable adds a variable to the network, under the name shown if that is not "".
func (s scope) declareVariable(n *node, shown string) {
	s.object(n, "name", "type", "transient", "initial-value")
	name := s.name(s.need(n, "name"))
	v := &variable{
		dataType:  s.dataType(s.need(n, "type")),
		first:     len(s.net.Variables),
		transient: s.flag(n.get("transient")),
	}
	if _, isGiven := s.given[name]; isGiven {
		s.fail(n, "%s is a variable: leave it out of --const", phrase.Quote(name))
	}
	if v.base == expr.Real && !v.transient {
		s.refuse(n, "the real variable %s is not supported, since it is not transient: count it in whole units",
			phrase.Quote(name))
	}
	v.offsets = s.allocate(n, v, cmp.Or(shown, name), s.initialValue(n, v))
	v.value = v.offsets.mapped(func(offset *expr.Expr) *expr.Expr {
		return expr.Var(s.pos(n), v.first+int(offset.Int64()), v.base)
	})
	s.variables = append(s.variables, v)
	s.declare(n, name, symbol{variable: v})
}

// initialValue returns nil if a variable may start with any value.
func (s scope) initialValue(declaration *node, v *variable) *value {
	n := declaration.get("initial-value")
	switch {
	case n != nil:
		return s.conform(n, s.at(once).value(n), v.dataType)
	case v.transient:
		s.fail(declaration, `a transient variable needs an "initial-value"`)
	case v.depth > 0:
		s.refuse(declaration, `an array without an "initial-value" has no length: give it one`)
	}
	return nil
}

// allocate gives each scalar of a variable's initial value a slot, and returns their offsets.
func (r *reader) allocate(n *node, v *variable, name string, initial *value) *value {
	if !r.spend(n, 4) {
		return placeholder()
	}
	if initial != nil && initial.scalar == nil {
		array := &value{}
		for i, element := range r.elements(n, initial) {
			array.parts = append(array.parts, r.allocate(n, v, fmt.Sprintf("%s[%d]", name, i), element))
		}
		return array
	}
	slot := network.Variable{Name: name, Pos: r.pos(n), Type: v.base}
	slot.Low, slot.High = v.limits()
	if initial != nil {
		slot.Initial = r.evaluate(initial.scalar)
	}
	if v.transient {
		slot.Role = network.Transient
		v.located = append(v.located, located{value: slot.Initial})
	}
	r.net.Variables = append(r.net.Variables, slot)
	v.slots++
	return scalar(expr.Integer(slot.Pos, int64(v.slots-1)))
}

// reference translates the left side of an assignment. The variable is nil after a failure.
func (s scope) reference(n *node) (v *variable, offsets *value) {
	if n.op() == "aa" {
		s.object(n, "op", "exp", "index")
		v, offsets = s.reference(s.need(n, "exp"))
		return v, s.element(n, offsets, s.typed(s.need(n, "index"), expr.Int))
	}
	found, _ := s.names.find(n.word())
	if found.variable == nil {
		s.fail(n, "%s is no global variable or variable of this automaton, and only those can be set",
			phrase.Quote(s.spell(n)))
		return nil, placeholder()
	}
	return found.variable, found.variable.offsets
}

// assignments returns what an object with "ref" and "value" does to each scalar of a variable.
func (s scope) assignments(n *node) (v *variable, parts []network.Assignment) {
	v, offsets := s.reference(s.need(n, "ref"))
	right := s.need(n, "value")
	s.pair(n, offsets, s.value(right), func(offset, e *expr.Expr) {
		a := network.Assignment{Pos: s.pos(n), Slot: v.first, Value: s.convert(right, e, v.base)}
		if offset.Op == expr.Constant {
			a.Slot += int(offset.Int64())
		} else {
			a.Index, a.Length = offset, v.slots
		}
		parts = append(parts, a)
	})
	return v, parts
}
