package present

import (
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
	"dmdpcert/solve/ranges"
)

// A Range is how far a policy holds, or the map of all policies along a line.
type Range struct {
	summary
	*ranges.Result
	Vary   mdp.Vary
	Name   string // of the action, the reward or the second model
	Mapped bool

	problem *mdp.Problem
	layout  layout
}

// NewRange prepares a result to be shown.
func NewRange(result *ranges.Result, vary mdp.Vary, name string, mapped bool) *Range {
	p := result.Line.Problem()
	r := &Range{Result: result, Vary: vary, Name: name, Mapped: mapped, problem: p, layout: layoutOf(p.Model())}
	first, last := result.Spans[0], result.Spans[len(result.Spans)-1]
	extent := r.extent(first.Low.Inner, last.High.Inner)
	r.summary = say("range", "the policy is exactly optimal "+extent)
	if mapped {
		count := phrase.CountAs(len(result.Spans), "policy is", "policies in turn are")
		r.summary = say("map", count+" exactly optimal "+extent)
	}
	if own, isShared := r.sharedReward(); isShared {
		r.Details = append(r.Details, fmt.Sprintf("that is a %s from %s to %s",
			r.rewardNoun(), point(own.Add(first.Low.Inner)), point(own.Add(last.High.Inner))))
	}
	r.scope = criteria[p.Criterion()].describe(p)
	return r
}

func point(theta rat.Num) string { return phrase.Exactly(theta) }

func (r *Range) rewardNoun() string {
	if r.problem.Model().Minimize() {
		return "cost"
	}
	return "reward"
}

// parameter returns what varies, as a noun.
func (r *Range) parameter() string {
	switch r.Vary {
	case mdp.VaryAction:
		return fmt.Sprintf("amount added to the %s of %s", r.rewardNoun(), actionLabel(r.Name))
	case mdp.VaryReward:
		return "weight of " + name(r.Name)
	case mdp.VaryTowards:
		return "share of the way to " + name(r.Name)
	}
	return "discount"
}

func (r *Range) extent(low, high rat.Num) string {
	if low.Cmp(high) == 0 {
		return fmt.Sprintf("where the %s is %s", r.parameter(), point(low))
	}
	return fmt.Sprintf("for every %s from %s to %s", r.parameter(), point(low), point(high))
}

// sharedReward returns the reward that all the actions whose reward varies have, if they have one.
func (r *Range) sharedReward() (reward rat.Num, isShared bool) {
	m := r.problem.Model()
	if r.Line.Vary() != mdp.VaryAction || r.problem.Staged() {
		return reward, false
	}
	for a := range m.Actions() {
		if m.ActionName(a) != r.Name {
			continue
		}
		if isShared && m.Reward(a).Cmp(reward) != 0 {
			return reward, false
		}
		reward, isShared = m.Reward(a), true
	}
	return reward, reward.Sign() != 0
}

// solutionOf returns a policy as a solution with no values, with the overview of its periods.
func (r *Range) solutionOf(policy certify.Schedule) *Solution {
	m := r.problem.Model()
	c := &certify.Certificate{Model: m, Problem: r.problem, Policy: policy.First, Values: rat.NewVector(m.States())}
	if r.problem.Criterion() == mdp.Horizon {
		c.Evidence = &certify.Stages{Changes: policy.Changes}
	} else {
		c.Doomed = make([]bool, m.States())
		for s, a := range policy.First {
			c.Doomed[s] = a < 0 && !m.Terminal(s)
		}
	}
	s := &Solution{Result: &solve.Result{Certificate: c}, problem: r.problem, m: m}
	s.criterion = criteria[r.problem.Criterion()]
	s.overview = &overview{layout: r.layout}
	s.overview.periods, s.overview.periodCount = s.criterion.periods(s, r.layout)
	return s
}

// Text writes the result for a person.
func (r *Range) Text(w io.Writer) error {
	if r.Mapped {
		return r.text(w, append([]section{{Rows: r.mapRows()}}, factSection(r.mapFacts())...))
	}
	span := r.Spans[0]
	return r.text(w, slices.Concat(r.solutionOf(span.Policy).policySections(), factSection(r.endFacts(span))))
}

func (r *Range) endFacts(span ranges.Span) []fact {
	return []fact{{"below", r.describeEnd(span.Policy, span.Low)}, {"above", r.describeEnd(span.Policy, span.High)}}
}

