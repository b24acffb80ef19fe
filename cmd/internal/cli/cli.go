// Package cli holds what the two programs share: exit codes, the flags for limits,
// and text that is safe for a terminal.
package cli

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"unicode"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// Version is that of both programs, and of the Python package.
const Version = "1.1.0"

// The exit codes.
const (
	Success  = 0 // proven, verified, or the audit passed
	Negative = 1 // the certificate is rejected, or the audit failed
	BadInput = 2 // bad usage, or input that cannot be read
	Stopped  = 3 // by a limit, a time-out or an interrupt
)

// ExitCode returns the exit code for an error that is not nil.
func ExitCode(err error) int {
	if _, is := errors.AsType[*certify.Rejection](err); is {
		return Negative
	}
	if errors.Is(err, rat.ErrLimit) || CutShort(err) {
		return Stopped
	}
	return BadInput
}

// CutShort reports whether err comes from a time-out or an interrupt.
func CutShort(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// Message returns an error as one safe line for a person.
func Message(err error) string {
	text := err.Error()
	switch {
	case errors.Is(err, context.Canceled):
		text = replaceLast(text, context.Canceled.Error(), "interrupted")
	case errors.Is(err, context.DeadlineExceeded):
		text = replaceLast(text, context.DeadlineExceeded.Error(), "the time-out ran out")
	}
	return Safe(text)
}

// replaceLast rewords the cause, which ends a message, and leaves the names before it alone.
func replaceLast(text, old, replacement string) string {
	at := strings.LastIndex(text, old)
	if at < 0 {
		return text
	}
	return text[:at] + replacement + text[at+len(old):]
}

// Safe escapes whatever in text a terminal would obey rather than show.
func Safe(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			safe.WriteRune(r)
		} else {
			safe.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return safe.String()
}
