package npy

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"dmdpcert/rat"
)

// Nonzeros calls visit on each element that is not 0, in the order of the file.
// flat is its place in C order, where the last axis varies fastest.
func (a *Array) Nonzeros(ctx context.Context, visit func(flat int, v Value) error) error {
	if err := a.Numeric(); err != nil {
		return err
	}
	return a.chunks(ctx, func(first int, chunk []byte) error {
		for i := 0; i < len(chunk); i += a.size {
			if v := a.decode(chunk[i:]); !v.isZero() {
				if err := visit(a.flat(first+i/a.size), v); err != nil {
					return err
				}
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
	if _, err = io.ReadFull(r, make([]byte, 1)); err == nil {
		return errors.New("there is more data after the array: save each array in a file of its own, or all with numpy.savez")
	} else if err != io.EOF {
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
		flat, i = flat*n+i%n, i/n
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
	switch spare := 64 - 8*a.size; {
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

// A Value is one element of an array. The zero value is 0.
type Value struct {
	bits      uint64 // of an integer, or of a float widened to 64
	floatBits uint8  // 0 for an integer
	signed    bool
}

// Float returns the Value of a float64.
func Float(f float64) Value { return Value{bits: math.Float64bits(f), floatBits: 64} }

func (v Value) isZero() bool { return v.bits == 0 || v.floatBits != 0 && v.bits == 1<<63 }

// Float64 returns v, rounded if it is a long integer. It may be NaN or infinite.
func (v Value) Float64() float64 {
	switch {
	case v.floatBits != 0:
		return math.Float64frombits(v.bits)
	case v.signed:
		return float64(int64(v.bits))
	}
	return float64(v.bits)
}

// Int returns v if it is a whole number of moderate size, whatever its type.
func (v Value) Int() (int, bool) {
	f := v.Float64()
	return int(f), f == math.Trunc(f) && math.Abs(f) < 1<<53
}

// Num returns v exactly. A float stands for its shortest decimal or, if binary is
// set, for its own value. NaN and the infinities give an error.
func (v Value) Num(binary bool) (rat.Num, error) {
	if n, ok := v.Int(); ok && (v.floatBits == 0 || binary || max(n, -n) < 1000) {
		return rat.Int(int64(n)), nil
	}
	f := v.Float64()
	switch {
	case v.floatBits == 0 && v.signed:
		return rat.Int(int64(v.bits)), nil
	case v.floatBits == 0:
		return rat.Parse(fmt.Sprint(v.bits))
	case math.IsNaN(f) || math.IsInf(f, 0):
		return rat.FromFloat(f, 64)
	case binary:
		return exact(f), nil
	case v.floatBits == 16:
		return shortestHalf(f)
	}
	return rat.FromFloat(f, int(v.floatBits))
}
