package compact

import (
	"context"
	"iter"
)

// Names are those of a model's states, all different and in UTF-8. They need not be held as text.
// They are safe for concurrent use.
type Names interface {
	Len() int
	Name(s int) string
	Find(name string) (s int, ok bool)

	// Each returns some states with their names, each of which lasts until the next.
	Each(states []int32) iter.Seq2[int, []byte]
	// Order returns the states by the length of their names and then by bytes, so 2 comes before 10.
	Order(ctx context.Context) ([]int32, error)
}
