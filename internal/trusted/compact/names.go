package compact

import "context"

// Names are those of a model's states, all different and in UTF-8. They need not be held as text.
// They are safe for concurrent use.
type Names interface {
	Len() int
	Name(s int) string
	AppendName(buf []byte, s int) []byte
	Find(name string) (s int, ok bool)

	// Order returns the states by the length of their names and then by bytes, so 2 comes before 10.
	Order(ctx context.Context) ([]int32, error)
}
