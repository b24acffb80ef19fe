// Package certify checks certificates. It is the part of dmdpcert that must be
// trusted, so it knows no solver and makes no decision with a float.
//
// [Read] parses a certificate and [Verify] checks its claim. docs/certificate.md
// gives the format, the rules and the proof that they are sound.
//
// # How to read this package
//
// Begin with what is claimed, and the arithmetic that all rules share:
//
//	certificate.go   the claim and its evidence
//	verify.go        which rules a certificate must pass
//	shape.go         what the rules take for granted
//	valuation.go     q(s,a), and loops over the states
//	spread.go        an action's probability into each class
//	screen.go        integer bounds, which settle the clearly worse actions
//
// Version 1 has one error bound for all states:
//
//	v1.go            the rules advantage and within
//	v1_classes.go    the rule class
//
// Version 2 has an equation and an error for each class of equal value:
//
//	v2.go            the rules class and error
//	v2_advantage.go  the rule advantage
//	v2_substitute.go the forms that it looks at, and their ranges
//	v2_form.go       the arithmetic of forms
//	v2_memory.go     how a question is decided only once
//	v2_episodes.go   the rules progress, rest and doom, for discount 1
//
// An audit builds on either proof and changes neither: see audit.go. The other
// files read, write, report a result or bound the cost.
package certify
