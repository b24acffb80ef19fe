// Package expr holds the typed expressions that the PRISM language and JANI share, and evaluates them exactly.
//
// A reader builds an expression from the leaves up with [Apply], which checks types and folds constants.
// Constants, formulas and functions are substituted by then, so the only names left are variables.
// A [Machine] compiles an expression for the many states of a model.
package expr

import (
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Pos is a place in a text. Lines and columns count from 1, and columns count characters.
type Pos struct {
	File         string
	Line, Column int
}

// Errorf returns a fault at p.
func (p Pos) Errorf(format string, args ...any) *mdp.InputError {
	err := fmt.Errorf(format, args...)
	if p.Column > 0 {
		err = fmt.Errorf("column %d: %w", p.Column, err)
	}
	return &mdp.InputError{File: p.File, Line: p.Line, Err: err}
}

// A Type is that of an expression. An integer may stand wherever a real number may.
type Type uint8

// The types. An Int is one of 64 bits, and a Real is a fraction of any size.
const (
	Bool Type = iota
	Int
	Real
)

func (t Type) String() string { return [...]string{"a boolean", "an integer", "a real number"}[t] }

// Fits reports whether a value of type t may stand where one of type wanted is needed.
func (t Type) Fits(wanted Type) bool { return t == wanted || t == Int && wanted == Real }

// An Op says what an expression does with its arguments.
type Op uint8

// The operators. Those that need not look at an argument do not evaluate it, so it may be undefined there.
const (
	Constant  Op = iota // see [Boolean], [Integer] and [Number]
	Variable            // see [Var]
	Undefined           // see [Failure]

	Not
	And // two or more arguments, as for Or, Add, Mul, Min and Max
	Or
	Implies

	Eq // of two numbers or two booleans
	Ne
	Lt
	Le
	Gt
	Ge

	Neg
	Add
	Sub
	Mul
	Div // always a real number
	Mod // of integers, by one above 0; from 0 up
	Pow // an integer if both arguments are, and then the exponent must not be negative
	Log // of the first argument, to the base of the second
	Min
	Max
	Abs
	Sign
	Floor
	Ceil
	Round // halves go up
	Trunc
	ToReal

	If     // the condition, then, else
	Select // an index from 0, and then the elements of an array
)

// An Expr is an expression. It is immutable, and may share its parts with others.
type Expr struct {
	Op   Op
	Type Type
	Pos  Pos
	Args []*Expr

	Value rat.Num // of a Constant, in lowest terms; a boolean is 0 or 1
	Slot  int     // of a Variable: its place in a [Machine]

	reason string // why it is Undefined

	size, depth     int // as a tree
	hasVariable     bool
	mayBeIrrational bool // it is a real number, made from a root or a logarithm
}

// Boolean returns a constant.
func Boolean(pos Pos, b bool) *Expr { return constant(pos, Bool, rat.Int(bit(b))) }

// Integer returns a constant.
func Integer(pos Pos, n int64) *Expr { return constant(pos, Int, rat.Int(n)) }

// Number returns a constant of the type Real.
func Number(pos Pos, x rat.Num) *Expr { return constant(pos, Real, x.Reduce()) }

func constant(pos Pos, t Type, x rat.Num) *Expr {
	return &Expr{Op: Constant, Type: t, Pos: pos, Value: x, size: 1, depth: 1}
}

// Var returns the variable in a slot.
func Var(pos Pos, slot int, t Type) *Expr {
	return &Expr{Op: Variable, Type: t, Pos: pos, Slot: slot, size: 1, depth: 1, hasVariable: true}
}

// Failure returns a boolean that is a fault wherever it is evaluated, so that (condition | Failure) is an assertion.
func Failure(pos Pos, reason string) *Expr {
	return &Expr{Op: Undefined, Type: Bool, Pos: pos, reason: reason, size: 1, depth: 1}
}

// IsTrue reports whether e is the constant true.
func (e *Expr) IsTrue() bool { return e.Op == Constant && e.Type == Bool && e.Value.Sign() != 0 }

// IsFalse reports whether e is the constant false.
func (e *Expr) IsFalse() bool { return e.Op == Constant && e.Type == Bool && e.Value.Sign() == 0 }

// Int64 returns the value of a constant that is an integer or a boolean.
func (e *Expr) Int64() int64 {
	n, _ := wholeWord(e.Value)
	return n
}

// Size returns the number of operators and leaves in e, which bounds the work of evaluating it.
func (e *Expr) Size() int { return e.size }

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// wholeWord returns x, if that is an integer of 64 bits.
func wholeWord(x rat.Num) (int64, bool) {
	if n, d, ok := x.Words(); ok {
		return n / d, n%d == 0
	}
	r := x.Rat()
	return r.Num().Int64(), r.IsInt() && r.Num().IsInt64()
}
