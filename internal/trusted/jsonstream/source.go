package jsonstream

import (
	"bytes"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"dmdpcert/rat"
)

// A source feeds the tokenizer. It finds the line of an offset, and stops a
// token or a run of blanks before it fills the memory.
type source struct {
	r       io.Reader
	decoder *jsontext.Decoder
	read    int64
	longest int64
	err     error // other than io.EOF

	line   int     // at the last offset asked for
	breaks []int64 // offsets of the line feeds after that
}

func (s *source) Read(p []byte) (int, error) {
	done := s.decoder.InputOffset()
	if s.lineAt(done); s.read-done > s.longest {
		s.err = fmt.Errorf("the input is %w: a token or a run of blanks is longer than %d bytes; raise --max-digits if it is meant", rat.ErrLimit, s.longest)
	}
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(p[:min(len(p), 1<<20)])
	for at := 0; ; at++ {
		i := bytes.IndexByte(p[at:n], '\n')
		if i < 0 {
			break
		}
		at += i
		s.breaks = append(s.breaks, s.read+int64(at))
	}
	if s.read += int64(n); err != io.EOF {
		s.err = err
	}
	return n, err
}

// lineAt returns the line of an offset. Offsets must not decrease.
func (s *source) lineAt(offset int64) int {
	for len(s.breaks) > 0 && s.breaks[0] < offset {
		s.line, s.breaks = s.line+1, s.breaks[1:]
	}
	return s.line
}