func (r *Range) describeEnd(policy certify.Schedule, end ranges.End) string {
	const undecided = "the policy could be shown neither optimal nor not beyond "
	switch {
	case end.Status == ranges.Limit:
		return point(end.Inner) + " is the limit of the search"
	case end.Status == ranges.Changes:
		return r.describeChange(policy, *end.Outer, end.Switch)
	case end.Near == nil:
		return undecided + point(end.Inner)
	}
	text := fmt.Sprintf("%s%s, as a rival ties or nearly so; up to %s it loses at most %s",
		undecided, point(end.Inner), point(end.Near.To), end.Near.Loss.Decimal(2, rat.Up))
	if end.Near.Outer != nil {
		text += "; " + r.describeChange(policy, *end.Near.Outer, end.Switch)
	}
	return text
}

func (r *Range) describeChange(policy certify.Schedule, at rat.Num, found *certify.Switch) string {
	c := r.changeOf(policy, found)
	place := "state " + stateName(r.problem.Model(), found.State)
	if c.Stage != nil {
		place += " at " + stageName(r.problem, *c.Stage)
	}
	switch {
	case c.To == nil:
		return fmt.Sprintf("at %s, the policy has no total: it repeats %s for ever, in %s",
			point(at), actionLabel(*c.From), place)
	case c.From == nil:
		return fmt.Sprintf("at %s, %s is no longer doomed, and takes %s", point(at), place, actionLabel(*c.To))
	}
	return fmt.Sprintf("at %s, %s changes from %s to %s", point(at), place, actionLabel(*c.From), actionLabel(*c.To))
}

// mapRows has a heading, and a row for each policy.
func (r *Range) mapRows() [][]string {
	rows := [][]string{{"from", "to", "policy", "change"}}
	for i, span := range r.Spans {
		row := []string{point(span.Low.Inner), point(span.High.Inner), r.briefPolicy(span.Policy), "-"}
		if i > 0 {
			row[3] = r.difference(r.Spans[i-1].Policy, span.Policy)
		}
		rows = append(rows, row)
	}
	return rows
}

func (r *Range) briefPolicy(policy certify.Schedule) string {
	s := r.solutionOf(policy)
	switch {
	case s.overview.periodCount == 0:
		return noDecision
	case s.overview.periodCount > 1:
		return "at first " + s.overview.periods[0].brief()
	}
	return s.overview.periods[0].brief()
}

// difference names the first decisions in which a policy differs from the one before, and counts the rest.
func (r *Range) difference(before, after certify.Schedule) string {
	const mostNamed = 2
	var named []string
	count := 0
	for c := range differences(r.problem, before, after) {
		count++
		if count > mostNamed {
			continue
		}
		m := r.problem.Stage(c.Stage)
		text := fmt.Sprintf("state %s to %s", stateName(m, c.State), doomedMark)
		if c.Action >= 0 {
			text = fmt.Sprintf("state %s to %s", stateName(m, c.State), actionLabel(m.ActionName(c.Action)))
		}
		if r.problem.Criterion() == mdp.Horizon {
			text += " at " + stageName(r.problem, c.Stage)
		}
		named = append(named, text)
	}
	if count > mostNamed {
		named = append(named, fmt.Sprintf("and %d more", count-mostNamed))
	}
	return strings.Join(named, ", ")
}

// mapFacts describes the two ends of the map, and any between that is open.
func (r *Range) mapFacts() (facts []fact) {
	for i, span := range r.Spans {
		ends := r.endFacts(span)
		if i == 0 || span.Low.Status == ranges.Open {
			facts = append(facts, ends[0])
		}
		if i == len(r.Spans)-1 || span.High.Status == ranges.Open {
			facts = append(facts, ends[1])
		}
	}
	return facts
}

// differences yields each decision that after takes in another way than before.
func differences(p *mdp.Problem, before, after certify.Schedule) iter.Seq[certify.Switch] {
	return func(yield func(certify.Switch) bool) {
		earlier, stop := iter.Pull2(stagesOfPolicy(p, before))
		defer stop()
		for t, policy := range stagesOfPolicy(p, after) {
			_, old, _ := earlier()
			for s, a := range policy {
				if a != old[s] && !yield(certify.Switch{Stage: t, State: s, Action: a}) {
					return
				}
			}
		}
	}
}

// stagesOfPolicy is [certify.Schedule.Forward], with one stage if there is no horizon.
func stagesOfPolicy(p *mdp.Problem, policy certify.Schedule) iter.Seq2[int, []int] {
	if p.Criterion() == mdp.Horizon {
		return policy.Forward(p)
	}
	return slices.All([][]int{policy.First})
}
