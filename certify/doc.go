// Package certify checks certificates. It is the part of dmdpcert that must be
// trusted, so it knows no solver and makes no decision with a float.
//
// [Read] parses a certificate and [Verify] checks its claim. docs/certificate.md
// gives the format, the rules and the proof that they are sound.
//
// # How to read this package
//
// Begin with what is claimed, and how a rule is chosen:
//
//	certificate.go   the claim, and the evidence of versions 1 and 2
//	evidence.go      Verify, the kinds of evidence, and the one place that chooses among them
//	stationary.go    the kind of versions 1 and 2: one policy, and one of three rules
//	shape.go         what those rules take for granted
//
// All rules share their arithmetic:
//
//	valuation.go     q(s,a), and loops over the states
//	spread.go        an action's probability into each class
//	screen.go        integer bounds, which settle the clearly worse actions
//
// version1Rule has one error bound for all states:
//
//	v1.go            the rule advantage
//	v1_classes.go    the rule class
//	v1_within.go     the rule within
//
// version2Rule has an equation and an error for each class of equal value:
//
//	v2.go            the rules class and error
//	v2_advantage.go  the rule advantage
//	v2_substitute.go the forms that it looks at, and their ranges
//	v2_form.go       the arithmetic of forms
//	v2_memory.go     how a question is decided only once
//
// episodicRule is version 2 at discount 1:
//
//	episodes.go      the rules progress, rest and doom
//	v2_episodes.go   what they ask of its classes
//
// [Bounds] is the evidence for the claim within at discount 1. It shares episodes.go:
//
//	bounds.go        the shape, and what those rules ask of the bounds
//	bounds_steps.go  the rules policy and advantage
//	bounds_within.go the rule within, and the verdict
//
// [Stages] is the evidence for a finite horizon. Package internal/trusted/induction finds the values:
//
//	horizon.go           the rules advantage, within and value
//	horizon_schedule.go  a policy by stage, and its shape
//
// [Average] is the evidence for the long-run average. It checks its bias as version 2 checks values:
//
//	average.go           the optimality equations, the shape, and the rule within
//	average_gain.go      the rules class and gain, and the screen
//	average_equations.go the rules anchor and error, and what time costs in a form
//
// The answer to a query follows from any of these proofs, or from [Graph], which has no values:
//
//	answer.go        the rule answer
//	answer_derive.go the ranges of the optimal values, the filters, and the rule threshold
//	answer_span.go   the arithmetic of such ranges, with open ends and infinities
//	graph.go         the rule probability, and the rule graph with and without a horizon
//	graph_marking.go the rules graph and endless, as one
//	graph_endless.go the events of the rule endless, for an infinite maximum
//
// [Ranges] is the evidence for a line of problems. At single points it holds the kinds above:
//
//	range.go         the spans, their shape, and which rule covers what
//	range_point.go   the rule inner: a given policy is optimal at a point
//	range_refute.go  the rule outer: it is not
//	range_piece.go   the rules for all points of a piece, where the discount or probabilities move
//	range_loops.go   recurrent states, and the rule rest between two points
//
// An audit builds on any of these proofs and changes none: see audit.go. The other files
// read, report a result or bound the cost. Skip a file whose first comment says that the
// checker never runs it, or that it decides nothing.
//
// # How to add a kind of evidence
//
// Give it a file with a type that implements [Evidence], and an encoding that names and
// reads its members. Add the encoding to the table in evidence.go. [Verify], [Bound], [Read]
// and [Write] then serve it, and [Judge], [Fates] and [OptimalActions] refuse it.
// evidence_test.go does so for a toy.
package certify
