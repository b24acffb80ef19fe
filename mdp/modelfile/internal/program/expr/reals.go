package expr

import (
	"math/big"

	"dmdpcert/rat"
)

// maxBits bounds the length of a fraction, which a few squarings could otherwise make endless.
const maxBits = 1 << 18

const (
	byZero  = "a division by 0: guard against it, as in (n=0 ? 0 : x/n)"
	tooLong = "%w: a number here has more than %d bits: round it"
)

var half = rat.New(1, 2)

func (m *Machine) compileReal(e *Expr) func() rat.Num {
	switch {
	case e.Op == Constant:
		return func() rat.Num { return e.Value }
	case e.Type != Real:
		n := m.Int(e)
		return func() rat.Num { return rat.Int(n()) }
	case e.Op == Variable:
		x := &m.Reals[e.Slot]
		return func() rat.Num { return x.Reduce() }
	case e.Op == If || e.Op == Select:
		return conditional(m, e, m.Real)
	}
	first := m.Real(e.Args[0])
	switch e.Op {
	case ToReal:
		return first
	case Neg:
		return func() rat.Num { return first().Neg() }
	case Abs:
		return func() rat.Num { return first().Abs() }
	}
	rest := each(e.Args[1:], m.Real)
	return func() rat.Num {
		x := first()
		for _, next := range rest {
			x = m.shortened(e, m.operate(e, x, next()))
		}
		return x
	}
}

// shortened returns x in lowest terms, or 0 after a fault, so that no more work goes into it.
func (m *Machine) shortened(e *Expr, x rat.Num) rat.Num {
	if x.BitLen() > maxBits {
		m.fail(e, tooLong, rat.ErrLimit, maxBits)
	}
	if m.fault != nil {
		return rat.Num{}
	}
	return x.Reduce()
}

// operate applies the operator of e to two fractions.
func (m *Machine) operate(e *Expr, x, y rat.Num) rat.Num {
	switch e.Op {
	case Add:
		return x.Add(y)
	case Sub:
		return x.Sub(y)
	case Mul:
		return x.Mul(y)
	case Div:
		if y.Sign() == 0 {
			m.fail(e, byZero)
			return y
		}
		return x.Quo(y)
	case Min:
		return least(x, y)
	case Max:
		return greatest(x, y)
	}
	result := m.transcend(e, x, y, firstBits)
	if !result.isPoint() {
		m.fail(e, "%s(%s,%s) is irrational, so there is no exact model: write a decimal near it, such as %s",
			e.Op, x.Brief(), y.Brief(), result.low.Decimal(12, rat.Nearest))
	}
	return result.low
}

func least(x, y rat.Num) rat.Num {
	if y.Cmp(x) < 0 {
		return y
	}
	return x
}

func greatest(x, y rat.Num) rat.Num { return least(x.Neg(), y.Neg()).Neg() }

// rounded compiles Sign, Floor, Ceil, Round or Trunc of a real number.
func (m *Machine) rounded(op Op, e *Expr) func() int64 {
	if !e.mayBeIrrational {
		x := m.Real(e)
		return func() int64 { return m.round(op, e, x()) }
	}
	// Each of these operators is monotone, so the ends of an interval decide for all of it.
	enclose := m.interval(e)
	return func() int64 {
		for bits := firstBits; bits <= lastBits; bits *= 4 {
			x := enclose(bits)
			low := m.round(op, e, x.low)
			if low == m.round(op, e, x.high) || m.fault != nil {
				return low
			}
		}
		m.fail(e, "this has an irrational part, and %d bits of it do not decide the result: write it with fractions",
			lastBits)
		return 0
	}
}

func (m *Machine) round(op Op, e *Expr, x rat.Num) int64 {
	switch {
	case op == Sign:
		return int64(x.Sign())
	case op == Round:
		x = floor(x.Add(half))
	case op == Ceil, op == Trunc && x.Sign() < 0:
		x = floor(x.Neg()).Neg()
	default:
		x = floor(x)
	}
	n, fits := wholeWord(x)
	return m.checked(e, n, fits)
}

func floor(x rat.Num) rat.Num {
	n, d := x.Ints()
	return rat.FromInts(new(big.Int).Div(n, d), big.NewInt(1))
}
