// Package audit judges another solver's answer in exact arithmetic: a policy,
// values or Q-values, each on its own. At discount 1 it also judges a single
// result for the start, and names the loops that a policy never leaves.
//
// It solves the model, refines until the verdict is certain and the figures are
// tight, and has package certify compute every verdict and bound. It then looks
// for the cause of what is wrong. Package answerfile reads answers as other tools
// write them.
package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// An Answer is what is to be judged: any of these, and at least one.
type Answer struct {
	Policy *rat.Vector // by action: its probability. A state whose actions all have 0 is left out
	Values *rat.Vector // by state
	Q      *rat.Vector // by action

	// These are for discount 1.
	Result   *rat.Num            // the optimal value of the model's start, as a model checker prints it
	Infinite *certify.Infinities // the entries of Values, Q and Result that are infinite; nil means none

	// Gains are by state, and only for [mdp.Average]. There, Values are relative values, which count up to
	// a constant, and Result is the gain at the start, or at every state if the model has no start.
	Gains *rat.Vector

	// Later is only for [mdp.Horizon]. There, Policy and Values are those of stage 0, and it has those
	// of the other stages. Nil means a policy that is used at every stage. A Result may have any discount.
	Later *certify.Later

	// FromStart says that Policy need be judged only from the model's start. [Reachable] sets it.
	FromStart bool
}

// Options are the options of an audit. The zero value of each is its default.
type Options struct {
	// Tolerance is the loss and the error that still pass: 1e-6. With 0 only exact answers do.
	Tolerance *rat.Num
	// Relative makes the tolerance a share of the true number, for each entry on its own:
	// |given - true| ≤ Tolerance × |true|. For a policy, the given numbers are its values.
	Relative bool
	// Partial lets a policy pass that leaves out states where the choice matters. It is then
	// judged only on the states from which it never reaches one. Otherwise such a policy fails.
	Partial bool
	// FillGaps gives the policy an action at each state that it leaves out and where the choice
	// cannot matter, such as a state with one action. Without Partial, that is always done.
	FillGaps bool
	// FewDigits says that 12 digits of the policy's values will do, and not 19. The
	// verdicts and the figures are as tight as ever.
	FewDigits bool
	// ExpectGreedy says that [Report.Greedy] will be called, so that some of its work can be
	// done beside the solve.
	ExpectGreedy bool

	// ReadAs, if not nil, returns the problem and the answer as they would be read if the cause were
	// true, so that the diagnosis can confirm it. A nil problem rules it out. The cause is [Terminated],
	// [ActionsFromOne], [Transposed], or [RowTreatment], which comes with the rows and needs no answer.
	ReadAs func(ctx context.Context, cause Cause, rows mdp.Rows) (*mdp.Problem, Answer, error)
	// Reread and Suppose do the same for a model that is asked the zero [mdp.Question]: the first for
	// [RowTreatment], and the second for the other causes. They serve only if ReadAs is nil.
	Reread  func(ctx context.Context, rows mdp.Rows) (*mdp.Model, error)
	Suppose func(ctx context.Context, cause Cause) (*mdp.Model, Answer, error)

	CertificateVersion int // as in [solve.Options]
	Budget             int // likewise

	Memory   int64        // as in [solve.Options]
	Progress func(string) // likewise

	proof solve.Proof // to begin with; set by tests
}

// leastPatience is the time that a diagnosis gets after an audit that took next to none.
const leastPatience = 500 * time.Millisecond

// Run audits an answer: it calls [Judge], and then [Report.Diagnose] for as long as
// that took, or for half a second. A failed audit is a report, not an error.
//
// If ctx ends during the diagnosis, Run returns the proven report beside ctx's error.
func Run(ctx context.Context, m *mdp.Model, answer Answer, options Options) (*Report, error) {
	started := time.Now()
	r, err := Judge(ctx, m, answer, options)
	if err != nil {
		return nil, err
	}
	limited, cancel := context.WithTimeout(ctx, max(time.Since(started), leastPatience))
	defer cancel()
	r.Diagnoses = r.Diagnose(limited)
	return r, ctx.Err()
}

// Judge is [Problem] for the expected sum of the rewards of m, at its own discount.
func Judge(ctx context.Context, m *mdp.Model, answer Answer, options Options) (*Report, error) {
	return Problem(ctx, m.Problem(), answer, options)
}

// Problem proves the verdicts and bounds on an answer to p. Its report has no diagnoses.
func Problem(ctx context.Context, p *mdp.Problem, answer Answer, options Options) (*Report, error) {
	options.Tolerance = new(*cmp.Or(options.Tolerance, &usualTolerance)) // a copy, since the report outlives the call
	options.FillGaps = options.FillGaps || !options.Partial
	criterion, known := criteria[p.Criterion()]
	switch {
	case ctx == nil:
		return nil, errors.New("audit: the context is nil")
	case p.Model().States() <= 0:
		return nil, errNoModel
	case !known:
		return nil, fmt.Errorf("audit: an answer under the criterion %q cannot be audited", p.Criterion())
	case answer.Gains != nil && p.Criterion() != mdp.Average:
		return nil, errors.New("a gain belongs to the long-run average: add --average, or leave out --gain")
	case answer.Later != nil && p.Criterion() != mdp.Horizon:
		return nil, errors.New("audit: the answer has stages, and the problem has no horizon")
	case options.Tolerance.Sign() < 0:
		return nil, errors.New("the tolerance is negative: give 0 to demand exactness")
	}
	p, err := withoutQuery(ctx, p, answer)
	if err != nil {
		return nil, err
	}
	return criterion.judge(ctx, p, answer, options)
}

