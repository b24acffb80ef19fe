package present

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/pattern"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// An overview is what --summary shows of a solution. The text, the JSON and the page all come from it.
type overview struct {
	layout
	periods     []period // all, or the first and the last few
	periodCount int
	decisions   *solve.Decisions // nil unless the policy is proven optimal
}

// A period is the stages through which the policy stays the same. Without a horizon there is one.
type period struct {
	sketch
	first, last int
}

// Survey prepares the summary and the page. If ctx ends, they lack the ties and the margins.
func (s *Solution) Survey(ctx context.Context) (err error) {
	o := &overview{layout: layoutOf(s.m)}
	o.periods, o.periodCount = s.criterion.periods(s, o.layout)
	s.overview = o
	if s.Verdict != nil && s.Verdict.Claim == certify.Optimal {
		o.decisions, err = s.Decisions(ctx)
	}
	return err
}

func (discounted) periods(s *Solution, l layout) (shown []period, count int) {
	c := s.Certificate
	return []period{{sketch: l.sketch(actionsOf(s.m, c.Policy, c.Doomed))}}, 1
}

func (staged) periods(s *Solution, l layout) (shown []period, count int) {
	const head, tail = 3, 4
	var starts []int
	s.eachRun(func(t, _, _ int) {
		if starts == nil || starts[len(starts)-1] < t {
			starts = append(starts, t)
		}
	})
	count = len(starts)
	starts = append(starts, s.problem.Horizon())
	k := 0
	for t, policy := range s.Certificate.Schedule().Forward(s.problem) {
		if t < starts[k] {
			continue
		}
		if k < head || k >= count-tail {
			own := l.sketch(actionsOf(s.problem.Stage(t), slices.Clone(policy), nil))
			shown = append(shown, period{own, t, starts[k+1] - 1})
		}
		k++
	}
	return shown, count
}

// valueFacts returns the value at the start and the range of the values.
func (discounted) valueFacts(s *Solution) []fact {
	start, _ := s.startText()
	return stated(fact{"value at the start", start}, fact{"values", s.valueRange()})
}

func (e episodic) valueFacts(s *Solution) []fact {
	return append(e.discounted.valueFacts(s), stated(fact{"doomed", s.describeDoomed()})...)
}

func (staged) valueFacts(s *Solution) []fact {
	start, _ := s.startText()
	return stated(fact{"value at the start", start}, fact{"values at " + stageName(s.problem, 0), s.valueRange()})
}

// valueFacts leaves the gain to the headline.
func (average) valueFacts(s *Solution) []fact {
	bias, proven := biasOf(s)
	if !proven {
		return []fact{{"bias (not proven)", bias.valueRange()}}
	}
	return []fact{{"bias", bias.valueRange()}}
}

// valueFacts has no value at the start, which could pass for the answer.
func (queried) valueFacts(s *Solution) []fact {
	return stated(fact{valueHeading(s.problem) + " by state", s.valueRange()})
}

// valueRange returns the least and the greatest of the finite values.
func (s *Solution) valueRange() string {
	least, most := s.values.extremes()
	switch {
	case least < 0:
		return ""
	case least == most:
		return s.rounded(least)
	}
	return fmt.Sprintf("from %s at state %s to %s at state %s",
		s.rounded(least), stateName(s.m, least), s.rounded(most), stateName(s.m, most))
}

func (s *Solution) rounded(state int) string {
	x := s.values.at(state)
	if x.distance.Sign() == 0 {
		return x.decimal(s.textDigits)
	}
	return s.proven(x, s.textDigits)
}

// decisionFacts returns the ties and the closest decision.
func (s *Solution) decisionFacts() []fact {
	d := s.overview.decisions
	if d == nil {
		return nil
	}
	scope, noun := "", "state"
	if horizon := s.problem.Horizon(); horizon > 0 {
		noun = "decision"
		if d.Stages < horizon {
			scope = " at " + s.stagesOf(period{last: d.Stages - 1})
		}
	}
	ties := fact{"ties" + scope, "0"}
	if d.Ties > 0 {
		ties.Text = phrase.Count(d.Ties, noun) + " with more than one optimal action"
	}
	if !d.TiesProven {
		ties.Text += " (approximate)"
	}
	if d.Closest == nil {
		return []fact{ties}
	}
	return []fact{ties, {"closest decision" + scope, s.describeDecision(d.Closest)}}
}

