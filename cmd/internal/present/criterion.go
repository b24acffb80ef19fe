package present

import (
	"context"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/tables"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/solve"
)

// A criterion is all that the outputs owe to the kind of question. A new one embeds [discounted],
// which shows one action and one value for each state, and replaces what it shows in another way.
type criterion interface {
	// describe returns the facts of the problem, for the headline.
	describe(p *mdp.Problem) string
	// restate returns what to say of an optimum, if that is not that its policy is optimal.
	restate(c *certify.Certificate) (s summary, ok bool)

	// valuesOf takes a certificate with its verdict, or with nil if it proves nothing.
	valuesOf(c *certify.Certificate, verdict *certify.Verdict) *values
	// claim returns what is proven about a solution.
	claim(s *Solution) summary
	// screen returns what a person sees below the headline.
	screen(s *Solution) []section
	// valueFacts, periods and plots are for the summary and the page.
	valueFacts(s *Solution) []fact
	periods(s *Solution, l layout) (shown []period, count int)
	plots(ctx context.Context, s *Solution) ([]section, error)
	// head returns the short members of the JSON: common, or a struct that embeds it. members writes the long ones.
	head(s *Solution, common *solutionHead) any
	members(s *Solution, o *object)
	// prepareTable, table and arrays are for --table.
	prepareTable(ctx context.Context, s *Solution, options solve.Options) (notices []string, err error)
	table(s *Solution) *tables.Table
	arrays(ctx context.Context, s *Solution, archive *tables.Archive) error

	// qTable finds the Q-values, under the options of the solve.
	qTable(ctx context.Context, s *Solution, options solve.Options) (Tabular, error)
	// ofActions returns the solution with the values that an optimal action's Q-value equals.
	ofActions(s *Solution) *Solution

	// findings returns the verdict of an audit, and what was found about each part of the answer.
	findings(a *Audit) (outcome string, details []string)
	// expectedValue returns what the answer's value of state s is compared with.
	expectedValue(a *Audit, s int) number
	// auditFacts returns lines about the optimum, which come before the findings.
	auditFacts(a *Audit) []fact
	findingFacts(a *Audit) []fact
	// mistakeTable returns a heading and at most so many of the worst, and how many there are.
	mistakeTable(a *Audit, most int) (rows [][]string, total int)
	// shownStage completes the title of what is shown by state, as " at stage 0" does.
	shownStage(a *Audit) string
	// auditHead is as head.
	auditHead(a *Audit, common *auditHead) any
	// ofOptimalActions says what is known of a policy whose actions are all optimal.
	ofOptimalActions() string
}

var criteria = map[mdp.Criterion]criterion{
	mdp.Discounted: discounted{},
	mdp.Total:      episodic{},
	mdp.Average:    average{},
	mdp.Horizon:    staged{},
}

// discounted is the criterion below discount 1.
type discounted struct{}

func (discounted) describe(p *mdp.Problem) string {
	m := p.Model()
	discount := shorten(m.Discount().String(), 90)
	if m.MustEnd() {
		discount += ", must end"
	}
	return fmt.Sprintf("%s, discount %s, %s, %s",
		m.Objective(), discount, phrase.Count(m.States(), "state"), phrase.Count(m.Actions(), "action"))
}

func (discounted) restate(*certify.Certificate) (summary, bool) { return summary{}, false }
func (discounted) screen(s *Solution) []section {
	return append(s.stateSections(), s.startSections()...)
}
func (discounted) head(_ *Solution, common *solutionHead) any { return common }
func (discounted) ofActions(s *Solution) *Solution            { return s }
func (discounted) expectedValue(a *Audit, s int) number       { return a.trueValue(s) }
func (discounted) shownStage(*Audit) string                   { return "" }
func (discounted) auditFacts(*Audit) []fact                   { return nil }
func (discounted) auditHead(_ *Audit, common *auditHead) any  { return common }
func (discounted) ofOptimalActions() string                   { return "optimal" }

func (discounted) valuesOf(c *certify.Certificate, verdict *certify.Verdict) *values {
	return newValues(c, verdict)
}

func (discounted) findings(a *Audit) (outcome string, details []string) {
	return a.Findings().Statements(a.answer.Tolerance)
}

func (discounted) prepareTable(context.Context, *Solution, solve.Options) ([]string, error) {
	return nil, nil
}
