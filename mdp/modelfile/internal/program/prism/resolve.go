package prism

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/rat"
)

var errTooDeep = fmt.Errorf("%w: this is nested more than %d deep; write it with fewer levels", rat.ErrLimit, maxDepth)

// functions has the number of arguments of each, or 0 for any.
var functions = map[string]struct {
	op    expr.Op
	arity int
}{
	"min": {expr.Min, 0}, "max": {expr.Max, 0},
	"floor": {expr.Floor, 1}, "ceil": {expr.Ceil, 1}, "round": {expr.Round, 1},
	"pow": {expr.Pow, 2}, "mod": {expr.Mod, 2}, "log": {expr.Log, 2},
}

// A renaming replaces names, all at once, in the copy of a module. A nil renaming replaces none.
type renaming struct {
	to       map[string]name
	formulas map[*symbol]*expr.Expr // as they read in the copy
}

func (r *renaming) of(n name) name {
	if r == nil {
		return n
	}
	if to, ok := r.to[n.text]; ok {
		return to
	}
	return n
}

// typed resolves an expression that must have a type, since it is what, such as "a guard".
func (s *Scope) typed(n *node, r *renaming, typ expr.Type, what string) (*expr.Expr, error) {
	e, err := s.resolve(n, r)
	if err != nil {
		return nil, err
	}
	if e.Type.Fits(typ) {
		return e, nil
	}
	return nil, n.start().Errorf("%s must be %v, and this is %v: %s", what, typ, e.Type, conversion(e.Type, typ))
}

// conversion says how to make a value of one type from one of another.
func conversion(from, to expr.Type) string {
	switch {
	case to == expr.Bool:
		return "compare it with something, as in x>0"
	case from == expr.Bool:
		return "choose a number with it, as in (b ? 1 : 0)"
	}
	return "round it with floor, ceil or round (a quotient is always real, though Storm truncates it)"
}

// start returns the place where the text of n begins, but for parentheses.
func (n *node) start() expr.Pos {
	for n.kind == operatorNode && len(n.args) > 1 {
		n = n.args[0]
	}
	return n.pos
}

// resolve returns the expression for which n stands.
func (s *Scope) resolve(n *node, r *renaming) (*expr.Expr, error) {
	s.depth++
	defer func() { s.depth-- }()
	if s.depth > maxDepth {
		return nil, n.pos.Errorf("%w", errTooDeep)
	}
	switch n.kind {
	case literalNode:
		return n.value, nil
	case nameNode:
		return s.resolveName(n.name, r)
	case labelNode:
		return s.lookUpLabel(n.name)
	case operatorNode:
		return s.resolveOperator(n, r)
	case callNode:
		return s.resolveCall(n, r)
	case temporalNode:
		return nil, unsupported("it combines temporal operators (LTL)")
	case unsupportedNode:
		return nil, unsupported(n.text)
	}
	return nil, unsupported("it nests a P, R, S, T or filter in another operator or in a calculation")
}

// resolveName expands a formula before it renames, so that the renaming reaches the names in the formula.
func (s *Scope) resolveName(n name, r *renaming) (*expr.Expr, error) {
	sym := s.names[n.text]
	isFormula := sym != nil && sym.kind == formulaSymbol
	if r == nil || !isFormula {
		return s.lookUp(r.of(n))
	}
	e, isSeen := r.formulas[sym]
	if isSeen && e == nil {
		return nil, circular(sym, n.pos)
	}
	if isSeen {
		return e, nil
	}
	r.formulas[sym] = nil
	e, err := s.resolve(sym.body, r)
	r.formulas[sym] = e
	return e, err
}

func (s *Scope) resolveAll(nodes []*node, r *renaming) ([]*expr.Expr, error) {
	es := make([]*expr.Expr, len(nodes))
	for i, n := range nodes {
		e, err := s.resolve(n, r)
		if err != nil {
			return nil, err
		}
		es[i] = e
	}
	return es, nil
}

func (s *Scope) resolveOperator(n *node, r *renaming) (*expr.Expr, error) {
	args, err := s.resolveAll(n.args, r)
	if err != nil {
		return nil, err
	}
	if n.text == "<=>" && args[0].Type != expr.Bool {
		return nil, n.pos.Errorf("<=> needs booleans, and has %v: compare numbers with =", args[0].Type)
	}
	return expr.Apply(n.pos, n.op, args...)
}

func (s *Scope) resolveCall(n *node, r *renaming) (*expr.Expr, error) {
	called := r.of(n.name).text
	function, ok := functions[called]
	if !ok {
		return nil, n.pos.Errorf("there is no function %s: the functions are %s",
			phrase.Quote(called), strings.Join(slices.Sorted(maps.Keys(functions)), ", "))
	}
	if function.arity != 0 && function.arity != len(n.args) {
		return nil, n.pos.Errorf("%s has %s here: give it %d", called, phrase.Count(len(n.args), "argument"), function.arity)
	}
	args, err := s.resolveAll(n.args, r)
	if err != nil {
		return nil, err
	}
	if function.arity == 0 && len(args) == 1 {
		args = append(args, args[0]) // min(x) is min(x,x)
	}
	return expr.Apply(n.pos, function.op, args...)
}