func (s *Solution) describeDecision(d *solve.Decision) string {
	const marginDigits = 4
	m := s.problem.Stage(d.Stage)
	place := "state " + stateName(s.m, d.State)
	if s.problem.Horizon() > 0 {
		place = stageName(s.problem, d.Stage) + ", " + place
	}
	margin := d.Margin.Decimal(marginDigits, rat.Nearest)
	switch {
	case d.ErrorBound.Cmp(d.Margin) >= 0:
		margin = "at most " + d.Margin.Add(d.ErrorBound).Decimal(2, rat.Up)
	case d.ErrorBound.Sign() > 0 && digitsWithin(d.Margin, d.ErrorBound) <= marginDigits:
		margin += " ± " + d.ErrorBound.Add(d.Margin.Quo(rat.Int(2000))).Decimal(2, rat.Up) // with the rounding
	}
	text := fmt.Sprintf("%s, where %s beats %s by a margin of %s",
		place, actionLabel(m.ActionName(d.Action)), actionLabel(m.ActionName(d.Rival)), margin)
	if d.Approximate {
		text += " (approximate)"
	}
	return text
}

// stagesOf returns, say, "stages 0 to 7".
func (s *Solution) stagesOf(p period) string {
	if p.first == p.last {
		return stageName(s.problem, p.first)
	}
	return fmt.Sprintf("stages %s to %s", name(s.problem.StageName(p.first)), name(s.problem.StageName(p.last)))
}

// orderNote explains runs of names that have no order of their own.
func (k sketch) orderNote() string {
	hasRun := func(g pattern.Group) bool {
		return slices.ContainsFunc(g.Runs, func(r pattern.Run) bool { return r.States > 1 })
	}
	if k.line.Sorted || k.grid != nil || !slices.ContainsFunc(k.groups, hasRun) {
		return ""
	}
	return ", with the states in the model's order"
}

// policySections shows the first period in full, and the others in a line each.
func (s *Solution) policySections() []section {
	const mostActions = 10
	o := s.overview
	if o.periodCount == 0 {
		return []section{{Note: noDecision}}
	}
	first := o.periods[0]
	title := "policy"
	if s.problem.Horizon() > 0 {
		title += " at " + s.stagesOf(first)
	}
	lines := append([]string{title + first.orderNote() + ":"}, first.lines(mostActions)...)
	sections := []section{{Note: strings.Join(lines, "\n  ")}}
	if o.periodCount > 1 {
		sections = append(sections, section{Rows: s.periodRows()[1:]})
	}
	return sections
}

// periodRows has a row for each period, and one for those that are left out.
func (s *Solution) periodRows() (rows [][]string) {
	o := s.overview
	for k, p := range o.periods {
		if k > 0 && o.periods[k-1].last+1 < p.first {
			skipped := period{first: o.periods[k-1].last + 1, last: p.first - 1}
			count := phrase.CountAs(o.periodCount-len(o.periods), "policy", "policies")
			rows = append(rows, []string{s.stagesOf(skipped), "… " + count})
		}
		rows = append(rows, []string{s.stagesOf(p), p.brief()})
	}
	return rows
}

func factSection(facts []fact) []section {
	var lines []string
	for _, f := range facts {
		lines = append(lines, f.Name+": "+f.Text)
	}
	if lines == nil {
		return nil
	}
	return []section{{Note: strings.Join(lines, "\n")}}
}

// overviewSections returns what --summary shows below the headline.
func (s *Solution) overviewSections() []section {
	sections := slices.Concat(factSection(s.criterion.valueFacts(s)), s.policySections(), factSection(s.decisionFacts()))
	if s.problem.Query() == nil {
		return sections
	}
	return append(sections, s.answerSections()...)
}
