// Package horizon looks for the cause of a wrong answer to a problem with a finite horizon. It
// tries the slips that come with counting stages: one too many, one too few, and the wrong direction.
package horizon

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Finding is a slip that accounts for what is wrong.
type Finding struct {
	Backwards bool // and else the horizon is off by one
	Text      string
}

// An Inquiry is an audited answer, and what was found about it.
type Inquiry struct {
	Problem *mdp.Problem
	Answer  *certify.Audit
	Later   *certify.Later // not nil
	Found   *certify.StagedJudgement
}

// A slip is a problem that the solver may have solved, and the stage of it that each row of the answer would be.
type slip struct {
	problem   *mdp.Problem
	backwards bool
}

// row returns the row that would hold stage t, in a part that has so many. It may be out of range.
func (s slip) row(t, rows int) int {
	if s.backwards {
		return rows - 1 - t
	}
	return t
}

// Diagnose returns the slips that fit a wrong part of the answer better than chance would. When ctx
// ends, it returns those that it has confirmed.
func (q Inquiry) Diagnose(ctx context.Context) (found []Finding) {
	for _, s := range q.slips(ctx) {
		var parts []string
		for _, part := range []struct {
			name string
			fits func(context.Context, slip) bool
		}{{"the policy", q.policyFits}, {"the values", q.valuesFit}, {"the result", q.resultFits}} {
			if part.fits(ctx, s) {
				parts = append(parts, part.name)
			}
		}
		if parts != nil {
			found = append(found, Finding{s.backwards, q.describe(s, parts)})
		}
	}
	return found
}

func (q Inquiry) describe(s slip, parts []string) string {
	subject := strings.Join(parts, " and ")
	if s.backwards {
		return "the stages are counted backwards: " + subject + " would be right in the opposite order, " +
			"so the solver may count the steps that are left, where stage 0 is the first decision"
	}
	return fmt.Sprintf("the horizon is off by one: %s would be right with %d decisions, and not with %d; "+
		"check the bounds of the solver's loop", subject, s.problem.Horizon(), q.Problem.Horizon())
}

func (q Inquiry) slips(ctx context.Context) []slip {
	p := q.Problem
	all := []slip{{p, true}}
	for _, horizon := range []int{p.Horizon() - 1, p.Horizon() + 1} {
		if other, err := withHorizon(ctx, p, horizon); err == nil {
			all = append(all, slip{problem: other})
		}
	}
	return all
}

// withHorizon returns p without its last stage, or with that stage twice.
func withHorizon(ctx context.Context, p *mdp.Problem, horizon int) (*mdp.Problem, error) {
	question := mdp.Question{Criterion: mdp.Horizon, Horizon: horizon, Terminal: p.Question().Terminal}
	for t := 0; p.Staged() && t < horizon; t++ {
		question.Stages = append(question.Stages, mdp.Stage{Model: p.Stage(min(t, p.Horizon()-1))})
	}
	return mdp.NewProblem(ctx, p.Model(), question)
}

var errMisfit = errors.New("the slip does not fit")

// holds reports whether a test passes at every stage of a problem. It stops at the first that fails.
func holds(ctx context.Context, p *mdp.Problem, test func(st *induction.Stage) bool) bool {
	return induction.Run(ctx, p, induction.Options{}, func(st *induction.Stage) error {
		if !test(st) {
			return errMisfit
		}
		return nil
	}) == nil
}

// explained is the share of an error that a slip may leave over. Two horizons are tried, so that makes 1%.
var explained = rat.New(1, 200)

func isNear(x, y, slack rat.Num) bool { return x.Sub(y).Abs().Cmp(slack) <= 0 }

// leftover returns how near a slip must come to numbers that are off by so much, where the given one is x:
// it must account for the error, and for that number itself. ok is false if the error is no failure, or x is 0.
func (q Inquiry) leftover(miss certify.Interval, relative *certify.RelativeError, x rat.Num) (slack rat.Num, ok bool) {
	fails := miss.Lo.Cmp(q.Answer.Tolerance) > 0
	if relative != nil {
		fails = relative.Infinite || relative.Max.Lo.Cmp(q.Answer.Tolerance) > 0
	}
	return slices.MinFunc([]rat.Num{miss.Lo, x.Abs()}, rat.Num.Cmp).Mul(explained), fails && x.Sign() != 0
}

func (q Inquiry) relative() certify.RelativeFindings {
	if q.Found.Relative == nil {
		return certify.RelativeFindings{}
	}
	return *q.Found.Relative
}

func (q Inquiry) resultFits(ctx context.Context, s slip) bool {
	if q.Found.Result == nil || s.backwards {
		return false
	}
	slack, ok := q.leftover(q.Found.Result.Error, q.relative().Result, *q.Answer.Result)
	return ok && holds(ctx, s.problem, func(st *induction.Stage) bool {
		if st.Index > 0 {
			return true
		}
		var start rat.Num
		for _, outcome := range q.Problem.Model().Initial() {
			start = start.Add(st.Optimum(outcome.State).Center.Mul(outcome.Probability))
		}
		return isNear(start, *q.Answer.Result, slack)
	})
}

