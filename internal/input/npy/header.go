// Package npy reads NumPy's .npy arrays and .npz archives as streams, so that an
// array takes no memory for its zeros, nor for a size that its header only claims.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Magic begins every .npy file.
const Magic = "\x93NUMPY"

// An Array is the header of an array and a way to its elements. Its errors do
// not name the file.
type Array struct {
	Name  string // in its archive, without ".npy"
	Shape []int

	kind    byte // of NumPy's type: f, i, u, b, S, U, or one that cannot be read
	size    int  // of an element, in bytes
	order   binary.ByteOrder
	fortran bool
	count   int
	vouched int // how many elements the size of the file makes likely, whatever the header claims
	data    func() (io.ReadCloser, error)
}

var errHeader = errors.New("the header of the array is damaged: save it again with numpy.save")

// Open reads the header of a .npy stream. The elements can then be read once.
func Open(r io.Reader, limits mdp.Limits) (*Array, error) {
	a := new(Array)
	_, err := a.readHeader(r, limits)
	used := false
	a.data = func() (io.ReadCloser, error) {
		if used {
			return nil, errors.New("the array is needed for two purposes: give one array for each")
		}
		used = true
		return io.NopCloser(r), nil
	}
	return a, err
}

// readHeader returns the length of the header.
func (a *Array) readHeader(r io.Reader, limits mdp.Limits) (int, error) {
	start := make([]byte, 12)
	if _, err := io.ReadFull(r, start[:10]); err != nil {
		return 0, cut(err)
	}
	if string(start[:6]) != Magic {
		return 0, errors.New("this is not a NumPy array: write it with numpy.save or numpy.savez")
	}
	if start[6] < 1 || start[6] > 3 {
		return 0, fmt.Errorf("version %d of the .npy format is unknown: save the array with an older NumPy", start[6])
	}
	before := 10
	if start[6] > 1 {
		if _, err := io.ReadFull(r, start[10:]); err != nil {
			return 0, cut(err)
		}
		before = 12
	}
	length := binary.LittleEndian.Uint32(start[8:])
	if length > 1<<16 {
		return 0, errHeader
	}
	text := make([]byte, length)
	if _, err := io.ReadFull(r, text); err != nil {
		return 0, cut(err)
	}
	if a.parse(pylit.NewReader(bytes.NewReader(text), "", mdp.Limits{})) != nil {
		return 0, errHeader
	}
	return before + len(text), a.measure(limits.WithDefaults().Bytes)
}

func (a *Array) parse(r *pylit.Reader) error {
	keys := 0
	err := r.Members(func(key string) (err error) {
		keys++
		switch key {
		case "descr":
			return a.parseType(r)
		case "fortran_order":
			a.fortran, err = r.Bool()
			return err
		case "shape":
			return r.List(func() error {
				text, err := r.Atom()
				n, errN := strconv.ParseUint(strings.TrimSuffix(string(text), "L"), 10, 62) // Python 2 wrote 3L
				a.Shape = append(a.Shape, int(n))
				return errors.Join(err, errN)
			})
		}
		return errHeader
	})
	if keys != 3 || len(a.Shape) > 64 {
		return errHeader
	}
	return err
}

func (a *Array) parseType(r *pylit.Reader) error {
	a.kind = 'V'
	a.order = binary.LittleEndian
	if r.Peek() != pylit.Atom { // a record
		return r.Skip()
	}
	text, err := r.Atom()
	if bytes.HasPrefix(text, []byte(">")) {
		a.order = binary.BigEndian
	}
	text = bytes.TrimLeft(text, "<>|=")
	if len(text) > 0 {
		a.kind = text[0]
		a.size, _ = textin.Whole(text[1:])
		if a.kind == 'U' {
			a.size *= 4
		}
	}
	return err
}

func (a *Array) measure(limit int64) error {
	size := float64(max(a.size, 1))
	a.count = 1
	for _, n := range a.Shape {
		size *= float64(max(n, 1))
		a.count *= n
	}
	if size > math.Min(float64(limit), 1<<60) {
		return fmt.Errorf("an array of shape %s is %w: it has more than %d bytes; raise --max-bytes if it is meant",
			a.Dimensions(), rat.ErrLimit, limit)
	}
	return nil
}

// Len returns the number of elements.
func (a *Array) Len() int { return a.count }

// Dimensions spells the shape, as "(2, 3)".
func (a *Array) Dimensions() string {
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(a.Shape), "[]"), " ", ", ") + ")"
}

// Integral reports whether the type of the elements is an integer type.
func (a *Array) Integral() bool { return a.kind == 'i' || a.kind == 'u' }

// numberSizes are the sizes in bytes that are read, for each kind of real number.
var numberSizes = map[byte][]int{'i': {1, 2, 4, 8}, 'u': {1, 2, 4, 8}, 'f': {2, 4, 8}, 'b': {1}}

// Numeric returns an error, with its remedy, unless the elements are real numbers.
func (a *Array) Numeric() error {
	switch {
	case slices.Contains(numberSizes[a.kind], a.size):
		return nil
	case a.kind == 'O':
		return errors.New("the array holds pickled Python objects, which are never loaded: " +
			"save plain numbers, and each sparse matrix with scipy.sparse.save_npz")
	}
	return fmt.Errorf("the array has the type %q, and only integers and floats of up to 64 bits are read: "+
		"save it with astype(float)", string(rune(a.kind))+strconv.Itoa(a.size))
}

func cut(err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return errors.New("the array has less data than its header declares: the file is cut short or damaged")
	}
	return err
}
