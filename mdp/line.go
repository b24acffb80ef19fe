package mdp

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"dmdpcert/rat"
)

// Vary names the parameter θ of a [Line].
type Vary string

// The parameters.
const (
	VaryDiscount Vary = "discount"
	VaryAction   Vary = "action"  // an amount that is added to the reward of every action of one name
	VaryReward   Vary = "reward"  // the weight of some rewards
	VaryTowards  Vary = "towards" // the share of the way to a second problem
)

// A Line has a problem for each value of a parameter θ. All have the same states and actions in the
// same order, and their rewards and discounted probabilities γp are affine in θ. It is immutable.
type Line struct {
	problem *Problem
	vary    Vary
	given   rat.Num
	action  string
	other   *Problem // at given + 1, in the order of problem

	rewardsOnly bool
	mass        rat.Num // the largest, if the discount varies
}

var errNoProblem = errors.New("mdp: there is no problem to vary")

// DiscountLine varies the discount of p, which must be below 1.
func DiscountLine(p *Problem) (*Line, error) {
	m := p.Model()
	switch {
	case m.States() == 0:
		return nil, errNoProblem
	case p.Criterion() != Discounted:
		return nil, needsDiscount("--vary discount", p)
	case p.question.DiscountRate != nil:
		return nil, errors.New("--vary discount is not offered with --discount-rate, " +
			"on which the rewards depend too: vary a reward")
	}
	l := &Line{problem: p, vary: VaryDiscount, given: m.discount}
	if m.discount.Sign() > 0 {
		l.mass = m.beta.Quo(m.discount)
		return l, nil
	}
	for a := range m.Actions() {
		l.mass = slices.MaxFunc([]rat.Num{l.mass, m.Mass(a)}, rat.Num.Cmp)
	}
	return l, nil
}

func needsDiscount(what string, p *Problem) error {
	return fmt.Errorf("%s is not offered for the criterion %q: it needs a discount below 1 and no horizon; "+
		"--vary action=NAME and --vary reward=NAME serve every criterion", what, p.Criterion())
}

// ActionLine adds θ to the reward, or the cost, of every action of p that has this name. In a goal nothing is earned.
func ActionLine(ctx context.Context, p *Problem, name string) (*Line, error) {
	if p.Model().States() == 0 {
		return nil, errNoProblem
	}
	if !p.hasActionNamed(name) {
		return nil, fmt.Errorf("the model has no action %q: name one of its own, such as %q", name, p.someActionName())
	}
	l := &Line{problem: p, vary: VaryAction, action: name, rewardsOnly: true}
	if p.question.Goal == nil {
		return l, nil
	}
	return l.outsideGoal(ctx)
}

func (p *Problem) hasActionNamed(name string) bool {
	hasIt := func(stage Stage) bool { return slices.Contains(stage.Model.table.ActionNames, name) }
	return hasIt(Stage{Model: p.model}) || slices.ContainsFunc(p.question.Stages, hasIt)
}

func (p *Problem) someActionName() string {
	if p.model.Actions() == 0 {
		return ""
	}
	return p.model.ActionName(0)
}

// outsideGoal returns a line that spells out the problem at θ = 1, since a certificate does not know the goal.
func (l *Line) outsideGoal(ctx context.Context) (*Line, error) {
	p, goal := l.problem, l.problem.question.Goal
	if goal.Measure == Probability {
		return nil, errors.New("--vary action=NAME is not offered with --reach, which drops the rewards: use --until")
	}
	other, err := p.paired(p, func(m, _ *Model) (*Model, error) {
		if a, found := l.mayStandForAnEnd(m); found {
			return nil, fmt.Errorf("%s: it stays put and earns nothing, which under --until also stands for an end "+
				"outside the goal: give the amount a reward of its own, and use --vary reward=NAME",
				describeAction(m.StateName(m.StateOf(a)), l.action))
		}
		return m.withRewards(ctx, func(a int) rat.Num {
			if m.ActionName(a) != l.action || goal.States[m.StateOf(a)] {
				return m.Reward(a)
			}
			return m.Reward(a).Add(one)
		})
	})
	if err != nil {
		return nil, err
	}
	return &Line{problem: p, vary: VaryReward, other: other, rewardsOnly: true}, nil
}

