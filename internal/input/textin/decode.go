// Package textin reads text as people save it: with a byte-order mark, in UTF-16
// or Windows-1252, and with any kind of line end.
package textin

import (
	"bufio"
	"bytes"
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
	legacy  bool
	err     error
}

// Decode returns the text of r. A byte that is not part of a UTF-8 character is
// read as Windows-1252, and [Reader.Notice] then says so.
func Decode(r io.Reader) *Reader {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(4)
	if err != nil && err != io.EOF {
		return &Reader{err: err}
	}
	return &Reader{source: byMark(buffered, string(head)+"\x01\x01\x01\x01"), raw: make([]byte, chunkSize)}
}

// byMark decodes what the first bytes announce. UTF-16 without a mark shows in
// the zero halves of its first two characters.
func byMark(r *bufio.Reader, head string) io.Reader {
	switch {
	case head[:3] == "\xef\xbb\xbf":
		_, _ = r.Discard(3) // they are buffered
	case head[:4] == "\xff\xfe\x00\x00", head[:4] == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(r)
	case head[:2] == "\xff\xfe", head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r)
	case head[:2] == "\xfe\xff", head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r)
	}
	return r
}

// Notice returns what a user should be told about the text read so far, or "".
func (r *Reader) Notice() string {
	if !r.legacy {
		return ""
	}
	return "the text is not UTF-8 and was read as Windows-1252: if names look wrong, save it as UTF-8"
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
	for i := len(chunk) - 1; r.err == nil && i >= max(0, len(chunk)-utf8.UTFMax); i-- {
		if utf8.RuneStart(chunk[i]) {
			if !utf8.FullRune(chunk[i:]) {
				whole = i
			}
			break
		}
	}
	r.held, r.ready = chunk[whole:], r.unifyLineEnds(chunk[:whole])
	if !utf8.Valid(r.ready) {
		r.legacy, r.recoded = true, appendRecoded(r.recoded[:0], r.ready)
		r.ready = r.recoded
	}
}

// unifyLineEnds turns CRLF and CR into LF, in place.
func (r *Reader) unifyLineEnds(text []byte) []byte {
	if len(text) == 0 {
		return text
	}
	afterCR := r.afterCR
	if r.afterCR = text[len(text)-1] == '\r'; afterCR && text[0] == '\n' {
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
			if c = charmap.Windows1252.DecodeByte(text[0]); c == utf8.RuneError {
				c = rune(text[0]) // as Windows does, so that different names stay different
			}
		}
		buf, text = utf8.AppendRune(buf, c), text[size:]
	}
	return buf
}
