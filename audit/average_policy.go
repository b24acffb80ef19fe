package audit

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/audit/internal/choice"
	"dmdpcert/certify"
	"dmdpcert/internal/graph"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A policy loses gain from a state if and only if it may come from there to a mistake: an action that
// lowers the gain, or one that misses the optimality equation in a recurrent class of the policy.

func (a *averageAuditor) takes(_, action int) bool { return a.Policy.At(action).Sign() > 0 }

func (a *averageAuditor) lowersGain(action int) bool { return !a.q.Finite(action) }

// surveyPolicy validates the policy, fills the gaps that cannot matter, and finds where it can be judged.
func (a *averageAuditor) surveyPolicy(ctx context.Context) error {
	if a.Policy == nil {
		return nil
	}
	for action := range a.m.Actions() {
		if a.Policy.At(action).Sign() < 0 {
			return fmt.Errorf("the policy has a negative probability at state %q", a.m.StateName(a.m.StateOf(action)))
		}
	}
	if err := a.checkShares(); err != nil {
		return err
	}
	if a.FillGaps {
		if err := a.fillGaps(ctx); err != nil {
			return err
		}
	}
	a.fates = slices.Repeat([]certify.Fate{certify.Valued}, a.m.States())
	for s, meetsGap := range graph.Reaching(a.m, gapsOf(a.m, a.Policy), a.takes) {
		if meetsGap {
			a.fates[s] = certify.Unjudged
		}
	}
	isOwn := func(s int) bool { return a.isJudged(s) && !holdsAt(a.filled, s) && !a.m.Terminal(s) }
	if a.hasGaps() && !someState(a.m, isOwn) {
		return errNothingJudged
	}
	return a.checkStartJudged(statesWhere(a.m, a.isJudged))
}

// fillGaps takes the first action at each gap where any choice gives the same gains.
func (a *averageAuditor) fillGaps(ctx context.Context) error {
	a.fill(func(s int) bool { return choice.AllSame(a.m, s) })
	if !a.hasGaps() {
		return nil
	}
	if err := a.solve(ctx, a.solveOptions()); err != nil {
		return err
	}
	gaps := gapsOf(a.m, a.Policy)
	mayTake := func(s, action int) bool { return gaps[s] || a.takes(s, action) }
	erring, err := a.mayErr(ctx, mayTake)
	if err != nil {
		return err
	}
	risky := graph.Reaching(a.m, erring, mayTake)
	a.fill(func(s int) bool { return !risky[s] })
	return nil
}

// mayErr returns the states where some policy of such actions makes a mistake.
func (a *averageAuditor) mayErr(ctx context.Context, mayTake graph.Usable) ([]bool, error) {
	stays := func(s, action int) bool { return mayTake(s, action) && !a.m.MayEnd(action) }
	components, err := graph.MaximalEndComponents(ctx, a.m, stays)
	if err != nil {
		return nil, err
	}
	return statesWhere(a.m, func(s int) bool {
		return anyAction(a.m, s, func(action int) bool {
			recursAndLoses := components.Inside[action] && !a.q.Optimal[action]
			return recursAndLoses || mayTake(s, action) && a.lowersGain(action)
		})
	}), nil
}

func (a *averageAuditor) isJudged(s int) bool { return a.fate(s) != certify.Unjudged }

func (a *averageAuditor) judgePolicy(ctx context.Context, r *averageReport, options solve.Options) error {
	f := &certify.PolicyFindings{Incomplete: a.mustBeComplete()}
	r.Findings().Policy = f
	r.Findings().Passed = !f.Incomplete
	r.judged = statesWhere(a.m, a.isJudged)
	erring := a.findMistakes(r)
	f.Suboptimal = len(r.Mistakes)
	loss, err := a.losses(ctx, r, graph.Reaching(a.m, erring, a.takes), options)
	if err != nil {
		return err
	}

	g := newGreatestError()
	for s, judged := range r.judged {
		if judged {
			g.include(s, loss(s), gainOf(a.optimum, s))
		} else {
			f.Unjudged++
		}
	}
	g.isPositive = f.Suboptimal > 0
	r.decide(PolicyPart, g)
	f.MaxLoss = g.absolute
	r.MaxLossAt = g.at
	if a.Relative {
		r.Findings().Relative.Policy = &g.relative
		r.RelativeAt.Policy = g.relativeAt
	}
	isMissed := func(start mdp.Outcome) bool { return !a.isJudged(start.State) }
	if a.m.Initial() != nil && !slices.ContainsFunc(a.m.Initial(), isMissed) {
		f.InitialLoss = new(a.atStart(loss).size())
	}
	return nil
}

// findMistakes gives r the mistakes and the detours at the judged states, and returns the states of the mistakes.
func (a *averageAuditor) findMistakes(r *averageReport) (erring []bool) {
	erring = make([]bool, a.m.States())
	for s, isRecurrent := range a.recurrentStates() {
		errs := func(action int) bool { return a.takes(s, action) && !a.q.Optimal[action] }
		if !a.isJudged(s) || !anyAction(a.m, s, errs) {
			continue
		}
		mistake := a.weigh(s, errs)
		erring[s] = isRecurrent || mistake.Infinite
		if erring[s] {
			r.Mistakes = append(r.Mistakes, mistake)
		} else if !holdsAt(a.filled, s) {
			r.Average.Detours = append(r.Average.Detours, s)
		}
	}
	slices.SortStableFunc(r.Mistakes, worstFirst)
	return erring
}

