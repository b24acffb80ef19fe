package jani

import (
	"slices"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/rat"
)

var unaryOps = map[string]expr.Op{
	"¬": expr.Not, "floor": expr.Floor, "ceil": expr.Ceil, "abs": expr.Abs, "sgn": expr.Sign, "trc": expr.Trunc,
}

var binaryOps = map[string]expr.Op{
	"∧": expr.And, "∨": expr.Or, "⇒": expr.Implies,
	"=": expr.Eq, "≠": expr.Ne, "<": expr.Lt, "≤": expr.Le, ">": expr.Gt, "≥": expr.Ge,
	"+": expr.Add, "-": expr.Sub, "*": expr.Mul, "/": expr.Div, "%": expr.Mod,
	"pow": expr.Pow, "log": expr.Log, "min": expr.Min, "max": expr.Max,
}

// value translates an expression.
func (s scope) value(n *node) *value {
	if n == nil || !s.spend(n, 1) {
		return placeholder()
	}
	switch n.kind {
	case 't', 'f':
		return scalar(expr.Boolean(s.pos(n), n.kind == 't'))
	case '0':
		return scalar(s.number(n))
	case '"':
		return s.identifier(n)
	case '{':
		s.depth++
		return s.operation(n)
	}
	s.fail(n, "JANI has an expression here, and this is %s", kindNames[n.kind])
	return placeholder()
}

// operand translates an expression that is no array.
func (s scope) operand(n *node) *expr.Expr { return s.scalarOf(n, s.value(n)) }

// typed translates an expression that must fit a type.
func (s scope) typed(n *node, t expr.Type) *expr.Expr { return s.convert(n, s.operand(n), t) }

// constant evaluates an expression that must fit a type.
func (s scope) constant(n *node, t expr.Type) *expr.Expr { return s.evaluate(s.at(once).typed(n, t)) }

func (r *reader) evaluate(e *expr.Expr) *expr.Expr {
	constant, err := expr.Evaluate(e)
	if err != nil {
		r.failWith(&failure{err: err})
		return placeholder().scalar
	}
	return constant
}

// wrapped translates an object such as a guard, whose member "exp" is the expression. If it is absent,
// a condition is true and a number is 1.
func (s scope) wrapped(n *node, t expr.Type) *expr.Expr {
	switch {
	case n != nil:
		s.object(n, "exp")
		return s.typed(s.need(n, "exp"), t)
	case t == expr.Bool:
		return expr.All()
	}
	return expr.Number(s.pos(n), rat.Int(1))
}

func (r *reader) number(n *node) *expr.Expr {
	x, err := r.limits.Numbers.Parse([]byte(n.text))
	if err != nil {
		r.fail(n, "%w", err)
	}
	return narrowest(r.pos(n), x)
}

// narrowest returns x as an integer if it is one of 64 bits, however it was written.
func narrowest(pos expr.Pos, x rat.Num) *expr.Expr {
	if exact := x.Rat(); exact.IsInt() && exact.Num().IsInt64() {
		return expr.Integer(pos, exact.Num().Int64())
	}
	return expr.Number(pos, x)
}

func (s scope) operation(n *node) *value {
	name := n.op()
	if op, ok := unaryOps[name]; ok {
		s.object(n, "op", "exp")
		return scalar(s.apply(n, op, s.operand(s.need(n, "exp"))))
	}
	if op, ok := binaryOps[name]; ok {
		return scalar(s.binary(n, op))
	}
	if s.states[name] != nil {
		s.object(n, "op")
		return scalar(s.states[name])
	}
	switch name {
	case "ite":
		return s.conditional(n)
	case "call":
		return s.call(n)
	case "aa":
		s.object(n, "op", "exp", "index")
		return s.element(n, s.value(s.need(n, "exp")), s.typed(s.need(n, "index"), expr.Int)).placed(s.pos(n))
	case "av":
		return s.arrayValue(n)
	case "ac":
		return s.arrayConstructor(n)
	}
	s.refuseOperation(n)
	return placeholder()
}

