package jani

import (
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// An accumulation says when a reward is earned.
type accumulation struct {
	steps bool // on a transition, after its assignments
	time  bool // for each unit of time in a state, of which a discrete model has none
	exit  bool // on leaving a state
}

func (r *reader) accumulation(owner *node) (when accumulation) {
	for _, n := range r.some(owner, "accumulate") {
		switch r.name(n) {
		case "steps":
			when.steps = true
		case "time":
			when.time = true
		case "exit":
			when.exit = true
		default:
			r.fail(n, `a reward accumulates on "steps", "time" or "exit", not on %s`, phrase.Quote(n.text))
		}
	}
	return when
}

func (s scope) expectation(n *node, p *network.Property) {
	s.object(n, "op", "exp", "accumulate", "reach", "step-instant")
	exp, reach, instant := s.need(n, "exp"), n.get("reach"), n.get("step-instant")
	accumulates := len(s.list(n.get("accumulate"))) > 0
	if instant != nil {
		k := s.stepCount(instant, s.constant(instant, expr.Int))
		p.Steps = &network.Interval{Low: k, High: &k}
	}
	switch {
	case reach != nil && instant != nil:
		s.refuse(n, "it has both a goal and an instant")
	case !accumulates && instant == nil:
		s.refuse(n, `it is an expected value without "accumulate", and not at a "step-instant"`)
	case !accumulates:
		p.Measure, p.Reward = network.Instant, s.reward(exp, accumulation{exit: true})
		return
	case instant != nil:
		p.Measure = network.Cumulative
	case reach != nil:
		p.Measure, p.Goal = network.RewardUntil, s.typed(reach, expr.Bool)
	default:
		p.Measure = network.Total
	}
	p.Reward = s.reward(exp, s.accumulation(n))
}

func (s scope) longRun(n *node, p *network.Property) {
	s.object(n, "op", "exp", "accumulate")
	exp := s.need(n, "exp")
	isContinuous := s.net.Kind == network.CTMC
	p.Measure = network.Average
	switch inState := s.operand(exp); {
	case n.get("accumulate") != nil:
		p.Reward = s.reward(exp, s.accumulation(n))
	case inState.Type == expr.Bool:
		p.Measure, p.Goal = network.Share, inState
	default:
		p.Reward = s.reward(exp, accumulation{steps: true, time: isContinuous, exit: !isContinuous})
	}
}

func (s scope) reward(n *node, when accumulation) *network.Reward {
	reward := &network.Reward{Name: n.word()}
	isContinuous := s.net.Kind == network.CTMC
	inState := s.amount(n)
	if when.steps {
		reward.Outcome = s.at(inMove).amount(n)
	}
	paysInStates := when.exit
	if isContinuous {
		paysInStates = when.time
	}
	if paysInStates {
		reward.State = inState
	}
	if isContinuous && when.exit {
		reward.Moves = map[string]*expr.Expr{"": inState}
		for _, sync := range s.net.Syncs {
			reward.Moves[sync.Label] = inState
		}
	}
	if !isContinuous && when == (accumulation{time: true}) {
		s.notice(`no time passes in a discrete model, so the reward in line %d is 0: "exit" counts each step`, s.pos(n).Line)
	}
	return reward
}

// amount translates a reward, in which true is 1.
func (s scope) amount(n *node) *expr.Expr {
	s.states = nil
	e := s.operand(n)
	if e.Type == expr.Bool {
		return s.apply(n, expr.If, e, expr.Integer(e.Pos, 1), expr.Integer(e.Pos, 0))
	}
	return e
}
