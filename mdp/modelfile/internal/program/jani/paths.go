package jani

import (
	"math"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// path reads the formula of a probability. Without derived operators, G a is written a W false.
func (s scope) path(n *node, p *network.Property) {
	condition := func(key string) *expr.Expr { return s.typed(s.need(n, key), expr.Bool) }
	switch op := n.op(); op {
	case "U", "W", "R":
		s.object(n, "op", "left", "right", "step-bounds", "reward-bounds")
		s.binaryPath(n, condition("left"), condition("right"), p)
	case "F":
		s.object(n, "op", "exp", "step-bounds", "reward-bounds")
		p.Measure, p.Through, p.Goal = network.Until, expr.All(), condition("exp")
	case "G":
		s.object(n, "op", "exp", "step-bounds", "reward-bounds")
		p.Measure, p.Goal = network.Always, condition("exp")
	case "X":
		s.object(n, "op", "exp")
		p.Measure, p.Goal = network.Next, condition("exp")
	default: // a formula about the first state
		p.Measure, p.Through, p.Goal = network.Until, expr.Boolean(s.pos(n), false), s.typed(n, expr.Bool)
	}
	s.pathBounds(n, p)
}

func (s scope) binaryPath(n *node, left, right *expr.Expr, p *network.Property) {
	switch op := n.op(); {
	case op == "U":
		p.Measure, p.Through, p.Goal = network.Until, left, right
	case op == "R" && left.IsFalse():
		p.Measure, p.Goal = network.Always, right
	case op == "W" && right.IsFalse() && !isBounded(n):
		p.Measure, p.Goal = network.Always, left
	default:
		s.refuse(n, "it has a weak until or a release: ask for the until that is its negation")
	}
}

func isBounded(path *node) bool {
	return path.get("step-bounds") != nil || path.get("reward-bounds") != nil
}

func (s scope) pathBounds(path *node, p *network.Property) {
	steps, rewards := path.get("step-bounds"), s.list(path.get("reward-bounds"))
	switch {
	case len(rewards) > 1 || len(rewards) == 1 && steps != nil:
		s.refuse(path, "it has several bounds")
	case len(rewards) == 1:
		p.Budget = s.budget(rewards[0])
	case steps != nil:
		p.Steps = s.steps(steps)
	}
}

// An end is one bound of an interval.
type end struct {
	bound     *expr.Expr // nil if there is none
	exclusive bool
}

func (s scope) interval(n *node, t expr.Type) (lower, upper end) {
	s.object(n, "lower", "lower-exclusive", "upper", "upper-exclusive")
	read := func(key string) (e end) {
		if bound := n.get(key); bound != nil {
			e = end{s.constant(bound, t), s.flag(n.get(key + "-exclusive"))}
		}
		return e
	}
	lower, upper = read("lower"), read("upper")
	if lower.bound == nil && upper.bound == nil {
		s.fail(n, `an interval needs "lower" or "upper"`)
	}
	return lower, upper
}

func (s scope) steps(n *node) *network.Interval {
	lower, upper := s.interval(n, expr.Int)
	steps := &network.Interval{}
	if lower.bound != nil {
		steps.Low = s.stepCount(n, lower.bound)
	}
	if lower.exclusive {
		steps.Low++
	}
	if upper.bound != nil {
		steps.High = new(s.stepCount(n, upper.bound))
	}
	if upper.exclusive {
		*steps.High--
	}
	return steps
}

func (s scope) stepCount(n *node, constant *expr.Expr) int64 {
	if s.net.Kind == network.CTMC {
		s.refuse(n, "it counts the steps of a CTMC")
	}
	count := constant.Int64()
	if count < 0 || count == math.MaxInt64 {
		s.fail(n, "a number of steps cannot be %d", count)
	}
	return count
}

func (s scope) budget(n *node) *network.Budget {
	s.object(n, "exp", "accumulate", "bounds")
	budget := &network.Budget{Reward: s.reward(s.need(n, "exp"), s.accumulation(n))}
	lower, upper := s.interval(s.need(n, "bounds"), expr.Real)
	switch {
	case s.failed():
	case lower.bound == nil:
		budget.Threshold = upper.threshold(expr.Le, expr.Lt)
	case upper.bound == nil:
		budget.Threshold = lower.threshold(expr.Ge, expr.Gt)
	default:
		s.refuse(n, "it bounds a reward from both sides")
	}
	return budget
}

func (e end) threshold(inclusive, exclusive expr.Op) network.Threshold {
	if e.exclusive {
		return network.Threshold{Relation: exclusive, Bound: e.bound.Value}
	}
	return network.Threshold{Relation: inclusive, Bound: e.bound.Value}
}
