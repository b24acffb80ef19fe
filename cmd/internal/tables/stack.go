package tables

import (
	"fmt"
	"os"
)

// A Stack returns blocks of bytes in the opposite order to that in which they came, since backward
// induction finds the last stage first. It keeps the first few megabytes in memory, and the rest in a
// temporary file. The zero value is empty. It must be closed.
type Stack struct {
	held     [][]byte
	heldSize int

	file  *os.File // nil until it is needed
	sizes []int    // of the blocks in the file
	end   int64
}

const mostHeld = 16 << 20

// Push adds a block, which the caller must not change afterwards.
func (s *Stack) Push(block []byte) (err error) {
	if s.sizes == nil && s.heldSize+len(block) <= mostHeld {
		s.held = append(s.held, block)
		s.heldSize += len(block)
		return nil
	}
	if s.file == nil {
		s.file, err = os.CreateTemp("", "dmdpcert-stages-")
		if err != nil {
			return noRoom(err)
		}
		_ = os.Remove(s.file.Name()) // then even a kill leaves nothing; Windows refuses, and Close tries again
	}
	if _, err := s.file.WriteAt(block, s.end); err != nil {
		return noRoom(err)
	}
	s.end += int64(len(block))
	s.sizes = append(s.sizes, len(block))
	return nil
}

func noRoom(cause error) error {
	return fmt.Errorf("the stages cannot wait in a temporary file: %w; set TMPDIR to a folder with room", cause)
}

// Pop removes and returns the latest block, which must exist.
func (s *Stack) Pop() ([]byte, error) {
	if len(s.sizes) == 0 {
		block := s.held[len(s.held)-1]
		s.held = s.held[:len(s.held)-1]
		return block, nil
	}
	block := make([]byte, s.sizes[len(s.sizes)-1])
	s.sizes = s.sizes[:len(s.sizes)-1]
	s.end -= int64(len(block))
	_, err := s.file.ReadAt(block, s.end)
	return block, err
}

// Close frees the temporary file.
func (s *Stack) Close() {
	if s.file != nil {
		_ = s.file.Close() // all that is wanted has been read
		_ = os.Remove(s.file.Name())
	}
	*s = Stack{}
}
