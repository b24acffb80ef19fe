package par

import "runtime"

// A Pool lends scratch to the pieces of one loop. A sync.Pool would keep that, and all it
// refers to, beyond the next collection, which is the one that makes room for the next step.
type Pool[T any] struct {
	idle    chan T
	newItem func() T
}

// NewPool returns a pool that calls newItem when it has nothing to lend.
func NewPool[T any](newItem func() T) Pool[T] {
	return Pool[T]{make(chan T, runtime.GOMAXPROCS(0)), newItem}
}

// Get takes an item.
func (p Pool[T]) Get() T {
	select {
	case item := <-p.idle:
		return item
	default:
		return p.newItem()
	}
}

// Put gives it back.
func (p Pool[T]) Put(item T) {
	select {
	case p.idle <- item:
	default:
	}
}
