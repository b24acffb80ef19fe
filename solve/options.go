package solve

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"dmdpcert/internal/trusted/memory"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
)

// A Method is a way to choose the policy of each round, and to use its values.
type Method string

// The methods. docs/paper.md relates them to the paper.
const (
	Guided        Method = "guided"        // the reduction, with the advisor's policy
	Deterministic Method = "deterministic" // Algorithm 1, with each state's first remaining action
	Randomized    Method = "randomized"    // Algorithm 1, with a uniformly random remaining policy
	RandomizedPI  Method = "randomized-pi" // Algorithm 2
	Howard        Method = "howard"        // exact policy iteration: every state that can improve does
	Simplex       Method = "simplex"       // exact policy iteration: only the largest advantage is taken
)

// A Proof is a kind of evidence. Each proves that the policy is exactly optimal.
type Proof string

// The proofs.
const (
	ProofAuto   Proof = "auto"   // exact values if they are cheap, else a margin proof
	ProofExact  Proof = "exact"  // exact values, which can take space quadratic in the states
	ProofMargin Proof = "margin" // approximate values, or exact ones if ties need them
)

// An Evaluation is a way to find the exact values of a policy. All give the same numbers.
type Evaluation string

// The evaluations.
const (
	EvaluateAuto    Evaluation = "auto"    // by the size of each strongly connected component
	EvaluateBareiss Evaluation = "bareiss" // fraction-free elimination
	EvaluateLifting Evaluation = "lifting" // numeric or p-adic lifting
)

// Options are the options of [Solve]. The zero value of each is its default.
type Options struct {
	Method   Method          // Guided
	Advisor  advisor.Advisor // advisor.Policy; only Guided, Deterministic and Randomized use one
	Proof    Proof           // ProofAuto
	Evaluate Evaluation      // EvaluateAuto

	// Digits is how many decimal digits of the largest value are right in a margin
	// proof: 10, or with Epsilon no more than that needs. At discount 1 they are
	// digits of the value at the start, if the model has one. The answer to a query has as many of its own.
	Digits int
	// Epsilon, if not nil, stops at a policy that is proven to lose at most this much.
	// At discount 1 the evidence is [certify.Bounds] that are at most so far apart. Where floats
	// find none, it is that of an optimum, with values as close.
	Epsilon *rat.Num
	// Relative makes Epsilon a share of each state's optimal value. It is for discount 1.
	Relative bool
	// CertificateVersion, if 1, allows only that version, at the cost of exact values for
	// most ties. Otherwise version 2 is used where version 1 would need them.
	CertificateVersion int
	// FewValues says that the caller will look at only a few of the values, and write no
	// certificate. ProofAuto then gives exact ones even if many states share a long one.
	FewValues bool
	// NeedsPolicy says that the caller wants the policy and the values, even if the graph of the
	// model answers the problem's query. Otherwise the claim may be just [certify.Answered].
	NeedsPolicy bool
	// FinishedOnly says that the caller has no use for the best policy so far. A solve that
	// is stopped then returns at once, with no result.
	FinishedOnly bool
	// Seed fixes all random choices, on any number of cores.
	Seed uint64

	// Budget multiplies the limits on the checker's work, as [certify.Certificate.Budget] does. They
	// include that on the stages of a finite horizon.
	Budget int
	// Memory is how many bytes exact values may take: all that the process has.
	Memory int64
	// AdvisorTimeout is how long to wait for a call of the advisor. Those of package
	// advisor always end, and are waited for. Another gets 10 s and 50 µs a transition.
	AdvisorTimeout time.Duration

	Trace    func(Round)  // if not nil, called after each round
	Progress func(string) // if not nil, called with a few words on the work in hand

	answerOnly bool // the caller wants the answer to a query, so bounds will do
}

const (
	defaultDigits = 10
	mostDigits    = 100_000 // keeps a slip of the finger from filling the memory
)

func (o Options) withDefaults() (Options, error) {
	o.Method = cmp.Or(o.Method, Guided)
	o.Proof = cmp.Or(o.Proof, ProofAuto)
	o.Evaluate = cmp.Or(o.Evaluate, EvaluateAuto)
	if o.Advisor == nil {
		o.Advisor = advisor.Policy{}
	}
	if o.Digits == 0 && o.Epsilon == nil {
		o.Digits = defaultDigits
	}
	if o.Memory <= 0 {
		o.Memory = memory.Available()
	}
	return o, o.Validate()
}

// Validate returns the error that [Solve] would give for these options.
func (o Options) Validate() error {
	switch {
	case o.Digits < 0 || o.Digits > mostDigits:
		return fmt.Errorf("%d digits are asked for: ask for 1 to %d, or for an exact proof", o.Digits, mostDigits)
	case o.Epsilon != nil && o.Epsilon.Sign() < 0:
		return errors.New("epsilon is negative: give the loss that is acceptable, such as 1e-6")
	case o.Relative && o.Epsilon == nil:
		return errors.New("--relative says how to read --epsilon: give that too, as in --epsilon 1e-6 --relative")
	case o.CertificateVersion < 0 || o.CertificateVersion > 2:
		return fmt.Errorf("there is no certificate version %d: use 1 or 2", o.CertificateVersion)
	}
	return cmp.Or(
		oneOf("method", o.Method, Guided, Deterministic, Randomized, RandomizedPI, Howard, Simplex),
		oneOf("proof", o.Proof, ProofAuto, ProofExact, ProofMargin),
		oneOf("evaluation", o.Evaluate, EvaluateAuto, EvaluateBareiss, EvaluateLifting),
	)
}

// validateEpisodic refuses the options that need a discount below 1.
func (o Options) validateEpisodic() error {
	const needs = "needs a discount below 1, and the model's is 1"
	_, isPolicy := o.Advisor.(advisor.Policy)
	switch {
	case o.Method != Guided && o.Method != Howard && o.Method != Simplex:
		return fmt.Errorf("--method %s %s: use guided, howard or simplex", o.Method, needs)
	case o.Method == Guided && !isPolicy:
		return fmt.Errorf("this --advisor %s: use policy, the default", needs)
	case o.CertificateVersion == 1:
		return fmt.Errorf("--certificate-version 1 %s: leave it out", needs)
	}
	return nil
}

func oneOf[T ~string](what string, given T, known ...T) error {
	if given == "" || slices.Contains(known, given) {
		return nil
	}
	return fmt.Errorf("unknown %s %q: use one of %v", what, given, known)
}
