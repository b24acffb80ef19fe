// Package textin reads text as people save it: with a byte-order mark, in UTF-16
// or a legacy code page, and with any kind of line end.
package textin

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const chunkSize = 32 << 10

// A Reader gives valid UTF-8, with no byte-order mark and with "\n" for each line end.
type Reader struct {
	source  io.Reader
	raw     []byte
	held    []byte // the start of a character that the last chunk cut
	ready   []byte
	recoded []byte
	afterCR bool
	legacy  bool // some bytes were read as Windows-1252
	strict  bool // a byte that cannot be decoded is an error, since it could make two names one
	err     error
}

// Decode returns the text of r. A byte that is not part of a UTF-8 character is
// read as Windows-1252, and [Reader.Notice] then says so.
func Decode(r io.Reader) *Reader { return CodePage{}.Decode(r) }

func newReader(source io.Reader) *Reader {
	return &Reader{source: source, raw: make([]byte, chunkSize)}
}

// byMark decodes what the first bytes of r announce, or returns nil. UTF-16
// without a mark shows in the zero halves of its first two characters.
func byMark(r *bufio.Reader, first []byte) io.Reader {
	head := string(first[:min(len(first), 4)]) + "\x01\x01\x01\x01"
	isZero := [4]bool{head[0] == 0, head[1] == 0, head[2] == 0, head[3] == 0} // as in UTF-16 without a mark
	switch {
	case head[:3] == "\xef\xbb\xbf":
		_, _ = r.Discard(3) // they are buffered
		return r
	case head[:4] == "\xff\xfe\x00\x00", head[:4] == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(r)
	case head[:2] == "\xff\xfe", isZero == [4]bool{false, true, false, true}:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r)
	case head[:2] == "\xfe\xff", isZero == [4]bool{true, false, true, false}:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r)
	}
	return nil
}

// Notice returns what a user should be told about the text read so far, or "".
func (r *Reader) Notice() string {
	if !r.legacy {
		return ""
	}
	return "the text is not UTF-8 and was read as Windows-1252: if names look wrong, give --encoding"
}

func (r *Reader) Read(p []byte) (int, error) {
	for len(r.ready) == 0 {
		if r.err != nil {
			return 0, r.err
		}
		r.fill()
	}
	n := copy(p, r.ready)
	r.ready = r.ready[n:]
	return n, nil
}

func (r *Reader) fill() {
	held := copy(r.raw, r.held)
	var n int
	n, r.err = r.source.Read(r.raw[held:])
	chunk := r.raw[:held+n]
	whole := len(chunk)
	if r.err == nil {
		whole = wholeCharacters(chunk)
	}
	r.held = chunk[whole:]
	r.ready = r.unifyLineEnds(chunk[:whole])
	if r.strict && bytes.ContainsRune(r.ready, utf8.RuneError) {
		r.ready = nil
		r.err = errors.New("the text has bytes that its encoding does not define: check --encoding")
	}
	if !utf8.Valid(r.ready) {
		r.legacy = true
		r.recoded = appendRecoded(r.recoded[:0], r.ready)
		r.ready = r.recoded
	}
}

// wholeCharacters returns the length of text without a last character that is cut.
func wholeCharacters(text []byte) int {
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax); i-- {
		if !utf8.RuneStart(text[i]) {
			continue
		}
		if !utf8.FullRune(text[i:]) {
			return i
		}
		break
	}
	return len(text)
}

// unifyLineEnds turns CRLF and CR into LF, in place.
func (r *Reader) unifyLineEnds(text []byte) []byte {
	if len(text) == 0 {
		return text
	}
	afterCR := r.afterCR
	r.afterCR = text[len(text)-1] == '\r'
	if afterCR && text[0] == '\n' {
		text = text[1:]
	}
	kept := bytes.IndexByte(text, '\r')
	if kept < 0 {
		return text
	}
	for rest := text[kept:]; len(rest) > 0; { // rest begins with CR
		if len(rest) > 1 && rest[1] == '\n' {
			rest = rest[1:]
		}
		rest[0] = '\n'
		n := bytes.IndexByte(rest, '\r')
		if n < 0 {
			n = len(rest)
		}
		kept += copy(text[kept:], rest[:n])
		rest = rest[n:]
	}
	return text[:kept]
}

func appendRecoded(buf, text []byte) []byte {
	for len(text) > 0 {
		c, size := utf8.DecodeRune(text)
		if c == utf8.RuneError && size == 1 {
			c = charmap.Windows1252.DecodeByte(text[0])
			if c == utf8.RuneError {
				c = rune(text[0]) // as Windows does, so that different names stay different
			}
		}
		buf = utf8.AppendRune(buf, c)
		text = text[size:]
	}
	return buf
}
