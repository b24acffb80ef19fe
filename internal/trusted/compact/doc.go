// Package compact holds the numbers of a model in little memory, and computes with
// them exactly.
//
//   - A [Cell] is a decimal of up to 19 digits, or a short fraction, in 12 bytes.
//   - A [List] is a sequence of any numbers, as cells where they fit.
//   - A [Table] is the rewards and transitions of a model. Actions with the same
//     probabilities share one [Row], which was summed and treated once.
//   - A [Source] is the actions of a model before that treatment.
//
// Package mdp is the public face of all this. [Of] and [Deliver] are the way past
// it, for the checker, the solver and the readers of large arrays.
package compact
