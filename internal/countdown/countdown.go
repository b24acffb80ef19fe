// Package countdown lets a test stop some work at every point where that asks whether to stop.
// It uses no clock, so it also finds a fault that shows at one point in thousands.
package countdown

import (
	"context"
	"iter"
	"sync/atomic"
)

// Contexts yields a context that is cancelled at its first call of Err, then one that is
// cancelled at its second, and so on. The last is the first that the loop's body did not use up.
func Contexts(parent context.Context) iter.Seq[context.Context] {
	return func(yield func(context.Context) bool) {
		for calls := int64(1); ; calls++ {
			ctx, cancel := context.WithCancel(parent)
			c := &counting{Context: ctx, cancel: cancel}
			c.left.Store(calls)
			more := yield(c)
			cancel()
			if !more || c.left.Load() > 0 {
				return
			}
		}
	}
}

type counting struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

func (c *counting) Err() error {
	if c.left.Add(-1) <= 0 {
		c.cancel()
	}
	return c.Context.Err()
}
