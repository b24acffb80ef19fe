package words

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
)

// The first block is small, since most files are. The others fit a core's cache.
const (
	firstBlockSize = 16 << 10
	blockSize      = 256 << 10
)

// A Word is a run of characters that are no blanks. Control characters are blanks.
type Word struct {
	start, end int32 // in the text of its block
	whole      int32 // its value if it is 1 to 9 digits, or else -1
}

// A block is a run of whole lines, split into words.
type block struct {
	text     []byte // every line ends with a line feed
	words    []Word
	lineEnds []int32 // line i has words[lineEnds[i-1]:lineEnds[i]]
	err      error   // what follows the lines: nil, io.EOF or a failure
}

// A cutter cuts a text into blocks.
type cutter struct {
	text   io.Reader
	limits mdp.Limits
	rest   []byte // the start of a line that the last block had no room for
}

// fill makes k the next block, of about size bytes or of one longer line.
func (c *cutter) fill(k *block, size int) {
	k.text = append(k.text[:0], c.rest...)
	k.err = nil
	end := 0 // of the last whole line
	for end == 0 && k.err == nil {
		searched := len(k.text)
		room := min(max(size, searched), textin.Longest(c.limits)-searched)
		if room <= 0 {
			k.err = textin.TooLong(c.limits)
			break
		}
		k.text, k.err = textin.AppendFrom(c.text, k.text, room)
		if i := bytes.LastIndexByte(k.text[searched:], '\n'); i >= 0 {
			end = searched + i + 1
		}
	}
	if k.err == io.EOF && end < len(k.text) { // a line that a failure cut is no line
		k.text = append(k.text, '\n')
		end = len(k.text)
	}
	c.rest = append(c.rest[:0], k.text[end:]...)
	k.text = k.text[:end]
	if !isASCII(k.text) {
		k.text = textin.Plain(k.text)
	}
	k.split()
}

func isASCII(text []byte) bool {
	var all uint64
	for ; len(text) >= 8; text = text[8:] {
		all |= binary.LittleEndian.Uint64(text)
	}
	for _, c := range text {
		all |= uint64(c)
	}
	return all&0x8080808080808080 == 0
}

// split finds the words and the lines. The last line feed ends every inner loop.
func (k *block) split() {
	const mostDigits = 9 // which fit an int32
	text := k.text
	words := slices.Grow(k.words[:0], len(text)/4) // a guess, which saves growing by quarters
	lineEnds := slices.Grow(k.lineEnds[:0], len(text)/16)
	for i := 0; i < len(text); i++ {
		if text[i] > ' ' {
			start := i
			var whole int32
			for ; isDigit(text[i]); i++ {
				whole = 10*whole + int32(text[i]-'0')
			}
			if text[i] > ' ' || i-start > mostDigits {
				whole = -1
			}
			for text[i] > ' ' {
				i++
			}
			words = append(words, Word{int32(start), int32(i), whole})
		}
		if text[i] == '\n' {
			lineEnds = append(lineEnds, int32(len(words)))
		}
	}
	k.words = words
	k.lineEnds = lineEnds
}

func isDigit(c byte) bool { return c-'0' <= 9 }
