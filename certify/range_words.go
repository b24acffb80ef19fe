// This file decides nothing: it puts what is proven of a range into words.

package certify

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func (e *Ranges) summary(ctx context.Context, v *Verdict, c *Certificate) (string, error) {
	digest, err := v.proven.line.Digest(ctx)
	if err != nil {
		return "", err
	}
	first, rest, _ := strings.Cut(v.proven.findings, "\n")
	return fmt.Sprintf("range: %s (%s)", first, describe(c.problem(), digest)) + strings.TrimSuffix("\n"+rest, "\n"), nil
}

// describe returns one line for one span, and else a line for each after a heading.
func (e *Ranges) describe(switches [][2]*Switch) string {
	if len(e.Spans) == 1 {
		return "the policy is " + e.Spans[0].describe(e.Line, switches[0])
	}
	lines := []string{phrase.CountAs(len(e.Spans), "policy", "policies") + ", each exactly optimal on its range"}
	for i := range e.Spans {
		lines = append(lines, fmt.Sprintf("policy %d is %s", i+1, e.Spans[i].describe(e.Line, switches[i])))
	}
	return strings.Join(lines, "\n")
}

func (z *Span) describe(line *mdp.Line, switches [2]*Switch) string {
	text := fmt.Sprintf("exactly optimal for every %s from %s to %s",
		parameter(line), phrase.Exactly(z.Low.Inner), phrase.Exactly(z.High.Inner))
	for side, end := range z.ends() {
		if end.Near != nil {
			text += fmt.Sprintf("; from there to %s it loses at most %s",
				phrase.Exactly(end.Near.To), end.Near.Loss.Decimal(6, rat.Up))
		}
		if found := switches[side]; found != nil {
			text += fmt.Sprintf("; at %s %s", phrase.Exactly(*end.Outer), found.describe(line.Problem()))
		}
	}
	return text
}

func parameter(line *mdp.Line) string {
	switch line.Vary() {
	case mdp.VaryAction:
		return fmt.Sprintf("amount added to %q", line.Action())
	case mdp.VaryReward:
		return "weight of the rewards that vary"
	case mdp.VaryTowards:
		return "share of the way to the second model"
	}
	return "discount"
}

func (x *Switch) describe(p *mdp.Problem) string {
	m := p.Stage(x.Stage)
	switch {
	case x.Action == noAction:
		return fmt.Sprintf("it has no value at state %q", m.StateName(x.State))
	case p.Criterion() == mdp.Horizon:
		return fmt.Sprintf("%q beats it at state %q, stage %s",
			m.ActionName(x.Action), m.StateName(x.State), p.StageName(x.Stage))
	}
	return fmt.Sprintf("%q beats it at state %q", m.ActionName(x.Action), m.StateName(x.State))
}

// placedAt says, in a rejection, where on the line the fault is. The format has a %s for each point.
func placedAt(err error, format string, points ...rat.Num) error {
	rejection, is := errors.AsType[*Rejection](err)
	if !is {
		return err
	}
	var spelled []any
	for _, theta := range points {
		spelled = append(spelled, phrase.Exactly(theta.Round(20, rat.Nearest)))
	}
	placed := *rejection
	placed.Reason = fmt.Sprintf(format, spelled...) + ", " + placed.Reason
	return &placed
}
