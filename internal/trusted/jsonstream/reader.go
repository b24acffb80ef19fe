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
}

// NewReader returns a reader of the UTF-8 text r, called file in messages.
func NewReader(r io.Reader, file string, limits mdp.Limits) *Reader {
	limits = limits.WithDefaults()
	src := &source{r: r, line: 1, longest: 2*int64(limits.Numbers.Digits) + 16<<20}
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
		return r.Errorf("the input is %w: brackets nest more than %d deep; raise --max-nesting if it is meant", rat.ErrLimit, r.limits.Nesting)
	}
	for r.Peek() != closing {
		if err := item(); err != nil {
			return err
		}
	}
	_, err := r.decoder.ReadToken()
	return r.syntax(err)
}

// Members reads an object whose members are among names, each at most once, and
// include the first required of them. For each it calls member to read the value.
func (r *Reader) Members(names []string, required int, member func(name string) error) error {
	var seen uint64
	err := r.Object(func(name []byte) error {
		i := slices.IndexFunc(names, func(known string) bool { return known == string(name) })
		if i < 0 {
			return r.Errorf("unknown member %q: the members here are %s", string(name), strings.Join(names, ", "))
		}
		if seen&(1<<i) != 0 {
			return r.Errorf("the member %q is given twice: remove one", names[i])
		}
		seen |= 1 << i
		return member(names[i])
	})
	for i := 0; err == nil && i < required; i++ {
		if seen&(1<<i) == 0 {
			err = r.Errorf("the member %q is missing", names[i])
		}
	}
	return err
}

// Text reads a string. The result is valid until the next read.
func (r *Reader) Text() ([]byte, error) {
	if r.Peek() != '"' {
		return nil, r.unexpected("a string")
	}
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
	var text []byte
	var err error
	switch r.Peek() {
	case '"':
		text, err = r.Text()
	case '0':
		text, err = r.decoder.ReadValue()
		err = r.syntax(err)
	default:
		err = r.unexpected("a number")
	}
	if err != nil {
		return rat.Num{}, err
	}
	x, err := r.limits.Numbers.Parse(text)
	if err != nil {
		return x, r.Errorf("at %q: %w", r.decoder.StackPointer(), err)
	}
	return x, nil
}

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
	return r.Errorf("at %q: expected %s, found %s", r.decoder.StackPointer(), want, token.Kind())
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
