package present

import (
	"fmt"
	"io"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/rat"
)

// Verdict writes what was verified, as JSON. The digest is "" if there was no time for it.
func Verdict(w io.Writer, c *certify.Certificate, v *certify.Verdict, digest string) error {
	report := struct {
		Verified   bool          `json:"verified"`
		Claim      certify.Claim `json:"claim"`
		Exact      *bool         `json:"exact,omitempty"`
		ErrorBound string        `json:"error_bound,omitempty"`
		LossBound  string        `json:"loss_bound,omitempty"`
		Audit      *findings     `json:"audit,omitempty"`
		*ModelFacts
		Digest string `json:"digest,omitempty"`
	}{Verified: true, Claim: v.Claim, ModelFacts: Facts(c.Model), Digest: digest}
	if c.Audit != nil { // the bounds of the optimal policy would pass for those of the audited one
		report.Audit = newFindings(c.Audit)
	} else {
		report.Exact = &v.Exact
		report.ErrorBound = v.ErrorBound.Decimal(6, rat.Up)
		report.LossBound = v.LossBound.Decimal(6, rat.Up)
	}
	return JSON(w, report)
}

// Rejection writes why a certificate was rejected.
func Rejection(w io.Writer, r *certify.Rejection, asJSON bool) error {
	if !asJSON {
		_, err := fmt.Fprintln(w, "rejected: "+cli.Message(r))
		return err
	}
	return JSON(w, struct {
		Verified bool   `json:"verified"`
		Rule     string `json:"rule"`
		State    string `json:"state,omitempty"`
		Action   string `json:"action,omitempty"`
		Reason   string `json:"reason"`
	}{false, r.Rule, r.State, r.Action, r.Reason})
}
