package pylit

import (
	"bytes"
	"slices"
)

// Ahead returns a reader of the next few thousand bytes, from which a layout can be told
// before it is read. r stays where it is.
func (r *Reader) Ahead() *Reader {
	length := cap(r.buf) - 1
	r.ahead(length - 1)
	ahead := *r
	ahead.buf = slices.Clone(r.buf[r.at:min(len(r.buf), r.at+length)])
	ahead.at = 0
	ahead.text = bytes.NewReader(nil)
	ahead.token = slices.Clone(r.token)
	ahead.calls = slices.Clone(r.calls)
	ahead.atom = nil
	return &ahead
}

// Keys returns the keys of a dictionary, as far as the text goes and is valid.
func (r *Reader) Keys() (keys []string) {
	_ = r.Dict(func(key string) error { // the text may be cut anywhere
		keys = append(keys, key)
		return r.Skip()
	})
	return keys
}
