package mdp

import (
	"cmp"
	"fmt"
	"math"

	"dmdpcert/rat"
)

// Options says how numbers from outside become a model. The zero value takes
// them as they are.
type Options struct {
	Discount *rat.Num // replaces the input's discount, or supplies one
	Minimize bool     // the rewards are costs, whatever the input says
	Rows     Rows
	Limits   Limits
	Start    *Start // replaces the input's start, or supplies one

	// Criterion is what the model is built for, if the discount does not tell. Under [Average], the input's
	// discount and [Model.MustEnd] are set aside, and the gap that a row is kept with falls on staying put.
	// Under [Horizon], the discount is 1 unless one is given.
	Criterion Criterion
}

// Rows is the treatment of a row whose probabilities do not sum to 1.
type Rows string

// The treatments of rows. The empty string means Keep below discount 1. At
// discount 1 it refuses a row that is further than 1e-5 from 1, and else is a Snap that
// moves no probability by more than twice the gap of its row, or 5e-16.
// No treatment makes a positive probability 0.
const (
	Keep    Rows = "keep"    // solve it as written if it is within 1e-5 of 1, else refuse it
	Rescale Rows = "rescale" // divide it by its sum
	Snap    Rows = "snap"    // read 0.333333 as 1/3 in all rows, and rescale those that still miss
	Strict  Rows = "strict"  // refuse it

	// StopShort ends the episode with the probability that a row lacks. A row above 1 is treated as by Keep.
	StopShort Rows = "stop"
)

// Limits bounds what an input may ask for. A field that is 0 takes its default.
// An input past a limit gives an error that wraps [rat.ErrLimit].
type Limits struct {
	States      int
	Transitions int   // also bounds the actions
	Nesting     int   // depth of brackets
	Bytes       int64 // size of a file once decompressed
	Numbers     rat.Limits
}

// WithDefaults returns l with each 0 replaced by its default.
func (l Limits) WithDefaults() Limits {
	const most = math.MaxInt32 - 1 // indices are int32
	return Limits{
		States:      min(cmp.Or(l.States, 50_000_000), most),
		Transitions: min(cmp.Or(l.Transitions, 200_000_000), most),
		Nesting:     cmp.Or(l.Nesting, 100),
		Bytes:       cmp.Or(l.Bytes, 16<<30),
		Numbers: rat.Limits{
			Digits:   cmp.Or(l.Numbers.Digits, rat.DefaultDigits),
			Exponent: cmp.Or(l.Numbers.Exponent, rat.DefaultExponent),
		},
	}
}

// An InputError is a fault at a place in the input.
type InputError struct {
	File string // "" if there is none
	Line int    // 0 if there is none
	Err  error
}

func (e *InputError) Error() string {
	switch {
	case e.Line > 0 && e.File != "":
		return fmt.Sprintf("%s: line %d: %v", e.File, e.Line, e.Err)
	case e.Line > 0:
		return fmt.Sprintf("line %d: %v", e.Line, e.Err)
	case e.File != "":
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return e.Err.Error()
}

func (e *InputError) Unwrap() error { return e.Err }
