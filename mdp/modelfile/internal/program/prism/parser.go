package prism

import (
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/rat"
)

// maxDepth bounds the recursion of the parser, and that through the trees which it makes.
const maxDepth = 20_000

// A parser descends through the tokens of a text. After its first fault it sees only the end of the text,
// so every rule soon returns, and only the outermost caller need look at err.
type parser struct {
	file    string
	lexer   *lexer
	tokens  []token
	at      int // the index of the next token
	err     error
	depth   int
	numbers rat.Limits

	context context
	// isDeclared reports whether the model has a name, which tells its variable X from the operator.
	isDeclared func(word string) bool
}

// A context says what an expression may contain.
type context uint8

const (
	inModel    context = iota // numbers, names and functions
	inBound                   // the same, but a parenthesis after a name may begin what follows, as in F<=T (x=1)
	inProperty                // also labels, queries and filters
	inPath                    // also temporal operators
)

func newParser(file, text string, limits mdp.Limits) *parser {
	none := func(string) bool { return false }
	return &parser{file: file, lexer: newLexer(text), numbers: limits.Numbers, isDeclared: none}
}

// ahead returns the token that comes n after the next one.
func (p *parser) ahead(n int) token {
	if p.err != nil {
		return token{kind: endToken}
	}
	for len(p.tokens) <= p.at+n {
		p.tokens = append(p.tokens, p.lexer.next())
	}
	return p.tokens[p.at+n]
}

// forget drops the tokens that have been passed, so that a long text needs no long list of them.
func (p *parser) forget() {
	p.tokens = slices.Delete(p.tokens, 0, p.at)
	p.at = 0
}

func (p *parser) peek() token { return p.ahead(0) }

func (p *parser) atEnd() bool { return p.peek().kind == endToken }

func (p *parser) pos() expr.Pos { return p.placeOf(p.peek()) }

func (p *parser) placeOf(t token) expr.Pos {
	return expr.Pos{File: p.file, Line: t.line, Column: t.column}
}

// take moves past the next token, and returns it.
func (p *parser) take() name {
	taken := name{p.peek().text, p.pos()}
	if !p.atEnd() {
		p.at++
	}
	return taken
}

// sees reports whether the next tokens are these.
func (p *parser) sees(texts ...string) bool {
	for i, text := range texts {
		if p.ahead(i).text != text {
			return false
		}
	}
	return true
}

func (p *parser) seesAny(texts ...string) bool { return slices.Contains(texts, p.peek().text) }

// accept moves past the next tokens if they are these, and reports whether it did.
func (p *parser) accept(texts ...string) bool {
	if !p.sees(texts...) {
		return false
	}
	p.at += len(texts)
	return true
}

// expect moves past a token that must come next, for a purpose such as "to end the command".
func (p *parser) expect(text, purpose string) {
	if !p.accept(text) {
		p.expected(phrase.Quote(text) + " " + purpose)
	}
}

func (p *parser) expected(what string) {
	switch t := p.peek(); {
	case t.kind == endToken:
		p.fail(p.pos(), "expected %s, but the text ends", what)
	case t.kind == quotedToken:
		p.fail(p.pos(), "expected %s, but found %s in quotes", what, phrase.Quote(unquote(t.text)))
	case t.text == `"`:
		p.fail(p.pos(), "this quote is not closed on its line: close it")
	default:
		p.fail(p.pos(), "expected %s, but found %s", what, phrase.Quote(t.text))
	}
}

func (p *parser) fail(pos expr.Pos, format string, args ...any) {
	if p.err == nil {
		p.err = pos.Errorf(format, args...)
	}
}

// descend counts a level of recursion, which ascend gives back.
func (p *parser) descend() {
	p.depth++
	if p.depth > maxDepth {
		p.fail(p.pos(), "%w", errTooDeep)
	}
}

func (p *parser) ascend() { p.depth-- }

// keywords cannot be names. PRISM also reserves the operators of properties, such as F and S, but Storm does not.
var keywords = strings.Fields(`bool clock const ctmc double dtmc endinit endinvariant endmodule endobservables
	endrewards endsystem false formula func global init int label mdp module rewards system true`)

func (p *parser) seesIdentifier() bool {
	return p.peek().kind == wordToken && !p.seesAny(keywords...)
}

// identifier reads the name of something, such as "a variable".
func (p *parser) identifier(of string) name {
	if !p.seesIdentifier() {
		p.expected("the name of " + of)
	}
	return p.take()
}

// quoted reads a name in quotes.
func (p *parser) quoted(of string) name {
	if p.peek().kind != quotedToken {
		p.expected("the name of " + of + " in double quotes")
	}
	n := p.take()
	n.text = unquote(n.text)
	return n
}

func unquote(text string) string { return strings.Trim(text, `"`) }

// list reads one or more items with a separator between them.
func list[T any](p *parser, separator string, item func() T) []T {
	items := []T{item()}
	for p.accept(separator) {
		items = append(items, item())
	}
	return items
}
