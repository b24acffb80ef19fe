package parse

import (
	"slices"
	"strconv"
	"strings"
)

// split cuts text at the separators that are outside quotes and brackets, and drops the empty pieces.
func split(text, separators string) []string {
	var pieces []string
	start, depth, quoted := 0, 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case depth <= 0 && strings.IndexByte(separators, c) >= 0:
			pieces = append(pieces, strings.TrimSpace(text[start:i]))
			start = i + 1
		}
	}
	pieces = append(pieces, strings.TrimSpace(text[start:]))
	return slices.DeleteFunc(pieces, func(piece string) bool { return piece == "" })
}

// words returns the words of a line, without their quotes.
func words(text string) []string {
	all := split(text, " \t")
	for i, word := range all {
		all[i] = unquote(word)
	}
	return all
}

func unquote(word string) string {
	isQuoted := len(word) >= 2 && word[0] == word[len(word)-1] && strings.ContainsAny(word[:1], `"'`)
	if !isQuoted {
		return word
	}
	if text, err := strconv.Unquote(word); err == nil {
		return text
	}
	return word[1 : len(word)-1]
}
