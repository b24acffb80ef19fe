package tables

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"

	"dmdpcert/internal/trusted/par"
)

// A Part is some rows that follow each other.
type Part struct {
	Rows int
	Row  func(i int, cells []Cell) // as in a Table, with i counted within the part
}

// Backward returns a table of so many rows, whose parts are found from the last to the first.
// Only one part is in memory at a time.
func Backward(title string, header []string, rows int, find func(context.Context, func(Part) error) error) *Table {
	b := &backward{width: len(header), find: find}
	return &Table{Title: title, Header: header, Rows: rows, Grain: 1024, Row: b.row, parts: b}
}

type backward struct {
	width int
	find  func(ctx context.Context, yield func(Part) error) error
	stack Stack

	first int    // the first row of the part in hand
	cells []Cell // of that part, row by row
}

// load makes the part ready that begins at a row, and returns where it ends.
func (b *backward) load(ctx context.Context, first int) (end int, err error) {
	if first == 0 {
		if err := b.find(ctx, func(p Part) error { return b.push(ctx, p) }); err != nil {
			return 0, err
		}
	}
	block, err := b.stack.Pop()
	if err != nil {
		return 0, err
	}
	b.first = first
	b.cells = b.cells[:0]
	for text, at := string(block), 0; at < len(text); {
		size, read := binary.Uvarint(block[at+1:])
		start := at + 1 + read
		b.cells = append(b.cells, Cell{Kind(block[at]), text[start : start+int(size)]})
		at = start + int(size)
	}
	return first + len(b.cells)/b.width, nil
}

// push stores each cell as its kind, its length and its text.
func (b *backward) push(ctx context.Context, p Part) error {
	if p.Rows == 0 {
		return nil
	}
	block, err := gather(ctx, p.Rows, func(buf []byte, lo, hi int) []byte {
		cells := make([]Cell, b.width)
		for i := lo; i < hi; i++ {
			p.Row(i, cells)
			for _, cell := range cells {
				buf = binary.AppendUvarint(append(buf, byte(cell.Kind)), uint64(len(cell.Text)))
				buf = append(buf, cell.Text...)
			}
		}
		return buf
	})
	if err != nil {
		return err
	}
	return b.stack.Push(block)
}

func (b *backward) row(i int, cells []Cell) { copy(cells, b.cells[(i-b.first)*b.width:]) }

// gather is [par.Write] to memory.
func gather(ctx context.Context, n int, format func(buf []byte, lo, hi int) []byte) ([]byte, error) {
	const grain = 256
	if n <= grain {
		return format(nil, 0, n), ctx.Err()
	}
	var block bytes.Buffer
	err := par.Write(ctx, &block, n, grain, format)
	return block.Bytes(), err
}

// A Column is an array of NumPy whose parts are found from the last to the first. It must be closed.
type Column[T any] struct {
	Stack
	kind  dtype[T]
	parts int
}

// FloatColumn returns an empty one of float64.
func FloatColumn() *Column[float64] { return &Column[float64]{kind: floats} }

// IntColumn returns an empty one of int64.
func IntColumn() *Column[int] { return &Column[int]{kind: ints} }

// BoolColumn returns an empty one of booleans.
func BoolColumn() *Column[bool] { return &Column[bool]{kind: bools} }

// StringColumn returns an empty one of text with at most so many characters.
func StringColumn(width int) *Column[string] { return &Column[string]{kind: texts(width)} }

// Prepend puts n items before the others. item is called concurrently.
func (c *Column[T]) Prepend(ctx context.Context, n int, item func(i int) T) error {
	block, err := gather(ctx, n, c.kind.format(item))
	if err != nil {
		return err
	}
	c.parts++
	return c.Push(block)
}

// AddTo moves the items to an archive, as an array of this shape.
func (c *Column[T]) AddTo(a *Archive, name string, shape ...int) {
	a.array(name, c.kind.name, shape, func(w io.Writer) error {
		for ; c.parts > 0 && a.ctx.Err() == nil; c.parts-- {
			block, err := c.Pop()
			if err != nil {
				return err
			}
			if _, err := w.Write(block); err != nil {
				return err
			}
		}
		return a.ctx.Err()
	})
}
