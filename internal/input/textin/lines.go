package textin

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Longest returns the most bytes that a line or a token may have.
func Longest(limits mdp.Limits) int {
	return 2*min(limits.WithDefaults().Numbers.Digits, 1<<29) + 32<<20
}

// TooLong returns the error for a line that is longer than [Longest].
func TooLong(limits mdp.Limits) error {
	return fmt.Errorf("the input is %w: a line or a token is longer than %d bytes; "+
		"break the line, or raise --max-digits if it is meant", rat.ErrLimit, Longest(limits))
}

// Lines reads decoded text line by line. All its errors are [*mdp.InputError].
type Lines struct {
	scanner *bufio.Scanner
	file    string
	limits  mdp.Limits
	line    int
	text    []byte
	fields  [][]byte
	again   bool
}

// NewLines returns the lines of text, which comes from [Decode] and is called
// file in messages.
func NewLines(text io.Reader, file string, limits mdp.Limits) *Lines {
	scanner := bufio.NewScanner(text)
	scanner.Buffer(make([]byte, chunkSize), Longest(limits))
	searched := 0 // bufio.ScanLines would search a long line anew after each read
	scanner.Split(func(data []byte, atEnd bool) (int, []byte, error) {
		if i := bytes.IndexByte(data[searched:], '\n'); i >= 0 {
			end := searched + i
			searched = 0
			return end + 1, data[:end], nil
		}
		searched = len(data)
		if !atEnd || searched == 0 {
			return 0, nil, nil
		}
		searched = 0
		return len(data), data, nil
	})
	return &Lines{scanner: scanner, file: file, limits: limits}
}

// Next moves to the next line, blank or not. It returns false at the end of the
// text or on an error, which [Lines.Err] then gives.
func (l *Lines) Next() bool {
	if l.again {
		l.again = false
		return true
	}
	if !l.scanner.Scan() || l.scanner.Err() != nil { // a line that an error cut is no line
		return false
	}
	l.line++
	// Control characters are blanks, as in Word, so a line that is not empty has a word.
	text := Plain(l.scanner.Bytes())
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	for len(text) > 0 && text[len(text)-1] <= ' ' {
		text = text[:len(text)-1]
	}
	l.text = text
	return true
}

// Back makes Next give the current line once more.
func (l *Lines) Back() { l.again = true }

// Text returns the line, trimmed and made [Plain]. It is valid until Next.
func (l *Lines) Text() []byte { return l.text }

// Fields returns the words of the line. They are valid until Next.
func (l *Lines) Fields() [][]byte {
	l.fields = l.fields[:0]
	for word, rest := Word(l.text); len(word) > 0; word, rest = Word(rest) {
		l.fields = append(l.fields, word)
	}
	return l.fields
}

// Line returns the number of the line, from 1.
func (l *Lines) Line() int { return l.line }

// File returns the name given to NewLines.
func (l *Lines) File() string { return l.file }

// Err returns the error that ended the lines, or nil.
func (l *Lines) Err() error {
	err := l.scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		err = TooLong(l.limits)
	}
	if err == nil {
		return nil
	}
	return &mdp.InputError{File: l.file, Line: l.line + 1, Err: err}
}

// Errorf returns an error at the line. An error of reading comes first, since
// it is the cause of whatever seems to be missing.
func (l *Lines) Errorf(format string, args ...any) error {
	if err := l.Err(); err != nil {
		return err
	}
	return &mdp.InputError{File: l.file, Line: l.line, Err: fmt.Errorf(format, args...)}
}

// Number reads a word of the line as an exact number.
func (l *Lines) Number(word []byte) (rat.Num, error) {
	x, err := l.limits.Numbers.Parse(word)
	if err != nil {
		return x, l.Errorf("%w", err)
	}
	return x, nil
}

// Index reads a word of the line as a whole number below count. Messages call it what.
func (l *Lines) Index(word []byte, what string, count int) (int, error) {
	n, ok := Whole(word)
	switch {
	case !ok:
		return 0, l.Errorf("the %s is %s: write a whole number from 0", what, Quote(word))
	case n >= count:
		shown := word[:min(len(word), 40)]
		return 0, l.Errorf("there is no %s %s: the file declares %d, numbered from 0", what, shown, count)
	}
	return n, nil
}

// Huge is above every limit on a count, and safe to multiply by another count.
const Huge = 1 << 31

// Whole reads digits. A number above [Huge] is read as Huge.
func Whole(word []byte) (n int, ok bool) {
	for _, c := range word {
		if c-'0' > 9 {
			return 0, false
		}
		n = min(10*n+int(c-'0'), Huge)
	}
	return n, len(word) > 0
}

// Word returns the first word of text, and what follows it without leading blanks.
func Word(text []byte) (word, rest []byte) {
	start := 0
	for start < len(text) && text[start] <= ' ' {
		start++
	}
	end := start
	for end < len(text) && text[end] > ' ' {
		end++
	}
	next := end
	for next < len(text) && text[next] <= ' ' {
		next++
	}
	return text[start:end], text[next:]
}

// Plain replaces the blanks and minus signs of typeset text by those of ASCII.
func Plain(text []byte) []byte {
	var all byte
	for _, c := range text {
		all |= c
	}
	if all < utf8.RuneSelf {
		return text
	}
	return bytes.Map(PlainRune, text)
}

// PlainRune is [Plain] for one character.
func PlainRune(c rune) rune {
	switch {
	case c < utf8.RuneSelf:
	case c == '\u2212' || c == '\u2013':
		return '-'
	case unicode.IsSpace(c) || c == '\ufeff' || c == '\u200b':
		return ' '
	}
	return c
}

// Quote returns text for a message: quoted, and cut if it is long.
func Quote[T string | []byte](text T) string { return phrase.Quote(string(text)) }
