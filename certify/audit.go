package certify

import (
	"context"
	"fmt"
	"strings"

	"dmdpcert/rat"
)

// An Audit is another solver's answer and what was found about it. The rest of
// the certificate proves an optimal policy and so bounds the optimal values.
type Audit struct {
	Tolerance rat.Num

	// The answer: any of these, and at least one.
	Policy *rat.Vector // by action: its probability. A state whose actions all have 0 is left out
	Values *rat.Vector // by state
	Q      *rat.Vector // by action

	// By state, near or equal to the values of Policy, times PolicyDenominator
	// (nil means 1). They are needed when Policy is not optimal.
	PolicyValues      *rat.Vector
	PolicyDenominator *rat.Num

	Findings Findings
}

// Findings are the verdicts and bounds of an audit. A part is nil when the answer lacks it.
type Findings struct {
	Passed bool // the loss and the errors are all within the tolerance
	Policy *PolicyFindings
	Values *ValueFindings
	Q      *ValueFindings
}

// PolicyFindings are about the judged states: those from which the policy never
// reaches a state that it leaves out.
type PolicyFindings struct {
	Unjudged    int // states
	Suboptimal  int // judged states where it may take an action that is not optimal
	MaxLoss     Interval
	InitialLoss *Interval // nil unless the model has initial states and all are judged
}

// ValueFindings are about values or Q-values.
type ValueFindings struct {
	MaxError      Interval
	GreedyOptimal bool // every action that is best by these numbers is optimal
}

// An Interval holds an unknown number: Lo ≤ x ≤ Hi.
type Interval struct{ Lo, Hi rat.Num }

// around returns x ± radius, for a number that is known not to be negative.
func around(x, radius rat.Num) Interval {
	if x.Cmp(radius) < 0 {
		return Interval{Hi: x.Add(radius)}
	}
	return Interval{x.Sub(radius), x.Add(radius)}
}

// A Judgement is the strongest findings that a certificate proves, with their places.
type Judgement struct {
	Findings
	Certain bool // false if the bounds are too wide to tell a pass from a failure

	OptimalAction []bool // by action
	Judged        []bool // by state; nil without a policy

	// States where the bounds are reached, or -1 if no difference was seen.
	MaxLossAt, MaxValueErrorAt, MaxQErrorAt int
}

// Judge checks all of an [Audited] certificate but its findings, and computes those.
func Judge(ctx context.Context, c *Certificate) (*Judgement, error) {
	p, err := newProof(ctx, c)
	if err == nil && c.Claim != Audited {
		err = reject("shape", "the certificate holds no audit")
	}
	if err == nil {
		err = p.checkOptimal(ctx)
	}
	if err != nil {
		return nil, err
	}
	return p.judge(ctx)
}

// checkAudit confirms that the stated verdicts are the computed ones, and that
// the stated intervals contain the computed ones.
func (p *proof) checkAudit(ctx context.Context) error {
	j, err := p.judge(ctx)
	if err != nil {
		return err
	}
	stated := &p.Audit.Findings
	switch {
	case !j.Certain:
		return reject("audit", "the bounds do not decide whether the audit passes")
	case stated.Passed != j.Passed:
		return reject("audit", "passed is stated to be %v, and is %v", stated.Passed, j.Passed)
	case !stated.Policy.follow(j.Policy):
		return reject("audit", "the policy is stated to have %v, and is proven to have %v", stated.Policy, j.Policy)
	case !stated.Values.follow(j.Values):
		return reject("audit", "the values are stated to have %v, and are proven to have %v", stated.Values, j.Values)
	case !stated.Q.follow(j.Q):
		return reject("audit", "the Q-values are stated to have %v, and are proven to have %v", stated.Q, j.Q)
	}
	return nil
}

func (f *PolicyFindings) follow(proven *PolicyFindings) bool {
	if f == nil || proven == nil {
		return f == proven
	}
	return f.Unjudged == proven.Unjudged && f.Suboptimal == proven.Suboptimal && f.MaxLoss.contains(proven.MaxLoss) &&
		(f.InitialLoss == nil || proven.InitialLoss != nil && f.InitialLoss.contains(*proven.InitialLoss))
}

func (f *ValueFindings) follow(proven *ValueFindings) bool {
	if f == nil || proven == nil {
		return f == proven
	}
	return f.GreedyOptimal == proven.GreedyOptimal && f.MaxError.contains(proven.MaxError)
}

func (i Interval) contains(inner Interval) bool {
	return i.Lo.Cmp(inner.Lo) <= 0 && inner.Hi.Cmp(i.Hi) <= 0
}

// String returns the number, or its bounds, rounded outward to 12 digits.
func (i Interval) String() string {
	lo, hi := i.Lo.Decimal(12, rat.Down), i.Hi.Decimal(12, rat.Up)
	if lo == hi {
		return lo
	}
	return "[" + lo + ", " + hi + "]"
}

func (f *PolicyFindings) String() string {
	if f == nil {
		return "no findings"
	}
	text := fmt.Sprintf("%d suboptimal and %d unjudged states, greatest loss %v", f.Suboptimal, f.Unjudged, f.MaxLoss)
	if f.InitialLoss != nil {
		text += fmt.Sprintf(", initial loss %v", *f.InitialLoss)
	}
	return text
}

func (f *ValueFindings) String() string {
	if f == nil {
		return "no findings"
	}
	return fmt.Sprintf("greatest error %v, greedy optimal %v", f.MaxError, f.GreedyOptimal)
}

// Summary returns the findings in one line.
func (f *Findings) Summary(tolerance rat.Num) string {
	var parts []string
	size := func(i Interval) string {
		switch bound := i.Hi.Decimal(6, rat.Up); {
		case i.Hi.Cmp(tolerance) <= 0:
			return "up to " + bound + ", within tolerance"
		case i.Lo.Cmp(tolerance) > 0:
			return "up to " + bound + ", over tolerance"
		default:
			return "up to " + bound
		}
	}
	if p := f.Policy; p != nil {
		text := "the policy is exactly optimal"
		if p.Suboptimal > 0 {
			text = "the policy is not optimal and loses " + size(p.MaxLoss)
		}
		if p.Unjudged > 0 {
			text += fmt.Sprintf(" where it is judged (unjudged states: %d)", p.Unjudged)
		}
		parts = append(parts, text)
	}
	for i, v := range []*ValueFindings{f.Values, f.Q} {
		name := []string{"the values", "the Q-values"}[i]
		if v != nil && v.MaxError.Hi.Sign() == 0 {
			parts = append(parts, name+" are exact")
		} else if v != nil {
			parts = append(parts, name+" are off by "+size(v.MaxError))
		}
	}
	verdict := map[bool]string{true: "PASSED", false: "FAILED"}[f.Passed]
	return fmt.Sprintf("%s at tolerance %s: %s", verdict, tolerance.Decimal(20, rat.Up), strings.Join(parts, "; "))
}
