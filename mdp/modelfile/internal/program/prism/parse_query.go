package prism

import (
	"regexp"
	"slices"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// propertyOperand reads an operand that only a property may have. It returns nil if none comes next.
func (p *parser) propertyOperand() *node {
	switch {
	case p.peek().kind == quotedToken:
		return &node{name: p.quoted("a label"), kind: labelNode}
	case p.sees("filter", "("):
		return p.filter()
	case p.seesQuery():
		return p.query()
	case p.sees("multi", "("), p.sees("multilex", "("):
		return p.skipOperator("it has several objectives")
	case p.sees("quantile", "("):
		return p.skipOperator("it asks for a quantile")
	case p.sees("A", "["), p.sees("E", "["):
		return p.skipOperator("A and E speak of paths without their probabilities (CTL or LTL)")
	case p.sees("<", "<"), p.sees("[", "["):
		return p.coalition()
	case p.context == inPath && p.seesPrefixOperator():
		return p.prefixPath()
	}
	return nil
}

func unsupportedAt(pos expr.Pos, reason string) *node {
	return &node{name: name{reason, pos}, kind: unsupportedNode}
}

// skipOperator moves past a word and the brackets after it.
func (p *parser) skipOperator(reason string) *node {
	word := p.take()
	p.skipBrackets()
	return unsupportedAt(word.pos, reason)
}

// coalition reads <<players>> or [[players]], and what they are to achieve.
func (p *parser) coalition() *node {
	pos := p.pos()
	p.at += 2
	for p.peek().kind != symbolToken && !p.atEnd() || p.seesAny(",", "*") {
		p.take()
	}
	isClosed := p.accept(">", ">") || p.accept("]", "]")
	if !isClosed {
		p.expected("the end of the coalition")
	}
	p.operation(minusLevel)
	return unsupportedAt(pos, "it quantifies over the strategies of a coalition")
}

var filterSymbols = map[string]string{"+": "sum", "&": "forall", "|": "exists"}

func (p *parser) filter() *node {
	p.accept("filter", "(")
	op := p.take()
	if word, ok := filterSymbols[op.text]; ok {
		op.text = word
	}
	p.expect(",", "after the filter's operation")
	property := p.expressionIn(inProperty)
	states := literal(expr.Boolean(op.pos, true))
	if p.accept(",") {
		states = p.expressionIn(inProperty)
	}
	p.expect(")", "to close the filter")
	return &node{name: op, kind: filterNode, args: []*node{property, states}}
}

var queryWord = regexp.MustCompile(`^(P|R|S|T|LRA)((?:min|max){0,2})$`)

// seesQuery reports whether an operator such as Pmax comes next. T and LRA are not reserved, and a model may
// have a variable S, so what follows decides for those.
func (p *parser) seesQuery() bool {
	word := p.peek().text
	parts := queryWord.FindStringSubmatch(word)
	if parts == nil {
		return false
	}
	isReserved := parts[1] != "T" && parts[1] != "LRA"
	if isReserved && !p.isDeclared(word) {
		return true
	}
	switch p.ahead(1).text {
	case "min", "max":
		return p.ahead(2).text != "("
	case "{":
		return word == "R"
	case "=":
		return p.ahead(2).text == "?"
	case "<", "<=", ">", ">=":
		return p.bracketFollowsNumber(2)
	}
	return false
}

// bracketFollowsNumber reports whether the tokens from n ahead are arithmetic, up to a [.
func (p *parser) bracketFollowsNumber(n int) bool {
	for ; ; n++ {
		t := p.ahead(n)
		isOperand := t.kind == numberToken || t.kind == wordToken && !slices.Contains(infixPaths, t.text)
		isArithmetic := infixes[t.text].level >= sumLevel || t.text == "(" || t.text == ")"
		if !isOperand && !isArithmetic {
			return t.text == "["
		}
	}
}

var directions = map[string]network.Direction{"": network.Unstated, "min": network.Least, "max": network.Greatest}

// query reads P, R, S or T, with all that follows up to the closing bracket.
func (p *parser) query() *node {
	n := &node{name: p.take(), kind: queryNode, query: &query{}}
	parts := queryWord.FindStringSubmatch(n.text)
	n.text = parts[1]
	if n.text == "LRA" {
		n.text = "S"
	}
	unsupported := p.queryHead(n, parts[2])
	p.expect("[", "after the operator")
	if n.text == "R" {
		n.args = []*node{p.rewardPath()}
	} else {
		n.args = []*node{p.expressionIn(inPath)}
	}
	if p.accept("|", "|") {
		p.expressionIn(inPath)
		unsupported = "it is conditional on an event"
	}
	whole := p.oldFilter(n)
	p.expect("]", "to close the operator")
	if unsupported != "" {
		return unsupportedAt(n.pos, unsupported)
	}
	return whole
}

// queryHead reads what stands between a query's first word, which ends in direction, and its bracket.
// It returns the reason why that is not supported, or "".
func (p *parser) queryHead(n *node, direction string) (unsupported string) {
	if p.sees("(") || p.sees("[", "var", "]") {
		p.skipBrackets()
		unsupported = "it modifies the operator " + n.text
	}
	p.accept("[", "exp", "]")
	if n.text == "R" && p.sees("{") {
		n.query.reward = p.rewardName()
	}
	if n.text == "R" && p.sees("/", "{") {
		p.take()
		p.rewardName()
		unsupported = "it asks for a ratio of two rewards"
	}
	for p.seesAny("min", "max", "minmin", "minmax", "maxmin", "maxmax") {
		direction += p.take().text
	}
	var isPlain bool
	n.query.direction, isPlain = directions[direction]
	if !isPlain {
		unsupported = direction + " is for models with intervals of probabilities"
	}
	if p.seesAny("<", "<=", ">", ">=") {
		n.query.threshold = new(p.limit())
	} else if !p.accept("=", "?") {
		p.expected("=? or a threshold such as >=0.5")
	}
	return unsupported
}

// limit reads a relation and a value.
func (p *parser) limit() limit {
	relation := infixes[p.take().text].op
	return limit{relation, p.expressionIn(inBound)}
}

// rewardName reads {"name"} or {number}.
func (p *parser) rewardName() *node {
	p.take()
	n := p.expressionIn(inProperty)
	p.expect("}", "after the reward structure")
	return n
}

// oldFilter returns the query n, inside the filter {states}{min}{max} if that comes next.
func (p *parser) oldFilter(n *node) *node {
	op := name{"state", p.pos()}
	if !p.accept("{") {
		return n
	}
	states := p.expressionIn(inProperty)
	p.expect("}", "after the states of the filter")
	asked := map[string]bool{}
	for p.sees("{", "min", "}") || p.sees("{", "max", "}") {
		asked[p.ahead(1).text] = true
		p.skipBrackets()
	}
	switch {
	case n.query.threshold != nil:
		op.text = "forall"
	case len(asked) == 2:
		op.text = "range"
	case asked["min"]:
		op.text = "min"
	case asked["max"]:
		op.text = "max"
	}
	return &node{name: op, kind: filterNode, args: []*node{n, states}}
}
