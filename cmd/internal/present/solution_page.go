package present

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/cmd/internal/pattern"
	"dmdpcert/internal/plot"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
)

// HTML writes the solution as one page. [Solution.Survey] must come first.
func (s *Solution) HTML(ctx context.Context, w io.Writer, heading Heading) error {
	digest, err := s.problem.Digest(ctx)
	if err != nil {
		return err
	}
	p := &page{Title: heading.title("Policy for"), Tone: partial, Summary: s.summary, Digest: digest}
	if s.Outcome == "optimal" {
		p.Tone = passed
	}
	p.Facts = slices.Concat(s.questionFacts(), s.policyFacts(), s.criterion.valueFacts(s), s.decisionFacts())
	p.Facts = append(p.Facts, modelFact(s.problem))
	if s.Verdict != nil {
		p.Footer = provenFooter
	}
	p.Plots, err = s.criterion.plots(ctx, s)
	if err != nil {
		return err
	}
	p.Tables = slices.Concat(s.periodTable(), s.actionTable(), s.stateTable())
	return p.write(w)
}

// atFirstStage completes the title of what is shown by state.
func (s *Solution) atFirstStage() string {
	if s.problem.Criterion() != mdp.Horizon {
		return ""
	}
	return " at " + stageName(s.problem, 0)
}

// questionFacts returns the property and its answer, if there is one.
func (s *Solution) questionFacts() (facts []fact) {
	if s.problem.Query() == nil {
		return nil
	}
	for line := range strings.SplitSeq(s.answerSections()[0].Note, "\n") {
		title, text, _ := strings.Cut(line, ": ")
		facts = append(facts, fact{title, text})
	}
	return facts
}

func (s *Solution) policyFacts() []fact {
	if s.overview.periodCount == 0 {
		return []fact{{"policy", noDecision}}
	}
	first := s.overview.periods[0]
	if s.problem.Horizon() > 0 {
		return []fact{{"policy at " + s.stagesOf(first), first.brief()}}
	}
	return []fact{{"policy", first.brief()}}
}

// floats returns the values by state.
func (s *Solution) floats(ctx context.Context) ([]float64, error) {
	all := make([]float64, s.m.States())
	float := perState(s.values, number.float)
	return all, par.For(ctx, len(all), grain(s.Certificate), func(lo, hi int) error {
		for state := lo; state < hi; state++ {
			all[state] = float(state)
		}
		return nil
	})
}

// A curve is some values to plot by state.
type curve struct {
	title, label string
	*Solution
}

func valueLabel(p *mdp.Problem) string {
	switch goal := p.Question().Goal; {
	case p.Query() != nil && p.Query().Complement:
		return valueHeading(p)
	case goal != nil && goal.Measure == mdp.Probability:
		return "probability"
	case p.Model().Minimize():
		return "expected cost"
	}
	return "value"
}

func (discounted) plots(ctx context.Context, s *Solution) ([]section, error) {
	return s.plotsByState(ctx, newPalette(s.overview.periods[0].groups), curve{"Values", valueLabel(s.problem), s})
}

func (average) plots(ctx context.Context, s *Solution) ([]section, error) {
	bias, _ := biasOf(s)
	curves := []curve{{"Bias: the value of a state relative to the others", "bias", bias}}
	if least, most := s.values.extremes(); least != most {
		curves = slices.Insert(curves, 0, curve{"Gain", "gain", s})
	}
	return s.plotsByState(ctx, newPalette(s.overview.periods[0].groups), curves...)
}

// plotsByState draws the first policy, some values, and the margins.
func (s *Solution) plotsByState(ctx context.Context, p *palette, curves ...curve) ([]section, error) {
	first := s.overview.periods[0]
	colour := func(state int) plot.Colour { return p.of(first.action(state)) }
	if p.scale != nil {
		colour = plot.Plain
	}
	plots := []section{first.picture("Policy"+s.atFirstStage(), p)}
	for _, c := range curves {
		values, err := c.floats(ctx)
		if err != nil {
			return nil, err
		}
		plots = append(plots, first.numbers(c.title+s.atFirstStage(), c.label, values, colour))
	}
	if d := s.overview.decisions; d != nil && d.Closest != nil {
		margins := first.numbers("Margin of each decision"+s.atFirstStage(), "margin", d.Margins, colour)
		const meaning = "What it would cost to take the second-best action once, and to follow the policy afterwards. "
		margins.Note = meaning + margins.Note
		plots = append(plots, margins)
	}
	return plots, nil
}

func (s *Solution) actionTable() []section {
	const mostActions, width = 20, 160
	if s.overview.periodCount == 0 || s.overview.grid != nil {
		return nil
	}
	first := s.overview.periods[0]
	table := section{Title: "Where each action is taken" + s.atFirstStage()}
	table.Rows = [][]string{{"action", "states", "which"}}
	shown, rest := pattern.Pick(first.groups, mostActions)
	for _, g := range shown {
		table.Rows = append(table.Rows, []string{name(g.Action), strconv.Itoa(g.States), g.Spell(width, name)})
	}
	if first.orderNote() != "" {
		table.Note = "The states are in the model's order. "
	}
	if rest.Count > 0 {
		table.Note += "Not shown: " + describeRest(rest) + "."
	}
	return []section{table}
}

// stateTable lists every state of a small model, and some of a large one.
func (s *Solution) stateTable() []section {
	const open, most = 20, 200
	line := s.overview.line
	shown := *s.criterion.ofActions(s)
	shown.exact = shown.exact && line.Len <= open // the fractions of a larger model are too long to read
	heading := valueLabel(s.problem)
	if s.problem.Criterion() == mdp.Average {
		heading = "bias"
	}
	columns := []column{{heading: heading, Solution: &shown}}
	table := section{Title: "Each state" + s.atFirstStage(), Rows: [][]string{headerOf(columns)}, Folded: line.Len > open}
	for _, place := range pattern.Sample(line.Len, most) {
		table.Rows = append(table.Rows, s.row(line.State(place), columns))
	}
	if line.Len > most {
		table.Title = strings.Replace(table.Title, "Each state", "Some states", 1)
		table.Note = fmt.Sprintf("An even sample of %d out of %d.", most, line.Len)
	}
	return []section{table}
}
