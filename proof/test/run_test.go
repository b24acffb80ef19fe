// Package proof_test holds dmdpproof, the checker extracted from the proof, against the
// vectors and against the Go checker. Its tests skip until "make -C proof" has built it.
package proof_test

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

const program = "../dmdpproof"

// The exit codes of both checkers.
const (
	accepted = iota
	rejected
	unreadable
	overLimit
)

// needProgram skips a test if dmdpproof is not built. CI sets the variable, to fail instead.
func needProgram(t *testing.T) {
	t.Helper()
	_, err := os.Stat(program)
	if err != nil && os.Getenv("DMDPPROOF_REQUIRED") == "" {
		t.Skip("dmdpproof is not built: run make -C proof")
	}
	require.NoError(t, err)
}

// An outcome is what a checker made of a certificate.
type outcome struct {
	exit    int
	rule    string  // if it was rejected
	bound   rat.Num // on the error of the values, if it was accepted
	message string
}

var (
	brokenRule = regexp.MustCompile(`^rejected by the rule (\w+):`)
	errorBound = regexp.MustCompile(`(?:values|gains) to ±(\S+)`)
)

// runProof runs dmdpproof with the given standard input.
func runProof(t *testing.T, input []byte, args ...string) outcome {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	command.Stdin = bytes.NewReader(input)
	output, err := command.CombinedOutput()
	if err != nil {
		require.ErrorAs(t, err, new(*exec.ExitError))
	}
	o := outcome{exit: command.ProcessState.ExitCode(), message: string(output)}

	// An uncaught exception also exits 2, and must not pass for a refusal.
	require.NotContains(t, o.message, "Fatal error", "%s", input)
	if match := brokenRule.FindStringSubmatch(o.message); match != nil {
		o.rule = match[1]
	}
	if match := errorBound.FindStringSubmatch(o.message); match != nil {
		o.bound = rat.MustParse(match[1])
	}
	return o
}

// runGo does what dmdpcheck does.
func runGo(t *testing.T, text []byte) outcome {
	c, err := certify.Read(t.Context(), bytes.NewReader(text), certify.ReadOptions{})
	var verdict *certify.Verdict
	if err == nil {
		verdict, err = certify.Verify(t.Context(), c)
	}
	var rejection *certify.Rejection
	switch {
	case err == nil:
		return outcome{exit: accepted, bound: errorBoundOf(c, verdict)}
	case errors.As(err, &rejection):
		return outcome{exit: rejected, rule: rejection.Rule, message: err.Error()}
	case errors.Is(err, rat.ErrLimit):
		return outcome{exit: overLimit, message: err.Error()}
	}
	return outcome{exit: unreadable, message: err.Error()}
}

// errorBoundOf returns the largest error of any state. That of a verdict on bounds is rounded up.
func errorBoundOf(c *certify.Certificate, verdict *certify.Verdict) rat.Num {
	if _, ok := c.Evidence.(*certify.Bounds); !ok {
		return verdict.ErrorBound
	}
	var largest rat.Num
	for s := range c.Model.States() {
		if e, _ := verdict.ErrorAt(s); e.Cmp(largest) > 0 {
			largest = e
		}
	}
	return largest
}

// agree requires one exit code, one broken rule and one error bound from both checkers.
func agree(t *testing.T, text []byte) outcome {
	t.Helper()
	want := runGo(t, text)
	got := runProof(t, text, "-")
	about := []any{"Go: %s\nproof: %s\n%s", want.message, got.message, text}
	require.Equal(t, want.exit, got.exit, about...)
	require.Equal(t, want.rule, got.rule, about...)

	// dmdpproof rounds up to three digits or four.
	require.GreaterOrEqual(t, got.bound.Cmp(want.bound), 0, about...)
	require.LessOrEqual(t, got.bound.Cmp(want.bound.Mul(rat.New(101, 100))), 0, about...)
	return got
}
