package prism

import (
	"strconv"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
)

// The levels at which operators bind, from the loosest. Only ? : is looser, and only a leading minus tighter.
const (
	impliesLevel = iota
	iffLevel
	orLevel
	andLevel
	notLevel
	equalityLevel
	orderLevel
	sumLevel
	productLevel
	powerLevel
	minusLevel
)

var infixes = map[string]struct {
	level int
	op    expr.Op
}{
	"=>": {impliesLevel, expr.Implies}, "<=>": {iffLevel, expr.Eq},
	"|": {orLevel, expr.Or}, "&": {andLevel, expr.And},
	"=": {equalityLevel, expr.Eq}, "!=": {equalityLevel, expr.Ne},
	"<": {orderLevel, expr.Lt}, "<=": {orderLevel, expr.Le}, ">": {orderLevel, expr.Gt}, ">=": {orderLevel, expr.Ge},
	"+": {sumLevel, expr.Add}, "-": {sumLevel, expr.Sub},
	"*": {productLevel, expr.Mul}, "/": {productLevel, expr.Div},
	"^": {powerLevel, expr.Pow},
}

// expressionIn reads an expression that has a context of its own.
func (p *parser) expressionIn(c context) *node {
	outer := p.context
	p.context = c
	n := p.expression()
	p.context = outer
	return n
}

func (p *parser) expression() *node {
	if p.context == inPath {
		return p.path()
	}
	return p.conditional()
}

func (p *parser) conditional() *node {
	p.descend()
	defer p.ascend()
	condition := p.operation(impliesLevel)
	if !p.sees("?") {
		return condition
	}
	symbol := p.take()
	then := p.conditional()
	p.expect(":", "between the two values after ?")
	return operator(symbol, expr.If, condition, then, p.conditional())
}

// operation reads operands with the operators between them that bind at least as tightly as level.
func (p *parser) operation(level int) *node {
	p.descend()
	defer p.ascend()
	left := p.operand()
	chained := "" // the operator that made left in this loop
	for {
		infix, ok := infixes[p.peek().text]
		if !ok || infix.level < level || p.seesDoubled() {
			return left
		}
		symbol := p.take()
		next := infix.level + 1
		if infix.op == expr.Implies || infix.op == expr.Pow {
			next = infix.level // they group to the right
		}
		right := p.operation(next)
		if symbol.text == chained && isAssociative(infix.op) {
			left.args = append(left.args, right)
			continue
		}
		left = operator(symbol, infix.op, left, right)
		chained = symbol.text
	}
}

// seesDoubled reports whether the next symbol is half of one that ends an expression:
// || begins the condition of a probability, and << the coalition of the next property.
func (p *parser) seesDoubled() bool {
	if p.context == inPath {
		return p.sees("|", "|")
	}
	return p.context == inProperty && p.sees("<", "<")
}

func isAssociative(op expr.Op) bool {
	switch op {
	case expr.And, expr.Or, expr.Add, expr.Mul:
		return true
	}
	return false
}

func operator(symbol name, op expr.Op, args ...*node) *node {
	return &node{name: symbol, kind: operatorNode, op: op, args: args}
}

func literal(value *expr.Expr) *node {
	return &node{name: name{pos: value.Pos}, kind: literalNode, value: value}
}

func (p *parser) operand() *node {
	switch {
	case p.sees("!"):
		symbol := p.take()
		return operator(symbol, expr.Not, p.operation(notLevel))
	case p.sees("-"):
		symbol := p.take()
		return operator(symbol, expr.Neg, p.operation(minusLevel))
	case p.sees("("):
		p.take()
		inner := p.expression()
		p.expect(")", "to close the parenthesis")
		return inner
	case p.peek().kind == numberToken:
		return p.number()
	case p.seesAny("true", "false"):
		word := p.take()
		return literal(expr.Boolean(word.pos, word.text == "true"))
	case p.sees("func"):
		return p.oldCall()
	}
	if p.context >= inProperty {
		if n := p.propertyOperand(); n != nil {
			return n
		}
	}
	return p.nameOrCall()
}

func (p *parser) number() *node {
	digits := p.take()
	if !strings.ContainsAny(digits.text, ".eE") {
		n, err := strconv.ParseInt(digits.text, 10, 64)
		if err != nil {
			p.fail(digits.pos, "the integer %s needs more than 64 bits: add .0 to make it a real number",
				phrase.Quote(digits.text))
		}
		return literal(expr.Integer(digits.pos, n))
	}
	x, err := p.numbers.Parse([]byte(digits.text))
	if err != nil {
		p.fail(digits.pos, "%w", err)
	}
	return literal(expr.Number(digits.pos, x))
}

func (p *parser) nameOrCall() *node {
	if p.peek().kind == quotedToken {
		p.fail(p.pos(), "a label cannot stand here, but only in the states of a property: use a formula")
	}
	if !p.seesIdentifier() {
		p.expected("an expression")
	}
	word := p.longName()
	_, isFunction := functions[word.text]
	mayCall := isFunction || p.context == inModel
	if !mayCall || !p.sees("(") {
		return &node{name: word, kind: nameNode}
	}
	if p.ahead(2).text == "'" {
		p.expected(`"->" or ":" before the update`)
	}
	p.take()
	return p.arguments(word)
}

// longName reads a word, or a name such as Host[1].x if that is declared, as it may be in JANI.
func (p *parser) longName() name {
	word := p.take()
	text, end := word.text, p.at
	for p.sees(".") || p.sees("[") && p.ahead(2).text == "]" {
		length := 3
		if p.sees(".") {
			length = 2
		}
		for range length {
			text += p.take().text
		}
		if p.isDeclared(text) {
			word.text, end = text, p.at
		}
	}
	p.at = end
	return word
}

// oldCall reads func(name, arguments).
func (p *parser) oldCall() *node {
	p.take()
	p.expect("(", "after func")
	function := p.identifier("a function")
	p.expect(",", "after the name of the function")
	return p.arguments(function)
}

func (p *parser) arguments(function name) *node {
	args := list(p, ",", p.expression)
	p.expect(")", "after the arguments of "+function.text)
	return &node{name: function, kind: callNode, args: args}
}
