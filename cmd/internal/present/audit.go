package present

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// An Audit presents a report.
type Audit struct {
	*audit.Report
	summary
	criterion criterion
	m         *mdp.Model
	optimum   values
	answer    *certify.Audit
	infinite  *certify.Infinities // of the answer; never nil
	readings  Readings

	Reachable bool    // the model and the answer went through [audit.Reachable]
	Greedy    *Greedy // nil if it is not known
}

// Readings say how each part of an answer was read from its file.
type Readings struct {
	Policy string `json:"policy,omitempty"`
	Values string `json:"values,omitempty"`
	Q      string `json:"q,omitempty"`
	Gains  string `json:"gains,omitempty"`
}

// NewAudit returns the presentation of r.
func NewAudit(r *audit.Report, readings Readings) *Audit {
	a := &Audit{Report: r, m: r.Problem.Model(), answer: r.Certificate.Audit, readings: readings}
	a.optimum = values{c: r.Certificate}
	a.infinite = cmp.Or(a.answer.Infinite, &certify.Infinities{})
	a.criterion = criteria[r.Problem.Criterion()]
	// What limits the verdict goes around the findings: a start that is not judged comes
	// first, and errors that only the absolute tolerance excuses come last.
	a.Outcome, a.Details = a.criterion.findings(a)
	if p := r.Findings().Policy; a.missesStart() && !p.Incomplete && !p.Optimal() {
		// The findings on an incomplete or an optimal policy say so themselves.
		a.Details = slices.Insert(a.Details, 0, "the policy is not judged from the start state")
	}
	for _, large := range r.LargeErrors {
		a.Details = append(a.Details, a.describeLargeError(large))
	}
	return a
}

// missesStart reports whether the model has a start from which the policy is not judged.
func (a *Audit) missesStart() bool {
	isMissed := func(start mdp.Outcome) bool { return !a.Judged(start.State) }
	return a.answer.Policy != nil && slices.ContainsFunc(a.m.Initial(), isMissed)
}

// figure returns an exact number, or bounds that are rounded outward.
func figure(i certify.Interval) string {
	exact := i.Hi.Round(12, rat.Nearest)
	if i.Lo.Cmp(exact) == 0 && i.Hi.Cmp(exact) == 0 {
		return exact.Decimal(12, rat.Nearest)
	}
	return i.Lo.Decimal(6, rat.Down) + " to " + i.Hi.Decimal(6, rat.Up)
}

func decimal(x number) string { return x.decimal(12) }

// apart returns two decimals, with more digits if that is needed to tell them apart.
func apart(x, y number) (string, string) {
	if decimal(x) == decimal(y) {
		return x.decimal(20), y.decimal(20)
	}
	return decimal(x), decimal(y)
}

// policyAndOptimum returns both values of state s. The policy's may be known to fewer digits, and shows no others.
func (a *Audit) policyAndOptimum(s int) (gets, optimum string) {
	if !a.knowsPolicy(s) {
		return "a finite amount", decimal(a.trueValue(s))
	}
	own := a.valueOfPolicy(s)
	if own.infinite == 0 && a.ErrorBound.Sign() > 0 {
		_, bits := new(rat.Frac).SetNum(own.value.Quo(a.ErrorBound)).Frexp()
		if bits <= 0 { // it is within the error of 0
			own.value = rat.Num{}
		}
		own.value = own.value.Round(max((bits-1)*3/10, 1), rat.Nearest)
	}
	return apart(own, a.trueValue(s))
}

// A fact is a line of the summary.
type fact struct{ Name, Text string }

// stated returns the facts that have a text, made harmless.
func stated(facts ...fact) (all []fact) {
	for _, f := range facts {
		if f.Text != "" {
			all = append(all, fact{f.Name, cli.Safe(f.Text)})
		}
	}
	return all
}

// facts returns how the answer was read and the findings with their places, for text and HTML.
func (a *Audit) facts() []fact {
	all := []fact{{"model", a.criterion.describe(a.Problem)}}
	if a.Reachable && a.Stages == nil { // a horizon keeps its model
		all[0].Text += ", of those that can be reached from the start"
	}
	r := a.readings
	read := stated(fact{"policy read as", r.Policy}, fact{"values read as", r.Values}, fact{"Q-values read as", r.Q},
		fact{"gains read as", r.Gains})
	return slices.Concat(all, read, a.criterion.auditFacts(a), a.criterion.findingFacts(a))
}

func (discounted) findingFacts(a *Audit) (all []fact) {
	f := a.Findings()
	if f.Policy != nil {
		all = append(all, a.coverageFacts(f.Policy)...)
		all = append(all, a.lossFacts(f.Policy)...)
		all = append(all, a.loopFacts("endless loop", a.Loops)...)
	}
	if f.Values != nil {
		all = append(all, a.valueFacts(f.Values)...)
	}
	if f.Q != nil {
		all = append(all, a.qFacts(f.Q)...)
	}
	if f.Result != nil {
		all = append(all, a.resultFacts(f.Result)...)
	}
	return append(all, a.relativeFacts()...)
}

