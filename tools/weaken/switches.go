package main

// switches is added to the package under test, with its name and the number of its variants.
// The rewritten sources call it. WEAKEN is the id of the variant that is on. Without one,
// each variant that would have made a difference is written to the standard error.
const switches = `package %s

import (
	"cmp"
	"os"
	"strconv"
	"sync/atomic"

	"dmdpcert/rat"
)

var (
	weakVariant, _ = strconv.Atoi(os.Getenv("WEAKEN"))
	weakMet        [%d]atomic.Bool
	weakSteps      atomic.Int64
)

// weakOn reports whether a variant is on, and makes a difference here.
func weakOn(id int, differs bool) bool {
	if weakSteps.Add(1) > 1<<27 { // unlike a time limit, this is the same on any machine
		panic("weaken: the test does not end")
	}
	if !differs || id < 0 {
		return false
	}
	if weakVariant < 0 && !weakMet[id].Load() {
		weakMet[id].Store(true)
		os.Stderr.WriteString("\nweaken meets " + strconv.Itoa(id) + "\n")
	}
	return id == weakVariant
}

// weakCondition is x, or the forced value.
func weakCondition(id int, forced, x bool) bool { return x != weakOn(id, x != forced) }

// weakOrder is x op y, or with the boundary moved.
func weakOrder[T cmp.Ordered](id int, op string, x, y T) bool {
	moved := weakOn(id, x == y)
	if x == y {
		return (op == "<=" || op == ">=") != moved
	}
	return (x < y) == (op == "<" || op == "<=")
}

// weakEqual is x == y, or x <= y, or x >= y. It is negated unless equal is true.
func weakEqual(less, more int, equal bool, x, y int) bool {
	return equal == (x == y || weakOn(less, x < y) || weakOn(more, x > y))
}

// weakZero is x, or 0.
func weakZero[T comparable](id int, x T) T {
	var zero T
	if weakOn(id, x != zero) {
		return zero
	}
	return x
}

// weakOperand is x, or the neutral number.
func weakOperand[T rat.Num | *rat.Frac](id int, neutral int64, x T) T {
	if !weakOn(id, true) {
		return x
	}
	if number, ok := any(rat.Int(neutral)).(T); ok {
		return number
	}
	return any(new(rat.Frac).SetNum(rat.Int(neutral))).(T)
}

// weakSign is x.Abs() or x.Neg(), or x.
func weakSign[T interface {
	Abs() T
	Neg() T
}](id int, method string, x T) T {
	switch {
	case weakOn(id, true):
		return x
	case method == "Abs":
		return x.Abs()
	}
	return x.Neg()
}
`
