package par

import (
	"cmp"
	"context"
	"io"
	"runtime"
	"sync"
)

// Write formats the pieces of [0, n) in parallel, and writes them in order.
// format appends the text of items lo to hi to buf.
//
// It works in batches of pieces. One batch is written while the next is formatted.
func Write(ctx context.Context, w io.Writer, n, grain int, format func(buf []byte, lo, hi int) []byte) error {
	pieces := 2 * runtime.GOMAXPROCS(0)
	filling := make([][]byte, pieces)
	written := make([][]byte, pieces)
	var writing sync.WaitGroup
	var writeErr error
	for start := 0; start < n; start += grain * pieces {
		count := min(n-start, grain*pieces)
		err := For(ctx, count, grain, func(lo, hi int) error {
			filling[lo/grain] = format(filling[lo/grain][:0], start+lo, start+hi)
			return nil
		})
		writing.Wait()
		if err := cmp.Or(writeErr, err); err != nil {
			return err
		}
		filling, written = written, filling
		batch := written[:Pieces(count, grain)]
		writing.Go(func() { writeErr = writeAll(w, batch) })
	}
	writing.Wait()
	return writeErr
}

func writeAll(w io.Writer, buffers [][]byte) error {
	for _, buf := range buffers {
		if _, err := w.Write(buf); err != nil {
			return err
		}
	}
	return nil
}
