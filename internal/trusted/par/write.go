package par

import (
	"context"
	"io"
	"runtime"
)

// Write formats the pieces of [0, n) in parallel, and writes them in order.
// format appends the text of items lo to hi to buf.
func Write(ctx context.Context, w io.Writer, n, grain int, format func(buf []byte, lo, hi int) []byte) error {
	buffers := make([][]byte, 4*runtime.GOMAXPROCS(0))
	for start := 0; start < n; start += grain * len(buffers) {
		count := min(n-start, grain*len(buffers))
		err := For(ctx, count, grain, func(lo, hi int) error {
			buffers[lo/grain] = format(buffers[lo/grain][:0], start+lo, start+hi)
			return nil
		})
		if err != nil {
			return err
		}
		for _, buf := range buffers[:Pieces(count, grain)] {
			if _, err := w.Write(buf); err != nil {
				return err
			}
		}
	}
	return nil
}
