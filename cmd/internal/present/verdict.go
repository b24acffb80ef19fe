package present

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A verified certificate, in JSON. An audit has its findings in place of the bounds, since those
// of the optimal policy would pass for those of the audited one.
type verified struct {
	Verified   bool          `json:"verified"`
	Claim      certify.Claim `json:"claim"`
	Exact      *bool         `json:"exact,omitempty"`
	ErrorBound string        `json:"error_bound,omitempty"`
	LossBound  string        `json:"loss_bound,omitempty"`

	answerFacts
	boundFacts

	Gain string `json:"gain,omitempty"` // of the long-run average, if all states have the same

	InitialValue      string `json:"initial_value,omitempty"`
	InitialErrorBound string `json:"initial_error_bound,omitempty"`

	Audit        *findings `json:"audit,omitempty"`
	DoomedStates int       `json:"doomed_states,omitempty"`
	*verifiedRanges
	*modelFacts
	Digest string `json:"digest,omitempty"`
}

func problemOf(c *certify.Certificate) *mdp.Problem { return cmp.Or(c.Problem, c.Model.Problem()) }

// Verdict writes what was verified, as JSON. The digest is "" if there was no time for it.
func Verdict(w io.Writer, c *certify.Certificate, v *certify.Verdict, digest string) error {
	report := verified{
		Verified:     true,
		Claim:        v.Claim,
		answerFacts:  answerFactsOf(nil, v.Answer()),
		DoomedStates: doomedStates(c),
		modelFacts:   factsOf(problemOf(c)),
		Digest:       digest,
	}
	report.Time = mdp.Discrete // a certificate keeps durations, and not whether they came from rates
	if c.Line() != nil {
		report.verifiedRanges = rangesOf(c, v)
		return JSON(w, report)
	}
	if c.Audit != nil {
		report.Audit = newFindings(c)
		return JSON(w, report)
	}
	if v.Claim == certify.Answered { // there are no values
		return JSON(w, report)
	}
	report.Exact = &v.Exact
	report.ErrorBound = v.ErrorBound.Decimal(6, rat.Up)
	report.LossBound = v.LossBound.Decimal(6, rat.Up)
	solution := func() *Solution { return NewSolution(problemOf(c), &solve.Result{Certificate: c, Verdict: v}, 0) }
	if report.Criterion == mdp.Average {
		report.Gain = commonGain(solution())
	}
	if c.Model.Initial() != nil || boundsOf(c) != nil {
		head := solution().head()
		report.boundFacts = head.boundFacts
		report.InitialValue = head.InitialValue
		report.InitialErrorBound = head.InitialErrorBound
	}
	return JSON(w, report)
}

// PrintVerdict prints what was verified, for a person. Where solve does not call an optimum optimal, neither does this.
func PrintVerdict(ctx context.Context, c *certify.Certificate, v *certify.Verdict) error {
	p := problemOf(c)
	if p.Query() != nil || c.Line() != nil {
		return cli.PrintVerdict(ctx, c, v)
	}
	criterion := criteria[p.Criterion()]
	s, isRestated := criterion.restate(c)
	if !isRestated || v.Claim != certify.Optimal {
		return cli.PrintVerdict(ctx, c, v)
	}
	digest, stopped := cli.Digest(ctx, c)
	if stopped == nil {
		s.scope = criterion.describe(p) + ", " + phrase.Count(c.Model.Transitions(), "transition") + ", " + digest
	}
	_, err := fmt.Fprintln(cli.Stdout, "verified "+s.Headline())
	return cmp.Or(stopped, err)
}

// Rejection writes why a certificate was rejected.
func Rejection(w io.Writer, r *certify.Rejection, asJSON bool) error {
	if !asJSON {
		_, err := fmt.Fprintln(w, "rejected: "+cli.Message(r))
		return err
	}
	report := struct {
		Verified bool    `json:"verified"`
		Rule     string  `json:"rule"`
		State    *string `json:"state,omitempty"`
		Action   *string `json:"action,omitempty"`
		Reason   string  `json:"reason"`
	}{Rule: r.Rule, Reason: r.Reason}
	atState, atAction := r.At()
	if atState {
		report.State = &r.State
	}
	if atAction {
		report.Action = &r.Action
	}
	return JSON(w, report)
}
