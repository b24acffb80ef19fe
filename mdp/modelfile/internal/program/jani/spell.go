package jani

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// binding tells how tightly each infix operator of the PRISM language binds.
var binding = map[expr.Op]int{
	expr.Implies: 2, expr.Or: 3, expr.And: 4, expr.Not: 5, expr.Eq: 6, expr.Ne: 6,
	expr.Lt: 7, expr.Le: 7, expr.Gt: 7, expr.Ge: 7, expr.Add: 8, expr.Sub: 8, expr.Mul: 9, expr.Div: 9,
}

// A speller writes a property for people to read, as near to the PRISM language as it can be.
// It takes any JSON, since a property that has a fault is shown too.
type speller struct {
	strings.Builder
	kind network.Kind
}

func (r *reader) spell(n *node) string {
	w := &speller{kind: r.net.Kind}
	w.expression(n, 0)
	return strings.Join(strings.Fields(w.String()), " ")
}

// write writes strings as they are, and nodes as expressions.
func (w *speller) write(parts ...any) {
	for _, part := range parts {
		switch part := part.(type) {
		case string:
			w.WriteString(part)
		case *node:
			w.expression(part, 0)
		}
	}
}

// expression puts n in brackets if it binds less tightly than least.
func (w *speller) expression(n *node, least int) {
	op := cmp.Or(binaryOps[n.op()], unaryOps[n.op()])
	level := binding[op]
	isLoose := level > 0 || n.op() == "ite" || slices.Contains(pathOps, n.op())
	if isLoose && level < least {
		w.write("(", n, ")")
		return
	}
	_, isRelation := relations[op]
	switch left, right := n.get("left"), n.get("right"); {
	case isRelation && isMeasure(left) && left.op() != "filter":
		w.measure(left, op.String(), right)
	case op == expr.Not:
		w.write("!")
		w.expression(n.get("exp"), binding[expr.Add])
	case level > 0:
		w.expression(left, max(level, binding[expr.Or]))
		w.write(spaced(op))
		w.expression(right, level+1)
	case binaryOps[n.op()] != 0:
		w.write(op.String(), "(", left, ", ", right, ")")
	default:
		w.other(n)
	}
}

func spaced(op expr.Op) string {
	if binding[op] < binding[expr.Not] {
		return " " + op.String() + " "
	}
	return op.String()
}

func (w *speller) other(n *node) {
	switch op := n.op(); {
	case n == nil:
	case n.is('"') || n.is('0'):
		w.write(n.text)
	case n.is('t') || n.is('f'):
		w.write(kindNames[n.kind])
	case op == "initial":
		w.write(`"init"`)
	case op == "deadlock":
		w.write(`"deadlock"`)
	case op == "ite":
		w.expression(n.get("if"), 1)
		w.write(" ? ", n.get("then"), " : ", n.get("else"))
	case op == "aa":
		w.write(n.get("exp"), "[", n.get("index"), "]")
	case op == "call":
		w.write(n.get("function"), "(", n.get("args"), ")")
	case op == "filter":
		w.filter(n)
	case isMeasure(n):
		w.measure(n, "=?", nil)
	case slices.Contains(pathOps, op):
		w.path(n)
	case op != "":
		w.write(op, "(")
		w.items(n)
		w.write(")")
	default:
		w.items(n)
	}
}

func (w *speller) items(n *node) {
	separator := ""
	for _, item := range n.items {
		if item.key != "op" && item.key != "comment" {
			w.write(separator, item)
			separator = ", "
		}
	}
}

func (w *speller) filter(n *node) {
	fun := n.get("fun").word()
	if fun == "values" && n.get("states").op() == "initial" {
		w.write(n.get("values"))
		return
	}
	w.write("filter(", cmp.Or(filterOps[fun], fun), ", ", n.get("values"), ", ", n.get("states"), ")")
}

func (w *speller) measure(n *node, relation string, bound *node) {
	letter, direction, exp := n.op()[:1], n.op()[1:], n.get("exp")
	if w.kind != network.MDP {
		direction = ""
	}
	if letter != "E" && n.get("accumulate") == nil {
		w.write(letter, direction, relation, bound, " [", exp, "]")
		return
	}
	w.write("R")
	w.reward(exp)
	w.write(direction, relation, bound, " [")
	switch instant := cmp.Or(n.get("step-instant"), n.get("time-instant")); {
	case letter == "S":
		w.write("S")
	case n.get("reach") != nil:
		w.write("F ", n.get("reach"))
	case instant == nil:
		w.write("C")
	case n.get("accumulate") == nil || len(n.get("accumulate").items) == 0:
		w.write("I=", instant)
	default:
		w.write("C<=", instant)
	}
	w.write("]")
}

func (w *speller) reward(n *node) {
	if n.is('"') {
		w.write("{", strconv.Quote(n.text), "}")
		return
	}
	w.write("{(", n, ")}") // R{1} would be the first reward structure
}

func (w *speller) path(n *node) {
	switch left := n.get("left"); {
	case left == nil:
		w.write(n.op())
	case left.is('t') && n.op() == "U":
		w.write("F")
	default:
		w.expression(left, 1)
		w.write(" ", n.op())
	}
	w.bounds(n.get("step-bounds"))
	w.bounds(n.get("time-bounds"))
	if rewards := n.get("reward-bounds"); rewards != nil {
		for _, bound := range rewards.items {
			w.write("^{rew")
			w.reward(bound.get("exp"))
			w.bounds(bound.get("bounds"))
			w.write("}")
		}
	}
	w.write(" ")
	w.expression(cmp.Or(n.get("right"), n.get("exp")), 1)
}

func (w *speller) bounds(n *node) {
	for _, side := range []struct{ key, sign string }{{"lower", ">"}, {"upper", "<"}} {
		if n.get(side.key) == nil {
			continue
		}
		w.write(side.sign)
		if !n.get(side.key + "-exclusive").is('t') {
			w.write("=")
		}
		w.expression(n.get(side.key), binding[expr.Mul]+1)
	}
}
