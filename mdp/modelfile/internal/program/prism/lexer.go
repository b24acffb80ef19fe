package prism

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"dmdpcert/internal/input/textin"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	numberToken
	quotedToken // its text has the quotes
	symbolToken // also any character that the language does not have
)

type token struct {
	text         string
	line, column int
	kind         tokenKind
	spaced       bool // a blank or a comment comes before it
}

// A lexer splits a text into tokens. It finds no faults, so that the parser can report them in order.
type lexer struct {
	rest         string
	line, column int
}

func newLexer(text string) *lexer {
	return &lexer{rest: strings.Map(textin.PlainRune, text), line: 1, column: 1}
}

var (
	wordPattern   = regexp.MustCompile(`^[A-Za-z_]\w*`)
	numberPattern = regexp.MustCompile(`^\d*\.?\d+([eE][-+]?\d+)?`)
	quotedPattern = regexp.MustCompile(`^"[^"\n]*"`)
	longSymbols   = []string{"<=>", "<=", ">=", "!=", "=>", "->", ".."}
)

func (l *lexer) next() token {
	spaced := l.skipBlanks()
	kind, length := measure(l.rest)
	t := token{text: l.rest[:length], line: l.line, column: l.column, kind: kind, spaced: spaced}
	l.advance(length)
	return t
}

// measure returns the kind of the token with which text begins, and its length in bytes.
func measure(text string) (tokenKind, int) {
	if text == "" {
		return endToken, 0
	}
	if word := wordPattern.FindString(text); word != "" {
		return wordToken, len(word)
	}
	if number := numberPattern.FindString(text); number != "" {
		return numberToken, len(number)
	}
	if quoted := quotedPattern.FindString(text); quoted != "" {
		return quotedToken, len(quoted)
	}
	for _, symbol := range longSymbols {
		if strings.HasPrefix(text, symbol) {
			return symbolToken, len(symbol)
		}
	}
	_, size := utf8.DecodeRuneInString(text)
	return symbolToken, size
}

// skipBlanks moves past blanks and comments, and reports whether there were any.
func (l *lexer) skipBlanks() bool {
	before := len(l.rest)
	for {
		l.advance(len(l.rest) - len(strings.TrimLeftFunc(l.rest, unicode.IsSpace)))
		if !strings.HasPrefix(l.rest, "//") {
			return len(l.rest) < before
		}
		comment, _, _ := strings.Cut(l.rest, "\n")
		l.advance(len(comment))
	}
}

func (l *lexer) advance(length int) {
	for _, c := range l.rest[:length] {
		l.column++
		if c == '\n' {
			l.line++
			l.column = 1
		}
	}
	l.rest = l.rest[length:]
}
