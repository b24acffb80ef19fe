package textin

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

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

// Lines reads decoded text line by line, and splits no words. All its errors are [*mdp.InputError].
type Lines struct {
	scanner *bufio.Scanner
	file    string
	limits  mdp.Limits
	line    int
	whole   []byte // the line before it is trimmed
	text    []byte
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
	if !l.scanner.Scan() || l.scanner.Err() != nil { // a line that an error cut is no line
		return false
	}
	l.line++
	// Control characters are blanks, as in Word, so a line that is not empty has a word.
	l.whole = Plain(l.scanner.Bytes())
	text := l.whole
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	for len(text) > 0 && text[len(text)-1] <= ' ' {
		text = text[:len(text)-1]
	}
	l.text = text
	return true
}

// Text returns the line, trimmed and made [Plain]. It is valid until Next.
func (l *Lines) Text() []byte { return l.text }

// Untrimmed is [Lines.Text] with the blanks at its ends.
func (l *Lines) Untrimmed() []byte { return l.whole }

// Line returns the number of the line, from 1.
func (l *Lines) Line() int { return l.line }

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

// Errorf returns an error at the line.
func (l *Lines) Errorf(format string, args ...any) error { return l.ErrorAt(l.line, format, args...) }

// ErrorAt returns an error at any line. An error of reading comes first, since
// it is the cause of whatever seems to be missing.
func (l *Lines) ErrorAt(line int, format string, args ...any) error {
	if err := l.Err(); err != nil {
		return err
	}
	return &mdp.InputError{File: l.file, Line: line, Err: fmt.Errorf(format, args...)}
}

// AppendFrom appends n bytes of r to buf, or fewer with the error that r gave.
// io.ReadFull would not tell the end of a file from that of a cut archive.
func AppendFrom(r io.Reader, buf []byte, n int) ([]byte, error) {
	full := len(buf) + n
	buf = slices.Grow(buf, n)
	for len(buf) < full {
		got, err := r.Read(buf[len(buf):full])
		buf = buf[:len(buf)+got]
		if err != nil {
			return buf, err
		}
	}
	return buf, nil
}
