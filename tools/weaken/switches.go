package main

// exitVoid is the exit code of a test run whose variant does not apply, as in switches.
const exitVoid = 77

// switches is added to the package under test. The rewritten sources call it.
const switches = `
import (
	"cmp"
	"os"
	"strconv"

	"dmdpcert/rat"
)

var weakVariant, _ = strconv.Atoi(os.Getenv("WEAKEN"))

func weakOn(id int) bool { return id == weakVariant }

// weakOrder is x op y, or with the boundary moved.
func weakOrder[T cmp.Ordered](id int, op string, x, y T) bool {
	if x == y {
		return (op == "<=" || op == ">=") != weakOn(id)
	}
	return (x < y) == (op == "<" || op == "<=")
}

// weakEqual is x == y, or x <= y, or for the next variant x >= y.
func weakEqual[T comparable](id int, x, y T) bool {
	if !weakOn(id) && !weakOn(id+1) {
		return x == y
	}
	a, ok := any(x).(int)
	if !ok {
		os.Exit(77)
	}
	b := any(y).(int)
	return a == b || (a < b) == weakOn(id)
}

// weakTerm is x, or 0.
func weakTerm[T any](id int, x T) T {
	if !weakOn(id) {
		return x
	}
	for _, zero := range []any{rat.Num{}, new(rat.Frac).SetNum(rat.Num{})} {
		if zero, ok := zero.(T); ok {
			return zero
		}
	}
	os.Exit(77)
	return x
}

// weakSign is x.Abs() or x.Neg(), or x.
func weakSign[T interface {
	Abs() T
	Neg() T
}](id int, method string, x T) T {
	switch {
	case weakOn(id):
		return x
	case method == "Abs":
		return x.Abs()
	}
	return x.Neg()
}
`
