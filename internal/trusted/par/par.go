// Package par spreads a loop over the cores. The pieces depend on the loop
// alone, so results are the same on any number of cores.
package par

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Pieces returns the number of calls that For makes.
func Pieces(n, grain int) int { return (n + grain - 1) / grain }

// Grain returns a piece size for n items that together cost so many word
// operations: large enough to pay for a goroutine, small enough to stop promptly.
func Grain(n, cost int) int {
	const costOfAPiece = 1 << 17
	return max(1, n*costOfAPiece/max(cost, 1))
}

// For calls do on [0, grain), [grain, 2·grain), … up to n. It returns the error
// of the first piece that failed, or the context's. Pieces are begun in order, so every
// piece before one that failed is finished too.
func For(ctx context.Context, n, grain int, do func(lo, hi int) error) error {
	errs := make([]error, Pieces(n, grain))
	var next atomic.Int64
	var failed atomic.Bool
	work := func() {
		for !failed.Load() {
			i := int(next.Add(1) - 1)
			if i >= len(errs) {
				return
			}
			errs[i] = ctx.Err()
			if errs[i] == nil {
				errs[i] = do(i*grain, min(n, (i+1)*grain))
			}
			if errs[i] != nil {
				failed.Store(true)
			}
		}
	}
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(errs)) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	return cmp.Or(errs...)
}
