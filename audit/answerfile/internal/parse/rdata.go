package parse

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"

	"golang.org/x/text/encoding/charmap"

	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/input/textin"
	"dmdpcert/rat"
)

// R's saveRDS and save write one object in big-endian words. An object begins with
// its type and flags. Its content follows, and then its attributes.
const (
	rSymbol    = 1
	rPairs     = 2
	rChars     = 9
	rLogical   = 10
	rInt       = 13
	rReal      = 14
	rStrings   = 16
	rList      = 19
	rCompact   = 238 // a vector in another representation, such as 1:n
	rNull      = 254
	rReference = 255 // to an earlier symbol or environment

	rHasAttributes = 1 << 9
	rHasTag        = 1 << 10
	rLatin1        = 1 << 14
	rMissingInt    = math.MinInt32
)

var errRDamaged = errors.New("the data file is damaged or cut short: copy or save it again")

// An rObject is a vector or a list, before its attributes give it a shape.
type rObject struct {
	texts      []string   // of a vector; a symbol has one
	members    []*rObject // of a list
	tags       []string   // of the members of a list of pairs
	attributes map[string]*rObject
	unread     string // why it was passed over, or ""
	isFunction bool
}

// An rReader keeps its first error, and reads zeros after it.
type rReader struct {
	*parser
	in         io.Reader
	references []*rObject
	err        error
}

func (p *parser) readRDS(r io.Reader) error {
	object, err := p.readRObject(r, len("X\n"))
	if err != nil {
		return err
	}
	p.Tree = new(object.node())
	return nil
}

func (p *parser) readRData(r io.Reader) error {
	object, err := p.readRObject(r, len("RDX3\nX\n"))
	if err != nil {
		return err
	}
	var variables []variable
	for _, n := range object.node().Items {
		if n.Key != ".Random.seed" { // save.image adds it
			variables = append(variables, variable{Node: n})
		}
	}
	return p.setVariables(variables)
}

func (p *parser) readRObject(in io.Reader, magic int) (*rObject, error) {
	p.Form = "R's data file"
	p.FromOne = true
	r := &rReader{parser: p, in: in}
	r.bytes(magic)
	version := r.word()
	r.bytes(8) // the versions of R that wrote it and that can read it
	if version == 3 {
		r.bytes(r.word()) // the name of the encoding
	}
	object := r.object(0)
	if r.err == nil { // a compressed file has its checksum at the end
		_, err := io.Copy(io.Discard, in)
		r.failToRead(err)
	}
	if r.err != nil {
		return nil, r.err
	}
	return object, nil
}

func (r *rReader) fail(err error) {
	if r.err == nil {
		r.err = r.Errorf(nil, "%w", err)
	}
}

// bytes returns the next n bytes, or none after an error.
func (r *rReader) bytes(n int) []byte {
	if n < 0 || n > textin.Longest(r.Limits) {
		r.fail(errRDamaged)
	}
	if r.err != nil {
		return nil
	}
	data := make([]byte, n)
	_, err := io.ReadFull(r.in, data)
	if err != nil {
		r.failToRead(err)
		return nil
	}
	return data
}

func (r *rReader) failToRead(err error) {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		err = errRDamaged
	}
	if err != nil {
		r.fail(err)
	}
}

func (r *rReader) word() int {
	if data := r.bytes(4); data != nil {
		return int(int32(binary.BigEndian.Uint32(data)))
	}
	return 0
}

// reserve counts n entries against the limit, and returns n, or 0 after an error.
func (r *rReader) reserve(n int) int {
	if n < 0 {
		r.fail(errRDamaged)
	}
	if r.err == nil {
		r.err = r.keep(n)
	}
	if r.err != nil {
		return 0
	}
	return n
}

func (r *rReader) object(depth int) *rObject { return r.objectWith(r.word(), depth) }

// objectWith reads an object whose flags have been read.
func (r *rReader) objectWith(flags, depth int) *rObject {
	if depth > r.Limits.Nesting {
		r.fail(rat.ErrLimit)
	}
	o := &rObject{}
	if r.reserve(1) == 0 {
		return o
	}
	switch kind := flags & 0xff; kind {
	case rNull:
		return o
	case rPairs:
		return r.pairs(flags, depth)
	case rCompact:
		return r.compact(depth)
	case rSymbol:
		o.texts = []string{r.object(depth + 1).text()}
		r.references = append(r.references, o)
		return o
	case rReference:
		return r.reference(flags >> 8)
	case rChars:
		o.texts = []string{r.chars(flags)}
	case rLogical, rInt, rReal, rStrings, rList:
		o = r.vector(kind, depth)
	default:
		return r.passOver(flags, depth)
	}
	if flags&rHasAttributes != 0 {
		o.setAttributes(r.object(depth + 1))
	}
	return o
}

func (r *rReader) reference(place int) *rObject {
	if place < 1 || place > len(r.references) {
		r.fail(errRDamaged)
		return &rObject{}
	}
	return r.references[place-1]
}

func (r *rReader) chars(flags int) string {
	size := r.word()
	if size == -1 {
		return "NA"
	}
	text := r.bytes(size)
	if flags&rLatin1 != 0 {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // every byte has a meaning
	}
	return string(text)
}

// vector reads a vector or a list. Its shape comes after it, so it may yet be a matrix.
func (r *rReader) vector(kind, depth int) *rObject {
	length := r.word()
	if !r.fits(0, length) {
		if depth == 0 && r.err == nil {
			r.err = r.tooLong(0)
		}
		r.skipElements(kind, length, depth)
		return &rObject{unread: overlong}
	}
	o := &rObject{}
	for n := r.reserve(length); n > 0 && r.err == nil; n-- {
		if kind == rList {
			o.members = append(o.members, r.object(depth+1))
		} else {
			o.texts = append(o.texts, r.element(kind, depth))
		}
	}
	return o
}

func (r *rReader) element(kind, depth int) string {
	switch kind {
	case rStrings:
		return r.object(depth + 1).text()
	case rReal:
		high := uint64(uint32(r.word()))
		low := uint64(uint32(r.word()))
		return r.spell(npy.Float(math.Float64frombits(high<<32 | low)))
	}
	if n := r.word(); n != rMissingInt {
		return strconv.Itoa(n)
	}
	return "NA"
}

// pairs reads a linked list, whose first flags have been read. Functions and calls are such lists too.
func (r *rReader) pairs(flags, depth int) *rObject {
	o := &rObject{}
	for ; slices.Contains(rLinked, flags&0xff) && r.err == nil; flags = r.word() {
		if flags&rHasAttributes != 0 {
			r.object(depth + 1)
		}
		tag := ""
		if flags&rHasTag != 0 {
			tag = r.object(depth + 1).text()
		}
		o.tags = append(o.tags, tag)
		o.members = append(o.members, r.object(depth+1))
	}
	r.objectWith(flags, depth+1) // NULL, or the second of a lone pair
	return o
}