func worstFirst(x, y Mistake) int {
	switch {
	case x.Infinite == y.Infinite:
		return y.Lost.Hi.Cmp(x.Lost.Hi)
	case x.Infinite:
		return -1
	}
	return 1
}

// recurrentStates returns those of the policy: the strongly connected components that it never leaves.
func (a *averageAuditor) recurrentStates() []bool {
	chain := graph.Graph{Start: []int32{0}}
	for s := range a.m.States() {
		for action, end := a.m.ActionRange(s); action < end; action++ {
			if a.takes(s, action) {
				chain.To = append(chain.To, a.m.Successors(action)...)
			}
		}
		chain.Start = append(chain.Start, int32(len(chain.To)))
	}
	components := chain.Components()
	seen, recurrent := make([]bool, a.m.States()), make([]bool, a.m.States())
	leaves := func(s int32) bool {
		stops := func(action int) bool { return a.takes(int(s), action) && a.m.MayEnd(action) }
		return anyAction(a.m, int(s), stops) || slices.ContainsFunc(chain.Out(s), func(t int32) bool { return seen[t] })
	}
	for c := range int32(components.Len()) { // each comes after all that it can reach
		isClosed := !slices.ContainsFunc(components.Out(c), leaves)
		for _, s := range components.Out(c) {
			seen[s] = true
			recurrent[s] = isClosed
		}
	}
	return recurrent
}

// weigh returns what the policy gives up at state s: Σ σ(a) |h(s) - q(a)| over the actions that err.
func (a *averageAuditor) weigh(s int, errs func(action int) bool) Mistake {
	mistake := Mistake{State: s, Better: a.optimum.Certificate.Policy[s]}
	var sum ball
	var worst rat.Num
	for action, end := a.m.ActionRange(s); action < end; action++ {
		if !errs(action) {
			continue
		}
		q, bound, finite := a.q.At(action)
		if !finite {
			mistake.Action = action
			mistake.Infinite = true
			return mistake
		}
		part := a.bias(s).minus(ball{q, bound}).times(a.Policy.At(action))
		sum = sum.plus(part)
		if part.middle.Abs().Cmp(worst) >= 0 {
			worst = part.middle.Abs()
			mistake.Action = action
		}
	}
	mistake.Lost = sum.size()
	return mistake
}

// losses returns by state the best gain less the policy's, which it gives to r. Only at a losing state is that not 0.
func (a *averageAuditor) losses(
	ctx context.Context, r *averageReport, losing []bool, options solve.Options,
) (func(s int) ball, error) {
	if len(r.Mistakes) == 0 {
		return func(int) ball { return ball{} }, nil
	}
	if bound, ok := a.negligibleLoss(r.Mistakes); ok {
		r.ErrorBound = r.ErrorBound.Add(bound)
		r.isLossNegligible = true
		half := bound.Mul(rat.New(1, 2))
		return whereLosing(losing, func(int) ball { return ball{half, half} }), nil
	}
	chain, err := follow(ctx, a.m, a.Policy, a.fates)
	if err != nil {
		return nil, err
	}
	p, err := mdp.NewProblem(ctx, chain, mdp.Question{Criterion: mdp.Average})
	if err != nil {
		return nil, err
	}
	followed, err := solve.Problem(ctx, p, options)
	if err != nil {
		return nil, err
	}
	r.given.PolicyValues = followed.Certificate.Values
	r.given.PolicyDenominator = followed.Certificate.Denominator
	r.ErrorBound = greater(r.ErrorBound, followed.Verdict.ErrorBound)
	return whereLosing(losing, func(s int) ball { return gainOf(a.optimum, s).minus(gainOf(followed, s)) }), nil
}

func whereLosing(losing []bool, loss func(s int) ball) func(s int) ball {
	return func(s int) ball {
		if !losing[s] {
			return ball{}
		}
		return loss(s)
	}
}

// negligibleLoss bounds the loss without the policy's chain, if that bound is far below the tolerance.
// Where no mistake lowers the gain, the loss is a mean of the advantages lost, over a mean of the durations.
// Floats break near ties at random, and the chain of such a policy can be much harder than the model.
func (a *averageAuditor) negligibleLoss(worstFirst []Mistake) (bound rat.Num, ok bool) {
	worst := worstFirst[0]
	if worst.Infinite || a.Relative {
		return rat.Num{}, false
	}
	shortest := a.m.Duration(worst.Action)
	for action := range a.m.Actions() {
		if duration := a.m.Duration(action); duration.Cmp(shortest) < 0 {
			shortest = duration
		}
	}
	bound = worst.Lost.Hi.Quo(shortest).Round(7, rat.Up)
	return bound, bound.Cmp(a.Tolerance.Mul(rat.New(1, 1_000_000))) <= 0
}
