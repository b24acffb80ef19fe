package arrays

import (
	"context"
	"fmt"
	"math"
	"slices"

	"dmdpcert/internal/input/npy"
)

// mostExact bounds the whole numbers that every type of array tells apart.
const mostExact = 1 << 53

// indices reads an array that must have so many whole numbers, with least ≤ n < bound.
// The caller has checked count against the limits.
func indices[T int32 | int](ctx context.Context, a *npy.Array, count, least, bound int) ([]T, error) {
	if a == nil {
		return nil, errSparse
	}
	if a.Len() != count {
		return nil, fmt.Errorf("it has %d indices where %d are needed", a.Len(), count)
	}
	var numbers []T
	err := a.Chunks(ctx, func(_ int, chunk *npy.List) error {
		var bad int
		numbers, bad = npy.AppendIndices(npy.Grow(a, numbers, chunk.Len()), chunk, least, bound)
		if bad < 0 {
			return nil
		}
		if n, ok := chunk.At(bad).Int(); ok {
			return fmt.Errorf("the index %d is not from 0 to %d: indices count from 0", n, bound-1)
		}
		return fmt.Errorf("the index %v is not a whole number", chunk.At(bad).Float64())
	})
	if err != nil {
		return nil, err
	}
	return npy.InCOrder(a, numbers), nil
}

// wholeNumbers reads an array that must have so many whole numbers.
func (r *reader) wholeNumbers(a *npy.Array, count int) ([]int, error) {
	return r.integersFrom(a, count, -mostExact, mostExact)
}

// integers is wholeNumbers for indices from 0 to below bound.
func (r *reader) integers(a *npy.Array, count, bound int) ([]int, error) {
	return r.integersFrom(a, count, 0, bound)
}

func (r *reader) integersFrom(a *npy.Array, count, least, bound int) ([]int, error) {
	if a != nil && a.Len() == count {
		if err := r.b.CheckSize(0, count/3); err != nil { // an element has up to three coordinates
			return nil, err
		}
	}
	return indices[int](r.ctx, a, count, least, bound)
}

// compressedIndices reads where each row of a compressed matrix starts, and the column of
// each element. The caller has checked the sizes against the limits.
func (r *reader) compressedIndices(m *member, rows, columns int) (starts, column []int32, err error) {
	count := m.parts["data"].Shape[0]
	starts, err = indices[int32](r.ctx, m.parts["indptr"], rows+1, 0, count+1)
	if err != nil {
		return nil, nil, err
	}
	if starts[0] != 0 || int(starts[rows]) != count || !slices.IsSorted(starts) {
		return nil, nil, errSparse
	}
	column, err = indices[int32](r.ctx, m.parts["indices"], count, 0, min(columns, math.MaxInt32))
	return starts, column, err
}
