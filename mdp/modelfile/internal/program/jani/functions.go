package jani

import (
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
)

// These bound a recursion and its stack. It is written out, and so must end by its constants alone.
const (
	deepestCall       = 500
	deepestExpression = 50_000
)

// A function is written out at each call.
type function struct {
	definition *node
	names      *names // where it is defined
	results    memo
}

// A memo is a tree of the calls so far, by their moment and then by each argument. Calls that are alike
// share their expression, which is then compiled only once.
type memo struct {
	result *value
	next   map[any]*memo
}

func (m *memo) after(key any) *memo {
	if m.next == nil {
		m.next = map[any]*memo{}
	}
	if m.next[key] == nil {
		m.next[key] = &memo{}
	}
	return m.next[key]
}

// identity returns a key that only equal values share.
func (v *value) identity() any {
	switch e := v.scalar; {
	case e == nil:
		return v
	case e.Op == expr.Variable:
		return e.Slot
	case e.Op == expr.Constant:
		return e.Type.String() + e.Value.String()
	}
	return v.scalar
}

func (s scope) declareFunctions(list *node) {
	definitions := s.list(list)
	s.names.functions = map[string]*function{}
	for name, i := range s.byName(definitions) {
		s.names.functions[name] = &function{definition: definitions[i], names: s.names}
	}
	for _, n := range definitions {
		s.object(n, "name", "type", "parameters", "body")
		s.byName(s.list(n.get("parameters")))
	}
}

func (s scope) function(n *node) *function {
	name := s.name(n)
	for ns := s.names; ns != nil; ns = ns.outer {
		if f := ns.functions[name]; f != nil {
			return f
		}
	}
	s.fail(n, "there is no function %s: declare it", phrase.Quote(name))
	return nil
}

func (s scope) call(n *node) *value {
	s.object(n, "op", "function", "args")
	f := s.function(s.need(n, "function"))
	if f == nil {
		return placeholder()
	}
	known := f.results.after(s.moment)
	var args []*value
	for _, arg := range s.list(n.get("args")) {
		v := s.value(arg)
		args = append(args, v)
		known = known.after(v.identity())
	}
	if known.result == nil {
		result := s.writeOut(n, f, args)
		if s.failed() {
			return placeholder()
		}
		known.result = result
	}
	return known.result.placed(s.pos(n))
}

// writeOut returns the body of a function, with the arguments of a call for its parameters.
func (s scope) writeOut(call *node, f *function, args []*value) *value {
	name, parameters := phrase.Quote(f.definition.get("name").word()), s.list(f.definition.get("parameters"))
	if len(args) != len(parameters) {
		s.fail(call, "%s takes %s, not %d", name, phrase.Count(len(parameters), "argument"), len(args))
		return placeholder()
	}
	if s.calls >= deepestCall || s.depth > deepestExpression {
		s.refuse(call, "the recursion of %s goes too deep: one that depends on the state is not supported", name)
		return placeholder()
	}
	body := scope{reader: s.reader, names: newNames(f.names), moment: s.moment, calls: s.calls + 1, depth: s.depth}
	for i, parameter := range parameters {
		s.object(parameter, "name", "type")
		arg := s.conform(call.get("args").items[i], args[i], body.dataType(s.need(parameter, "type")))
		body.names.symbols[parameter.get("name").word()] = symbol{value: arg}
	}
	t, n := body.dataType(s.need(f.definition, "type")), s.need(f.definition, "body")
	return s.conform(n, body.value(n), t)
}
