// Package rat holds exact rational numbers in the three shapes that a large
// model needs.
//
//   - [Num] is an immutable value. It needs no heap object while it is a fraction
//     of two machine words, or a decimal of up to 19 digits.
//   - [Vector] stores millions of numbers without a heap object for each.
//   - [Frac] is a reusable register for inner loops.
//
// Unlike [math/big.Rat], none of them reduces to lowest terms after each
// operation: the greatest common divisor would cost more than all the rest.
// Results are exact all the same; compare numbers with Cmp, never with ==.
//
// Package fmt prints a Num as a fraction with %v, and as a decimal with %.4f and the like.
package rat

import "math/bits"

// The word arithmetic assumes 64-bit big.Words; elsewhere this does not compile.
const _ = uint(bits.UintSize - 64)
