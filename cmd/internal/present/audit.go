package present

import (
	"bufio"
	"fmt"
	"io"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// An Audit presents a report.
type Audit struct {
	*audit.Report
	m      *mdp.Model
	answer *certify.Audit
}

// NewAudit returns the presentation of r.
func NewAudit(r *audit.Report) *Audit { return &Audit{r, r.Certificate.Model, r.Certificate.Audit} }

// Headline returns the verdict line.
func (a *Audit) Headline() string { return a.Findings().Summary(a.answer.Tolerance) }

// figure returns an exact number, or bounds that are rounded outward.
func figure(i certify.Interval) string {
	if exact := i.Hi.Round(12, rat.Nearest); i.Lo.Cmp(exact) == 0 && i.Hi.Cmp(exact) == 0 {
		return exact.Decimal(12, rat.Nearest)
	}
	return i.Lo.Decimal(6, rat.Down) + " to " + i.Hi.Decimal(6, rat.Up)
}

func decimal(x rat.Num) string { return x.Decimal(12, rat.Nearest) }

// apart is decimal, with more digits if those would not tell x from the other.
func apart(x, other rat.Num) string {
	if decimal(x) == decimal(other) {
		return x.Decimal(20, rat.Nearest)
	}
	return decimal(x)
}

// A fact is a line of the summary.
type fact struct{ Name, Text string }

// facts returns the findings with their places, for text and HTML.
func (a *Audit) facts() []fact {
	f, all := a.Findings(), []fact{{"model", Facts(a.m).String()}}
	if p := f.Policy; p != nil {
		all = append(all, fact{"suboptimal states", fmt.Sprintf("%d of %d", p.Suboptimal, a.m.States()-p.Unjudged)})
		if p.Unjudged > 0 {
			all = append(all, fact{"not judged", count(p.Unjudged, "state") + ", from which the policy may reach one that it leaves out"})
		}
		loss := figure(p.MaxLoss)
		if s := a.MaxLossAt; s >= 0 {
			value, _ := a.PolicyValue(s)
			loss += fmt.Sprintf(" at state %s (the policy gets %s, the optimum is %s)", stateName(a.m, s), apart(value, a.Optimum(s)), apart(a.Optimum(s), value))
		}
		if all = append(all, fact{"greatest loss", loss}); p.InitialLoss != nil {
			all = append(all, fact{"loss from the start", figure(*p.InitialLoss)})
		} else if a.m.Initial() != nil {
			all = append(all, fact{"loss from the start", "not judged"})
		}
	}
	greedy := map[bool]string{true: "optimal", false: "not optimal"}
	if f.Values != nil {
		text := figure(f.Values.MaxError)
		if s := a.MaxValueErrorAt; s >= 0 {
			given := a.answer.Values.At(s)
			text += fmt.Sprintf(" at state %s (given %s, true %s)", stateName(a.m, s), apart(given, a.Optimum(s)), apart(a.Optimum(s), given))
		}
		all = append(all, fact{"greatest value error", text}, fact{"greedy on the values", greedy[f.Values.GreedyOptimal]})
	}
	if f.Q != nil {
		text := figure(f.Q.MaxError)
		if action := a.MaxQErrorAt; action >= 0 {
			text += fmt.Sprintf(" at state %s, action %s (given %s)", stateName(a.m, a.m.StateOf(action)), name(a.m.ActionName(action)), decimal(a.answer.Q.At(action)))
		}
		all = append(all, fact{"greatest Q error", text}, fact{"greedy on the Q-values", greedy[f.Q.GreedyOptimal]})
	}
	return all
}

// worstMistakes returns a table of at most so many, with its heading, or nil.
func (a *Audit) worstMistakes(most int) [][]string {
	if len(a.Mistakes) == 0 {
		return nil
	}
	rows := [][]string{{"state", "action", "better", "advantage lost", "policy's value", "optimum"}}
	for _, x := range a.Mistakes[:min(most, len(a.Mistakes))] {
		value, _ := a.PolicyValue(x.State)
		rows = append(rows, []string{
			stateName(a.m, x.State), name(a.m.ActionName(x.Action)), name(a.m.ActionName(x.Better)), figure(x.Lost),
			apart(value, a.Optimum(x.State)), apart(a.Optimum(x.State), value),
		})
	}
	return rows
}

// Text writes the audit for a person.
func (a *Audit) Text(w io.Writer) error {
	const shown = 10
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s\n\n", a.Headline())
	var rows [][]string
	for _, f := range a.facts() {
		rows = append(rows, []string{f.Name, f.Text})
	}
	if columns(out, rows); len(a.Mistakes) > 0 {
		fmt.Fprintln(out)
		columns(out, a.worstMistakes(shown))
	}
	if len(a.Mistakes) > shown {
		fmt.Fprintf(out, "… and %d more: --json gives all\n", len(a.Mistakes)-shown)
	}
	for _, d := range a.Diagnoses {
		fmt.Fprintf(out, "\ndiagnosis: %s\n", d.Text)
	}
	return out.Flush()
}
