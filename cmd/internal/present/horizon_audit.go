package present

import (
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
)

// What an audit shows of a finite horizon: each place has its stage, and what is listed by state is of stage 0.

func (c staged) findings(a *Audit) (outcome string, details []string) {
	outcome, details = c.discounted.findings(a)
	return outcome, append(details, a.Certificate.Limitations()...)
}

func (staged) shownStage(a *Audit) string { return " at " + stageName(a.Problem, 0) }

func (a *Audit) placeInTime(at certify.Place) string {
	return stageName(a.Problem, at.Stage) + ", state " + stateName(a.m, at.State)
}

// greatestAt returns a figure with its place, and the two numbers there in a format that may be "".
func (a *Audit) greatestAt(figure string, at certify.Place, numbers string) string {
	if at.State < 0 {
		return figure
	}
	text := figure + " at " + a.placeInTime(at)
	if numbers == "" {
		return text
	}
	given, truth := numbersAt(at)
	return text + fmt.Sprintf(numbers, given, truth)
}

// ifSure returns the place of an error, or none if that may be 0.
func ifSure(at certify.Place, size certify.Interval) certify.Place {
	if size.Lo.Sign() == 0 {
		at.State = -1
	}
	return at
}

// numbersAt shows only the digits that are proven.
func numbersAt(at certify.Place) (given, truth string) {
	proven := func(x rat.Num) number {
		if at.Doubt.Sign() == 0 {
			return number{value: x}
		}
		if x.Abs().Cmp(at.Doubt) <= 0 {
			return number{}
		}
		return number{value: x.Round(max(digitsWithin(x, at.Doubt), 1), rat.Nearest)}
	}
	return apart(proven(at.Given), proven(at.True))
}

func (staged) findingFacts(a *Audit) (all []fact) {
	f, own := a.Findings(), a.Stages
	if f.Policy != nil {
		const numbers = " (the policy gets %s, the optimum is %s)"
		loss := a.greatestAt(figure(f.Policy.MaxLoss), ifSure(own.LossAt, f.Policy.MaxLoss), numbers)
		all = append(a.stagedCoverage(f.Policy), fact{"greatest loss", loss})
		all = append(all, a.initialLossFacts(f.Policy)...)
	}
	if f.Values != nil {
		const numbers = " (given %s, true %s)"
		miss := a.greatestAt(figure(f.Values.MaxError), ifSure(own.ValueErrorAt, f.Values.MaxError), numbers)
		all = append(all, fact{"greatest value error", miss})
	}
	if f.Result != nil {
		all = append(all, a.resultFacts(f.Result)...)
	}
	if f.Relative == nil {
		return all
	}
	addRelative := func(title string, e *certify.RelativeError, at certify.Place) {
		if e != nil {
			all = append(all, fact{title, a.greatestAt(size{e.Max, e.Infinite}.text(), at, "")})
		}
	}
	addRelative("relative loss", f.Relative.Policy, own.RelativeLossAt)
	addRelative("relative value error", f.Relative.Values, own.RelativeValueErrorAt)
	addRelative("relative error", f.Relative.Result, certify.Place{State: -1})
	return all
}

// stagedCoverage counts each state once at each stage.
func (a *Audit) stagedCoverage(p *certify.PolicyFindings) (all []fact) {
	own := a.Stages
	pairs := func(n int) string { return phrase.Count(n, "pair") + " of a stage and a state" }
	if own.Filled > 0 {
		all = append(all, fact{"left out", pairs(own.Filled) + " where the choice cannot matter"})
	}
	if own.Gaps > 0 {
		text := fmt.Sprintf("at %s, the first being %s", pairs(own.Gaps), a.placeInTime(own.FirstGap))
		if p.Incomplete && !a.Reachable {
			text += ": give one, or ask for less with --reachable or --partial"
		}
		all = append(all, fact{"no action", text})
	}
	if p.Unjudged > 0 {
		all = append(all, fact{"not judged", pairs(p.Unjudged)})
	}
	judged := a.Problem.Horizon()*a.m.States() - p.Unjudged
	return append(all, fact{"suboptimal states", fmt.Sprintf("%d of %s", p.Suboptimal, pairs(judged))})
}

func (staged) mistakeTable(a *Audit, most int) (rows [][]string, total int) {
	rows = [][]string{{"stage", "state", "action", "better", "advantage lost", "policy's value", "optimum"}}
	mistakes := a.Stages.Mistakes
	for _, x := range mistakes[:min(most, len(mistakes))] {
		m := a.Problem.Stage(x.Stage)
		gets, optimum := numbersAt(x.Place)
		rows = append(rows, []string{
			name(a.Problem.StageName(x.Stage)), stateName(m, x.State), name(m.ActionName(x.Action)),
			name(m.ActionName(x.Better)), figure(x.Lost), gets, optimum,
		})
	}
	if policy := a.Findings().Policy; policy != nil {
		total = policy.Suboptimal
	}
	return rows, total
}

// A stagedAuditHead adds the stage of each place, as a count.
type stagedAuditHead struct {
	*auditHead
	MaxLossStage       *int            `json:"max_loss_stage,omitempty"`
	MaxValueErrorStage *int            `json:"max_value_error_stage,omitempty"`
	Mistakes           []stagedMistake `json:"mistakes,omitzero"`
}

type stagedMistake struct {
	Stage int `json:"stage"`
	mistake
}

func (staged) auditHead(a *Audit, common *auditHead) any {
	stageOf := func(at certify.Place) *int {
		if at.State < 0 {
			return nil
		}
		return &at.Stage
	}
	own := a.Stages
	head := &stagedAuditHead{common, stageOf(own.LossAt), stageOf(own.ValueErrorAt), nil}
	common.ValuesGreedy = nil // acting greedily is not judged
	if a.answer.Result != nil {
		common.OptimalResult = a.trueResult().decimal(jsonDigits)
	}
	if a.answer.Policy != nil {
		head.Mistakes = make([]stagedMistake, len(own.Mistakes))
	}
	for i, x := range own.Mistakes {
		m := a.Problem.Stage(x.Stage)
		named := mistake{m.StateName(x.State), m.ActionName(x.Action), m.ActionName(x.Better), upper(x.Lost)}
		head.Mistakes[i] = stagedMistake{x.Stage, named}
	}
	return head
}