// mayStandForAnEnd finds an action of the line's name that [Goal.endInGoal] may have made into a loop, beside others.
func (l *Line) mayStandForAnEnd(m *Model) (a int, found bool) {
	for s := 0; m.mustEnd && s < m.States(); s++ {
		first, end := m.ActionRange(s)
		a, found = m.FindAction(s, l.action)
		if !found || end-first == 1 {
			continue
		}
		if m.Reward(a).Sign() == 0 && slices.Equal(m.Successors(a), []int32{int32(s)}) {
			return a, true
		}
	}
	return 0, false
}

// WeightLine goes through p at θ = weight, and through heavier at weight + 1. The two may
// differ only in their rewards and terminal values, and in the order of states and actions.
func WeightLine(ctx context.Context, p, heavier *Problem, weight rat.Num) (*Line, error) {
	l, err := lineThrough(ctx, p, heavier)
	if err != nil {
		return nil, err
	}
	if !l.rewardsOnly {
		return nil, errors.New("the second model has other probabilities or durations, and only rewards have a weight")
	}
	l.vary, l.given = VaryReward, weight
	return l, nil
}

// TowardsLine goes from p at θ = 0 to other at θ = 1. The two have the same states and actions, in any order,
// and the same question. Their probabilities may differ only under [Discounted].
func TowardsLine(ctx context.Context, p, other *Problem) (*Line, error) {
	l, err := lineThrough(ctx, p, other)
	if err != nil {
		return nil, err
	}
	if !l.rewardsOnly && p.Criterion() != Discounted {
		return nil, needsDiscount("--towards a model with other probabilities", p)
	}
	l.vary = VaryTowards
	return l, nil
}

var zeroLine Line

func (l *Line) orZero() *Line {
	if l == nil {
		return &zeroLine
	}
	return l
}

// Problem returns the problem that was given, which is that at [Line.Given].
func (l *Line) Problem() *Problem { return l.orZero().problem }

// Given returns the parameter of [Line.Problem].
func (l *Line) Given() rat.Num { return l.orZero().given }

// Vary tells what the parameter is. A problem with a goal has [VaryReward] in place of [VaryAction].
func (l *Line) Vary() Vary { return l.orZero().vary }

// Action returns the name under [VaryAction].
func (l *Line) Action() string { return l.orZero().action }

// Other returns the problem at [Line.Given] + 1 under [VaryReward] and [VaryTowards], and else nil.
func (l *Line) Other() *Problem { return l.orZero().other }

// RewardsOnly reports whether all problems have the same discount, probabilities and durations.
func (l *Line) RewardsOnly() bool { return l.orZero().rewardsOnly }

// Has reports whether the line has a problem at θ.
func (l *Line) Has(theta rat.Num) bool {
	switch {
	case l.Problem() == nil:
		return false
	case l.rewardsOnly:
		return true
	case theta.Sign() < 0:
		return false
	case l.vary == VaryDiscount:
		return theta.Cmp(one) < 0 && l.Beta(theta).Cmp(one) < 0
	}
	return theta.Cmp(one) <= 0
}

// Beta returns a bound on [Model.Beta] at θ, which is affine in θ.
func (l *Line) Beta(theta rat.Num) rat.Num {
	switch own := l.Problem().Model().Beta(); {
	case l.Vary() == VaryDiscount:
		return theta.Mul(l.mass)
	case l.Other() == nil:
		return own
	default:
		return slices.MaxFunc([]rat.Num{own, l.other.model.beta}, rat.Num.Cmp)
	}
}

// Digest returns "sha256:" and the hash of all that the problems depend on, as docs/range-certificate.md defines it.
func (l *Line) Digest(ctx context.Context) (string, error) {
	given, err := l.Problem().Digest(ctx)
	if err != nil {
		return "", err
	}
	text := fmt.Appendf(nil, "dmdpcert-line 1 %s\n%s\n", l.Vary(), given)
	switch {
	case l.Vary() == VaryAction:
		text = fmt.Appendf(text, "%x:%s\n", len(l.action), l.action)
	case l.Other() != nil:
		other, err := l.other.Digest(ctx)
		if err != nil {
			return "", err
		}
		numbers := &canonicalNumbers{ctx: ctx, stopped: new(atomic.Pointer[error])}
		text = append(numbers.append(append(text, other...), l.given), '\n')
	}
	hash := sha256.Sum256(text)
	return "sha256:" + hex.EncodeToString(hash[:]), ctx.Err()
}
