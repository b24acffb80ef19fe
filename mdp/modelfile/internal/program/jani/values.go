package jani

import "dmdpcert/mdp/modelfile/internal/program/expr"

// A value is what an expression stands for: a scalar, an array, or a choice among arrays that the state makes.
type value struct {
	scalar *expr.Expr
	parts  []*value // the elements of an array, or the arrays to choose from

	op       expr.Op    // of a choice: If or Select
	selector *expr.Expr // of a choice: the condition or the index
}

func scalar(e *expr.Expr) *value { return &value{scalar: e} }

// placeholder is the value of an expression that has failed.
func placeholder() *value { return scalar(expr.Integer(expr.Pos{}, 0)) }

// placed returns v as used at pos, so that a fault in its type is reported there, not at its declaration.
func (v *value) placed(pos expr.Pos) *value {
	if v.scalar == nil || len(v.scalar.Args) > 0 {
		return v
	}
	leaf := *v.scalar
	leaf.Pos = pos
	return scalar(&leaf)
}

// mapped returns a value of the shape of v, with each scalar replaced.
func (v *value) mapped(replace func(*expr.Expr) *expr.Expr) *value {
	if v.scalar != nil {
		return scalar(replace(v.scalar))
	}
	result := *v
	result.parts = make([]*value, len(v.parts))
	for i, part := range v.parts {
		result.parts[i] = part.mapped(replace)
	}
	return &result
}

// apply is [expr.Apply].
func (r *reader) apply(n *node, op expr.Op, args ...*expr.Expr) *expr.Expr {
	if !r.spend(n, 1+len(args)/8) {
		return placeholder().scalar
	}
	e, err := expr.Apply(r.pos(n), op, args...)
	if err != nil {
		r.failWith(&failure{err: err})
		return placeholder().scalar
	}
	return e
}

// anyOf returns the disjunction of conditions, which is false if there are none.
func (r *reader) anyOf(n *node, conditions ...*expr.Expr) *expr.Expr {
	no := expr.Boolean(r.pos(n), false)
	return r.apply(n, expr.Or, append([]*expr.Expr{no, no}, conditions...)...)
}

// provided returns e, with a fault for the given reason wherever a condition does not hold.
func (r *reader) provided(n *node, condition, e *expr.Expr, reason string) *expr.Expr {
	unused := expr.Integer(r.pos(n), 0)
	if e.Type == expr.Bool {
		unused = expr.Boolean(r.pos(n), false)
	}
	return r.apply(n, expr.If, r.anyOf(n, condition, expr.Failure(r.pos(n), reason)), e, unused)
}

func (r *reader) scalarOf(n *node, v *value) *expr.Expr {
	if v.scalar == nil {
		r.fail(n, `this is an array, and one value is needed: take an element with "aa"`)
		return placeholder().scalar
	}
	return v.scalar
}

// choose returns the option that a condition or an index picks.
func (r *reader) choose(n *node, op expr.Op, selector *expr.Expr, options []*value) *value {
	if len(options) > 0 && options[0].scalar == nil {
		return &value{parts: options, op: op, selector: selector}
	}
	args := []*expr.Expr{selector}
	for _, option := range options {
		args = append(args, r.scalarOf(n, option))
	}
	return scalar(r.apply(n, op, args...))
}

// element returns array[index]. Of a choice it takes the element of each option, which may differ in length.
func (r *reader) element(n *node, array *value, index *expr.Expr) *value {
	switch {
	case array.scalar != nil:
		r.fail(n, "an index needs an array, and this is %s", array.scalar.Type)
	case r.failed():
	case array.selector != nil:
		options := make([]*value, len(array.parts))
		for i, option := range array.parts {
			options[i] = r.element(n, option, index)
		}
		return r.choose(n, array.op, array.selector, options)
	case isBelow(index, len(array.parts)):
		return array.parts[index.Int64()]
	default:
		return r.choose(n, expr.Select, index, array.parts)
	}
	return placeholder()
}

// isBelow reports whether an index is a constant from 0 to length-1.
func isBelow(index *expr.Expr, length int) bool {
	return index.Op == expr.Constant && uint64(index.Int64()) < uint64(length)
}

// elements returns those of an array, whose length must be the same in all states.
func (r *reader) elements(n *node, array *value) []*value {
	if array.selector == nil {
		return array.parts
	}
	all := make([]*value, r.length(n, array))
	for i := range all {
		all[i] = r.element(n, array, expr.Integer(r.pos(n), int64(i)))
	}
	return all
}

func (r *reader) length(n *node, array *value) int {
	if array.selector == nil || !r.spend(n, len(array.parts)) {
		return len(array.parts)
	}
	length := r.length(n, array.parts[0])
	for _, option := range array.parts[1:] {
		if r.length(n, option) != length {
			r.refuse(n, "an array whose length depends on the state is not supported: give it its greatest length")
		}
	}
	return length
}

// pair visits the scalars that have the same place in two values, which must have the same shape.
func (r *reader) pair(n *node, a, b *value, visit func(a, b *expr.Expr)) {
	switch {
	case !r.spend(n, 1):
	case a.scalar != nil && b.scalar != nil:
		visit(a.scalar, b.scalar)
	case a.scalar != nil || b.scalar != nil:
		r.fail(n, `one side is an array and the other is not: take an element with "aa"`)
	default:
		as, bs := r.elements(n, a), r.elements(n, b)
		if len(as) != len(bs) {
			r.fail(n, "the arrays have the lengths %d and %d: give them the same", len(as), len(bs))
			return
		}
		for i := range as {
			r.pair(n, as[i], bs[i], visit)
		}
	}
}
