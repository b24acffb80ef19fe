package pylit

import (
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"dmdpcert/internal/input/textin"
)

const (
	word   = 'w' // a number, True, or the name of a function
	quoted = '"'
	end    = 0
)

// delimiters marks the bytes that end a word.
var delimiters = func() (is [256]bool) {
	for _, c := range "{}[](),:=<>'\"#" {
		is[c] = true
	}
	for c := range ' ' + 1 {
		is[c] = true
	}
	return is
}()

// ahead returns the byte that is i bytes on, or -1.
func (r *Reader) ahead(i int) int {
	for r.at+i >= len(r.buf) {
		if r.err != nil {
			return -1
		}
		kept := copy(r.buf, r.buf[r.at:])
		n, err := r.text.Read(r.buf[kept:cap(r.buf)])
		r.buf = r.buf[:kept+n]
		r.at = 0
		r.err = err
	}
	return int(r.buf[r.at+i])
}

// skipBlanks passes over white space and comments, and returns the next byte or -1.
func (r *Reader) skipBlanks() int {
	for comment := false; ; r.at++ {
		switch c := r.ahead(0); {
		case c == '\n':
			r.line++
			comment = false
		case c == '#' || c == '/' && r.ahead(1) == '/':
			comment = true
		case comment && c >= 0:
		case c == ' ', c == '\t', c == '\r':
		case r.atNoBreakSpace(c):
			r.at++
		default:
			return c
		}
	}
}

// scan returns the kind of the next token, and leaves it to be taken. The text of
// a word or a string is in r.token.
func (r *Reader) scan() byte {
	if r.scanned {
		return r.kind
	}
	r.scanned = true
	r.token = r.token[:0]
	c := r.skipBlanks()
	switch {
	case c < 0:
		r.kind = end
	case c == '"' || c == '\'':
		r.scanString(c)
	case delimiters[c]:
		r.at++
		r.kind = max(byte(c), 1) // a zero byte is not the end
		r.token = append(r.token, byte(c))
	default:
		r.scanWord()
	}
	if r.err != nil && r.err != io.EOF && r.at == len(r.buf) { // the token may be cut
		r.kind = end
	}
	return r.kind
}

// atNoBreakSpace reports whether c, the next byte, begins U+00A0.
func (r *Reader) atNoBreakSpace(c int) bool { return c == 0xc2 && r.ahead(1) == 0xa0 }

// stopIfTooLong ends the input at a token that is too long, and reports whether it did.
func (r *Reader) stopIfTooLong() bool {
	if len(r.token) <= r.longest {
		return false
	}
	r.err = textin.TooLong(r.limits)
	r.at = len(r.buf)
	return true
}

func (r *Reader) scanWord() {
	for c := r.ahead(0); c >= 0 && !delimiters[c] && !r.atNoBreakSpace(c); c = r.ahead(0) {
		if r.stopIfTooLong() {
			break
		}
		r.token = append(r.token, byte(c))
		r.at++
	}
	r.kind = word
	r.token = textin.Plain(r.token)
}

func (r *Reader) scanString(quote int) {
	r.kind = end // until it is closed
	r.at++
	for c := r.ahead(0); c >= 0 && c != '\n'; c = r.ahead(0) {
		if r.stopIfTooLong() {
			break
		}
		r.at++
		switch {
		case c == quote:
			r.kind = quoted
			return
		case c == '\\' && r.ahead(0) >= 0:
			r.token = utf8.AppendRune(r.token, r.scanEscape())
		default:
			r.token = append(r.token, byte(c))
		}
	}
	r.unclosed = true
}

// hexDigits gives the length of the code in an escape, by its letter.
var hexDigits = [256]int{'x': 2, 'u': 4, 'U': 8}

// scanEscape reads what follows a backslash. An unknown escape stays as it is.
func (r *Reader) scanEscape() rune {
	c := byte(r.ahead(0))
	if i := strings.IndexByte(`nrtbf\/'"`, c); i >= 0 {
		r.at++
		return rune("\n\r\t\b\f\\/'\""[i])
	}
	digits := hexDigits[c]
	first, ok := r.hex(1, digits)
	if !ok {
		return '\\'
	}
	r.at += 1 + digits
	if utf16.IsSurrogate(first) && r.ahead(0) == '\\' && r.ahead(1) == 'u' {
		if second, ok := r.hex(2, 4); ok {
			r.at += 6
			return utf16.DecodeRune(first, second)
		}
	}
	return first
}

func (r *Reader) hex(skip, digits int) (rune, bool) {
	if r.ahead(skip+digits-1) < 0 {
		return 0, false
	}
	n, err := strconv.ParseUint(string(r.buf[r.at+skip:r.at+skip+digits]), 16, 31)
	return rune(n), err == nil
}
