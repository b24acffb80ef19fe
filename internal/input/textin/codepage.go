package textin

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// A CodePage is the encoding of a text that does not show its own. The zero value names none.
type CodePage struct{ encoding encoding.Encoding }

// otherNames are Python's and Windows's names for what the registries call otherwise.
var otherNames = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"mac-roman": "macintosh", "macroman": "macintosh", "mac-cyrillic": "x-mac-cyrillic", "utf-8-sig": "utf-8",
}

// FindCodePage returns the code page of a name such as cp1251, latin2 or shift_jis, or none for "".
func FindCodePage(name string) (CodePage, error) {
	if name == "" {
		return CodePage{}, nil
	}
	lower := strings.ToLower(name)
	hyphenated := strings.ReplaceAll(lower, "_", "-")
	joined := strings.ReplaceAll(hyphenated, "-", "")
	for _, spelling := range []string{otherNames[hyphenated], lower, hyphenated, joined, "cp" + lower} {
		if found, err := htmlindex.Get(spelling); err == nil && found != encoding.Replacement {
			return CodePage{found}, nil
		}
		if found, err := ianaindex.IANA.Encoding(spelling); err == nil && found != nil {
			return CodePage{found}, nil
		}
	}
	return CodePage{}, fmt.Errorf("the encoding %q is unknown: give a name such as cp1250, cp1251 or shift_jis", name)
}

// Decode is the package's [Decode] for a text in this code page. A text that begins
// with a byte-order mark or is plainly UTF-8 is read as that, since one name
// serves all the files of a command.
func (c CodePage) Decode(r io.Reader) *Reader {
	telling := chunkSize // the bytes that tell the encoding
	if c.encoding == nil {
		telling = 4 // those of a mark
	}
	buffered := bufio.NewReaderSize(r, chunkSize)
	head, err := buffered.Peek(telling)
	if err != nil && err != io.EOF {
		return &Reader{err: err}
	}
	if marked := byMark(buffered, head); marked != nil {
		return newReader(marked)
	}
	if len(head) == chunkSize {
		head = head[:wholeCharacters(head)]
	}
	if c.encoding == nil || utf8.Valid(head) && utf8.RuneCount(head) < len(head) {
		return newReader(buffered)
	}
	decoded := newReader(c.encoding.NewDecoder().Reader(buffered))
	decoded.strict = true
	return decoded
}
