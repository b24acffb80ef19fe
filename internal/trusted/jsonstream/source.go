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

	tap func(text []byte) error // if not nil, it sees all that is read

	line  int          // at the last offset asked for
	ahead bytes.Buffer // the text after that
}

func (s *source) Read(p []byte) (int, error) {
	done := s.decoder.InputOffset()
	s.lineAt(done) // forgets the text that is behind
	if s.read-done > s.longest {
		s.err = fmt.Errorf("the input is %w: a token or a run of blanks is longer than %d bytes; "+
			"raise --max-digits if it is meant", rat.ErrLimit, s.longest)
	}
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.r.Read(p[:min(len(p), 1<<20)])
	s.ahead.Write(p[:n])
	s.read += int64(n)
	if err != io.EOF {
		s.err = err
	}
	if s.tap != nil && s.err == nil {
		s.err = s.tap(p[:n])
	}
	return n, err
}

// lineAt returns the line of an offset. Offsets must not decrease.
func (s *source) lineAt(offset int64) int {
	counted := s.read - int64(s.ahead.Len())
	passed := s.ahead.Next(int(max(offset-counted, 0)))
	s.line += bytes.Count(passed, []byte("\n"))
	return s.line
}
