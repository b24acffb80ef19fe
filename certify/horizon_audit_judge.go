package certify

import (
	"context"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Place is a state at a stage, with a number that is given there and the optimal value.
type Place struct {
	Stage, State int // the state is -1 if there is no such place
	Given, True  rat.Num
	Doubt        rat.Num // neither is further from the truth
}

var nowhere = Place{State: -1}

// A worst is the greatest of some errors, in absolute and in relative terms.
type worst struct {
	size           Interval
	relative       RelativeError
	at, relativeAt Place
}

// include takes in one more error. place is called only if that is the greatest so far.
func (w *worst) include(d deviation, relative bool, place func() Place) error {
	size := around(d.miss, d.missDoubt)
	if size.Hi.Cmp(w.size.Hi) >= 0 && size.Hi.Sign() > 0 {
		w.size.Hi = size.Hi
		w.at = place()
	}
	if size.Lo.Cmp(w.size.Lo) > 0 {
		w.size.Lo = size.Lo
	}
	if !relative {
		return nil
	}
	x, decided := d.relative()
	if !decided {
		return induction.ErrImprecise
	}
	isGreater := x.Infinite || x.Max.Hi.Cmp(w.relative.Max.Hi) > 0
	if isGreater && !w.relative.Infinite {
		w.relativeAt = place()
	}
	w.relative.include(x)
	return nil
}

// A stagedJudge computes the findings on an answer, while backward induction encloses the optimal values.
type stagedJudge struct {
	*Certificate
	sigma auditedPolicy

	// By stage and state, what the audit is about; nil means all.
	policyScope, valueScope [][]bool

	// If they are not nil, these hear of each stage, and of each state where the policy errs.
	onStage   func(st *induction.Stage)
	onMistake func(st *induction.Stage, r Rule, s int)

	stagedTotals
}

// stagedTotals are what a pass has found so far.
type stagedTotals struct {
	loss, valueError, resultError worst
	initialLoss                   *Interval

	suboptimal, unjudged int
	incomplete           bool   // something within the scope is not judged
	judgedChoices        int    // of those that the policy itself makes
	filled, gaps         int    // the states that it leaves out, where the choice cannot matter and where it can
	firstGap             Place  // has no numbers
	mayMeetGap           []bool // by state, from the latest stage on
}

// run calls conclude with each judgement whose verdict is certain, until that does not ask for more precision.
func (j *stagedJudge) run(ctx context.Context, conclude func(*Judgement) error) error {
	p := j.problem()
	options, err := j.prepare(ctx)
	if err != nil {
		return err
	}
	return induction.Run(ctx, p, options, func(st *induction.Stage) error {
		if st.Index == p.Horizon() {
			none := worst{at: nowhere, relativeAt: nowhere}
			j.stagedTotals = stagedTotals{loss: none, valueError: none, resultError: none, firstGap: nowhere}
			j.mayMeetGap = make([]bool, j.Model.States())
		}
		if err := j.judgeStage(st); err != nil || st.Index > 0 {
			return err
		}
		if j.Audit.Policy != nil && !j.Audit.Complete && j.judgedChoices == 0 {
			return reject("audit", "after each of its choices, the policy may reach a state that it leaves out")
		}
		judgement := j.judgement()
		if !judgement.Certain {
			return induction.ErrImprecise
		}
		return conclude(judgement)
	})
}

func (j *stagedJudge) prepare(ctx context.Context) (options induction.Options, err error) {
	p, hasPolicy := j.problem(), j.Audit.Policy != nil
	options = induction.Options{Settle: hasPolicy, Budget: j.Budget}
	options.Precision, err = induction.Cheap(ctx, p)
	if hasPolicy {
		j.sigma = newAuditedPolicy(j.Certificate)
		options.Probabilities = j.sigma.probabilities()
	}
	if err != nil || !j.later().FromStart {
		return options, err
	}
	if hasPolicy {
		j.policyScope, err = j.sigma.reached(ctx)
	}
	if err == nil && j.Audit.Values != nil {
		j.valueScope, err = induction.Reached(ctx, p, nil)
	}
	return options, err
}

func within(scope [][]bool, t, s int) bool { return scope == nil || scope[t][s] }

func (j *stagedJudge) judgeStage(st *induction.Stage) error {
	if j.Audit.Policy != nil && st.Model != nil {
		if err := j.judgePolicy(st); err != nil {
			return err
		}
	}
	if err := j.judgeValues(st); err != nil {
		return err
	}
	if j.onStage != nil {
		j.onStage(st)
	}
	if st.Index > 0 || j.Audit.Result == nil {
		return nil
	}
	truth := atStart(j.Model, st.Optimum)
	d := deviationOf(*j.Audit.Result, truth.Center, truth.Radius)
	return j.resultError.include(d, j.Audit.Relative, func() Place { return nowhere })
}

// judgeValues compares each value that is given for a stage with v*_t(s).
func (j *stagedJudge) judgeValues(st *induction.Stage) error {
	given, later := j.Audit.Values, j.later().Values
	switch {
	case given == nil || st.Index > len(later):
		return nil
	case st.Index > 0:
		given = later[st.Index-1]
	}
	for s := range given.Len() {
		if !within(j.valueScope, st.Index, s) {
			continue
		}
		x, truth := given.At(s), st.Optimum(s)
		place := func() Place { return Place{st.Index, s, x, truth.Center, truth.Radius} }
		if err := j.valueError.include(deviationOf(x, truth.Center, truth.Radius), j.Audit.Relative, place); err != nil {
			return err
		}
	}
	return nil
}

// atStart returns Σ p(s) x(s) over the initial states.
func atStart(m *mdp.Model, x func(s int) induction.Range) induction.Range {
	var centers, radii []rat.Num
	for _, start := range m.Initial() {
		r := x(start.State)
		centers = append(centers, r.Center.Mul(start.Probability))
		radii = append(radii, r.Radius.Mul(start.Probability))
	}
	return induction.Range{Center: rat.Sum(centers), Radius: rat.Sum(radii)}
}

// judgement returns the findings of a whole pass.
func (j *stagedJudge) judgement() *Judgement {
	found, relative := new(Judgement), new(RelativeFindings)
	if j.Audit.Policy != nil {
		found.Policy = &PolicyFindings{
			Unjudged:    j.unjudged,
			Incomplete:  j.incomplete && j.Audit.Complete,
			Suboptimal:  j.suboptimal,
			MaxLoss:     j.loss.size,
			InitialLoss: j.initialLoss,
		}
		relative.Policy = new(j.loss.relative)
	}
	if j.Audit.Values != nil {
		found.Values = &ValueFindings{MaxError: j.valueError.size}
		relative.Values = new(j.valueError.relative)
	}
	if j.Audit.Result != nil {
		found.Result = &ResultFindings{Error: j.resultError.size}
		relative.Result = new(j.resultError.relative)
	}
	if j.Audit.Relative {
		found.Relative = relative
	}
	found.decide(j.Audit.Tolerance)
	return found
}
