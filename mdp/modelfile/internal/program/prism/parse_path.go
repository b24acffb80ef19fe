package prism

import "dmdpcert/mdp/modelfile/internal/program/expr"

var infixPaths = []string{"U", "W", "R"}

// path reads a formula with temporal operators, which bind more loosely than all others.
func (p *parser) path() *node {
	left := p.prefixPath()
	if !p.seesAny(infixPaths...) {
		return left
	}
	n := &node{name: p.take(), kind: temporalNode}
	n.bounds = p.bounds()
	n.args = []*node{left, p.prefixPath()}
	return n
}

func (p *parser) prefixPath() *node {
	p.descend()
	defer p.ascend()
	if !p.seesPrefixOperator() {
		return p.conditional()
	}
	n := &node{name: p.take(), kind: temporalNode}
	n.bounds = p.bounds()
	n.args = []*node{p.prefixPath()}
	return n
}

func (p *parser) seesPrefixOperator() bool {
	if !p.seesAny("F", "G", "X") {
		return false
	}
	if !p.isDeclared(p.peek().text) {
		return true
	}
	// The model has a variable of this name, so it is the operator only if an operand follows at once.
	after := p.ahead(1)
	if after.kind == symbolToken {
		return after.text == "(" || after.text == "!"
	}
	return after.text != "U"
}

// rewardPath reads what stands between the brackets of R.
func (p *parser) rewardPath() *node {
	isAverage := p.seesAny("S", "LRA") && !p.seesComparison(1)
	switch {
	case isAverage:
		return &node{name: name{"S", p.take().pos}, kind: temporalNode}
	case p.sees("C"), p.sees("I", "="):
		n := &node{name: p.take(), kind: temporalNode}
		n.bounds = p.bounds()
		return n
	}
	return p.expressionIn(inPath)
}

// seesComparison reports whether the token n ahead is <, <=, =, >= or >.
func (p *parser) seesComparison(n int) bool {
	text := p.ahead(n).text
	return text == "=" || infixes[text].level == orderLevel
}

// bounds reads those of a temporal operator, if it has any: <=5 or [2,5], and as Storm has them,
// {"time"}<=5 or ^{rew{"time"}<=5, steps<=9}.
func (p *parser) bounds() []bound {
	if p.accept("^", "{") {
		bounds := list(p, ",", p.bound)
		p.expect("}", "after the bounds")
		return bounds
	}
	// Braces with no limits after them are an old filter, as in R=? [C {b}].
	namesReward := p.sees("{") && p.ahead(2).text == "}" && p.seesLimits(3)
	if namesReward || p.sees("rew", "{") || p.seesLimits(0) {
		return list(p, ",", p.bound)
	}
	return nil
}

func (p *parser) seesLimits(n int) bool { return p.seesComparison(n) || p.ahead(n).text == "[" }

func (p *parser) bound() bound {
	b := bound{onReward: p.seesAny("rew", "{")}
	if p.seesAny("rew", "steps", "time") {
		p.take()
	}
	if b.onReward && p.sees("{") {
		b.reward = p.rewardName()
	}
	switch {
	case p.sees("["):
		p.take()
		low := p.expressionIn(inBound)
		p.expect(",", "between the ends of the interval")
		high := p.expressionIn(inBound)
		p.expect("]", "to close the interval")
		b.limits = []limit{{expr.Ge, low}, {expr.Le, high}}
	case p.seesComparison(0):
		b.limits = []limit{p.limit()}
	default:
		p.expected("a bound such as <=10")
	}
	return b
}
