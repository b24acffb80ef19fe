package npy

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
)

// Nonzeros calls visit on each element that is not 0, in the order of the file.
// flat is its place in C order, where the last axis varies fastest.
func (a *Array) Nonzeros(ctx context.Context, visit func(flat int, v Value) error) error {
	if err := a.Numeric(); err != nil {
		return err
	}
	return a.chunks(ctx, func(first int, chunk []byte) error {
		for i := 0; i < len(chunk); i += a.size {
			v := a.decode(chunk[i:])
			if v.isZero() {
				continue
			}
			if err := visit(a.flat(first+i/a.size), v); err != nil {
				return err
			}
		}
		return nil
	})
}

// Values returns the elements in C order. Bound [Array.Len] first.
func (a *Array) Values(ctx context.Context) ([]Value, error) {
	if err := a.Numeric(); err != nil {
		return nil, err
	}
	var values []Value
	err := a.chunks(ctx, func(_ int, chunk []byte) error {
		for i := 0; i < len(chunk); i += a.size {
			values = append(values, a.decode(chunk[i:]))
		}
		return nil
	})
	if err != nil || !a.fortran {
		return values, err
	}
	ordered := make([]Value, len(values))
	for i, v := range values {
		ordered[a.flat(i)] = v
	}
	return ordered, nil
}

// Strings returns the elements of a vector of bytes or text. Bound [Array.Len] first.
func (a *Array) Strings(ctx context.Context) ([]string, error) {
	if a.kind != 'S' && a.kind != 'U' || a.size == 0 || a.size > chunkSize || len(a.Shape) > 1 {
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
	return texts, err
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
	// Reading to the end also makes an archive test its checksum.
	_, err = io.ReadFull(r, make([]byte, 1))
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

func (a *Array) decode(data []byte) Value {
	var bits uint64
	switch a.size {
	case 8:
		bits = a.order.Uint64(data)
	case 4:
		bits = uint64(a.order.Uint32(data))
	case 2:
		bits = uint64(a.order.Uint16(data))
	default:
		bits = uint64(data[0])
	}
	spare := 64 - 8*a.size // bits that the sign must fill
	switch {
	case a.kind == 'i':
		return Value{bits: uint64(int64(bits) << spare >> spare), signed: true}
	case a.kind == 'b':
		return Value{bits: min(bits, 1)}
	case a.kind != 'f':
		return Value{bits: bits}
	case a.size == 4:
		bits = math.Float64bits(float64(math.Float32frombits(uint32(bits))))
	case a.size == 2:
		bits = math.Float64bits(fromHalf(uint16(bits)))
	}
	return Value{bits: bits, floatBits: uint8(8 * a.size)}
}