func (s scope) refuseOperation(n *node) {
	switch name := n.op(); {
	case n.get("constant") != nil:
		s.refuse(n, "the constant %s is irrational, so no exact model has it: write a fraction near it",
			phrase.Quote(n.get("constant").word()))
	case n.get("distribution") != nil:
		s.refuse(n, "sampling from a distribution is not supported: give the edge a destination for each value")
	case slices.Contains(pathOps, name):
		s.refuse(n, "it has a temporal operator inside another formula (LTL)")
	case slices.Contains(measureOps, name):
		s.refuse(n, "it has %s inside another formula, other than a comparison with a constant", name)
	case name == "∀" || name == "∃":
		s.refuse(n, "it has a quantifier over paths (CTL)")
	default:
		s.refuse(n, "the operator %s is not supported", phrase.Quote(s.name(s.need(n, "op"))))
	}
}

func (s scope) binary(n *node, op expr.Op) *expr.Expr {
	if op == expr.And || op == expr.Or || op == expr.Add {
		return s.chain(n, op)
	}
	s.object(n, "op", "left", "right")
	left, right := s.need(n, "left"), s.need(n, "right")
	switch op {
	case expr.Eq, expr.Ne:
		return s.equality(n, op, s.value(left), s.value(right))
	case expr.Mod: // the remainder of the Euclidean division
		return s.apply(n, op, s.typed(left, expr.Int), s.apply(right, expr.Abs, s.typed(right, expr.Int)))
	case expr.Pow:
		return s.apply(n, op, s.typed(left, expr.Real), s.operand(right))
	}
	first := s.operand(left)
	if s.decides(op, first) {
		return expr.Boolean(s.pos(n), true)
	}
	return s.apply(n, op, first, s.operand(right))
}

// chain translates (a op b) op c as one operation, since converters write thousands of terms so.
func (s scope) chain(n *node, op expr.Op) *expr.Expr {
	var terms []*node
	first := n
	for ; first.op() == n.op(); first = s.need(first, "left") {
		s.object(first, "op", "left", "right")
		terms = append(terms, s.need(first, "right"))
	}
	var args []*expr.Expr
	for _, term := range slices.Backward(append(terms, first)) {
		arg := s.operand(term)
		if s.decides(op, arg) {
			return arg
		}
		args = append(args, arg)
	}
	return s.apply(n, op, args...)
}

// decides reports whether to leave out the operands after one. That is done only in the body of a function,
// whose recursion it may end. Elsewhere all operands are read, for the sake of their mistakes.
func (s scope) decides(op expr.Op, operand *expr.Expr) bool {
	switch {
	case s.calls == 0:
		return false
	case op == expr.And || op == expr.Implies:
		return operand.IsFalse()
	case op == expr.If:
		return operand.Op == expr.Constant
	}
	return op == expr.Or && operand.IsTrue()
}

func (s scope) equality(n *node, op expr.Op, left, right *value) *expr.Expr {
	if left.scalar != nil && right.scalar != nil {
		return s.apply(n, op, left.scalar, right.scalar)
	}
	var equal []*expr.Expr
	s.pair(n, left, right, func(a, b *expr.Expr) { equal = append(equal, s.apply(n, expr.Eq, a, b)) })
	if op == expr.Ne {
		return s.apply(n, expr.Not, expr.All(equal...))
	}
	return expr.All(equal...)
}

func (s scope) conditional(n *node) *value {
	s.object(n, "op", "if", "then", "else")
	condition, then, otherwise := s.typed(s.need(n, "if"), expr.Bool), s.need(n, "then"), s.need(n, "else")
	switch {
	case !s.decides(expr.If, condition):
		return s.choose(n, expr.If, condition, []*value{s.value(then), s.value(otherwise)})
	case condition.IsTrue():
		return s.value(then)
	}
	return s.value(otherwise)
}

func (s scope) arrayValue(n *node) *value {
	s.object(n, "op", "elements")
	array := &value{}
	for _, element := range s.list(s.need(n, "elements")) {
		array.parts = append(array.parts, s.value(element))
	}
	return array
}

func (s scope) arrayConstructor(n *node) *value {
	s.object(n, "op", "var", "length", "exp")
	index, body := s.name(s.need(n, "var")), s.need(n, "exp")
	length := s.constant(s.need(n, "length"), expr.Int).Int64()
	if length < 0 {
		s.fail(n.get("length"), "the length of an array cannot be %d", length)
	}
	array := &value{}
	if s.failed() || !s.spend(n, int(min(length, 1<<30))) {
		return array
	}
	s.names = newNames(s.names)
	for i := int64(0); i < length && !s.failed(); i++ {
		s.names.symbols[index] = symbol{value: scalar(expr.Integer(s.pos(n), i))}
		array.parts = append(array.parts, s.value(body))
	}
	return array
}
