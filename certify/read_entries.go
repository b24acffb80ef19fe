package certify

import (
	"crypto/sha256"
	"math/big"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/rat"
)

// noPlace stands for the state or action of an entry that does not fit the model.
// Its value is still read, as text that cannot be read is the graver fault.
const noPlace = -1

func (d *document) noteMisfit(r *Rejection) {
	if d.misfit == nil {
		d.misfit = r
	}
}

// entries reads an object that is keyed by state. It calls value to read each entry,
// with noPlace for an unknown or repeated state. It returns the states that had one.
func (d *document) entries(r *jsonstream.Reader, member string, value func(s int) error) ([]bool, error) {
	m := d.c.Model
	seen := make([]bool, m.States())
	next := 0 // most files list the states in order, which saves a search
	err := r.Object(func(name []byte) error {
		if d.misfit != nil {
			return value(noPlace)
		}
		s, known := next, next < len(seen) && m.StateName(next) == string(name)
		if !known {
			s, known = m.FindState(string(name))
		}
		switch {
		case !known:
			d.noteMisfit(reject("shape", "%q names the state %q, which the model does not have", member, string(name)))
			return value(noPlace)
		case seen[s]:
			d.noteMisfit(reject("shape", "it is given twice in %q", member).in(m, s))
			return value(noPlace)
		}
		seen[s] = true
		next = s + 1
		return value(s)
	})
	return seen, err
}

// numbersByState reads a number for every state. If infinite is not nil, an entry
// may be "inf" or "-inf" instead, and infinite gets its sign.
func (d *document) numbersByState(
	r *jsonstream.Reader, member string, infinite func(s, sign int),
) (*rat.Vector, error) {
	column := newColumn(d.c.Model.States(), infinite)
	seen, err := d.entries(r, member, func(s int) error { return column.read(r, s) })
	if s := slices.Index(seen, false); s >= 0 {
		d.noteMisfit(reject("shape", "it is missing from %q", member).in(d.c.Model, s))
	}
	return column.numbers, err
}

// A column reads numbers into a vector. A long number that comes again, as the
// value of a class does, is neither parsed nor stored again.
type column struct {
	numbers  *rat.Vector
	infinite func(i, sign int)
	first    map[string]int // from a long number's text, or its SHA-256, to its place
}

func newColumn(n int, infinite func(i, sign int)) *column {
	return &column{numbers: rat.NewVector(n), infinite: infinite, first: map[string]int{}}
}

// read reads element i, which may be noPlace.
func (c *column) read(r *jsonstream.Reader, i int) error {
	const mostRemembered = 1 << 17
	text, err := r.Numeral()
	if err != nil {
		return err
	}
	if sign := signOfInfinity(text); sign != 0 && c.infinite != nil {
		if i != noPlace {
			c.infinite(i, sign)
		}
		return nil
	}
	key := text
	if len(text) > 4*sha256.Size {
		hash := sha256.Sum256(text)
		key = append(hash[:], 0xff) // no UTF-8 text has this byte
	}
	if earlier, ok := c.first[string(key)]; ok {
		if i != noPlace {
			compact.Storage(c.numbers).Share(i, earlier)
		}
		return nil
	}
	x, err := r.Parse(text)
	if err != nil || i == noPlace {
		return err
	}
	c.numbers.Set(i, x)
	if _, _, short := x.Words(); !short && len(c.first) < mostRemembered {
		c.first[string(key)] = i
	}
	return nil
}

func signOfInfinity(text []byte) int {
	switch string(text) {
	case "inf":
		return 1
	case "-inf":
		return -1
	}
	return 0
}

// readCount reads an integer that is below 2^62 in size.
func readCount(r *jsonstream.Reader) (int, error) {
	x, err := r.Number()
	if err != nil {
		return 0, err
	}
	n, ok := integer(x)
	if !ok {
		return 0, r.Errorf("%s is not a count", x.Brief())
	}
	return n, nil
}

// integer returns x if it is an integer below 2^62 in size.
func integer(x rat.Num) (int, bool) {
	if n, d, ok := x.Words(); ok {
		return int(n / d), n%d == 0
	}
	n, ok := longInteger(x)
	return int(n.Int64()), ok && n.BitLen() <= 62
}

// longInteger returns x if it is an integer.
func longInteger(x rat.Num) (*big.Int, bool) {
	n, d := x.Ints()
	_, remainder := n.QuoRem(n, d, new(big.Int))
	return n, remainder.Sign() == 0
}
