package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// Interruptible returns a context that ends at the first Ctrl-C, SIGTERM or SIGHUP. The second
// kills the program. From now on, a closed pipe gives an error and no signal.
func Interruptible() context.Context {
	// One request may come twice: to the process and to its group, or from the terminal and the shell.
	const sameRequest = 200 * time.Millisecond
	signal.Ignore(syscall.SIGPIPE)
	ctx, restore := signal.NotifyContext(context.Background(), stopSignals()...)
	context.AfterFunc(ctx, func() { time.AfterFunc(sameRequest, restore) })
	return ctx
}

func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) { // as under nohup
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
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
