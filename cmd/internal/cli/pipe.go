package cli

import (
	"errors"
	"io"
	"os"
	"runtime"
	"syscall"
)

// Stdout is standard output, where a closed pipe is no error: a reader such as head has all that
// it wants. The command goes on to write its files, and its exit code still gives the verdict.
var Stdout io.Writer = stdout{}

type stdout struct{}

func (stdout) Write(text []byte) (int, error) {
	n, err := os.Stdout.Write(text)
	if ClosedPipe(err) {
		return len(text), nil
	}
	return n, err
}

// ClosedPipe reports whether a write failed because the reader of a pipe has gone.
func ClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // on Windows
	if runtime.GOOS == "windows" {
		return errors.Is(err, brokenPipe) || errors.Is(err, noData)
	}
	return errors.Is(err, syscall.EPIPE)
}
