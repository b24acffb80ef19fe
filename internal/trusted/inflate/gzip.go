package inflate

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

// A gzipReader reads the members of a gzip file one after another. It passes over
// the zeros that tapes and some archivers add after a member, as gzip does, and
// tells a cut file from the end of its content.
type gzipReader struct {
	raw    *bufio.Reader
	member *gzip.Reader
}

func (g gzipReader) Read(p []byte) (int, error) {
	for {
		g.member.Multistream(false)
		n, err := g.member.Read(p)
		if err != io.EOF {
			return n, damaged(err)
		}
		if n > 0 {
			return n, nil // the next call meets the end of the member again
		}
		if err := g.nextMember(); err != nil {
			return 0, damaged(err)
		}
	}
}

// nextMember returns io.EOF if only zeros are left.
func (g gzipReader) nextMember() error {
	for {
		c, err := g.raw.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			_ = g.raw.UnreadByte() // it cannot fail after ReadByte
			return g.member.Reset(g.raw)
		}
	}
}

func damaged(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader) {
		return fmt.Errorf("the gzip data is cut short or damaged (%v): copy or compress the file again", err)
	}
	return err
}
