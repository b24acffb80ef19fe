package pylit

import (
	"bytes"
	"slices"
	"strings"

	"dmdpcert/internal/input/textin"
)

// wrappers are the types that Python and its array libraries print around a value,
// without their module and their width. Any other call may compute something.
var wrappers = strings.Fields(`array asarray matrix tensor Tensor Array DeviceArray
	float bfloat double single half longdouble Decimal Fraction bool str dtype
	dict defaultdict OrderedDict Counter mappingproxy list tuple deque`)

// wholeWrappers are like wrappers, but would cut the fraction off a number.
var wholeWrappers = strings.Fields("int uint intc intp long longlong short")

// openCall notes the call that the token names. Those past the limit on nesting
// are not kept, since their value is refused.
func (r *Reader) openCall() {
	if len(r.calls) <= r.limits.Nesting {
		r.calls = append(r.calls, string(r.token))
	}
}

// checkCall refuses a call unless it leaves its value as it is. atom is that value,
// or nil if it is a list or a dictionary.
func (r *Reader) checkCall(name string, atom []byte) error {
	kind := strings.TrimRight(name[strings.LastIndexByte(name, '.')+1:], "0123456789_")
	_, fraction, _ := bytes.Cut(atom, []byte("."))
	isWhole := len(bytes.Trim(fraction, "0")) == 0 && !bytes.ContainsAny(atom, "eE/")
	if slices.Contains(wrappers, kind) || isWhole && slices.Contains(wholeWrappers, kind) {
		return nil
	}
	return r.Errorf("the text calls %s, and code is never run: write the result instead", textin.Quote(name))
}

// closeCall reads the rest of a call whose value, of this kind, has been read.
func (r *Reader) closeCall(name string, kind Kind) error {
	for r.take(',') && r.scan() != ')' { // as in dtype=float32
		if !r.take(word) || !r.take('=') {
			return r.unexpected("a call with one value")
		}
		atom := string(r.atom) // Skip overwrites it
		if err := r.Skip(); err != nil {
			return err
		}
		r.atom = append(r.atom[:0], atom...)
	}
	if !r.take(')') {
		return r.unexpected(`")"`)
	}
	if kind == Atom {
		return r.checkCall(name, r.atom)
	}
	return r.checkCall(name, nil)
}
