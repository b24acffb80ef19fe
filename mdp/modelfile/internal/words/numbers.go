package words

import (
	"bytes"
	"hash/maphash"

	"dmdpcert/internal/input/textin"
	"dmdpcert/rat"
)

// A numberCache holds the values of recent texts, each in the slot that its hash
// picks. Most models repeat a few hundred numbers millions of times.
type numberCache [1024]struct {
	text  []byte
	value rat.Num
}

var seed = maphash.MakeSeed()

// Whole returns the value of a word of 1 to 9 digits.
func (w Word) Whole() (n int, ok bool) { return int(w.whole), w.whole >= 0 }

// Number reads a part of the line as an exact number.
func (s *Scanner) Number(text []byte) (rat.Num, error) {
	if len(text) == 1 && isDigit(text[0]) {
		return rat.Int(int64(text[0] - '0')), nil
	}
	slot := &s.numbers[maphash.Bytes(seed, text)%uint64(len(s.numbers))]
	if len(text) > 0 && bytes.Equal(slot.text, text) {
		return slot.value, nil
	}
	x, err := s.limits.Numbers.Parse(text)
	if err != nil {
		return x, s.Errorf("%w", err)
	}
	slot.text = append(slot.text[:0], text...)
	slot.value = x
	return x, nil
}

// Index reads a word as a whole number below count. Messages call it what.
func (s *Scanner) Index(w Word, what string, count int) (int, error) {
	if n, ok := w.Whole(); ok && n < count {
		return n, nil
	}
	return s.IndexOf(s.Bytes(w), what, count)
}

// IndexOf is [Scanner.Index] for any part of the line.
func (s *Scanner) IndexOf(text []byte, what string, count int) (int, error) {
	const shown = 40
	n, ok := textin.Whole(text)
	if !ok {
		return 0, s.Errorf("the %s is %s: write a whole number from 0", what, textin.Quote(text))
	}
	if n >= count {
		digits := string(text[:min(len(text), shown)])
		return 0, s.Errorf("there is no %s %s: the file declares %d, numbered from 0", what, digits, count)
	}
	return n, nil
}
