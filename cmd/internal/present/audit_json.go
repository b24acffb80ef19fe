package present

import (
	"context"
	"io"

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
		f.PolicyOptimal, f.SuboptimalStates, f.UnjudgedStates, f.MaxLoss = new(p.Suboptimal == 0), &p.Suboptimal, &p.Unjudged, upper(p.MaxLoss)
		if p.InitialLoss != nil {
			f.InitialLoss = upper(*p.InitialLoss)
		}
	}
	if v := a.Findings.Values; v != nil {
		f.MaxValueError, f.ValuesGreedyOptimal = upper(v.MaxError), &v.GreedyOptimal
	}
	if q := a.Findings.Q; q != nil {
		f.MaxQError, f.QGreedyOptimal = upper(q.MaxError), &q.GreedyOptimal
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

// JSON writes everything, for a program.
func (a *Audit) JSON(ctx context.Context, w io.Writer) error {
	head := struct {
		*findings
		MaxLossState       *string `json:"max_loss_state,omitempty"`
		MaxValueErrorState *string `json:"max_value_error_state,omitempty"`
		MaxQErrorState     *string `json:"max_q_error_state,omitempty"`
		MaxQErrorAction    *string `json:"max_q_error_action,omitempty"`
		*ModelFacts
		Diagnoses []diagnosis `json:"diagnoses"`
		Mistakes  []mistake   `json:"mistakes,omitzero"`
	}{findings: newFindings(a.answer), ModelFacts: Facts(a.m), Diagnoses: []diagnosis{}}
	if a.MaxLossAt >= 0 {
		head.MaxLossState = new(a.m.StateName(a.MaxLossAt))
	}
	if a.MaxValueErrorAt >= 0 {
		head.MaxValueErrorState = new(a.m.StateName(a.MaxValueErrorAt))
	}
	if action := a.MaxQErrorAt; action >= 0 {
		head.MaxQErrorState, head.MaxQErrorAction = new(a.m.StateName(a.m.StateOf(action))), new(a.m.ActionName(action))
	}
	for _, d := range a.Diagnoses {
		head.Diagnoses = append(head.Diagnoses, diagnosis{string(d.Cause), d.Text})
	}
	if a.answer.Policy != nil {
		head.Mistakes = []mistake{}
	}
	for _, x := range a.Mistakes {
		head.Mistakes = append(head.Mistakes, mistake{a.m.StateName(x.State), a.m.ActionName(x.Action), a.m.ActionName(x.Better), upper(x.Lost)})
	}
	const digits = 20
	o := openObject(ctx, w, head)
	if a.answer.Policy != nil {
		o.byState("policy_values", a.Certificate, a.Judged, func(s int) string {
			value, _ := a.PolicyValue(s)
			return value.Decimal(digits, rat.Nearest)
		})
	}
	o.byState("optimal_values", a.Certificate, nil, func(s int) string { return a.Optimum(s).Decimal(digits, rat.Nearest) })
	return o.close()
}
