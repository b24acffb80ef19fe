// Package induction runs backward induction with proven bounds, in a few vectors:
//
//	v_N(s) = the terminal value
//	v_t(s) = max over a of q_t(s,a),   q_t(s,a) = r_t(s,a) + γ Σ p_t(s'|s,a) v_(t+1)(s')
//
// Inside it, rewards and values are negated if the model minimizes. Every number is held
// between two integers, so a bound can be too wide to decide, but never wrong. Where one is,
// [Run] starts again with more precision, and in the end with exact values.
//
// Read its files in this order:
//
//	run.go      the passes, and the precision of each
//	pass.go     one pass, from the last stage to the first
//	decide.go   the best actions of a state, and its value
//	stage.go    what the caller is told about a stage
//	follow.go   the values of any policy, and its loss
//	grid.go     one scale for a whole stage, and Hastings' test, which skips the actions that lose by far
//	long.go     long integers, for what one word leaves open
//	unit.go     the denominator that makes them exact
//	classes.go  states of equal value, which prove ties without exact values
//	layout.go   what actions have in common, which index.go finds
//	optima.go   the optimal values of a few states alone, in the words of words.go
//	meter.go    the limits on work and memory
package induction
