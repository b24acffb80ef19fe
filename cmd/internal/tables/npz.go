package tables

import (
	"archive/zip"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"dmdpcert/internal/trusted/par"
)

// An Archive is a NumPy .npz file that numpy.load reads without pickles. It keeps its
// first error, and returns it from Close. The functions that give its items are called concurrently.
type Archive struct {
	ctx context.Context
	zip *zip.Writer
	err error
}

// NewArchive starts an archive on w.
func NewArchive(ctx context.Context, w io.Writer) *Archive {
	return &Archive{ctx: ctx, zip: zip.NewWriter(w)}
}

// Close ends the archive.
func (a *Archive) Close() error {
	if a.err != nil {
		return a.err
	}
	return a.zip.Close()
}

// A dtype is how NumPy stores one kind of item.
type dtype[T any] struct {
	name   string
	append func(buf []byte, item T) []byte
}

var (
	ints = dtype[int]{"<i8", func(buf []byte, n int) []byte {
		return binary.LittleEndian.AppendUint64(buf, uint64(n))
	}}
	floats = dtype[float64]{"<f8", func(buf []byte, x float64) []byte {
		return binary.LittleEndian.AppendUint64(buf, math.Float64bits(x))
	}}
	bools = dtype[bool]{"|b1", func(buf []byte, is bool) []byte {
		if is {
			return append(buf, 1)
		}
		return append(buf, 0)
	}}
)

// texts pads each item to a width, at four bytes a character.
func texts(width int) dtype[string] {
	width = max(width, 1)
	return dtype[string]{fmt.Sprintf("<U%d", width), func(buf []byte, text string) []byte {
		end := len(buf) + 4*width
		for _, r := range text {
			buf = binary.LittleEndian.AppendUint32(buf, uint32(r))
		}
		return append(buf, make([]byte, end-len(buf))...)
	}}
}

// format returns a function for [par.Write].
func (d dtype[T]) format(item func(i int) T) func(buf []byte, lo, hi int) []byte {
	return func(buf []byte, lo, hi int) []byte {
		for i := lo; i < hi; i++ {
			buf = d.append(buf, item(i))
		}
		return buf
	}
}

func (d dtype[T]) addVector(a *Archive, name string, n int, item func(i int) T) {
	const grain = 1024
	a.array(name, d.name, []int{n}, func(w io.Writer) error { return par.Write(a.ctx, w, n, grain, d.format(item)) })
}

// Ints adds a vector of int64.
func (a *Archive) Ints(name string, n int, item func(i int) int) { ints.addVector(a, name, n, item) }

// Floats adds a vector of float64.
func (a *Archive) Floats(name string, n int, item func(i int) float64) {
	floats.addVector(a, name, n, item)
}

// Bools adds a vector of booleans.
func (a *Archive) Bools(name string, n int, item func(i int) bool) { bools.addVector(a, name, n, item) }

// Strings adds a vector of text. NumPy pads each item to the longest.
func (a *Archive) Strings(name string, n int, item func(i int) string) {
	width := 0
	for i := range n {
		width = max(width, utf8.RuneCountInString(item(i)))
	}
	texts(width).addVector(a, name, n, item)
}

// Bytes adds a vector of byte strings, which takes a quarter of the room of text.
func (a *Archive) Bytes(name string, items []string) {
	width := 1
	for _, item := range items {
		width = max(width, len(item))
	}
	padded := dtype[string]{fmt.Sprintf("|S%d", width), func(buf []byte, item string) []byte {
		return append(append(buf, item...), make([]byte, width-len(item))...)
	}}
	padded.addVector(a, name, len(items), func(i int) string { return items[i] })
}

func (a *Archive) array(name, dtype string, shape []int, writeItems func(w io.Writer) error) {
	if a.err != nil {
		return
	}
	var member io.Writer
	member, a.err = a.zip.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store})
	if a.err == nil {
		_, a.err = member.Write(header(dtype, shape))
	}
	if a.err == nil {
		a.err = writeItems(member)
	}
}

// header returns the start of a .npy file of version 1.0, padded to a multiple of 64 bytes.
func header(dtype string, shape []int) []byte {
	const magic = "\x93NUMPY\x01\x00"
	var sizes string
	for _, size := range shape {
		sizes += fmt.Sprintf("%d,", size)
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dtype, sizes)
	text += strings.Repeat(" ", 63-(len(magic)+2+len(text))%64) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(text))), text...)
}
