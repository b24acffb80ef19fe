package csvfile

import (
	"encoding/binary"
	"math/bits"

	"dmdpcert/internal/table"
	"dmdpcert/rat"
)

// The quick path reads clean lines in one pass, eight bytes at a time. It leaves
// every other line, and every error, to block.row, which defines the result.

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// A cache holds the values of short numbers by their text: most tables have few.
type cache [256]struct {
	word  uint64
	value rat.Num
}

// quickRoles returns the role of each column, or nil if the table needs block.row.
func quickRoles(l *layout, delimiter byte) []role {
	if delimiter == table.Blanks || l.hasExtras() || l.column[action] < 0 || l.column[probability] < 0 {
		return nil
	}
	byColumn := make([]role, l.width)
	for i := range byColumn {
		byColumn[i] = ignored
	}
	for r := range cost {
		if i := l.column[r]; i >= 0 {
			byColumn[i] = r
		}
	}
	return byColumn
}

// quick reads lines until one is not clean.
func (k *block) quick() {
	text, delimiter := k.rows.Text, k.rows.Delimiter
	delimiters, last := lowBits*uint64(delimiter), len(k.roles)-1
	var cells [cost][]byte
	var words [cost]uint64
	for at, lines := 0, 0; ; lines++ {
		i := at
		for column, r := range k.roles {
			end, word := cellEnd(text, i, delimiters)
			if end < 0 || (text[end] == '\n') != (column == last) {
				k.rows.Skip(at, lines)
				return
			}
			if r != ignored {
				cells[r], words[r] = text[i:end], word
			}
			i = end + 1
		}
		if !k.quickRow(&cells, &words, k.rows.NextLine()+lines) {
			k.rows.Skip(at, lines)
			return
		}
		at = i
	}
}

// cellEnd returns the place of the delimiter or line end after text[start:], and
// the cell as a word if it has 1 to 7 bytes. end is -1 if the cell is quoted or
// padded, or too near the end of text.
func cellEnd(text []byte, start int, delimiters uint64) (end int, word uint64) {
	for i := start; i+8 <= len(text); i += 8 {
		w := binary.LittleEndian.Uint64(text[i:])
		x, y := w^delimiters, w^(lowBits*'\n')
		found := ((x-lowBits)&^x | (y-lowBits)&^y) & highBits // its lowest bit marks the first zero byte
		if found == 0 {
			continue
		}
		n := bits.TrailingZeros64(found) / 8
		if end = i + n; end > start && (text[start] <= '#' || text[end-1] <= ' ') {
			break
		}
		if i == start {
			word = w & (1<<(8*n&63) - 1)
		}
		return end, word
	}
	return -1, 0
}

func (k *block) quickRow(cells *[cost][]byte, words *[cost]uint64, line int) bool {
	p, okP := k.quickNumber(cells[probability], words[probability], probability, line)
	r, okR := k.quickNumber(cells[reward], words[reward], reward, line)
	if !okP || !okR {
		return false
	}
	t := record{line: int32(line - k.firstLine), p: p, r: r}
	n, isNumber := digits(words[next], len(cells[next]))
	if !isNumber && blank(cells[next]) {
		return false
	}
	if k.state != nil && same(cells[state], words[state], k.state, k.stateWord) && same(cells[action], words[action], k.action, k.actionWord) {
		t.kind = continuing
	} else {
		if blank(cells[state]) || blank(cells[action]) {
			return false
		}
		k.state, k.stateWord, k.action, k.actionWord = cells[state], words[state], cells[action], words[action]
		t.action = k.name(k.action)
		k.mention(k.state)
	}
	if isNumber {
		k.states = append(k.states, n)
	} else {
		k.mention(cells[next])
	}
	k.records = append(k.records, t)
	return true
}

func same(a []byte, aWord uint64, b []byte, bWord uint64) bool {
	if aWord != 0 && bWord != 0 {
		return aWord == bWord
	}
	return string(a) == string(b)
}

// digits reads a word of n digits with no leading zero.
func digits(word uint64, n int) (value int32, ok bool) {
	if word == 0 || word&0xff == '0' && n > 1 {
		return 0, false
	}
	shift := uint(64-8*n) & 63
	w := (word ^ lowBits*'0') << shift
	if (w|(w+lowBits*(0x80-10)))&highBits != 0 {
		return 0, false
	}
	// Join neighbours: pairs of digits, then fours, then all.
	w = (w*10 + w>>8) & 0x00ff00ff00ff00ff
	w = (w*100 + w>>16) & 0x0000ffff0000ffff
	return int32(w*10000 + w>>32), true
}

func (k *block) quickNumber(cell []byte, word uint64, r role, line int) (rat.Num, bool) {
	if word == 0 {
		if k.layout.column[r] < 0 {
			return rat.Num{}, true
		}
		x, err := k.number(cell, r, line)
		return x, err == nil
	}
	entry := &k.caches[r-probability][word*0x9e3779b97f4a7c15>>56]
	if entry.word != word {
		x, err := k.numbers.Parse(cell, r == probability, line)
		if err != nil {
			return x, false
		}
		entry.word, entry.value = word, x
	}
	return entry.value, true
}
