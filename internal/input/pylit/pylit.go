// Package pylit reads data as Python prints it, and so JSON too, token by token.
//
// Lists and tuples are alike. A type around a value, as in np.float64(0.5),
// array([1, 2], dtype=int8) or defaultdict(<class 'list'>, {…}), stands for the value.
// Other calls are refused. A name and "=" in front, comments and trailing commas are passed over.
package pylit

import (
	"errors"
	"fmt"
	"io"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Kind is the shape of a value.
type Kind int

// The kinds of value. Invalid stands for anything that begins no value.
const (
	Invalid Kind = iota
	Atom         // a number, a string, or a word such as True
	List
	Dict
)

// A Reader reads one value. All its errors are [*mdp.InputError].
type Reader struct {
	OptionalCommas bool // blanks alone may part the elements of a list, as NumPy prints them

	text    io.Reader
	file    string
	limits  mdp.Limits
	longest int
	buf     []byte
	at      int
	line    int
	err     error

	kind     byte
	token    []byte
	scanned  bool
	unclosed bool // a string ran to the end of its line

	calls []string // opened around the next value
	depth int
	atom  []byte
}

// NewReader returns a reader of text, which comes from [textin.Decode] and is
// called file in messages.
func NewReader(text io.Reader, file string, limits mdp.Limits) *Reader {
	return &Reader{
		text:    text,
		file:    file,
		limits:  limits.WithDefaults(),
		longest: textin.Longest(limits),
		buf:     make([]byte, 0, 16<<10),
		line:    1,
	}
}

// Line returns the line of the last token.
func (r *Reader) Line() int { return r.line }

// Errorf returns an error at the last token, or the error of reading that caused it.
func (r *Reader) Errorf(format string, args ...any) error {
	err := r.err
	if err == nil || err == io.EOF {
		err = fmt.Errorf(format, args...)
	}
	return &mdp.InputError{File: r.file, Line: r.line, Err: err}
}

func (r *Reader) take(kind byte) bool {
	if r.scan() != kind {
		return false
	}
	r.scanned = false
	return true
}

func (r *Reader) unexpected(want string) error {
	switch {
	case r.unclosed:
		return r.Errorf("a string is not closed on its line: add the quote")
	case r.scan() == end:
		return r.Errorf("expected %s, and the text ends: the file is empty or cut short", want)
	case string(r.token) == "...":
		return r.Errorf("the printout is shortened with \"...\": save the data itself")
	}
	return r.Errorf("expected %s, and found %s", want, textin.Quote(r.token))
}

// Peek returns the kind of the next value.
func (r *Reader) Peek() Kind {
	for {
		switch r.scan() {
		case '{':
			return Dict
		case '[', '(':
			return List
		case quoted:
			return Atom
		case word:
			if r.token[0] <= '9' {
				return Atom
			}
			next := r.skipBlanks()
			isAssigned := next == '=' && r.depth == 0
			if next != '(' && !isAssigned {
				return Atom
			}
			if next == '(' {
				r.openCall()
			}
			r.at++
			r.scanned = false
		case '<': // the factory of a defaultdict
			for len(r.calls) > 0 && r.scan() != end && !r.take(',') {
				r.scanned = false
			}
			if len(r.calls) == 0 {
				return Invalid
			}
		default:
			return Invalid
		}
	}
}

// AtTuple reports whether the next value is a list in round brackets.
func (r *Reader) AtTuple() bool { return r.Peek() == List && r.kind == '(' }

// value runs read on a value of this kind, and closes the calls around it.
func (r *Reader) value(kind Kind, want string, read func() error) error {
	if r.Peek() != kind {
		return r.unexpected(want)
	}
	calls := r.calls
	r.calls = nil
	r.depth++
	if r.depth+len(calls) > r.limits.Nesting {
		return r.Errorf("the input is %w: brackets nest more than %d deep; raise --max-nesting if it is meant",
			rat.ErrLimit, r.limits.Nesting)
	}
	r.scanned = false
	err := read()
	for i := len(calls) - 1; i >= 0 && err == nil; i-- {
		err = r.closeCall(calls[i], kind)
	}
	r.depth--
	return err
}

func (r *Reader) items(closing byte, item func() error) error {
	for !r.take(closing) {
		if err := item(); err != nil {
			return err
		}
		separated := r.take(',') || r.OptionalCommas && closing == ']'
		if !separated && r.scan() != closing {
			return r.unexpected(`"," or "` + string(closing) + `"`)
		}
	}
	return nil
}

// List reads a list or a tuple. For each element it calls element, which must read it.
func (r *Reader) List(element func() error) error {
	return r.value(List, "a list […]", func() error {
		if r.kind == '(' {
			return r.items(')', element)
		}
		return r.items(']', element)
	})
}

// Dict reads a dictionary. For each entry it calls entry with the key as
// [Reader.Name] gives it. entry must read the value, and refuse a key it has seen.
func (r *Reader) Dict(entry func(key string) error) error {
	return r.value(Dict, "a dictionary {…}", func() error {
		return r.items('}', func() error {
			key, err := r.Name()
			if err != nil {
				return err
			}
			if !r.take(':') {
				return r.unexpected(`":"`)
			}
			return entry(key)
		})
	})
}

// Members is [Reader.Dict], and itself refuses a key that comes twice.
func (r *Reader) Members(entry func(key string) error) error {
	seen := map[string]bool{}
	return r.Dict(func(key string) error {
		if seen[key] {
			return r.Errorf("the key %s is there twice: remove one", textin.Quote(key))
		}
		seen[key] = true
		return entry(key)
	})
}

// Each reads a dictionary, or a list whose keys are 0, 1, 2, ….
func (r *Reader) Each(entry func(key string) error) error {
	if r.Peek() == Dict {
		return r.Dict(entry)
	}
	n := -1
	return r.List(func() error {
		n++
		return entry(fmt.Sprint(n))
	})
}

// Skip reads any value.
func (r *Reader) Skip() error {
	if r.Peek() == Dict || r.Peek() == List {
		return r.Each(func(string) error { return r.Skip() })
	}
	_, err := r.Atom()
	return err
}

// End confirms that nothing follows the value.
func (r *Reader) End() error {
	if r.scan() != end || r.unclosed || !errors.Is(r.err, io.EOF) {
		return r.Errorf("there is text after the end of the data: remove it")
	}
	return nil
}
