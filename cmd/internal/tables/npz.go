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

// Ints adds a vector of int64.
func (a *Archive) Ints(name string, n int, item func(i int) int) {
	a.vector(name, "<i8", n, func(buf []byte, i int) []byte {
		return binary.LittleEndian.AppendUint64(buf, uint64(item(i)))
	})
}

// Floats adds a vector of float64.
func (a *Archive) Floats(name string, n int, item func(i int) float64) {
	a.vector(name, "<f8", n, func(buf []byte, i int) []byte {
		return binary.LittleEndian.AppendUint64(buf, math.Float64bits(item(i)))
	})
}

// Bools adds a vector of booleans.
func (a *Archive) Bools(name string, n int, item func(i int) bool) {
	a.vector(name, "|b1", n, func(buf []byte, i int) []byte {
		if item(i) {
			return append(buf, 1)
		}
		return append(buf, 0)
	})
}

// Strings adds a vector of text. NumPy pads each item to the longest, at four bytes a character.
func (a *Archive) Strings(name string, n int, item func(i int) string) {
	width := 1
	for i := range n {
		width = max(width, utf8.RuneCountInString(item(i)))
	}
	a.vector(name, fmt.Sprintf("<U%d", width), n, func(buf []byte, i int) []byte {
		end := len(buf) + 4*width
		for _, r := range item(i) {
			buf = binary.LittleEndian.AppendUint32(buf, uint32(r))
		}
		return append(buf, make([]byte, end-len(buf))...)
	})
}

// Bytes adds a vector of byte strings, which takes a quarter of the room of text.
func (a *Archive) Bytes(name string, items []string) {
	width := 1
	for _, item := range items {
		width = max(width, len(item))
	}
	a.vector(name, fmt.Sprintf("|S%d", width), len(items), func(buf []byte, i int) []byte {
		buf = append(buf, items[i]...)
		return append(buf, make([]byte, width-len(items[i]))...)
	})
}

func (a *Archive) vector(name, dtype string, n int, appendItem func(buf []byte, i int) []byte) {
	if a.err == nil {
		a.err = a.writeVector(name, dtype, n, appendItem)
	}
}

func (a *Archive) writeVector(name, dtype string, n int, appendItem func(buf []byte, i int) []byte) error {
	const grain = 1024
	member, err := a.zip.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store})
	if err != nil {
		return err
	}
	if _, err := member.Write(header(dtype, n)); err != nil {
		return err
	}
	return par.Write(a.ctx, member, n, grain, func(buf []byte, lo, hi int) []byte {
		for i := lo; i < hi; i++ {
			buf = appendItem(buf, i)
		}
		return buf
	})
}

// header returns the start of a .npy file of version 1.0, padded to a multiple of 64 bytes.
func header(dtype string, n int) []byte {
	const magic = "\x93NUMPY\x01\x00"
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%d,), }", dtype, n)
	text += strings.Repeat(" ", 63-(len(magic)+2+len(text))%64) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(text))), text...)
}
