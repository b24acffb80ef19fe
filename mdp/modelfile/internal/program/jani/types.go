package jani

import (
	"fmt"
	"math"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
)

// A dataType is a scalar type, or arrays of it to some depth.
type dataType struct {
	base      expr.Type
	low, high *expr.Expr // constants, or nil
	depth     int
}

var basicTypes = map[string]expr.Type{"bool": expr.Bool, "int": expr.Int, "real": expr.Real}

func (s scope) dataType(n *node) dataType {
	switch kind := n.get("kind"); kind.word() {
	case "array":
		s.object(n, "kind", "base")
		t := s.dataType(s.need(n, "base"))
		t.depth++
		return t
	case "bounded":
		return s.boundedType(n)
	case "":
		return dataType{base: s.basicType(n)}
	default:
		s.refuse(kind, "a type of the kind %s is not supported: %s", phrase.Quote(kind.text), typesRead)
		return dataType{}
	}
}

const typesRead = "those that are read are bool, int, real, bounded types and arrays"

func (s scope) basicType(n *node) expr.Type {
	t, ok := basicTypes[s.name(n)]
	if !ok {
		s.refuse(n, "the type %s is not supported: %s", phrase.Quote(n.word()), typesRead)
	}
	return t
}

func (s scope) boundedType(n *node) dataType {
	s.object(n, "kind", "base", "lower-bound", "upper-bound")
	t := dataType{base: s.basicType(s.need(n, "base"))}
	if t.base == expr.Bool {
		s.fail(n, "a bounded type needs the base int or real")
	}
	if bound := n.get("lower-bound"); bound != nil {
		t.low = s.constant(bound, t.base)
	}
	if bound := n.get("upper-bound"); bound != nil {
		t.high = s.constant(bound, t.base)
	}
	if t.low != nil && t.high != nil && t.low.Value.Cmp(t.high.Value) > 0 {
		s.fail(n, "the range %s is empty: check its bounds and the constants in them", t.interval())
	}
	return t
}

// interval spells the bounds.
func (t dataType) interval() string {
	spell := func(bound *expr.Expr) string {
		if bound == nil {
			return ""
		}
		return bound.Value.Brief()
	}
	return fmt.Sprintf("[%s..%s]", spell(t.low), spell(t.high))
}

// limits returns the bounds as a network has them.
func (t dataType) limits() (low, high int64) {
	if t.base == expr.Bool {
		return 0, 1
	}
	low, high = math.MinInt64, math.MaxInt64
	if t.base == expr.Int && t.low != nil {
		low = t.low.Int64()
	}
	if t.base == expr.Int && t.high != nil {
		high = t.high.Int64()
	}
	return low, high
}

// conform returns v as a value of type t, which has a fault where it is outside the bounds.
func (r *reader) conform(n *node, v *value, t dataType) *value {
	switch {
	case !r.spend(n, 1):
		return placeholder()
	case t.depth == 0:
		return scalar(r.bounded(n, r.convert(n, r.scalarOf(n, v), t.base), t))
	case v.scalar != nil:
		r.fail(n, "this must be an array, and it is %s", v.scalar.Type)
		return v
	}
	if v.selector == nil {
		t.depth--
	}
	result := *v
	result.parts = make([]*value, len(v.parts))
	for i, part := range v.parts {
		result.parts[i] = r.conform(n, part, t)
	}
	return &result
}

func (r *reader) bounded(n *node, e *expr.Expr, t dataType) *expr.Expr {
	var within []*expr.Expr
	if t.low != nil {
		within = append(within, r.apply(n, expr.Ge, e, t.low))
	}
	if t.high != nil {
		within = append(within, r.apply(n, expr.Le, e, t.high))
	}
	if within == nil {
		return e
	}
	return r.provided(n, expr.All(within...), e, "the value is outside the range "+t.interval()+" of its type")
}

// convert returns e with the type t.
func (r *reader) convert(n *node, e *expr.Expr, t expr.Type) *expr.Expr {
	if e.Type == expr.Int && t == expr.Real {
		return r.apply(n, expr.ToReal, e)
	}
	if t == expr.Int {
		e = r.whole(n, e)
	}
	if e.Type != t {
		r.fail(n, "this must be %s, and it is %s", t, e.Type)
	}
	return e
}

// whole returns e as an integer, if it is a real number only for the powers of integers in it, and else e.
// The specification makes every power a real number, but Storm takes these as integers, and writes such models.
func (r *reader) whole(n *node, e *expr.Expr) *expr.Expr {
	if e.Type != expr.Real || r.failed() {
		return e
	}
	switch e.Op {
	case expr.Constant:
		return narrowest(e.Pos, e.Value)
	case expr.ToReal:
		return e.Args[0]
	case expr.Variable, expr.Div, expr.Log:
		return e
	}
	args := make([]*expr.Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i] = r.whole(n, arg)
	}
	return r.apply(n, e.Op, args...)
}
