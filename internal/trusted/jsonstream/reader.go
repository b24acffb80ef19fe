// Package jsonstream reads strict JSON of a known shape token by token, with
// exact numbers and errors that give the line, and writes the parts that are long.
package jsonstream

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Reader reads one JSON document. All its errors are [*mdp.InputError].
type Reader struct {
	decoder  *jsontext.Decoder
	source   *source
	file     string
	limits   mdp.Limits
	unquoted []byte

	within string // the place of a deferred value in its document
	meter  meter
}

// NewReader returns a reader of the UTF-8 text r, called file in messages.
func NewReader(r io.Reader, file string, limits mdp.Limits) *Reader {
	limits = limits.WithDefaults()
	longestFraction := 2 * int64(limits.Numbers.Digits)
	src := &source{r: r, line: 1, longest: longestFraction + 16<<20}

	// Duplicate names are refused by Members, and by the callers of Object.
	src.decoder = jsontext.NewDecoder(src, jsontext.AllowDuplicateNames(true))
	return &Reader{decoder: src.decoder, source: src, file: file, limits: limits}
}

// File returns the name given to NewReader.
func (r *Reader) File() string { return r.file }

// Line returns the line of the last token read.
func (r *Reader) Line() int { return r.source.lineAt(r.decoder.InputOffset()) }

// Errorf returns an error at the last token read.
func (r *Reader) Errorf(format string, args ...any) error {
	return &mdp.InputError{File: r.file, Line: r.Line(), Err: fmt.Errorf(format, args...)}
}

// Peek returns the first byte of the next token, '0' for any number, or 0 if there is none.
func (r *Reader) Peek() byte { return byte(r.decoder.PeekKind()) }

// Object reads an object. For each member it calls member, which must read the
// value and refuse a name it has seen. name is valid until the next read.
func (r *Reader) Object(member func(name []byte) error) error {
	return r.composite('{', '}', "an object {…}", func() error {
		name, err := r.Text()
		if err != nil {
			return err
		}
		return member(name)
	})
}

// Array reads an array. For each element it calls element, which must read it.
func (r *Reader) Array(element func() error) error {
	return r.composite('[', ']', "an array […]", element)
}

func (r *Reader) composite(opening, closing byte, want string, item func() error) error {
	if r.Peek() != opening {
		return r.unexpected(want)
	}
	if _, err := r.decoder.ReadToken(); err != nil {
		return r.syntax(err)
	}
	if r.decoder.StackDepth() > r.limits.Nesting {
		return r.Errorf("the input is %w: brackets nest more than %d deep; "+
			"raise --max-nesting if it is meant", rat.ErrLimit, r.limits.Nesting)
	}
	for r.Peek() != closing {
		if err := item(); err != nil {
			return err
		}
	}
	_, err := r.decoder.ReadToken()
	return r.syntax(err)
}

// A Schema names the members that an object may have, at most 64.
type Schema struct{ Required, Optional []string }

// Members reads an object that fits the schema and repeats no member. For each
// member it calls member, which must read the value.
func (r *Reader) Members(schema Schema, member func(name string) error) error {
	var seen uint64
	err := r.Object(func(text []byte) error {
		i, name := schema.find(text)
		if i < 0 {
			all := strings.Join(slices.Concat(schema.Required, schema.Optional), ", ")
			return r.Errorf("unknown member %q: the members here are %s", string(text), all)
		}
		if seen&(1<<i) != 0 {
			return r.Errorf("the member %q is given twice: remove one", name)
		}
		seen |= 1 << i
		return member(name)
	})
	if err != nil {
		return err
	}
	for i, name := range schema.Required {
		if seen&(1<<i) == 0 {
			return r.Errorf("the member %q is missing", name)
		}
	}
	return nil
}

// find returns the place of a member, counting the required ones first, or -1.
func (s Schema) find(text []byte) (int, string) {
	for i, name := range s.Required {
		if name == string(text) {
			return i, name
		}
	}
	for i, name := range s.Optional {
		if name == string(text) {
			return len(s.Required) + i, name
		}
	}
	return -1, ""
}

