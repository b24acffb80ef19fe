package jsonstream

import (
	"bytes"
	"io"
)

// Defer passes over the value of the member whose name was just read, and returns
// a reader of that value alone, for when it can be understood. The value's text is
// kept in memory. Errors from the new reader give their places in the whole document.
func (r *Reader) Defer() (*Reader, error) {
	line, within := r.Line(), r.pointer()
	start := r.decoder.InputOffset()

	r.Peek() // now the colon after the name is in the buffer
	first := bytes.Replace(r.decoder.UnreadBuffer(), []byte(":"), []byte(" "), 1)
	pieces := []io.Reader{bytes.NewReader(first)}
	r.source.tap = func(text []byte) error {
		pieces = append(pieces, bytes.NewReader(bytes.Clone(text)))
		if r.meter.hold == nil {
			return nil
		}
		return r.meter.hold(len(text))
	}
	err := r.pass()
	r.source.tap = nil
	if err != nil {
		return nil, err
	}

	text := io.LimitReader(io.MultiReader(pieces...), r.decoder.InputOffset()-start)
	later := NewReader(text, r.file, r.limits)
	later.source.line = line
	later.within = within
	later.meter = r.meter
	return later, nil
}

// pass reads any value, and checks only its syntax.
func (r *Reader) pass() error {
	switch r.Peek() {
	case '[':
		return r.Array(r.pass)
	case '{':
		return r.Object(func([]byte) error { return r.pass() })
	}
	_, err := r.decoder.ReadValue()
	return r.syntax(err)
}
