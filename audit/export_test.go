package audit

import "dmdpcert/solve"

// WithMarginProofs makes a small model take the path of a large one.
func WithMarginProofs(o Options) Options {
	o.proof = solve.ProofMargin
	return o
}
