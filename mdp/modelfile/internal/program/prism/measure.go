package prism

import (
	"math"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

const realTime unsupported = "it has a bound on real time, which makes the answer irrational"

// measure sets in p what stands between the brackets of a query.
func (s *Scope) measure(p *network.Property, query *node) (err error) {
	path := query.args[0]
	switch query.text {
	case "P":
		return s.probability(p, path)
	case "S":
		p.Measure = network.Share
		p.Goal, err = s.states(path)
		return err
	}
	if err := s.expectation(p, path); err != nil {
		return err
	}
	if query.text == "T" {
		p.Reward = &network.Reward{State: expr.Integer(query.pos, 1)}
		return nil
	}
	p.Reward, err = s.findReward(query.query.reward, query.pos)
	return err
}

// duals has for each operator the one with !(F a) = G !a.
var duals = map[string]string{"F": "G", "G": "F", "X": "X"}

// pushNegation moves the negations before a temporal operator behind it, where that is possible.
func pushNegation(path *node) *node {
	inner, isNegated := path, false
	for inner.op == expr.Not {
		inner, isNegated = inner.args[0], !isNegated
	}
	if !isNegated {
		return inner
	}
	if inner.kind != temporalNode || duals[inner.text] == "" {
		return path
	}
	dual := *inner
	dual.text = duals[inner.text]
	dual.args = []*node{operator(path.name, expr.Not, inner.args[0])}
	return &dual
}

func (s *Scope) probability(p *network.Property, path *node) (err error) {
	path = pushNegation(path)
	if path.kind != temporalNode {
		// A condition on the first state is false U condition.
		p.Measure, p.Through = network.Until, expr.Boolean(path.pos, false)
		p.Goal, err = s.states(path)
		return err
	}
	switch path.text {
	case "W":
		return unsupported("it has the weak until W")
	case "R":
		return unsupported("it has the release operator R")
	case "X":
		if len(path.bounds) > 0 {
			return unsupported("it has a bound on X")
		}
		p.Measure = network.Next
	case "G":
		p.Measure = network.Always
	default:
		p.Measure, p.Through = network.Until, expr.Boolean(path.pos, true)
	}
	if err := s.bound(p, path); err != nil {
		return err
	}
	if path.text == "U" {
		p.Through, err = s.states(path.args[0])
		if err != nil {
			return err
		}
	}
	p.Goal, err = s.states(path.args[len(path.args)-1])
	return err
}

// expectation reads the path of R or T.
func (s *Scope) expectation(p *network.Property, path *node) (err error) {
	const coSafe unsupported = "it sums rewards until a path formula holds (co-safe LTL), and only a plain F is read"
	if path.kind != temporalNode {
		return coSafe
	}
	isBounded := len(path.bounds) > 0
	switch {
	case path.text == "F" && !isBounded:
		p.Measure = network.RewardUntil
		p.Goal, err = s.states(path.args[0])
	case path.text == "S":
		p.Measure = network.Average
	case path.text == "C" && !isBounded:
		p.Measure = network.Total
	case path.text == "C":
		p.Measure = network.Cumulative
		err = s.horizon(p, path, expr.Le)
	case path.text == "I":
		p.Measure = network.Instant
		err = s.horizon(p, path, expr.Eq)
	default:
		return coSafe
	}
	return err
}

// horizon reads the k of C<=k or I=k.
func (s *Scope) horizon(p *network.Property, path *node, relation expr.Op) error {
	b := path.bounds[0]
	if len(path.bounds) > 1 || b.onReward {
		return unsupported("it bounds " + path.text + " by something other than steps")
	}
	if b.limits[0].relation != relation {
		return path.pos.Errorf("this bound does not fit %s: write C<=k or I=k", path.text)
	}
	if s.network.Kind == network.CTMC {
		return realTime
	}
	k, err := s.steps(b.limits[0].value)
	p.Steps = &network.Interval{Low: k, High: &k}
	return err
}

// bound sets in p the bound of a temporal operator, if it has one.
func (s *Scope) bound(p *network.Property, path *node) (err error) {
	switch {
	case len(path.bounds) == 0:
		return nil
	case len(path.bounds) > 1:
		return unsupported("it has several bounds")
	case path.bounds[0].onReward:
		p.Budget, err = s.budget(path.bounds[0], path.pos)
	case s.network.Kind == network.CTMC:
		return realTime
	default:
		p.Steps, err = s.interval(path.bounds[0].limits)
	}
	return err
}

func (s *Scope) budget(b bound, pos expr.Pos) (*network.Budget, error) {
	if len(b.limits) > 1 || b.limits[0].relation == expr.Eq {
		return nil, unsupported("it bounds a reward from both sides")
	}
	reward, err := s.findReward(b.reward, pos)
	if err != nil {
		return nil, err
	}
	if s.network.Kind == network.CTMC && reward.State != nil {
		return nil, realTime
	}
	threshold, err := s.threshold(b.limits[0])
	if err != nil {
		return nil, err
	}
	return &network.Budget{Reward: reward, Threshold: *threshold}, nil
}

func (s *Scope) interval(limits []limit) (*network.Interval, error) {
	steps := &network.Interval{}
	for _, l := range limits {
		k, err := s.steps(l.value)
		if err != nil {
			return nil, err
		}
		switch l.relation {
		case expr.Lt:
			steps.High = new(k - 1)
		case expr.Le:
			steps.High = &k
		case expr.Eq:
			steps.Low, steps.High = k, &k
		case expr.Ge:
			steps.Low = k
		case expr.Gt:
			steps.Low = k + 1
		}
	}
	if steps.High != nil && steps.Low > *steps.High {
		return nil, limits[0].value.start().Errorf("no step is from %d to %d: widen the bound", steps.Low, *steps.High)
	}
	return steps, nil
}

func (s *Scope) steps(n *node) (int64, error) {
	e, err := s.value(n, nil, expr.Real, "a number of steps")
	if err != nil {
		return 0, err
	}
	k, isWhole := whole(e.Value)
	if !isWhole || k < 0 || k == math.MaxInt64 {
		return 0, n.start().Errorf("%s is not a number of steps: give a whole number from 0", e.Value.Brief())
	}
	return k, nil
}
