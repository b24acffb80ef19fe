package prism

import (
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

func (l *lexer) next() token {
	spaced := l.skipBlanks()
	kind, length := measure(l.rest)
	t := token{text: l.rest[:length], line: l.line, column: l.column, kind: kind, spaced: spaced}
	l.advance(length)
	return t
}

var longSymbols = []string{"<=>", "<=", ">=", "!=", "=>", "->", ".."}

// measure returns the kind of the token with which text begins, and its length in bytes.
func measure(text string) (tokenKind, int) {
	if text == "" {
		return endToken, 0
	}
	if length := numberLength(text); length > 0 {
		return numberToken, length
	}
	if length := skip(text, 0, isWordByte); length > 0 {
		return wordToken, length
	}
	if text[0] == '"' {
		closing := skip(text, 1, func(c byte) bool { return c != '"' && c != '\n' })
		if strings.HasPrefix(text[closing:], `"`) {
			return quotedToken, closing + 1
		}
	}
	for _, symbol := range longSymbols {
		if strings.HasPrefix(text, symbol) {
			return symbolToken, len(symbol)
		}
	}
	_, size := utf8.DecodeRuneInString(text)
	return symbolToken, size
}

// numberLength matches \d*\.?\d+([eE][-+]?\d+)? by hand, since generated models have millions of tokens.
func numberLength(text string) int {
	end := digitsAfter(text, skip(text, 0, isDigit), ".")
	if end == 0 {
		return 0
	}
	return digitsAfter(text, end, "e", "e-", "e+", "E", "E-", "E+")
}

// digitsAfter returns the end of one of the marks and some digits, if they stand in text at i, and else i.
func digitsAfter(text string, i int, marks ...string) int {
	for _, mark := range marks {
		if !strings.HasPrefix(text[i:], mark) {
			continue
		}
		if end := skip(text, i+len(mark), isDigit); end > i+len(mark) {
			return end
		}
	}
	return i
}

// skip returns the first index from i of a byte that does not belong, or the length of text.
func skip(text string, i int, belongs func(byte) bool) int {
	for i < len(text) && belongs(text[i]) {
		i++
	}
	return i
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	isLower := 'a' <= c && c <= 'z'
	isUpper := 'A' <= c && c <= 'Z'
	isLetter := isLower || isUpper
	return isLetter || isDigit(c) || c == '_'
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
