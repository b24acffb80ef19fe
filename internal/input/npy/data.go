package npy

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
)

// Nonzeros calls visit on each element that is not 0, in the order of the file.
// flat is its place in C order, where the last axis varies fastest.
func (a *Array) Nonzeros(ctx context.Context, visit func(flat int, v Value) error) error {
	return a.Chunks(ctx, func(first int, chunk *List) error {
		for i, bits := range chunk.bits {
			v := Value{bits, chunk.format}
			if v.IsZero() {
				continue
			}
			if err := visit(a.flat(first+i), v); err != nil {
				return err
			}
		}
		return nil
	})
}

// Chunks gives visit the elements piece by piece, in the order of the file, each piece
// with the number of its first. A piece is valid until visit returns.
func (a *Array) Chunks(ctx context.Context, visit func(first int, chunk *List) error) error {
	if err := a.Numeric(); err != nil {
		return err
	}
	chunk := &List{format: a.format()}
	return a.chunks(ctx, func(first int, data []byte) error {
		chunk.bits = a.decode(chunk.bits[:0], data)
		return visit(first, chunk)
	})
}

// Load returns the elements in C order. Bound [Array.Len] first.
func (a *Array) Load(ctx context.Context) (List, error) {
	if err := a.Numeric(); err != nil {
		return List{}, err
	}
	list := List{format: a.format()}
	err := a.chunks(ctx, func(_ int, data []byte) error {
		list.bits = a.decode(Grow(a, list.bits, len(data)/a.size), data)
		return nil
	})
	if err != nil {
		return List{}, err
	}
	list.bits = InCOrder(a, list.bits)
	return list, nil
}

// Values is [Array.Load] with a slice as its result.
func (a *Array) Values(ctx context.Context) ([]Value, error) {
	list, err := a.Load(ctx)
	values := make([]Value, list.Len())
	for i := range values {
		values[i] = list.At(i)
	}
	return values, err
}

// Grow makes room for n more in a slice that is to hold an item for each element of a.
// It takes all that the size of the file vouches for at once, and beyond that doubles.
func Grow[T any](a *Array, items []T, n int) []T {
	if len(items)+n <= cap(items) {
		return items
	}
	size := min(max(a.vouched, 2*len(items)+n), a.count)
	return append(make([]T, 0, size), items...)
}

// InCOrder takes an item for each element of a, in the order of the file, and returns them in C order.
func InCOrder[T any](a *Array, items []T) []T {
	if !a.fortran || len(a.Shape) < 2 {
		return items
	}
	ordered := make([]T, len(items))
	for i, item := range items {
		ordered[a.flat(i)] = item
	}
	return ordered
}

// Strings returns the elements of an array of bytes or text, row by row. Bound [Array.Len] first.
func (a *Array) Strings(ctx context.Context) ([]string, error) {
	isText := a.kind == 'S' || a.kind == 'U'
	isShort := 0 < a.size && a.size <= chunkSize
	if !isText || !isShort {
		return nil, errors.New("the array is not a list of short strings")
	}
	var texts []string
	err := a.chunks(ctx, func(_ int, chunk []byte) error {
		for element := range slices.Chunk(chunk, a.size) {
			if a.kind == 'S' {
				texts = append(texts, string(bytes.TrimRight(element, "\x00")))
				continue
			}
			var text []rune
			for c := range slices.Chunk(element, 4) {
				text = append(text, rune(a.order.Uint32(c)))
			}
			texts = append(texts, strings.Clone(strings.TrimRight(string(text), "\x00")))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return InCOrder(a, texts), nil
}

const chunkSize = 64 << 10

// chunks reads the data in pieces, each with the number of its first element.
func (a *Array) chunks(ctx context.Context, visit func(first int, chunk []byte) error) error {
	r, err := a.data()
	if err != nil {
		return err
	}
	defer r.Close()
	step := chunkSize / a.size
	buf := make([]byte, min(step, a.count)*a.size)
	for first := 0; first < a.count; first += step {
		chunk := buf[:min(step, a.count-first)*a.size]
		if _, err := io.ReadFull(r, chunk); err != nil {
			return cut(err)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := visit(first, chunk); err != nil {
			return err
		}
	}
	return checkEnd(r)
}

// checkEnd reads to the end of the data, which also makes an archive test its checksum.
func checkEnd(r io.Reader) error {
	_, err := io.ReadFull(r, make([]byte, 1))
	if err == nil {
		return errors.New("there is more data after the array: " +
			"save each array in a file of its own, or all with numpy.savez")
	}
	if err != io.EOF {
		return err
	}
	return nil
}

// flat turns a place in the file into a place in C order.
func (a *Array) flat(i int) int {
	if !a.fortran {
		return i
	}
	flat := 0
	for _, n := range a.Shape {
		flat = flat*n + i%n
		i /= n
	}
	return flat
}
