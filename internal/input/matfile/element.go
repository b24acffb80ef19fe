package matfile

import (
	"bytes"
	"io"
	"math"
)

// The types of element that are no numbers.
const (
	typeMatrix     = 14
	typeCompressed = 15
	typeUTF8       = 16
)

// numberTypes spells the other types as NumPy does. The last two are UTF-16 and UTF-32.
var numberTypes = map[uint32]string{
	1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8", 17: "u2", 18: "u4",
}

const (
	typeByte = 2

	tagSize   = 8 // of a type and a length. Data is padded to a multiple of it.
	unbounded = math.MaxInt64
)

type element struct {
	kind uint32
	data []byte
}

// width returns the bytes in each number of an element, or 0 if it holds none.
func (e element) width() int {
	if name := numberTypes[e.kind]; name != "" {
		return int(name[1] - '0')
	}
	return 0
}

// A stream is the rest of the elements within a matrix.
type stream struct {
	*file
	r     *io.LimitedReader
	depth int // of cells and structures around it
}

// bytes returns the next n. It takes memory only for those that come.
func (s *stream) bytes(n uint32) ([]byte, error) {
	var data bytes.Buffer
	data.Grow(int(min(n, 1<<16)) + bytes.MinRead)
	_, err := io.CopyN(&data, s.r, int64(n))
	if err == io.EOF {
		err = errDamaged
	}
	return data.Bytes(), err
}

func (s *stream) element() (element, error) {
	tag, err := s.bytes(tagSize)
	if err != nil {
		return element{}, err
	}
	kind := s.order.Uint32(tag)
	if size := kind >> 16; 0 < size && size <= 4 { // short data lies within the tag
		return element{kind & 0xffff, tag[4 : 4+size]}, nil
	}
	size := s.order.Uint32(tag[4:])
	data, err := s.bytes(size)
	if err != nil {
		return element{}, err
	}
	padding := min(int64(-size%tagSize), s.r.N)
	_, err = s.bytes(uint32(padding))
	return element{kind, data}, err
}

// enter returns the elements within the next one, which must be a matrix.
func (s *stream) enter() (*stream, error) {
	tag, err := s.bytes(tagSize)
	if err != nil {
		return nil, err
	}
	if s.order.Uint32(tag) != typeMatrix {
		return nil, errDamaged
	}
	inside := &io.LimitedReader{R: s.r, N: int64(s.order.Uint32(tag[4:]))}
	return &stream{file: s.file, r: inside, depth: s.depth + 1}, nil
}

// words returns the numbers of an element that are sizes, places or characters.
func (s *stream) words(e element) ([]int, error) {
	width := e.width()
	if width == 0 || width > 4 || len(e.data)%width != 0 {
		return nil, errDamaged
	}
	words := make([]int, len(e.data)/width)
	for i := range words {
		switch width {
		case 1:
			words[i] = int(e.data[i])
		case 2:
			words[i] = int(s.order.Uint16(e.data[2*i:]))
		default:
			words[i] = int(int32(s.order.Uint32(e.data[4*i:])))
		}
		if words[i] < 0 {
			return nil, errDamaged
		}
	}
	return words, nil
}

func (s *stream) nextWords() ([]int, error) {
	e, err := s.element()
	if err != nil {
		return nil, err
	}
	return s.words(e)
}
