package npy

import (
	"bytes"
	"context"
	"io"
	"slices"
)

// Layers gives the arrays that one index of an axis picks, in turn. If that axis varies
// slowest in the file, only one of them is in memory at a time.
type Layers struct {
	whole *Array
	layer Array // without its data
	count int
	run   int // the bytes that a layer has in a row
	next  int

	stream io.ReadCloser
	held   []byte // all the data, if a layer has several runs
}

// Layers returns those along an axis, which must not be empty.
func (a *Array) Layers(axis int) *Layers {
	l := &Layers{whole: a, layer: *a, count: a.Shape[axis], run: a.size}
	l.layer.Shape = slices.Delete(slices.Clone(a.Shape), axis, axis+1)
	l.layer.count = a.count / l.count
	faster := a.Shape[axis+1:]
	if a.fortran {
		faster = a.Shape[:axis]
	}
	for _, n := range faster {
		l.run *= n
	}
	return l
}

// Next returns the next layer, which can be read any number of times.
func (l *Layers) Next(ctx context.Context) (*Array, error) {
	read := l.gather
	if l.run == l.layer.count*l.layer.size {
		read = l.readOn
	}
	data, err := read(ctx)
	l.next++
	return l.layer.with(data), err
}

func (l *Layers) readOn(ctx context.Context) (_ []byte, err error) {
	if l.stream == nil {
		l.stream, err = l.whole.data()
		if err != nil {
			return nil, err
		}
	}
	var data bytes.Buffer // which grows only with what is there, whatever the header claims
	if _, err := io.CopyN(&data, l.stream, int64(l.run)); err != nil {
		return nil, cut(err)
	}
	if l.next < l.count-1 {
		return data.Bytes(), ctx.Err()
	}
	defer l.stream.Close()
	return data.Bytes(), checkEnd(l.stream)
}

func (l *Layers) gather(ctx context.Context) (data []byte, err error) {
	if l.held == nil {
		l.held, err = l.whole.bytes(ctx)
	}
	for at := l.next * l.run; at < len(l.held) && err == nil; at += l.count * l.run {
		data = append(data, l.held[at:at+l.run]...)
	}
	return data, err
}

// Held returns a copy of a in memory, which can be read any number of times.
func (a *Array) Held(ctx context.Context) (*Array, error) {
	data, err := a.bytes(ctx)
	return a.with(data), err
}

func (a *Array) bytes(ctx context.Context) (data []byte, err error) {
	err = a.chunks(ctx, func(_ int, chunk []byte) error {
		data = append(data, chunk...)
		return nil
	})
	return data, err
}

// with returns the header of a with other data.
func (a *Array) with(data []byte) *Array {
	held := *a
	held.vouched = held.count
	held.data = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(data)), nil }
	return &held
}