var (
	usualTolerance = rat.New(1, 1_000_000)
	errNoModel     = errors.New("audit: there is no model")
)

// prove has the checker judge the answer.
func (a *auditor) prove(ctx context.Context) (*Report, error) {
	err := a.refine(ctx)
	if rejection, is := errors.AsType[*certify.Rejection](err); is {
		return nil, fmt.Errorf("the answer cannot be audited: %s", rejection.Error())
	}
	if err != nil {
		return nil, err
	}
	if err := a.checkJudged(); err != nil {
		return nil, err
	}
	return a.report()
}

// A submission is an answer by state, with the problem that it is for.
type submission struct {
	Options
	Answer
	problem *mdp.Problem
	m       *mdp.Model     // of the problem
	filled  []bool         // by state: an action was filled in. nil if none was
	fates   []certify.Fate // of the policy, by state; nil if it has a value everywhere
}

func newSubmission(p *mdp.Problem, answer Answer, options Options) submission {
	return submission{Options: options, Answer: answer, problem: p, m: p.Model()}
}

// checkFit confirms that there is an answer, and that it has the model's size.
func (a *submission) checkFit() error {
	switch m := a.m; {
	case a.parts() == Answer{}.parts():
		return errors.New("there is nothing to audit: give a policy, values or Q-values")
	case !a.fits(m):
		return fmt.Errorf("the answer does not fit the model (states: %d, actions: %d)", m.States(), m.Actions())
	}
	return nil
}

// An auditor holds the audit of a [sum] while it is refined.
type auditor struct {
	submission
	sum sum

	early, earlyGreedy *earlyChain // of the policy, and of the one that is greedy on the values

	optimum     *solve.Result // of the model
	chain       *mdp.Model    // that the policy makes of it; nil unless the policy seems to lose
	followed    *solve.Result // of the chain
	chainDigits int           // that it was solved to
	certificate *certify.Certificate
	judgement   *certify.Judgement
	mistakes    []Mistake
	loops       []Loop
	settled     bool // more digits would change nothing that is shown
}

func newAuditor(p *mdp.Problem, answer Answer, options Options) (*auditor, error) {
	sum, isSum := criteria[p.Criterion()].(sum)
	if !isSum {
		return nil, fmt.Errorf("audit: the criterion %q is no sum of rewards", p.Criterion())
	}
	a := &auditor{submission: newSubmission(p, answer, options), sum: sum}
	return a, a.checkFit()
}

// fits reports whether each part that is given has the length that m needs.
func (a Answer) fits(m *mdp.Model) bool {
	hasLength := func(v *rat.Vector, n int) bool { return v == nil || v.Len() == n }
	marksFit := func(signs []int8, n int) bool { return signs == nil || len(signs) == n }
	marks := a.marks()
	valuesFit := hasLength(a.Values, m.States()) && marksFit(marks.Values, m.States())
	qFits := hasLength(a.Q, m.Actions()) && marksFit(marks.Q, m.Actions())
	gainsFit := hasLength(a.Gains, m.States())
	return !slices.Contains([]bool{hasLength(a.Policy, m.Actions()), valuesFit, qFits, gainsFit}, false)
}

// parts tells which parts are given.
func (a Answer) parts() [5]bool {
	return [5]bool{a.Policy != nil, a.Values != nil, a.Q != nil, a.Result != nil, a.Gains != nil}
}

// marks returns the infinite entries. A nil slice in it means none.
func (a Answer) marks() certify.Infinities {
	if a.Infinite == nil {
		return certify.Infinities{}
	}
	return *a.Infinite
}

func (a *submission) progress(text string) {
	if a.Progress != nil {
		a.Progress(text)
	}
}

var one = rat.Int(1)

// statesWhere returns the set of the states that pass a test.
func statesWhere(m *mdp.Model, test func(s int) bool) []bool {
	set := make([]bool, m.States())
	for s := range set {
		set[s] = test(s)
	}
	return set
}

func holdsAt(set []bool, s int) bool { return 0 <= s && s < len(set) && set[s] }

// anyAction reports whether some action of state s passes a test.
func anyAction(m *mdp.Model, s int, test func(a int) bool) bool {
	for a, end := m.ActionRange(s); a < end; a++ {
		if test(a) {
			return true
		}
	}
	return false
}

// someState reports whether a state passes a test.
func someState(m *mdp.Model, test func(s int) bool) bool {
	for s := range m.States() {
		if test(s) {
			return true
		}
	}
	return false
}
