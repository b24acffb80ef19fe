// Package matfile reads what MATLAB's save writes up to -v7, and scipy.io.savemat.
// Its errors do not name the file.
//
// Such a file is a header of 128 bytes and then elements, each a type, a length and
// data. A variable is a matrix element, perhaps within a compressed one. It holds
// further elements: flags, dimensions, a name, and what its class needs.
package matfile

import (
	"bytes"
	"compress/zlib"
	"context"
	"encoding/binary"
	"errors"
	"io"

	"dmdpcert/internal/trusted/inflate"
	"dmdpcert/mdp"
)

// The files that are read begin with Magic. Those of version 7.3, which are HDF5, begin with MagicHDF5.
const (
	Magic     = "MATLAB 5.0 MAT-file"
	MagicHDF5 = "MATLAB 7.3 MAT-file"
)

// ErrHDF5 is the error for a file of version 7.3.
var ErrHDF5 = errors.New("this MAT-file is of version 7.3: save it with -v7")

var errDamaged = errors.New("the MAT-file is damaged or cut short: copy or save it again")

const headerSize = 128

// A Class is the kind of a matrix.
type Class uint8

// The classes.
const (
	Other    Class = iota // what is not read
	Full                  // real numbers or truth values, of any rank
	Sparse                // a matrix of these
	Text                  // characters, in rows
	Cell                  // a cell array
	Struct                // one structure, not an array of them
	Function              // a handle, whose content is not read
)

// A Header describes a matrix.
type Header struct {
	Name  string // of a variable or a field; "" for a cell
	Class Class
	What  string // the class as a message names it, such as "a complex matrix"
	Shape []int  // at least two sizes
}

// IsNumeric reports whether the class is [Full] or [Sparse].
func (h Header) IsNumeric() bool { return h.Class == Full || h.Class == Sparse }

// Len returns the product of the sizes.
func (h Header) Len() int {
	count := 1
	for _, size := range h.Shape {
		count *= size
	}
	return count
}

// A Variable is the header of a matrix and a way to its content, so that one that
// is not wanted takes no memory.
type Variable struct {
	Header
	file       *file
	data       []byte // of its element
	compressed bool
}

// A file is what the variables of one share.
type file struct {
	order  binary.ByteOrder
	limits mdp.Limits
}

// Open returns the variables of a file in order, those of class [Other] among them.
// It keeps the file in memory as it is packed.
func Open(ctx context.Context, r io.Reader, limits mdp.Limits) ([]*Variable, error) {
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	f := &file{limits: limits.WithDefaults()}
	f.order, err = byteOrder(data)
	if err != nil {
		return nil, err
	}
	var variables []*Variable
	room := f.limits.Bytes
	for rest := data[headerSize:]; len(rest) > 0; {
		v := &Variable{file: f}
		rest, err = v.cut(rest)
		if err != nil {
			return nil, err
		}
		size, err := v.scan(ctx, room)
		if err != nil {
			return nil, err
		}
		room -= size
		if v.Name != "" { // MATLAB keeps the insides of its objects in a variable without a name
			variables = append(variables, v)
		}
	}
	return variables, nil
}

func byteOrder(data []byte) (binary.ByteOrder, error) {
	switch {
	case bytes.HasPrefix(data, []byte(MagicHDF5)):
		return nil, ErrHDF5
	case len(data) < headerSize:
		return nil, errDamaged
	}
	switch string(data[headerSize-2 : headerSize]) {
	case "IM":
		return binary.LittleEndian, nil
	case "MI":
		return binary.BigEndian, nil
	}
	return nil, errDamaged
}

// cut gives v the first element of data, and returns what follows it.
func (v *Variable) cut(data []byte) (rest []byte, _ error) {
	if len(data) < tagSize {
		return nil, errDamaged
	}
	size := v.file.order.Uint32(data[4:])
	if uint64(size) > uint64(len(data)-tagSize) {
		return nil, errDamaged
	}
	end := tagSize + int(size)
	v.data = data[:end]
	v.compressed = v.file.order.Uint32(data) == typeCompressed
	if v.compressed {
		v.data = v.data[tagSize:]
	}
	return data[end:], nil
}

// Load returns the content. Bound [Header.Len] first.
func (v *Variable) Load(ctx context.Context) (*Matrix, error) {
	s, err := v.open(ctx, v.file.limits.Bytes)
	if err != nil {
		return nil, err
	}
	return s.matrix()
}

// scan reads the header, and passes over the rest, since a checksum at the end vouches for the name.
// It returns the size of the variable, which may be up to limit.
func (v *Variable) scan(ctx context.Context, limit int64) (int64, error) {
	s, err := v.open(ctx, limit)
	if err != nil {
		return 0, err
	}
	inside, err := s.enter()
	if err != nil {
		return 0, err
	}
	m, err := inside.header()
	if err != nil {
		return 0, err
	}
	v.Header = m.Header
	_, err = io.Copy(io.Discard, s.r)
	return unbounded - s.r.N, err
}

func (v *Variable) open(ctx context.Context, limit int64) (*stream, error) {
	var r io.Reader = bytes.NewReader(v.data)
	if v.compressed {
		inflating, err := zlib.NewReader(r)
		if err != nil {
			return nil, errDamaged
		}
		r = damageReader{inflating}
	}
	return &stream{file: v.file, r: &io.LimitedReader{R: inflate.Limit(ctx, r, limit), N: unbounded}}, nil
}

// A damageReader calls each fault of a compressed stream damage.
type damageReader struct{ io.Reader }

func (d damageReader) Read(p []byte) (int, error) {
	n, err := d.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = errDamaged
	}
	return n, err
}
