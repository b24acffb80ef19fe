package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"dmdpcert/certify"
)

// Interruptible returns a context that ends at the first Ctrl-C. The second kills the program.
func Interruptible() context.Context {
	ctx, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, restore)
	return ctx
}

// Abandonable returns the result of work, or the context's error as soon as it ends.
// A read from a pipe or a terminal cannot be stopped in any other way.
func Abandonable[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, nothing T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return nothing, ctx.Err()
	}
}

// Open opens a file, or standard input for "-", and returns its name for messages.
func Open(path string) (io.ReadCloser, string, error) {
	if path == "-" {
		return os.Stdin, "standard input", nil
	}
	file, err := os.Open(path)
	if cause, is := errors.AsType[*os.PathError](err); is {
		return nil, path, fmt.Errorf("%s: cannot be read: %w; check the path", path, cause.Err)
	}
	return file, path, err
}

// Verify reads and checks the certificate at path. It rejects a claim that does not
// imply the wanted one; "" wants any.
func Verify(ctx context.Context, path string, options certify.ReadOptions, wanted certify.Claim) (*certify.Certificate, *certify.Verdict, error) {
	c, err := Abandonable(ctx, func() (*certify.Certificate, error) {
		file, name, err := Open(path)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		options.Name = name
		return certify.Read(ctx, file, options)
	})
	if err != nil {
		return nil, nil, err
	}
	if wanted != "" && wanted != c.Claim && (wanted != certify.Within || c.Claim != certify.Optimal) {
		return nil, nil, &certify.Rejection{Rule: "claim", Reason: fmt.Sprintf("the certificate claims %q, and %q is required", c.Claim, wanted)}
	}
	verdict, err := Abandonable(ctx, func() (*certify.Verdict, error) { return certify.Verify(ctx, c) })
	return c, verdict, err
}
