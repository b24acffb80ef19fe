// Package unxz decompresses xz data in bounded memory, and explains its faults.
package unxz

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"dmdpcert/internal/trusted/inflate"
	"dmdpcert/rat"
)

// Magic begins xz data.
const Magic = "\xfd7zXZ\x00"

const (
	// largestDictionary is four times what xz -9 uses.
	largestDictionary = 256 << 20
	longestBlockHead  = 1024
)

// A reader decompresses, and tells damage from a failure of its source.
type reader struct {
	guard   *guard
	content *xz.Reader
}

// Unwrap returns the content of r under a limit on its bytes if it is xz data, and otherwise r.
func Unwrap(ctx context.Context, r *bufio.Reader, limit int64) (*bufio.Reader, error) {
	if head, _ := r.Peek(len(Magic)); string(head) != Magic { // a fault shows again at the next read
		return r, nil
	}
	x := &reader{guard: &guard{source: bufio.NewReaderSize(r, 64<<10)}}
	var err error
	x.content, err = xz.NewReader(bufio.NewReader(x.guard))
	return bufio.NewReader(inflate.Limit(ctx, x, limit)), x.explain(err)
}

func (x *reader) Read(p []byte) (int, error) {
	n, err := x.content.Read(p)
	return n, x.explain(err)
}

func (x *reader) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case x.guard.err != nil:
		return x.guard.err
	case err == io.EOF && string(x.guard.last[:]) == "YZ": // the end of a stream's footer
		return err
	}
	return fmt.Errorf("the xz data is cut short or damaged (%v): copy or compress the file again", err)
}

// A guard stops at a block that asks for a huge dictionary, which the
// decompressor would allocate unseen. A block's header begins at a multiple of
// four bytes and has a checksum, so it can be found without decoding.
type guard struct {
	source *bufio.Reader
	offset int
	last   [2]byte // before any padding
	err    error
}

func (g *guard) Read(p []byte) (int, error) {
	ahead, err := g.source.Peek(min(len(p), 4096) + longestBlockHead)
	if err != nil && err != io.EOF {
		g.err = err
	}
	n := min(len(p), 4096, len(ahead))
	for i := -g.offset & 3; i < n && g.err == nil; i += 4 {
		if size := dictionarySize(ahead[i:]); size > largestDictionary {
			g.err = fmt.Errorf("the xz data is %w: it asks for a dictionary of %d bytes; unpack it first",
				rat.ErrLimit, size)
		}
	}
	if g.err != nil {
		return 0, g.err
	}
	unpadded := bytes.TrimRight(ahead[:n], "\x00")
	for _, c := range unpadded[max(0, len(unpadded)-2):] {
		g.last = [2]byte{g.last[1], c}
	}
	g.offset += n
	if n == 0 {
		return 0, err
	}
	return g.source.Read(p[:n])
}

// dictionarySize returns what the header of a block at the start of data asks for, or 0.
func dictionarySize(data []byte) int64 {
	size := 4 * int(data[0]) // without the checksum
	if size == 0 || len(data) < size+4 || data[1]&0x3f != 0 {
		return 0
	}
	fields := data[2:size]
	// The optional sizes, and then the id of the filter.
	for range data[1]>>7 + data[1]>>6&1 + 1 {
		_, n := binary.Uvarint(fields)
		fields = fields[max(n, 0):]
	}
	if len(fields) < 2 || fields[0] != 1 || crc32.ChecksumIEEE(data[:size]) != binary.LittleEndian.Uint32(data[size:]) {
		return 0
	}
	dictionary, _ := lzma.DecodeDictCap(fields[1]) // the decompressor reports a bad code
	return dictionary
}
