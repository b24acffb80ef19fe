// Package prefetch brings scattered values into the processor's cache before a loop
// over the states uses them. No result depends on it.
package prefetch

const (
	manyStates = 1 << 16 // the values of fewer stay in the cache anyway
	batch      = 32      // states
)

// Until returns the end of the batch that begins at state s of so many, or s if none begins there.
func Until(s, states int) int {
	if states < manyStates || s%batch != 0 {
		return s
	}
	return min(s+batch, states)
}

// Read reads the values at index in a tight loop, where the processor waits for many
// cache misses at once. The result only keeps the compiler from dropping the reads.
//
//go:noinline
func Read[T any](values []T, index []int32) (ignored [2]T) {
	for k, i := range index {
		ignored[k&1] = values[i]
	}
	return ignored
}
