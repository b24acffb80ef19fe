package present

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// An Audit presents a report.
type Audit struct {
	*audit.Report
	m        *mdp.Model
	answer   *certify.Audit
	readings Readings

	Reachable bool    // the model and the answer went through [audit.Reachable]
	Greedy    *Greedy // nil if it is not known
}

// Readings say how each part of an answer was read from its file.
type Readings struct {
	Policy string `json:"policy,omitempty"`
	Values string `json:"values,omitempty"`
	Q      string `json:"q,omitempty"`
}

// NewAudit returns the presentation of r.
func NewAudit(r *audit.Report, readings Readings) *Audit {
	return &Audit{Report: r, m: r.Certificate.Model, answer: r.Certificate.Audit, readings: readings}
}

// Headline returns the verdict line. If the policy is not judged from the start, it says that first.
func (a *Audit) Headline() string {
	summary := a.Findings().Summary(a.answer.Tolerance)
	if !a.missesStart() {
		return summary
	}
	verdict, details, _ := strings.Cut(summary, ": ")
	if strings.HasPrefix(details, "the policy is not judged") {
		return summary
	}
	return verdict + ": the policy is not judged from the start state; " + details
}

// missesStart reports whether the model has a start from which the policy is not judged.
func (a *Audit) missesStart() bool {
	for _, start := range a.m.Initial() {
		if a.answer.Policy != nil && !a.Judged(start.State) {
			return true
		}
	}
	return false
}

// figure returns an exact number, or bounds that are rounded outward.
func figure(i certify.Interval) string {
	exact := i.Hi.Round(12, rat.Nearest)
	if i.Lo.Cmp(exact) == 0 && i.Hi.Cmp(exact) == 0 {
		return exact.Decimal(12, rat.Nearest)
	}
	return i.Lo.Decimal(6, rat.Down) + " to " + i.Hi.Decimal(6, rat.Up)
}

func decimal(x rat.Num) string { return x.Decimal(12, rat.Nearest) }

// apart returns two decimals, with more digits if that is needed to tell them apart.
func apart(x, y rat.Num) (string, string) {
	if decimal(x) == decimal(y) {
		return x.Decimal(20, rat.Nearest), y.Decimal(20, rat.Nearest)
	}
	return decimal(x), decimal(y)
}

// A fact is a line of the summary.
type fact struct{ Name, Text string }

// facts returns how the answer was read and the findings with their places, for text and HTML.
func (a *Audit) facts() []fact {
	all := []fact{{"model", Facts(a.m).String()}}
	if a.Reachable {
		all[0].Text += ", of those that can be reached from the start"
	}
	for _, reading := range []fact{
		{"policy read as", a.readings.Policy},
		{"values read as", a.readings.Values},
		{"Q-values read as", a.readings.Q},
	} {
		if reading.Text != "" {
			all = append(all, fact{reading.Name, cli.Safe(reading.Text)})
		}
	}
	f := a.Findings()
	if f.Policy != nil {
		all = append(all, a.coverageFacts(f.Policy)...)
		all = append(all, a.lossFacts(f.Policy)...)
	}
	if f.Values != nil {
		all = append(all, a.valueFacts(f.Values)...)
	}
	if f.Q != nil {
		all = append(all, a.qFacts(f.Q)...)
	}
	return all
}

func (a *Audit) coverageFacts(p *certify.PolicyFindings) []fact {
	if a.Reachable {
		return []fact{{"suboptimal states", fmt.Sprintf("%d of those that the policy reaches", p.Suboptimal)}}
	}
	var all []fact
	if a.Filled > 0 {
		all = append(all, fact{"left out", count(a.Filled, "state") + " where the choice cannot matter"})
	}
	if p.Unjudged > 0 {
		first := 0
		for a.Judged(first) {
			first++
		}
		all = append(all, fact{"not judged", fmt.Sprintf("%s, from which the policy may reach one that it leaves out; "+
			"the first is %s", count(p.Unjudged, "state"), stateName(a.m, first))})
	}
	return append(all, fact{"suboptimal states", fmt.Sprintf("%d of %d", p.Suboptimal, a.m.States()-p.Unjudged)})
}

func (a *Audit) lossFacts(p *certify.PolicyFindings) []fact {
	loss := figure(p.MaxLoss)
	if s := a.MaxLossAt; s >= 0 {
		value, _ := a.PolicyValue(s)
		gets, optimum := apart(value, a.Optimum(s))
		loss += fmt.Sprintf(" at state %s (the policy gets %s, the optimum is %s)", stateName(a.m, s), gets, optimum)
	}
	all := []fact{{"greatest loss", loss}}
	if p.InitialLoss != nil {
		all = append(all, fact{"loss from the start", figure(*p.InitialLoss)})
	} else if a.m.Initial() != nil {
		all = append(all, fact{"loss from the start", "not judged"})
	}
	return all
}

func (a *Audit) valueFacts(v *certify.ValueFindings) []fact {
	text := figure(v.MaxError)
	if s := a.MaxValueErrorAt; s >= 0 {
		given, truth := apart(a.answer.Values.At(s), a.Optimum(s))
		text += fmt.Sprintf(" at state %s (given %s, true %s)", stateName(a.m, s), given, truth)
	}
	return []fact{{"greatest value error", text}, {"greedy on the values", a.greedyOnValues(v)}}
}

func (a *Audit) qFacts(q *certify.ValueFindings) []fact {
	text := figure(q.MaxError)
	if action := a.MaxQErrorAt; action >= 0 {
		text += fmt.Sprintf(" at state %s, action %s (given %s)",
			stateName(a.m, a.m.StateOf(action)), name(a.m.ActionName(action)), decimal(a.answer.Q.At(action)))
	}
	return []fact{{"greatest Q error", text}, {"greedy on the Q-values", a.greedyOnQ(q)}}
}

// worstMistakes returns a table of at most so many, with its heading, or nil.
func (a *Audit) worstMistakes(most int) [][]string {
	if len(a.Mistakes) == 0 {
		return nil
	}
	rows := [][]string{{"state", "action", "better", "advantage lost", "policy's value", "optimum"}}
	for _, x := range a.Mistakes[:min(most, len(a.Mistakes))] {
		value, _ := a.PolicyValue(x.State)
		gets, optimum := apart(value, a.Optimum(x.State))
		action, better := name(a.m.ActionName(x.Action)), name(a.m.ActionName(x.Better))
		rows = append(rows, []string{stateName(a.m, x.State), action, better, figure(x.Lost), gets, optimum})
	}
	return rows
}

// Text writes the audit for a person.
func (a *Audit) Text(w io.Writer) error {
	if err := a.VerdictText(w); err != nil {
		return err
	}
	return a.DiagnosesText(w)
}

// VerdictText writes the part of Text that is proven.
func (a *Audit) VerdictText(w io.Writer) error {
	const shown = 10
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s\n\n", a.Headline())
	var rows [][]string
	for _, f := range a.facts() {
		rows = append(rows, []string{f.Name, f.Text})
	}
	columns(out, rows)
	if len(a.Mistakes) > 0 {
		fmt.Fprintln(out)
		columns(out, a.worstMistakes(shown))
	}
	if len(a.Mistakes) > shown {
		fmt.Fprintf(out, "… and %d more: --json gives all\n", len(a.Mistakes)-shown)
	}
	return out.Flush()
}

// DiagnosesText writes the rest of Text.
func (a *Audit) DiagnosesText(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, d := range a.Diagnoses {
		fmt.Fprintf(out, "\ndiagnosis: %s\n", d.Text)
	}
	return out.Flush()
}
