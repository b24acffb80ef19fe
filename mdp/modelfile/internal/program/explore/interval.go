package explore

import (
	"math"
	"math/bits"

	"dmdpcert/mdp/modelfile/internal/program/expr"
)

// An interval holds the integers from low to high. A boolean is 0 or 1.
type interval struct{ low, high int64 }

var (
	never    = point(0)
	always   = point(1)
	perhaps  = interval{0, 1}
	anything = interval{math.MinInt64, math.MaxInt64}
)

func point(x int64) interval { return interval{x, x} }

func (x interval) isPoint() bool { return x.low == x.high }

// halves splits an interval that is not a point.
func (x interval) halves() [2]interval {
	middle := x.low + int64(uint64(x.high-x.low)/2)
	return [2]interval{{x.low, middle}, {middle + 1, x.high}}
}

// size returns a number of bits that all elements need at most, besides the sign.
func (x interval) size() int { return bits.Len64(uint64(x.low^x.low>>63) | uint64(x.high^x.high>>63)) }

func (x interval) not() interval { return interval{1 - x.high, 1 - x.low} }

// A box is a range for each variable.
type box struct {
	ranges  []interval // by slot
	machine *expr.Machine
	reads   map[*expr.Expr][]int
}

// bound returns an interval that holds e, a boolean or an integer, in each state of the box where it is defined.
func (b *box) bound(e *expr.Expr) interval {
	switch {
	case e.Op == expr.Constant:
		return point(e.Int64())
	case e.Op == expr.Variable:
		return b.ranges[e.Slot]
	case e.Op == expr.Not:
		return b.bound(e.Args[0]).not()
	case e.Op == expr.Neg:
		return difference(point(0), b.bound(e.Args[0]))
	case e.Op == expr.If:
		return b.boundCases(e)
	case boundsOf[e.Op] == nil || hasRealArgument(e):
		return b.evaluate(e)
	}
	x := b.bound(e.Args[0])
	for _, arg := range e.Args[1:] {
		x = boundsOf[e.Op](x, b.bound(arg))
	}
	return x
}

func hasRealArgument(e *expr.Expr) bool {
	return e.Args[0].Type == expr.Real || e.Args[len(e.Args)-1].Type == expr.Real
}

func (b *box) boundCases(e *expr.Expr) interval {
	condition := b.bound(e.Args[0])
	if condition.isPoint() {
		return b.bound(e.Args[2-condition.low])
	}
	x, y := b.bound(e.Args[1]), b.bound(e.Args[2])
	return interval{min(x.low, y.low), max(x.high, y.high)}
}

// evaluate bounds an expression only if all that it reads has one value.
func (b *box) evaluate(e *expr.Expr) interval {
	unknown := anything
	if e.Type == expr.Bool {
		unknown = perhaps
	}
	if b.reads[e] == nil {
		b.reads[e] = expr.Reads(e)
	}
	for _, slot := range b.reads[e] {
		if !b.ranges[slot].isPoint() {
			return unknown
		}
		b.machine.Ints[slot] = b.ranges[slot].low
	}
	x := b.machine.Int(e)()
	if b.machine.Fault() != nil {
		return unknown
	}
	return point(x)
}

// boundsOf has the operators on two intervals.
var boundsOf = [math.MaxUint8]func(x, y interval) interval{
	expr.And:     least,
	expr.Min:     least,
	expr.Or:      greatest,
	expr.Max:     greatest,
	expr.Implies: func(x, y interval) interval { return greatest(x.not(), y) },
	expr.Eq:      equal,
	expr.Ne:      func(x, y interval) interval { return equal(x, y).not() },
	expr.Lt:      below,
	expr.Le:      func(x, y interval) interval { return below(y, x).not() },
	expr.Gt:      func(x, y interval) interval { return below(y, x) },
	expr.Ge:      func(x, y interval) interval { return below(x, y).not() },
	expr.Add:     total,
	expr.Sub:     difference,
	expr.Mul:     multiple,
}

func least(x, y interval) interval { return interval{min(x.low, y.low), min(x.high, y.high)} }

func greatest(x, y interval) interval { return interval{max(x.low, y.low), max(x.high, y.high)} }

func below(x, y interval) interval {
	switch {
	case x.high < y.low:
		return always
	case x.low >= y.high:
		return never
	}
	return perhaps
}

func equal(x, y interval) interval { return least(below(x, y).not(), below(y, x).not()) }

func total(x, y interval) interval { return interval{plus(x.low, y.low), plus(x.high, y.high)} }

func difference(x, y interval) interval { return interval{minus(x.low, y.high), minus(x.high, y.low)} }

// plus returns the int64 that is nearest to x + y. An expression is undefined where it overflows.
func plus(x, y int64) int64 {
	switch {
	case y > 0 && x > math.MaxInt64-y:
		return math.MaxInt64
	case y < 0 && x < math.MinInt64-y:
		return math.MinInt64
	}
	return x + y
}

// minus is the like of plus. It uses x - y = ^(^x + y), where ^ keeps all in range.
func minus(x, y int64) int64 { return ^plus(^x, y) }

// multiple gives up where it might overflow.
func multiple(x, y interval) interval {
	if x.size()+y.size() > 61 {
		return anything
	}
	a, b, c, d := x.low*y.low, x.low*y.high, x.high*y.low, x.high*y.high
	return interval{min(a, b, c, d), max(a, b, c, d)}
}