func (a *Audit) coverageFacts(p *certify.PolicyFindings) []fact {
	if a.Reachable {
		return []fact{{"suboptimal states", fmt.Sprintf("%d of those that the policy reaches", p.Suboptimal)}}
	}
	var all []fact
	if a.Filled > 0 {
		all = append(all, fact{"left out", phrase.Count(a.Filled, "state") + " where the choice cannot matter"})
	}
	if p.Unjudged > 0 {
		first := firstWhere(a.m.States(), func(s int) bool { return !a.Judged(s) })
		all = append(all, fact{"not judged", fmt.Sprintf("%s, from which the policy may reach one that it leaves out; "+
			"the first is %s", phrase.Count(p.Unjudged, "state"), stateName(a.m, first))})
	}
	if p.Incomplete {
		all = append(all, fact{"no action", fmt.Sprintf("at %s, the first being %s: give one, or ask for less with "+
			"--reachable or --partial", phrase.Count(len(a.Gaps), "state"), stateName(a.m, a.Gaps[0]))})
	}
	return append(all, fact{"suboptimal states", fmt.Sprintf("%d of %d", p.Suboptimal, a.m.States()-p.Unjudged)})
}

// A greatest is the greatest of some losses or errors, with its places.
type greatest struct {
	finite   certify.Interval
	finiteAt int // or -1

	infinite   int // how many are
	infiniteAt int // one of those
}

// facts returns its line, and a second for the finite ones if some are infinite. A
// place is a state or an action, as the noun says, and where describes it.
func (g greatest) facts(title, noun string, where func(place int) string) []fact {
	text := figure(g.finite)
	if g.finiteAt >= 0 {
		text += " at " + where(g.finiteAt)
	}
	if g.infinite == 0 {
		return []fact{{title, text}}
	}
	all := []fact{{title, "infinite at " + where(g.infiniteAt)}}
	if g.infinite > 1 {
		all[0].Text += ", and at " + phrase.Count(g.infinite-1, "other "+noun)
	}
	if g.finite.Hi.Sign() > 0 {
		all = append(all, fact{"greatest finite one", text})
	}
	return all
}

func (a *Audit) lossFacts(p *certify.PolicyFindings) []fact {
	loss := greatest{p.MaxLoss, a.MaxLossAt, p.Infinite, a.worstLoss()}
	all := loss.facts("greatest loss", "state", func(s int) string {
		gets, optimum := a.policyAndOptimum(s)
		return fmt.Sprintf("state %s (the policy gets %s, the optimum is %s)", stateName(a.m, s), gets, optimum)
	})
	return append(all, a.initialLossFacts(p)...)
}

func (a *Audit) initialLossFacts(p *certify.PolicyFindings) []fact {
	switch {
	case p.InitialInfinite:
		return []fact{{"loss from the start", "infinite"}}
	case p.InitialLoss != nil:
		return []fact{{"loss from the start", figure(*p.InitialLoss)}}
	case a.m.Initial() != nil:
		return []fact{{"loss from the start", "not judged"}}
	}
	return nil
}

func (a *Audit) valueFacts(v *certify.ValueFindings) []fact {
	where := func(s int) string {
		given, truth := apart(a.givenValue(s), a.criterion.expectedValue(a, s))
		return fmt.Sprintf("state %s (given %s, true %s)", stateName(a.m, s), given, truth)
	}
	miss := greatest{v.MaxError, a.MaxValueErrorAt, v.Infinite, a.worstValue()}
	all := miss.facts("greatest value error", "state", where)
	return append(all, a.greedyFacts("greedy on the values", v, cmp.Or(a.Greedy, &Greedy{}).OnValues)...)
}

func (a *Audit) placeOf(action int) string {
	return "state " + stateName(a.m, a.m.StateOf(action)) + ", action " + name(a.m.ActionName(action))
}

func (a *Audit) qFacts(q *certify.ValueFindings) []fact {
	where := func(action int) string {
		return a.placeOf(action) + " (given " + decimal(a.givenQ(action)) + ")"
	}
	miss := greatest{q.MaxError, a.MaxQErrorAt, q.Infinite, a.worstQ()}
	all := miss.facts("greatest Q error", "action", where)
	return append(all, a.greedyFacts("greedy on the Q-values", q, cmp.Or(a.Greedy, &Greedy{}).OnQ)...)
}

func (discounted) mistakeTable(a *Audit, most int) (rows [][]string, total int) {
	rows = [][]string{{"state", "action", "better", "advantage lost", "policy's value", "optimum"}}
	for _, x := range a.Mistakes[:min(most, len(a.Mistakes))] {
		gets, optimum := a.policyAndOptimum(x.State)
		lost := size{x.Lost, x.Infinite}.text()
		action, better := name(a.m.ActionName(x.Action)), name(a.m.ActionName(x.Better))
		rows = append(rows, []string{stateName(a.m, x.State), action, better, lost, gets, optimum})
	}
	return rows, len(a.Mistakes)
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
	var facts section
	for _, f := range a.facts() {
		facts.Rows = append(facts.Rows, []string{f.Name, f.Text})
	}
	rows, total := a.criterion.mistakeTable(a, shown)
	if total == 0 {
		return a.text(w, []section{facts})
	}
	mistakes := section{Rows: rows}
	switch {
	case a.Stages != nil && len(a.Stages.Mistakes) < total:
		mistakes.Note = fmt.Sprintf("… and %d more: --json gives the worst %d", total-shown, len(a.Stages.Mistakes))
	case total > shown:
		mistakes.Note = fmt.Sprintf("… and %d more: --json gives all", total-shown)
	}
	return a.text(w, []section{facts, mistakes})
}

// DiagnosesText writes the rest of Text.
func (a *Audit) DiagnosesText(w io.Writer) error {
	var notes []section
	for _, d := range a.Diagnoses {
		notes = append(notes, section{Note: "diagnosis: " + d.Text})
	}
	return writeSections(w, "", notes)
}
