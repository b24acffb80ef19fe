package parse

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strconv"

	"dmdpcert/audit/answerfile/internal/content"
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
	rReference = 255 // to an earlier symbol

	rHasAttributes = 1 << 9
	rHasTag        = 1 << 10
	rMissingInt    = math.MinInt32
)

var errRType = errors.New("the file holds more than vectors, matrices, lists and data frames: " +
	"save the answer alone, or use write.csv")

// An rObject is a vector or a list, before its attributes give it a shape.
type rObject struct {
	texts      []string   // of a vector; a symbol has one
	members    []*rObject // of a list
	tags       []string   // of the members of a list of pairs
	attributes map[string]*rObject
}

// An rReader keeps its first error, and reads zeros after it.
type rReader struct {
	*parser
	in      io.Reader
	symbols []*rObject
	err     error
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
	return p.setVariables(object.node().Items)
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
		r.fail(errDamaged)
	}
	if r.err != nil {
		return nil
	}
	data := make([]byte, n)
	_, err := io.ReadFull(r.in, data)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		err = errDamaged
	}
	if err != nil {
		r.fail(err)
		return nil
	}
	return data
}

func (r *rReader) word() int {
	if data := r.bytes(4); data != nil {
		return int(int32(binary.BigEndian.Uint32(data)))
	}
	return 0
}

// reserve counts n entries against the limit, and returns n, or 0 after an error.
func (r *rReader) reserve(n int) int {
	if r.err == nil {
		r.err = r.keep(n)
	}
	if r.err != nil {
		return 0
	}
	return n
}

func (r *rReader) object(depth int) *rObject {
	if depth > r.Limits.Nesting {
		r.fail(rat.ErrLimit)
	}
	flags := r.word()
	if r.reserve(1) == 0 {
		return &rObject{}
	}
	o := &rObject{}
	switch kind := flags & 0xff; kind {
	case rNull:
		return o
	case rPairs:
		return r.pairs(flags, depth)
	case rCompact:
		return r.compact(depth)
	case rSymbol:
		o.texts = []string{r.object(depth + 1).text()}
		r.symbols = append(r.symbols, o)
		return o
	case rReference:
		if place := flags >> 8; 1 <= place && place <= len(r.symbols) {
			return r.symbols[place-1]
		}
		r.fail(errDamaged)
	case rChars:
		o.texts = []string{"NA"}
		if size := r.word(); size != -1 {
			o.texts[0] = string(r.bytes(size))
		}
	case rList:
		for n := r.reserve(r.word()); n > 0 && r.err == nil; n-- {
			o.members = append(o.members, r.object(depth+1))
		}
	case rLogical, rInt, rReal, rStrings:
		for n := r.reserve(r.word()); n > 0 && r.err == nil; n-- {
			o.texts = append(o.texts, r.element(kind, depth))
		}
	default:
		r.fail(errRType)
	}
	if flags&rHasAttributes != 0 {
		o.setAttributes(r.object(depth + 1))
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

// pairs reads a linked list, whose first flags have been read.
func (r *rReader) pairs(flags, depth int) *rObject {
	o := &rObject{}
	for ; flags&0xff == rPairs && r.err == nil; flags = r.word() {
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
	if flags&0xff != rNull {
		r.fail(errRType)
	}
	return o
}

// compact reads a class, a state and attributes. The state of a sequence is its
// length, start and step. That of a wrapper or of deferred strings begins with the vector.
func (r *rReader) compact(depth int) *rObject {
	class := r.object(depth + 1)
	o := &rObject{}
	switch {
	case len(class.members) == 0:
		r.fail(errDamaged)
	case class.members[0].text() == "compact_intseq" || class.members[0].text() == "compact_realseq":
		o.texts = r.sequence(r.object(depth + 1).texts)
	default:
		o.texts = r.wrapped(depth)
	}
	o.setAttributes(r.object(depth + 1))
	return o
}

func (r *rReader) sequence(state []string) []string {
	if len(state) != 3 {
		r.fail(errDamaged)
		return nil
	}
	length, _ := content.Integer(state[0])
	start, _ := content.Integer(state[1])
	step, _ := content.Integer(state[2])
	texts := make([]string, r.reserve(length))
	for i := range texts {
		texts[i] = strconv.Itoa(start + i*step)
	}
	return texts
}

// wrapped reads a pair or a list of two: a vector, and what R knows about it.
func (r *rReader) wrapped(depth int) []string {
	switch flags := r.word(); {
	case flags == rPairs:
	case flags == rList && r.word() == 2:
	default:
		r.fail(errRType)
	}
	vector := r.object(depth + 1)
	r.object(depth + 1)
	return vector.texts
}
