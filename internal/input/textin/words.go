package textin

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"dmdpcert/internal/trusted/phrase"
)

// Huge is above every limit on a count, and safe to multiply by another count.
const Huge = 1 << 31

// Whole reads digits. A number above [Huge] is read as Huge.
func Whole(word []byte) (n int, ok bool) {
	for _, c := range word {
		if c-'0' > 9 {
			return 0, false
		}
		n = min(10*n+int(c-'0'), Huge)
	}
	return n, len(word) > 0
}

// Word returns the first word of text, and what follows it without leading blanks.
func Word(text []byte) (word, rest []byte) {
	start := 0
	for start < len(text) && text[start] <= ' ' {
		start++
	}
	end := start
	for end < len(text) && text[end] > ' ' {
		end++
	}
	next := end
	for next < len(text) && text[next] <= ' ' {
		next++
	}
	return text[start:end], text[next:]
}

// Plain replaces the blanks and minus signs of typeset text by those of ASCII.
func Plain(text []byte) []byte {
	var all byte
	for _, c := range text {
		all |= c
	}
	if all < utf8.RuneSelf {
		return text
	}
	return bytes.Map(PlainRune, text)
}

// PlainRune is [Plain] for one character.
func PlainRune(c rune) rune {
	switch {
	case c < utf8.RuneSelf:
	case c == '\u2212' || c == '\u2013':
		return '-'
	case unicode.IsSpace(c) || c == '\ufeff' || c == '\u200b':
		return ' '
	}
	return c
}

// Quote returns text for a message: quoted, and cut if it is long.
func Quote[T string | []byte](text T) string { return phrase.Quote(string(text)) }
