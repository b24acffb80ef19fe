// Package output writes files whole or not at all, and never over an input.
package output

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"dmdpcert/cmd/internal/cli"
)

// A File is a place to write. The path "-" is standard output, and one that ends
// in .gz is gzipped. A nil File writes nothing.
type File struct {
	path   string      // as given
	target string      // the name to replace: path, or where its links lead
	before os.FileInfo // nil if there was no such file
}

// Path returns the path as it was given.
func (f *File) Path() string { return f.path }

// Extension returns the end of a name in lower case, such as "csv" for "a.CSV.gz".
func Extension(path string) string {
	plain := strings.TrimSuffix(strings.ToLower(path), ".gz")
	return strings.TrimPrefix(filepath.Ext(plain), ".")
}

// IsStdout reports whether f is standard output, under any name.
func (f *File) IsStdout() bool { return f != nil && (f.path == "-" || f.is(os.Stdout)) }

// is reports whether f names an open stream that someone may be reading.
func (f *File) is(stream *os.File) bool {
	if f.before == nil || f.target == os.DevNull {
		return false
	}
	info, err := stream.Stat()
	return err == nil && os.SameFile(info, f.before)
}

// direct reports whether f is written in place. A stream or a device cannot be replaced,
// nor can an open file that has lost its name.
func (f *File) direct() bool {
	if f.IsStdout() || f.is(os.Stderr) {
		return true
	}
	return f.before != nil && (!f.before.Mode().IsRegular() || !sameFile(f.target, f.before))
}

// Occupied reports whether writing would replace some content.
func (f *File) Occupied() bool {
	exists := f != nil && f.before != nil
	return exists && !f.direct() && f.before.Size() > 0
}

// Write gives f the content that fill writes, if all goes well. It returns as soon as
// ctx ends, even if fill or the reader of a pipe does not.
func (f *File) Write(ctx context.Context, fill func(io.Writer) error) error {
	switch {
	case f == nil:
		return nil
	case f.direct():
		return f.failure(until(ctx, func() error { return f.writeInPlace(fill) }))
	}
	return f.failure(f.replace(ctx, fill))
}

func until(ctx context.Context, work func() error) error {
	_, err := cli.Abandonable(ctx, func() (struct{}, error) { return struct{}{}, work() })
	return err
}

func (f *File) writeInPlace(fill func(io.Writer) error) error {
	switch {
	case f.IsStdout():
		return unlessClosed(f.encode(os.Stdout, fill))
	case f.is(os.Stderr):
		return unlessClosed(f.encode(os.Stderr, fill))
	}
	device, err := os.OpenFile(f.path, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	return cmp.Or(f.encode(device, fill), device.Close())
}

// unlessClosed forgives a closed pipe, as [cli.Stdout] does.
func unlessClosed(err error) error {
	if cli.ClosedPipe(err) {
		return nil
	}
	return err
}

// replace fills a temporary file, and puts it in place only once it is whole.
func (f *File) replace(ctx context.Context, fill func(io.Writer) error) error {
	temporary, err := newTemporary(f.target)
	if err != nil {
		return err
	}
	ownerKept := true
	if f.before != nil {
		ownerKept = copyOwner(temporary.File, f.before)
		_ = temporary.Chmod(f.before.Mode().Perm()) // some file systems have no permissions
	}
	err = until(ctx, func() error {
		if err := f.encode(temporary, fill); err != nil {
			return err
		}
		return temporary.Sync()
	})
	if err == nil {
		err = temporary.keep()
	}
	if err == nil && !ownerKept {
		return moveContent(temporary.path, f.target)
	}
	if err == nil {
		err = os.Rename(temporary.path, f.target)
	}
	if err != nil {
		temporary.discard()
	}
	return err
}

// moveContent overwrites a file that belongs to someone else, since a rename would make it ours.
func moveContent(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.OpenFile(to, os.O_WRONLY|os.O_TRUNC, 0)
	if err == nil {
		_, err = io.Copy(target, source)
		err = cmp.Or(err, target.Close())
	}
	if err != nil {
		return fmt.Errorf("%v; the whole result is in %s", err, from)
	}
	return os.Remove(from)
}

// encode runs fill behind a buffer, and behind gzip if the name asks for it.
func (f *File) encode(w io.Writer, fill func(io.Writer) error) error {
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
	cause, is := errors.AsType[*os.PathError](err)
	if is && cli.ClosedPipe(err) {
		return fmt.Errorf("%s: not written whole: %w; the program that read it has ended", f.path, cause.Err)
	}
	if is {
		const advice = "check that its folder exists, is writable and has room"
		return fmt.Errorf("%s: cannot be written: %w; %s", f.path, cause.Err, advice)
	}
	return fmt.Errorf("%s: not written: %w", f.path, err)
}
