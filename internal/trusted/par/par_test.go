package par

import (
	"bytes"
	"context"
	"fmt"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestResultsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 2, 8} {
		runtime.GOMAXPROCS(cores)
		err := For(t.Context(), 1000, 7, func(lo, hi int) error {
			if hi > 500 {
				return fmt.Errorf("piece %d", lo)
			}
			return nil
		})
		require.EqualError(t, err, "piece 497")

		var got, want bytes.Buffer
		for i := range 1000 {
			fmt.Fprintln(&want, i)
		}
		require.NoError(t, Write(t.Context(), &got, 1000, 7, func(buf []byte, lo, hi int) []byte {
			for i := lo; i < hi; i++ {
				buf = fmt.Appendln(buf, i)
			}
			return buf
		}))
		require.Equal(t, want.String(), got.String())
	}
}

func TestAnEndedContextStopsTheLoop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := For(ctx, 1000, 1, func(int, int) error { cancel(); return nil })
	require.ErrorIs(t, err, context.Canceled)
}
