package expr

import (
	"cmp"
	"math"
)

const overflow = "an integer here does not fit in 64 bits: make it a real number, as in 2.0"

func (m *Machine) compileInt(e *Expr) func() int64 {
	switch {
	case e.Op == Constant:
		value := e.Int64()
		return func() int64 { return value }
	case e.Op == Variable:
		x := &m.Ints[e.Slot]
		return func() int64 { return *x }
	case e.Type == Bool:
		b := m.Bool(e)
		return func() int64 { return bit(b()) }
	case e.Op == If || e.Op == Select:
		return conditional(m, e, m.Int)
	case hasRealArgument(e):
		return m.rounded(e.Op, e.Args[0])
	case len(e.Args) == 1:
		return m.unaryInt(e)
	}
	operate, first, rest := m.intOperator(e), m.Int(e.Args[0]), each(e.Args[1:], m.Int)
	return func() int64 {
		x := first()
		for _, next := range rest {
			x = operate(x, next())
		}
		return x
	}
}

func (m *Machine) unaryInt(e *Expr) func() int64 {
	a := m.Int(e.Args[0])
	switch e.Op {
	case Sign:
		return func() int64 { return int64(cmp.Compare(a(), 0)) }
	case Neg:
		return func() int64 { return m.multiply(e, a(), -1) }
	case Abs:
		return func() int64 {
			x := a()
			return m.multiply(e, x, int64(cmp.Compare(x, 0)))
		}
	}
	return a // an integer rounds to itself
}

func (m *Machine) intOperator(e *Expr) func(x, y int64) int64 {
	switch e.Op {
	case Add:
		return func(x, y int64) int64 { return m.checked(e, x+y, (x+y > x) == (y > 0)) }
	case Sub:
		return func(x, y int64) int64 { return m.checked(e, x-y, (x-y < x) == (y > 0)) }
	case Mul:
		return func(x, y int64) int64 { return m.multiply(e, x, y) }
	case Mod:
		return func(x, y int64) int64 { return m.modulo(e, x, y) }
	case Pow:
		return func(x, y int64) int64 { return m.intPower(e, x, y) }
	case Min:
		return func(x, y int64) int64 { return min(x, y) }
	}
	return func(x, y int64) int64 { return max(x, y) }
}

func (m *Machine) checked(e *Expr, result int64, fits bool) int64 {
	if !fits {
		m.fail(e, overflow)
	}
	return result
}

func (m *Machine) multiply(e *Expr, x, y int64) int64 {
	switch {
	case x == int64(int32(x)) && y == int64(int32(y)), y == 0:
		return x * y
	case y == -1:
		return m.checked(e, -x, x != math.MinInt64)
	}
	return m.checked(e, x*y, x*y/y == x)
}

func (m *Machine) modulo(e *Expr, x, y int64) int64 {
	if y <= 0 {
		m.fail(e, "mod(%d,%d) is undefined: its second argument must be above 0", x, y)
		return 0
	}
	remainder := x % y
	if remainder < 0 {
		return remainder + y
	}
	return remainder
}

func (m *Machine) intPower(e *Expr, base, exponent int64) int64 {
	if exponent < 0 {
		m.fail(e, "pow(%d,%d) is no integer: write the base as a real number, such as %[1]d.0", base, exponent)
		return 0
	}
	power := int64(1)
	for ; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			power = m.multiply(e, power, base)
		}
		if exponent > 1 {
			base = m.multiply(e, base, base)
		}
	}
	return power
}
