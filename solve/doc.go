// Package solve finds an optimal policy and its certificate, by the reduction of
// Graur, Sidford and Tu: evaluate a policy exactly, ask an approximate solver for
// advice, discard the actions that are proven suboptimal, and repeat.
//
// Nothing here is trusted: package certify checks each result before it is returned.
//
// The files, in the order to read them:
//
//	algorithm1.go, algorithm2.go   the paper's two algorithms
//	iteration.go                   exact policy iteration
//	guided.go, guided_*.go         the default method: the same steps, on approximate values
//	ties.go                        how it proves ties
//	criterion.go, episodes.go      what depends on whether the discount is 1
//	salvage.go                     the result of a solve that is stopped
//	stage.go, lift.go              the smaller model in hand, and the way back to the user's
package solve
