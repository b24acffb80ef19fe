package explore

import (
	"cmp"
	"math"
	"slices"

	"dmdpcert/mdp/modelfile/internal/program/expr"
)

// PRISM and Storm evaluate guards and updates in floats. Where one has a real part, a worker does that
// too, only to give a notice if the results differ.

func hasRealPart(e *expr.Expr) bool {
	return e.Type == expr.Real || slices.ContainsFunc(e.Args, hasRealPart)
}

// watchedBool and watchedInt compile a guard, and a value or an index of an assignment.
func (w *worker) watchedBool(e *expr.Expr) func() bool {
	if !hasRealPart(e) {
		return w.machine.Bool(e)
	}
	value := w.watchedInt(e)
	return func() bool { return value() != 0 }
}

func (w *worker) watchedInt(e *expr.Expr) func() int64 {
	exact := w.machine.Int(e)
	if !hasRealPart(e) {
		return exact
	}
	return func() int64 {
		x := exact()
		if !w.metFloats && inFloats(e, w.machine) != float64(x) {
			w.metFloats = true
			w.out.remarks[unlikeFloats].note(w.number, e.Pos)
		}
		return x
	}
}

// inFloats evaluates e in doubles, with booleans as 0 and 1.
func inFloats(e *expr.Expr, m *expr.Machine) float64 {
	switch {
	case e.Op == expr.Constant:
		return e.Value.Float64()
	case e.Op == expr.Variable && e.Type == expr.Real:
		return m.Reals[e.Slot].Float64()
	case e.Op == expr.Variable:
		return float64(m.Ints[e.Slot])
	case e.Op == expr.Undefined:
		return 0
	}
	x := inFloats(e.Args[0], m)
	switch {
	case e.Op == expr.If:
		return inFloats(e.Args[2-int(x)], m)
	case e.Op == expr.Select && x >= 0 && x < float64(len(e.Args)-1):
		return inFloats(e.Args[1+int(x)], m)
	case e.Op == expr.Select:
		return 0
	case len(e.Args) == 1:
		return unaryInFloats(e.Op, x)
	}
	for _, arg := range e.Args[1:] {
		x = binaryInFloats(e.Op, x, inFloats(arg, m))
	}
	return x
}

func unaryInFloats(op expr.Op, x float64) float64 {
	switch op {
	case expr.Not:
		return 1 - x
	case expr.Neg:
		return -x
	case expr.Abs:
		return math.Abs(x)
	case expr.Sign:
		return float64(cmp.Compare(x, 0))
	case expr.Floor:
		return math.Floor(x)
	case expr.Ceil:
		return math.Ceil(x)
	case expr.Round:
		return math.Floor(x + 0.5)
	case expr.Trunc:
		return math.Trunc(x)
	}
	return x
}

func binaryInFloats(op expr.Op, x, y float64) float64 {
	switch op {
	case expr.And, expr.Min:
		return min(x, y)
	case expr.Or, expr.Max:
		return max(x, y)
	case expr.Implies:
		return max(1-x, y)
	case expr.Add:
		return x + y
	case expr.Sub:
		return x - y
	case expr.Mul:
		return x * y
	case expr.Div:
		return x / y
	case expr.Mod:
		return math.Mod(math.Mod(x, y)+y, y)
	case expr.Pow:
		return math.Pow(x, y)
	case expr.Log:
		return math.Log(x) / math.Log(y)
	}
	if op.Holds(cmp.Compare(x, y)) {
		return 1
	}
	return 0
}
