// Package inflate opens an input that may be gzipped, and bounds what is read from it.
package inflate

import (
	"bufio"
	"compress/gzip"
	"context"
	"fmt"
	"io"

	"dmdpcert/rat"
)

// Open returns the content of r, decompressed if it is gzip, under [Limit].
func Open(ctx context.Context, r io.Reader, limit int64) (*bufio.Reader, error) {
	raw := bufio.NewReader(Limit(ctx, r, limit))
	magic, err := raw.Peek(2)
	if err != nil && err != io.EOF {
		return nil, err
	}
	if string(magic) != "\x1f\x8b" {
		return raw, nil
	}
	content, err := gzip.NewReader(raw)
	if err != nil {
		return nil, damaged(err)
	}
	return bufio.NewReader(Limit(ctx, gzipReader{raw, content}, limit)), nil
}

// Limit returns a reader that fails once ctx is done or r gives more than limit bytes.
func Limit(ctx context.Context, r io.Reader, limit int64) io.Reader {
	return &limited{ctx: ctx, r: r, limit: limit}
}

type limited struct {
	ctx         context.Context
	r           io.Reader
	read, limit int64
	err         error // kept, because bufio.Reader.Peek reports an error only once
}

func (l *limited) Read(p []byte) (n int, err error) {
	if l.err == nil {
		l.err = l.ctx.Err()
	}
	if l.err != nil {
		return 0, l.err
	}
	n, l.err = l.r.Read(p)
	l.read += int64(n)
	if l.read > l.limit {
		const format = "the input is %w: it has more than %d bytes; raise --max-bytes if it is meant"
		l.err = fmt.Errorf(format, rat.ErrLimit, l.limit)
		return 0, l.err
	}
	return n, l.err
}
