package expr

import "slices"

// fold returns a simpler expression with the type of e, and its value wherever it has one.
// The arguments of e have been folded.
func fold(e *Expr) *Expr {
	first := e.Args[0]
	switch {
	case e.Op == And || e.Op == Or:
		return foldConnective(e)
	case e.Op == Implies && first.IsFalse():
		return Boolean(e.Pos, true)
	case e.Op == Implies && first.IsTrue():
		return e.Args[1]
	case e.Op == If && first.Op == Constant:
		return widened(e.Args[2-first.Int64()], e.Type)
	case e.Op == Select && first.Op == Constant:
		return foldSelect(e)
	case slices.ContainsFunc(e.Args, isOpen):
		return e
	}
	value, err := Evaluate(e)
	if err != nil {
		return e
	}
	return value
}

// isOpen reports whether e has no value yet: it reads a variable, or is an undefined constant.
func isOpen(e *Expr) bool { return e.Op != Constant && !e.isIrrationalConstant() }

// isIrrationalConstant reports whether e is like pow(2,0.5), which may still be compared or rounded.
func (e *Expr) isIrrationalConstant() bool { return e.mayBeIrrational && !e.hasVariable }

func foldConnective(e *Expr) *Expr {
	decisive := bit(e.Op == Or)
	var open []*Expr
	for _, arg := range e.Args {
		switch {
		case arg.Op != Constant:
			open = append(open, arg)
		case arg.Int64() == decisive:
			return arg
		}
	}
	switch len(open) {
	case 0:
		return Boolean(e.Pos, e.Op == And)
	case 1:
		return open[0]
	case len(e.Args):
		return e
	}
	return node(e.Pos, e.Op, Bool, open)
}

func foldSelect(e *Expr) *Expr {
	index, elements := e.Args[0].Int64(), e.Args[1:]
	if index < 0 || index >= int64(len(elements)) {
		return e
	}
	return widened(elements[index], e.Type)
}

// widened returns e with the type t, which it fits.
func widened(e *Expr, t Type) *Expr {
	if e.Type == t {
		return e
	}
	return fold(node(e.Pos, ToReal, Real, []*Expr{e}))
}

// Evaluate returns the constant that e equals, or the reason why there is none.
func Evaluate(e *Expr) (*Expr, error) {
	if e.Op == Constant {
		return e, nil
	}
	if e.hasVariable {
		return nil, e.Pos.Errorf("this must be a constant, and it depends on a variable")
	}
	m := NewMachine(0)
	var value *Expr
	switch e.Type {
	case Bool:
		value = Boolean(e.Pos, m.Bool(e)())
	case Int:
		value = Integer(e.Pos, m.Int(e)())
	case Real:
		value = constant(e.Pos, Real, m.Real(e)())
	}
	if err := m.Fault(); err != nil {
		return nil, err
	}
	return value, nil
}
