package present

import (
	"context"
	"io"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// findings are the members that audit --json and verify --json share. Those about
// something that was not given are absent, and bounds are rounded up.
type findings struct {
	Passed    bool   `json:"passed"`
	Tolerance string `json:"tolerance"`

	Limitations []string `json:"limitations,omitempty"`

	PolicyOptimal    *bool  `json:"policy_optimal,omitempty"`
	PolicyIncomplete bool   `json:"policy_incomplete,omitempty"`
	SuboptimalStates *int   `json:"suboptimal_states,omitempty"`
	UnjudgedStates   *int   `json:"unjudged_states,omitempty"`
	MaxLoss          string `json:"max_loss,omitempty"`
	InitialLoss      string `json:"initial_loss,omitempty"`
	InfiniteLosses   int    `json:"infinite_loss_states,omitempty"`
	LosingLoops      int    `json:"losing_loops,omitempty"`

	MaxValueError       string `json:"max_value_error,omitempty"`
	ValuesGreedyOptimal *bool  `json:"values_greedy_optimal,omitempty"`
	MaxQError           string `json:"max_q_error,omitempty"`
	QGreedyOptimal      *bool  `json:"q_greedy_optimal,omitempty"`
	ResultError         string `json:"result_error,omitempty"`
	relativeMembers
}

func upper(i certify.Interval) string {
	if i.Lo.Cmp(i.Hi) == 0 {
		return i.Hi.Decimal(12, rat.Up)
	}
	return i.Hi.Decimal(7, rat.Up)
}

// initialLoss returns the bound on the loss from the start, or "" if that is not judged.
func initialLoss(p *certify.PolicyFindings) string {
	switch {
	case p.InitialInfinite:
		return "inf"
	case p.InitialLoss != nil:
		return upper(*p.InitialLoss)
	}
	return ""
}

// stateMember names state s, or returns nil for -1.
func (a *Audit) stateMember(s int) *string {
	if s < 0 {
		return nil
	}
	return new(a.m.StateName(s))
}

func newFindings(c *certify.Certificate) *findings {
	a := c.Audit
	f := &findings{Passed: a.Findings.Passed, Tolerance: a.Tolerance.Decimal(20, rat.Up)}
	f.Limitations = c.Limitations()
	f.relativeMembers = newRelativeMembers(a.Findings.Relative)
	if p := a.Findings.Policy; p != nil {
		f.PolicyIncomplete = p.Incomplete
		f.PolicyOptimal = new(p.Optimal())
		f.SuboptimalStates = &p.Suboptimal
		f.UnjudgedStates = &p.Unjudged
		f.MaxLoss = size{p.MaxLoss, p.Infinite > 0}.upper()
		f.InfiniteLosses = p.Infinite
		f.LosingLoops = p.Loops
		f.InitialLoss = initialLoss(p)
	}
	if v := a.Findings.Values; v != nil {
		f.MaxValueError = size{v.MaxError, v.Infinite > 0}.upper()
		if problemOf(c).Criterion() != mdp.Horizon { // whose audit does not judge that
			f.ValuesGreedyOptimal = &v.GreedyOptimal
		}
	}
	if q := a.Findings.Q; q != nil {
		f.MaxQError = size{q.MaxError, q.Infinite > 0}.upper()
		f.QGreedyOptimal = &q.GreedyOptimal
	}
	if r := a.Findings.Result; r != nil {
		f.ResultError = size{r.Error, r.Infinite}.upper()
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
	Summary            summary     `json:"summary"`
	Warning            string      `json:"warning,omitempty"`
	Read               Readings    `json:"read"`
	StartJudged        *bool       `json:"start_judged,omitempty"`
	FilledStates       *int        `json:"filled_states,omitempty"`
	MaxLossState       *string     `json:"max_loss_state,omitempty"`
	MaxValueErrorState *string     `json:"max_value_error_state,omitempty"`
	MaxQErrorState     *string     `json:"max_q_error_state,omitempty"`
	MaxQErrorAction    *string     `json:"max_q_error_action,omitempty"`
	Reachable          bool        `json:"reachable,omitempty"`
	OptimalResult      string      `json:"optimal_result,omitempty"`
	DoomedStates       int         `json:"doomed_states,omitempty"`
	UnboundedStates    int         `json:"unbounded_states,omitempty"`
	ValuesGreedy       *greedyLoss `json:"values_greedy,omitempty"`
	QGreedy            *greedyLoss `json:"q_greedy,omitempty"`
	*modelFacts
	LargeErrors []largeError `json:"large_relative_errors,omitempty"`
	Diagnoses   []diagnosis  `json:"diagnoses"`
	Mistakes    []mistake    `json:"mistakes,omitzero"`
	Loops       []loop       `json:"loops,omitempty"`
}

func (a *Audit) head() *auditHead {
	head := &auditHead{
		findings:           newFindings(a.Certificate),
		Summary:            a.summary,
		Warning:            a.Warning,
		LargeErrors:        a.largeErrors(),
		Read:               a.readings,
		Reachable:          a.Reachable,
		MaxLossState:       a.stateMember(a.worstLoss()),
		MaxValueErrorState: a.stateMember(a.worstValue()),
		modelFacts:         factsOf(a.Problem),
		Diagnoses:          []diagnosis{},
	}
	if action := a.worstQ(); action >= 0 {
		head.MaxQErrorState = new(a.m.StateName(a.m.StateOf(action)))
		head.MaxQErrorAction = new(a.m.ActionName(action))
	}
	if a.Greedy != nil && a.answer.Values != nil {
		head.ValuesGreedy = a.greedyLossOf(a.Greedy.OnValues)
	}
	if a.Greedy != nil && a.answer.Q != nil {
		head.QGreedy = a.greedyLossOf(a.Greedy.OnQ)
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
		named[i] = mistake{a.m.StateName(x.State), action, better, size{x.Lost, x.Infinite}.upper()}
	}
	return named
}

// jsonDigits is the length of a value in JSON.
const jsonDigits = 20

// JSON writes everything, for a program.
func (a *Audit) JSON(ctx context.Context, w io.Writer) error {
	o := openObject(ctx, w, a.criterion.auditHead(a, a.head()))
	if a.answer.Policy != nil {
		o.byState("policy_values", a.Certificate, a.knowsPolicy, func(s int) string {
			return a.valueOfPolicy(s).decimal(jsonDigits)
		})
	}
	o.byState("optimal_values", a.Certificate, nil, func(s int) string {
		return a.trueValue(s).decimal(jsonDigits)
	})
	return o.close()
}