// Text reads a string. The result is valid until the next read.
func (r *Reader) Text() ([]byte, error) {
	if r.Peek() != '"' {
		return nil, r.unexpected("a string")
	}
	text, err := r.unquote()
	if err != nil || len(text) <= freeBytes {
		return text, err
	}
	return text, r.holdText(text)
}

func (r *Reader) unquote() ([]byte, error) {
	value, err := r.decoder.ReadValue()
	if err != nil {
		return nil, r.syntax(err)
	}
	if bytes.IndexByte(value, '\\') < 0 {
		return value[1 : len(value)-1], nil
	}
	r.unquoted, err = jsontext.AppendUnquote(r.unquoted[:0], value)
	return r.unquoted, r.syntax(err)
}

// String is Text with a result to keep.
func (r *Reader) String() (string, error) {
	text, err := r.Text()
	return string(text), err
}

// Number reads a JSON number, or a string that holds a number, exactly.
func (r *Reader) Number() (rat.Num, error) {
	text, err := r.Numeral()
	if err != nil {
		return rat.Num{}, err
	}
	return r.Parse(text)
}

// Numeral is the first half of Number: it reads the text, which is valid until
// the next read.
func (r *Reader) Numeral() ([]byte, error) {
	switch r.Peek() {
	case '"':
		return r.unquote()
	case '0':
		text, err := r.decoder.ReadValue()
		return text, r.syntax(err)
	}
	return nil, r.unexpected("a number")
}

// Parse is the second half of Number.
func (r *Reader) Parse(numeral []byte) (rat.Num, error) {
	x, err := r.limits.Numbers.Parse(numeral)
	if err != nil {
		return x, r.Errorf("at %q: %w", r.pointer(), err)
	}
	if size := x.BitLen() / 8; size > freeBytes {
		return x, r.hold(size)
	}
	return x, nil
}

// pointer returns the place of the last token, such as "/values/low".
func (r *Reader) pointer() string { return r.within + string(r.decoder.StackPointer()) }

// Bool reads true or false.
func (r *Reader) Bool() (bool, error) {
	kind := r.Peek()
	if kind != 't' && kind != 'f' {
		return false, r.unexpected("true or false")
	}
	_, err := r.decoder.ReadToken()
	return kind == 't', r.syntax(err)
}

// Skip reads any value, and refuses duplicate names within it.
func (r *Reader) Skip() error {
	switch r.Peek() {
	case '[':
		return r.Array(r.Skip)
	case '{':
		seen := map[string]bool{}
		return r.Object(func(name []byte) error {
			if seen[string(name)] {
				return r.Errorf("the member %q is given twice: remove one", string(name))
			}
			seen[string(name)] = true
			if err := r.hold(len(name) + bytesInAMapEntry); err != nil {
				return err
			}
			return r.Skip()
		})
	}
	_, err := r.decoder.ReadValue()
	return r.syntax(err)
}

// End confirms that nothing but white space follows the document.
func (r *Reader) End() error {
	_, err := r.decoder.ReadToken()
	if err == io.EOF {
		return nil
	}
	if r.source.err != nil {
		return r.syntax(err)
	}
	return r.Errorf("there is data after the end of the JSON document: remove it")
}

func (r *Reader) unexpected(want string) error {
	token, err := r.decoder.ReadToken()
	if err != nil {
		return r.syntax(err)
	}
	return r.Errorf("at %q: expected %s, found %s", r.pointer(), want, token.Kind())
}

// syntax gives an error of the tokenizer its place.
func (r *Reader) syntax(err error) error {
	if err == nil {
		return nil
	}
	var bad *jsontext.SyntacticError
	switch {
	case r.source.err != nil:
		return r.Errorf("%w", r.source.err)
	case err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF):
		return r.Errorf("the JSON ends too early: the file is empty or cut short")
	case errors.As(err, &bad):
		r.source.lineAt(bad.ByteOffset)
		return r.Errorf("at %q: this is not valid JSON: %v", bad.JSONPointer, bad.Err)
	}
	return r.Errorf("%w", err)
}
