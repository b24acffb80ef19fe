package cassandra

import (
	"bytes"

	"dmdpcert/internal/input/textin"
)

// A token is a word, ":" or "*". Its text is empty at the end of the file.
type token struct {
	text []byte
	line int
}

// A scanner holds a token and the one after it. Line ends are blanks.
type scanner struct {
	in           *textin.Lines
	rest         []byte
	token, ahead token
}

func newScanner(in *textin.Lines) *scanner {
	s := &scanner{in: in}
	s.advance()
	s.advance()
	return s
}

// advance moves on. The text of the old token is overwritten.
func (s *scanner) advance() {
	spare := s.token.text[:0]
	s.token = s.ahead
	s.ahead.text = append(spare, s.word()...)
	s.ahead.line = s.in.Line()
	if sign := s.ahead.text; len(sign) == 1 && (sign[0] == '-' || sign[0] == '+') { // it may stand apart
		s.ahead.text = append(sign, s.word()...)
	}
}

func (s *scanner) word() []byte {
	for {
		for len(s.rest) > 0 && s.rest[0] <= ' ' {
			s.rest = s.rest[1:]
		}
		if len(s.rest) > 0 {
			break
		}
		if !s.in.Next() {
			return nil
		}
		s.rest, _, _ = bytes.Cut(s.in.Text(), []byte("#"))
	}
	n := 0
	for n < len(s.rest) && !endsWord(s.rest[n]) {
		n++
	}
	word := s.rest[:max(n, 1)]
	s.rest = s.rest[len(word):]
	return word
}

func (s *scanner) is(text string) bool { return string(s.token.text) == text }

// take passes over the token if it is text.
func (s *scanner) take(text string) bool {
	if !s.is(text) {
		return false
	}
	s.advance()
	return true
}

func endsWord(c byte) bool { return c <= ' ' || c == ':' || c == '*' }

// atStatement reports whether the token begins a statement or ends the file. A
// keyword is known by its colon, so that a state may be called start or R.
func (s *scanner) atStatement() bool {
	next := string(s.ahead.text)
	listsStarts := s.is("start") && (next == "include" || next == "exclude")
	return s.is("") || next == ":" || listsStarts
}

// found describes the token for a message.
func (s *scanner) found() string {
	if s.is("") {
		return "the end of the file"
	}
	return textin.Quote(s.token.text)
}

func (s *scanner) errorf(format string, args ...any) error {
	return s.in.ErrorAt(s.token.line, format, args...)
}
