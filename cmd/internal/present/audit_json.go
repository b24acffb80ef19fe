package present

import (
	"context"
	"io"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/rat"
)

// findings are the members that audit --json and verify --json share. Those about
// something that was not given are absent, and bounds are rounded up.
type findings struct {
	Passed    bool   `json:"passed"`
	Tolerance string `json:"tolerance"`

	PolicyOptimal    *bool  `json:"policy_optimal,omitempty"`
	SuboptimalStates *int   `json:"suboptimal_states,omitempty"`
	UnjudgedStates   *int   `json:"unjudged_states,omitempty"`
	MaxLoss          string `json:"max_loss,omitempty"`
	InitialLoss      string `json:"initial_loss,omitempty"`

	MaxValueError       string `json:"max_value_error,omitempty"`
	ValuesGreedyOptimal *bool  `json:"values_greedy_optimal,omitempty"`
	MaxQError           string `json:"max_q_error,omitempty"`
	QGreedyOptimal      *bool  `json:"q_greedy_optimal,omitempty"`
}

func upper(i certify.Interval) string {
	if i.Lo.Cmp(i.Hi) == 0 {
		return i.Hi.Decimal(12, rat.Up)
	}
	return i.Hi.Decimal(7, rat.Up)
}

func newFindings(a *certify.Audit) *findings {
	f := &findings{Passed: a.Findings.Passed, Tolerance: a.Tolerance.Decimal(20, rat.Up)}
	if p := a.Findings.Policy; p != nil {
		f.PolicyOptimal = new(p.Optimal())
		f.SuboptimalStates = &p.Suboptimal
		f.UnjudgedStates = &p.Unjudged
		f.MaxLoss = upper(p.MaxLoss)
		if p.InitialLoss != nil {
			f.InitialLoss = upper(*p.InitialLoss)
		}
	}
	if v := a.Findings.Values; v != nil {
		f.MaxValueError = upper(v.MaxError)
		f.ValuesGreedyOptimal = &v.GreedyOptimal
	}
	if q := a.Findings.Q; q != nil {
		f.MaxQError = upper(q.MaxError)
		f.QGreedyOptimal = &q.GreedyOptimal
	}
	return f
}

type mistake struct {
	State  string `json:"state"`
	Action string `json:"action"`
	Better string `json:"better"`
	Lost   string `json:"advantage_lost"`
}

type diagnosis struct {
	Cause string `json:"cause"`
	Text  string `json:"text"`
}

// auditHead holds the members of audit --json that do not have an entry for each state.
type auditHead struct {
	*findings
	Read               Readings `json:"read"`
	StartJudged        *bool    `json:"start_judged,omitempty"`
	FilledStates       *int     `json:"filled_states,omitempty"`
	MaxLossState       *string  `json:"max_loss_state,omitempty"`
	MaxValueErrorState *string  `json:"max_value_error_state,omitempty"`
	MaxQErrorState     *string  `json:"max_q_error_state,omitempty"`
	MaxQErrorAction    *string  `json:"max_q_error_action,omitempty"`
	Reachable          bool     `json:"reachable,omitempty"`
	greedyMembers
	*ModelFacts
	Diagnoses []diagnosis `json:"diagnoses"`
	Mistakes  []mistake   `json:"mistakes,omitzero"`
}

func (a *Audit) head() *auditHead {
	head := &auditHead{
		findings:      newFindings(a.answer),
		Read:          a.readings,
		Reachable:     a.Reachable,
		greedyMembers: a.greedyMembers(),
		ModelFacts:    Facts(a.m),
		Diagnoses:     []diagnosis{},
	}
	if a.MaxLossAt >= 0 {
		head.MaxLossState = new(a.m.StateName(a.MaxLossAt))
	}
	if a.MaxValueErrorAt >= 0 {
		head.MaxValueErrorState = new(a.m.StateName(a.MaxValueErrorAt))
	}
	if action := a.MaxQErrorAt; action >= 0 {
		head.MaxQErrorState = new(a.m.StateName(a.m.StateOf(action)))
		head.MaxQErrorAction = new(a.m.ActionName(action))
	}
	for _, d := range a.Diagnoses {
		head.Diagnoses = append(head.Diagnoses, diagnosis{string(d.Cause), d.Text})
	}
	if a.answer.Policy == nil {
		return head
	}

	head.FilledStates = &a.Filled
	if a.m.Initial() != nil {
		head.StartJudged = new(!a.missesStart())
	}
	head.Mistakes = a.mistakes(a.Mistakes)
	return head
}

func (a *Audit) mistakes(found []audit.Mistake) []mistake {
	named := make([]mistake, len(found))
	for i, x := range found {
		action, better := a.m.ActionName(x.Action), a.m.ActionName(x.Better)
		named[i] = mistake{a.m.StateName(x.State), action, better, upper(x.Lost)}
	}
	return named
}

// JSON writes everything, for a program.
func (a *Audit) JSON(ctx context.Context, w io.Writer) error {
	const digits = 20
	o := openObject(ctx, w, a.head())
	if a.answer.Policy != nil {
		o.byState("policy_values", a.Certificate, a.Judged, func(s int) string {
			value, _ := a.PolicyValue(s)
			return value.Decimal(digits, rat.Nearest)
		})
	}
	o.byState("optimal_values", a.Certificate, nil, func(s int) string {
		return a.Optimum(s).Decimal(digits, rat.Nearest)
	})
	return o.close()
}
