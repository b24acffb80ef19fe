package expr

import "dmdpcert/rat"

// An irrational number has no place in a model, but floor(log(10,2)) and pow(x,0.5) >= 1 have exact values.
// They are decided from intervals, whose roots and logarithms have from firstBits to lastBits.
const (
	firstBits = 64
	lastBits  = 1024
)

// An interval holds a real number. It is a point if that is known to be a fraction.
type interval struct{ low, high rat.Num }

func point(x rat.Num) interval { return interval{x, x} }

func (x interval) isPoint() bool { return x.low.Cmp(x.high) == 0 }

func (x interval) holds(y rat.Num) bool { return x.low.Cmp(y) <= 0 && y.Cmp(x.high) <= 0 }

func (x interval) with(y interval) interval {
	return interval{least(x.low, y.low), greatest(x.high, y.high)}
}

// interval compiles a number into a function that encloses it.
func (m *Machine) interval(e *Expr) func(bits int) interval {
	if m.intervals == nil {
		m.intervals = map[*Expr]func(int) interval{}
	}
	if m.intervals[e] == nil {
		m.intervals[e] = m.compileInterval(e)
	}
	return m.intervals[e]
}

func (m *Machine) compileInterval(e *Expr) func(bits int) interval {
	switch {
	case !e.mayBeIrrational:
		x := m.Real(e)
		return func(int) interval { return point(x()) }
	case e.Op == If || e.Op == Select:
		branch, cases := m.branch(e), each(e.Args[1:], m.interval)
		return func(bits int) interval { return cases[branch()](bits) }
	}
	first, rest := m.interval(e.Args[0]), each(e.Args[1:], m.interval)
	return func(bits int) interval {
		x := first(bits)
		if len(rest) == 0 {
			return unaryInterval(e.Op, x)
		}
		for _, next := range rest {
			x = m.combine(e, x, next(bits), bits)
		}
		return x
	}
}

func unaryInterval(op Op, x interval) interval {
	switch {
	case op == ToReal:
		return x
	case op == Neg:
		return interval{x.high.Neg(), x.low.Neg()}
	case x.holds(rat.Num{}):
		return interval{high: greatest(x.low.Neg(), x.high)}
	}
	return point(x.low.Abs()).with(point(x.high.Abs()))
}

// combine applies the operator of e. Away from its poles that is monotone in each argument, so the corners bound it.
func (m *Machine) combine(e *Expr, x, y interval, bits int) interval {
	if !(x.isPoint() && y.isPoint()) && isNearPole(e.Op, x, y) {
		m.fail(e, "%q of an irrational number cannot be decided here: write it with fractions", e.Op)
	}
	var corners []interval
	for _, a := range x.ends() {
		for _, b := range y.ends() {
			if e.Op == Pow || e.Op == Log {
				corners = append(corners, m.transcend(e, a, b, bits))
			} else {
				corners = append(corners, point(m.operate(e, a, b)))
			}
		}
	}
	hull := corners[0]
	for _, corner := range corners[1:] {
		hull = hull.with(corner)
	}
	return interval{m.shortened(e, hull.low), m.shortened(e, hull.high)}
}

func (x interval) ends() []rat.Num {
	if x.isPoint() {
		return []rat.Num{x.low}
	}
	return []rat.Num{x.low, x.high}
}

// isNearPole reports whether op may be undefined, or turn back, within x and y.
func isNearPole(op Op, x, y interval) bool {
	switch op {
	case Div:
		return y.holds(rat.Num{})
	case Pow:
		return x.holds(rat.Num{}) || !y.isPoint()
	case Log:
		return y.holds(rat.Int(1))
	}
	return false
}
