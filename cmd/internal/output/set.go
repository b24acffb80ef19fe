package output

import (
	"errors"
	"fmt"
	"os"
)

// A Set is the files of one command.
type Set struct {
	inputs  []string
	outputs []*File
}

// NewSet returns a set that will not replace these inputs; "-" is standard input.
func NewSet(inputs ...string) *Set { return &Set{inputs: inputs} }

// Prepare confirms, before any long work, that path can be written and is neither an
// input nor another output. It leaves nothing behind. For "" it returns nil.
func (s *Set) Prepare(path string) (*File, error) {
	if path == "" {
		return nil, nil
	}
	f := &File{path: path, target: path}
	if path != "-" {
		target, err := followLinks(path)
		if err != nil {
			return nil, f.failure(err)
		}
		f.target = target
		f.before, _ = os.Stat(path) // whatever else is wrong shows in the probe
	}
	if err := s.conflict(f); err != nil {
		return nil, err
	}
	if err := f.probe(); err != nil {
		return nil, err
	}
	s.outputs = append(s.outputs, f)
	return f, nil
}

// UsesStdout reports whether one of the outputs is standard output.
func (s *Set) UsesStdout() bool {
	for _, f := range s.outputs {
		if f.IsStdout() {
			return true
		}
	}
	return false
}

func (s *Set) conflict(f *File) error {
	for _, input := range s.inputs {
		if f.replaces(input) {
			return fmt.Errorf("%s: the output would replace an input: choose another name", f.path)
		}
	}
	for _, other := range s.outputs {
		if f.collides(other) {
			return fmt.Errorf("%s: two outputs go to the same place: choose another name for one", f.path)
		}
	}
	return nil
}

// replaces reports whether f is an input, under any name or link.
func (f *File) replaces(input string) bool {
	if f.before == nil || !f.before.Mode().IsRegular() {
		return false
	}
	if input == "-" {
		return f.is(os.Stdin)
	}
	return sameFile(input, f.before)
}

// collides reports whether two outputs would replace each other, or mix on standard output.
func (f *File) collides(other *File) bool {
	switch {
	case f.IsStdout() || other.IsStdout():
		return f.IsStdout() && other.IsStdout()
	case f.before != nil && other.before != nil:
		return f.before.Mode().IsRegular() && os.SameFile(f.before, other.before)
	case f.before == nil && other.before == nil:
		return sameNewFile(f.target, other.target)
	}
	return false
}

// probe returns the error that writing would meet at once.
func (f *File) probe() error {
	if f.before != nil && f.before.IsDir() || os.IsPathSeparator(f.target[len(f.target)-1]) {
		return fmt.Errorf("%s: the output is a folder: name a file", f.path)
	}
	if f.direct() {
		return nil
	}
	// A rename would override the permissions of a file. This also finds a name that is too long.
	existing, err := os.OpenFile(f.target, os.O_WRONLY, 0)
	if err == nil {
		existing.Close()
	} else if !errors.Is(err, os.ErrNotExist) {
		return f.failure(err)
	}
	temporary, err := createBeside(f.target, "")
	if err != nil {
		return f.failure(err)
	}
	return f.failure(errors.Join(temporary.Close(), os.Remove(temporary.Name())))
}
