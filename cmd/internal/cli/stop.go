package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// Interruptible returns a context that ends at the first Ctrl-C. The second kills the program.
func Interruptible() context.Context {
	ctx, restore := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, restore)
	return ctx
}

// Abandonable returns the result of work, or the context's error soon after it ends. A read
// from a pipe, or one operation on a huge number, cannot be stopped in any other way.
func Abandonable[T any](ctx context.Context, work func() (T, error)) (T, error) {
	const timeToCleanUp = 200 * time.Millisecond
	var result, nothing T
	if err := ctx.Err(); err != nil {
		return nothing, err
	}
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	late, cancel := Extend(ctx, timeToCleanUp)
	defer cancel()
	select {
	case err := <-done:
		return result, err
	case <-late.Done():
		return nothing, ctx.Err()
	}
}

// Extend returns a context that ends some time after ctx does.
func Extend(ctx context.Context, extra time.Duration) (context.Context, context.CancelFunc) {
	extended, cancel := context.WithCancel(context.WithoutCancel(ctx))
	forget := context.AfterFunc(ctx, func() { time.AfterFunc(extra, cancel) })
	return extended, func() {
		forget()
		cancel()
	}
}
