package jani

import (
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
)

// names are those of the model, of an automaton, of a function's parameters or of an array's index.
type names struct {
	outer     *names
	symbols   map[string]symbol
	functions map[string]*function
}

func newNames(outer *names) *names { return &names{outer: outer, symbols: map[string]symbol{}} }

// A symbol is what a name stands for. Just one of its fields is set.
type symbol struct {
	value    *value
	variable *variable
	failure  *failure // why a constant has no value, which matters only where it is used
}

func (ns *names) find(name string) (found symbol, ok bool) {
	for ; ns != nil && !ok; ns = ns.outer {
		found, ok = ns.symbols[name]
	}
	return found, ok
}

// A moment says when an expression is evaluated, and so which variables it may read.
type moment uint8

const (
	once     moment = iota // none
	onStored               // those that are not transient
	inState                // all, and a transient one has the value that the locations give it
	inMove                 // all, and a transient one has the value that the assignments so far have left
)

// A scope is where an expression stands.
type scope struct {
	*reader
	names  *names
	moment moment
	states map[string]*expr.Expr // in a property: "initial" and "deadlock"

	calls, depth int // how many calls, and how many expressions, are around it
}

func (s scope) at(m moment) scope {
	s.moment = m
	return s
}

// declare gives a name its meaning.
func (s scope) declare(n *node, name string, meaning symbol) {
	if _, taken := s.names.find(name); taken {
		s.failTwice(n, name)
	}
	s.names.symbols[name] = meaning
}

// identifier returns the value of a name.
func (s scope) identifier(n *node) *value {
	found, ok := s.names.find(n.text)
	v := found.variable
	switch {
	case !ok:
		s.fail(n, "%s is no constant, global variable or variable of this automaton: declare it before its use",
			phrase.Quote(n.text))
	case found.failure != nil:
		s.failWith(found.failure)
	case v == nil:
		return found.value.placed(s.pos(n))
	case s.moment == once:
		s.fail(n, "this must be a constant, and %s is a variable", phrase.Quote(n.text))
	case v.transient && s.moment == onStored:
		s.fail(n, "the transient variable %s cannot be read here: write out its value", phrase.Quote(n.text))
	case v.transient && s.moment == inState:
		return v.valueInState().placed(s.pos(n))
	default:
		return v.value.placed(s.pos(n))
	}
	return placeholder()
}
