// Package words reads a large text of numbers line by line. While its caller
// works on one block of lines, another goroutine reads the next ones, splits them
// into words and converts their whole numbers. Nothing is allocated for a line.
package words

import (
	"bytes"
	"fmt"
	"io"

	"dmdpcert/mdp"
)

// blocksAhead is how far the reading may run ahead of the caller.
const blocksAhead = 4

// A Scanner gives the lines of a text. What it returns of a line is valid until
// the next call of Next. All its errors are [*mdp.InputError].
type Scanner struct {
	file   string
	limits mdp.Limits
	cutter cutter

	block       *block
	free, ready chan *block // nil until the second block is needed

	linesRead int // in the block
	line      int // in the file
	words     []Word
	again     bool
	ended     bool

	numbers numberCache
}

// NewScanner returns the lines of decoded text, which is called file in messages.
// The caller must call Close before anything else uses the text.
func NewScanner(text io.Reader, file string, limits mdp.Limits) *Scanner {
	s := &Scanner{file: file, limits: limits, cutter: cutter{text: text, limits: limits}, block: new(block)}
	s.cutter.fill(s.block, firstBlockSize)
	return s
}

// Close stops reading ahead, and waits for the read that is under way.
func (s *Scanner) Close() {
	if s.free == nil {
		return
	}
	close(s.free)
	for range s.free { // so that these are not filled
	}
	for range s.ready {
	}
}

// readAhead fills the free blocks in order, until the text ends or the scanner is closed.
func (s *Scanner) readAhead() {
	defer close(s.ready)
	for k := range s.free {
		s.cutter.fill(k, blockSize)
		last := k.err != nil
		s.ready <- k
		if last {
			return
		}
	}
}

func (s *Scanner) nextBlock() {
	if s.free == nil {
		s.free = make(chan *block, blocksAhead)
		s.ready = make(chan *block, blocksAhead)
		for range blocksAhead - 1 {
			s.free <- new(block)
		}
		go s.readAhead()
	}
	s.free <- s.block
	s.block = <-s.ready
	s.linesRead = 0
}

// Next moves to the next line that is not blank. It returns false at the end of
// the text or on an error, which [Scanner.Err] then gives.
func (s *Scanner) Next() bool {
	if s.again {
		s.again = false
		return true
	}
	for {
		k := s.block
		if s.linesRead == len(k.lineEnds) {
			if k.err != nil {
				s.ended = true
				s.words = nil
				return false
			}
			s.nextBlock()
			continue
		}
		var first int32
		if s.linesRead > 0 {
			first = k.lineEnds[s.linesRead-1]
		}
		s.words = k.words[first:k.lineEnds[s.linesRead]]
		s.linesRead++
		s.line++
		if len(s.words) > 0 {
			return true
		}
	}
}

// Back makes Next give the current line once more.
func (s *Scanner) Back() { s.again = true }

// Words returns the words of the line, of which there is at least one.
func (s *Scanner) Words() []Word { return s.words }

// Bytes returns the text of a word of the line.
func (s *Scanner) Bytes(w Word) []byte { return s.block.text[w.start:w.end] }

// Span returns the text from the first of some words of the line to the last.
func (s *Scanner) Span(words []Word) []byte {
	if len(words) == 0 {
		return nil
	}
	return s.block.text[words[0].start:words[len(words)-1].end]
}

// Text returns the line without the blanks at its ends.
func (s *Scanner) Text() []byte { return s.Span(s.words) }

// Untrimmed returns the line with the blanks at its ends.
func (s *Scanner) Untrimmed() []byte {
	text := s.block.text
	start := bytes.LastIndexByte(text[:s.words[0].start], '\n') + 1
	line, _, _ := bytes.Cut(text[start:], []byte("\n"))
	return line
}

// Line returns the number of the line, from 1.
func (s *Scanner) Line() int { return s.line }

// File returns the name given to NewScanner.
func (s *Scanner) File() string { return s.file }

// Err returns the error that ended the lines, or nil.
func (s *Scanner) Err() error {
	if !s.ended {
		return nil
	}
	return s.failure()
}

// failure returns the error that follows the lines of the current block, or nil.
func (s *Scanner) failure() error {
	k := s.block
	if k.err == nil || k.err == io.EOF {
		return nil
	}
	return &mdp.InputError{File: s.file, Line: s.line + len(k.lineEnds) - s.linesRead + 1, Err: k.err}
}

// Errorf returns an error at the line. A failure to read comes first, since it is
// the cause of whatever seems to be missing.
func (s *Scanner) Errorf(format string, args ...any) error {
	if err := s.failure(); err != nil {
		return err
	}
	return &mdp.InputError{File: s.file, Line: s.line, Err: fmt.Errorf(format, args...)}
}