func (q Inquiry) valuesFit(ctx context.Context, s slip) bool {
	rows := slices.Concat([]*rat.Vector{q.Answer.Values}, q.Later.Values)
	worst := q.Found.ValueErrorAt
	if q.Found.Values == nil || worst.State < 0 || worst.Stage > s.problem.Horizon() {
		return false
	}
	slack, ok := q.leftover(q.Found.Values.MaxError, q.relative().Values, largest(rows))
	if !ok {
		return false
	}
	if s.backwards && len(rows) == q.Problem.Horizon() && len(rows) > 1 {
		// Row 0 may then be that of the last decision, or the terminal one.
		return q.rowsFit(ctx, s, rows, slack) || q.rowsFit(ctx, s, append(rows, nil), slack)
	}
	return q.rowsFit(ctx, s, rows, slack)
}

// rowsFit reports whether each row that is not nil is near the optimal values of its stage.
func (q Inquiry) rowsFit(ctx context.Context, s slip, rows []*rat.Vector, slack rat.Num) bool {
	var scope [][]bool
	if q.Later.FromStart {
		scope, _ = induction.Reached(ctx, q.Problem, nil) // the audit has done it, so only ctx can stop it
	}
	return ctx.Err() == nil && holds(ctx, s.problem, func(st *induction.Stage) bool {
		row := s.row(st.Index, len(rows))
		if row < 0 || row >= len(rows) {
			return true
		}
		for state := range rows[row].Len() {
			isGiven := scope == nil || scope[row][state]
			if isGiven && !isNear(rows[row].At(state), st.Optimum(state).Center, slack) {
				return false
			}
		}
		return true
	})
}

// largest returns the greatest size of any number.
func largest(rows []*rat.Vector) (size rat.Num) {
	for _, row := range rows {
		for s := range row.Len() {
			if x := row.At(s).Abs(); x.Cmp(size) > 0 {
				size = x
			}
		}
	}
	return size
}

// policyFits is only for a policy that changes with the stage and never mixes. The slip must account
// for every mistake in the rows that it speaks of, but for those that a float solver makes among near ties.
func (q Inquiry) policyFits(ctx context.Context, s slip) bool {
	rows := q.Problem.Horizon()
	if q.Found.Policy == nil || len(q.Later.Rules) == 0 {
		return false
	}
	mistakes := slices.DeleteFunc(slices.Clone(q.Found.Mistakes), func(x certify.StagedMistake) bool {
		return x.Stage >= s.problem.Horizon()
	})
	if len(mistakes) == 0 {
		return false
	}
	slack := mistakes[0].Lost.Lo.Mul(explained).Mul(explained)
	mistakes = slices.DeleteFunc(mistakes, func(x certify.StagedMistake) bool { return x.Lost.Lo.Cmp(slack) <= 0 })

	rules := slices.Concat([]certify.Rule{certify.NewRule(0, q.Problem.Model(), q.Answer.Policy)}, q.Later.Rules)
	choices := 0
	fits := holds(ctx, s.problem, func(st *induction.Stage) bool {
		row := s.row(st.Index, rows)
		if st.Model == nil || row >= rows {
			return true
		}
		k, found := slices.BinarySearchFunc(rules, row, func(r certify.Rule, t int) int { return r.Stage - t })
		if !found {
			k--
		}
		n, ok := q.ruleFits(st, rules[k], slack)
		choices += n
		return ok
	})
	return fits && chanceOfPlaces(choices, len(mistakes)) <= seldom
}

// ruleFits reports whether each action of a rule is about optimal at a stage, and counts its choices there.
func (q Inquiry) ruleFits(st *induction.Stage, r certify.Rule, slack rat.Num) (choices int, ok bool) {
	for s, a := range r.Actions {
		if a < 0 || st.Model.Terminal(s) {
			continue
		}
		if own := q.Problem.Stage(r.Stage); own != st.Model {
			a, ok = st.Model.FindAction(s, own.ActionName(a))
			if !ok {
				return 0, false
			}
		}
		if !st.IsBest(s, a) && !isNear(st.Q(a).Center, st.Optimum(s).Center, slack) {
			return 0, false
		}
		if first, end := st.Model.ActionRange(s); end-first > len(st.Best(s)) {
			choices++
		}
	}
	return choices, r.Shares == nil
}

// seldom is the greatest chance of a fit that still counts. Such slips are common on the smallest models.
const seldom = 1.0 / 8

// chanceOfPlaces returns 1 / C(n, k): the chance that k mistakes, made at random among n choices, fall on given places.
func chanceOfPlaces(n, k int) float64 {
	if k > n {
		return 1
	}
	logFactorial := func(x int) float64 {
		log, _ := math.Lgamma(float64(x + 1))
		return log
	}
	return math.Exp(logFactorial(k) + logFactorial(n-k) - logFactorial(n))
}
