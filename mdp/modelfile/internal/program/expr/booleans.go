package expr

import "math"

func (m *Machine) compileBool(e *Expr) func() bool {
	switch e.Op {
	case Constant:
		value := e.IsTrue()
		return func() bool { return value }
	case Variable:
		x := &m.Ints[e.Slot]
		return func() bool { return *x != 0 }
	case Undefined:
		return func() bool {
			m.fail(e, "%s", e.reason)
			return false
		}
	case Not:
		a := m.Bool(e.Args[0])
		return func() bool { return !a() }
	case And, Or:
		return m.connective(e)
	case Implies:
		a, b := m.Bool(e.Args[0]), m.Bool(e.Args[1])
		return func() bool { return !a() || b() }
	case If, Select:
		return conditional(m, e, m.Bool)
	}
	return m.comparison(e)
}

// A test holds if a variable is from low to high. Most guards are conjunctions of these.
type test struct {
	x         *int64
	low, high int64
}

func (t test) holds() bool { return t.low <= *t.x && *t.x <= t.high }

// testOf returns the test that e is, if it compares a variable with an integer, or is a boolean or its negation.
func (m *Machine) testOf(e *Expr) (t test, ok bool) {
	switch {
	case e.Op == Variable:
		return test{&m.Ints[e.Slot], 1, 1}, true
	case e.Op == Not && e.Args[0].Op == Variable:
		return test{&m.Ints[e.Args[0].Slot], 0, 0}, true
	case len(e.Args) != 2 || hasRealArgument(e):
		return t, false
	case e.Args[0].Op != Variable || e.Args[1].Op != Constant:
		return t, false
	}
	x, k := &m.Ints[e.Args[0].Slot], e.Args[1].Int64()
	switch e.Op {
	case Eq:
		return test{x, k, k}, true
	case Le:
		return test{x, math.MinInt64, k}, true
	case Ge:
		return test{x, k, math.MaxInt64}, true
	case Lt:
		return test{x, math.MinInt64, k - 1}, k != math.MinInt64
	case Gt:
		return test{x, k + 1, math.MaxInt64}, k != math.MaxInt64
	}
	return t, false
}

// connective compiles And or Or. The tests that it begins with need no call.
func (m *Machine) connective(e *Expr) func() bool {
	terms := appendTerms(nil, e, e.Op, Bool)
	var tests []test
	for _, term := range terms {
		t, ok := m.testOf(term)
		if !ok {
			break
		}
		tests = append(tests, t)
	}
	others, decisive := each(terms[len(tests):], m.Bool), e.Op == Or
	return func() bool {
		for _, t := range tests {
			if t.holds() == decisive {
				return decisive
			}
		}
		for _, other := range others {
			if other() == decisive {
				return decisive
			}
		}
		return !decisive
	}
}

// Holds reports whether a comparison holds of two numbers whose difference has this sign.
func (op Op) Holds(sign int) bool {
	switch {
	case sign < 0:
		return op == Lt || op == Le || op == Ne
	case sign > 0:
		return op == Gt || op == Ge || op == Ne
	}
	return op == Eq || op == Le || op == Ge
}

func (m *Machine) comparison(e *Expr) func() bool {
	if t, ok := m.testOf(e); ok {
		return t.holds
	}
	below, equal, above := e.Op.Holds(-1), e.Op.Holds(0), e.Op.Holds(1)
	if hasRealArgument(e) {
		difference := node(e.Pos, Sub, Real, e.Args)
		sign, bySign := m.rounded(Sign, difference), [...]bool{below, equal, above}
		return func() bool { return bySign[sign()+1] }
	}
	a, b := m.Int(e.Args[0]), m.Int(e.Args[1])
	return func() bool {
		switch x, y := a(), b(); {
		case x < y:
			return below
		case x > y:
			return above
		}
		return equal
	}
}
