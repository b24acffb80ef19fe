// Package output writes files whole or not at all.
package output

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// A File is a place to write. The path "-" is standard output, and one that ends
// in .gz is gzipped. A nil File writes nothing.
type File struct {
	path   string      // as given
	target string      // with links followed
	before os.FileInfo // nil if there was no such file
}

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
		f.target = resolve(path)
		f.before, _ = os.Stat(path) // whatever else is wrong shows below
	}
	if err := cmp.Or(s.conflict(f), f.probe()); err != nil {
		return nil, err
	}
	s.outputs = append(s.outputs, f)
	return f, nil
}

func resolve(path string) string {
	if real, err := filepath.EvalSymlinks(path); err == nil {
		path = real
	} else if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(folder, filepath.Base(path))
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

func (s *Set) conflict(f *File) error {
	if f.before != nil && !f.before.Mode().IsRegular() {
		return nil
	}
	for _, input := range s.inputs {
		info, err := os.Stat(input)
		if input == "-" {
			info, err = os.Stdin.Stat()
		}
		if err == nil && f.before != nil && os.SameFile(info, f.before) {
			return fmt.Errorf("%s: the output would replace an input: choose another name", f.path)
		}
	}
	for _, other := range s.outputs {
		if other.target == f.target {
			return fmt.Errorf("%s: two outputs go to the same place: choose another name for one", f.path)
		}
	}
	return nil
}

func (f *File) probe() error {
	if f.before != nil && f.before.IsDir() || os.IsPathSeparator(f.path[len(f.path)-1]) {
		return fmt.Errorf("%s: the output is a folder: name a file", f.path)
	}
	if f.direct() {
		return nil
	}
	if f.before != nil { // renaming would override its permissions
		existing, err := os.OpenFile(f.target, os.O_WRONLY, 0)
		if err != nil {
			return f.failure(err)
		}
		existing.Close()
	}
	temporary, err := f.temporary()
	if err != nil {
		return f.failure(err)
	}
	return f.failure(errors.Join(temporary.Close(), os.Remove(temporary.Name())))
}

// direct reports whether f is a stream or a device, which cannot be replaced.
func (f *File) direct() bool { return f.IsStdout() || f.before != nil && !f.before.Mode().IsRegular() }

// IsStdout reports whether f is standard output.
func (f *File) IsStdout() bool {
	if f == nil || f.before == nil {
		return f != nil && f.path == "-"
	}
	stdout, err := os.Stdout.Stat()
	return err == nil && os.SameFile(stdout, f.before) && f.target != os.DevNull
}

// Occupied reports whether writing would replace some content.
func (f *File) Occupied() bool {
	return f != nil && f.before != nil && !f.direct() && f.before.Size() > 0
}

// Path returns the path as it was given.
func (f *File) Path() string { return f.path }

func (f *File) temporary() (*os.File, error) {
	name := filepath.Join(filepath.Dir(f.target), fmt.Sprintf(".dmdpcert-%016x.tmp", rand.Uint64()))
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Write fills a temporary file, and renames it only if all went well.
func (f *File) Write(fill func(io.Writer) error) error {
	switch {
	case f == nil:
		return nil
	case f.IsStdout():
		return f.failure(f.fill(os.Stdout, fill))
	case f.direct():
		device, err := os.OpenFile(f.path, os.O_WRONLY, 0)
		if err == nil {
			err = cmp.Or(f.fill(device, fill), device.Close())
		}
		return f.failure(err)
	}
	temporary, err := f.temporary()
	if err != nil {
		return f.failure(err)
	}
	if f.before != nil {
		_ = temporary.Chmod(f.before.Mode().Perm()) // some file systems have no permissions
	}
	if err = f.fill(temporary, fill); err == nil {
		err = temporary.Sync()
	}
	if err = cmp.Or(err, temporary.Close()); err == nil {
		err = os.Rename(temporary.Name(), f.target)
	}
	if err != nil {
		os.Remove(temporary.Name())
	}
	return f.failure(err)
}

func (f *File) fill(w io.Writer, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	if !strings.HasSuffix(strings.ToLower(f.path), ".gz") {
		return cmp.Or(fill(buffered), buffered.Flush())
	}
	packed, _ := gzip.NewWriterLevel(buffered, gzip.BestSpeed) // the level is valid
	return cmp.Or(fill(packed), packed.Close(), buffered.Flush())
}

func (f *File) failure(err error) error {
	if err == nil {
		return nil
	}
	if cause, is := errors.AsType[*os.PathError](err); is {
		return fmt.Errorf("%s: cannot be written: %w; check that its folder exists, is writable and has room", f.path, cause.Err)
	}
	return fmt.Errorf("%s: not written: %w", f.path, err)
}
