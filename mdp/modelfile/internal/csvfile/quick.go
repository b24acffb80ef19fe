package csvfile

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"dmdpcert/internal/input/table"
)

// The quick path reads clean lines in one pass, eight bytes at a time. It leaves
// every other line, and every error, to block.row, which defines the result.

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// A cache finds short numbers in block.values by their text: most tables have few.
type cache [256]struct {
	word  uint64
	place int32
}

// quickRoles returns the role of each column, or nil if the table needs block.row.
func quickRoles(l *layout, delimiter byte) []role {
	hasLess := !l.has(action) || !l.has(probability)
	hasMore := l.hasExtras() || l.stage >= 0
	if delimiter == table.Blanks || hasLess || hasMore {
		return nil
	}
	byColumn := make([]role, l.width)
	for i := range byColumn {
		byColumn[i] = cost // which no column has, so it takes the cells that are not read
	}
	for r := range cost {
		if i := l.column[r]; i >= 0 {
			byColumn[i] = r
		}
	}
	return byColumn
}

// A line is the cells of a clean line, by role: text[start:end], and as cellEnd gives them.
type line [cost + 1]struct {
	start, end int
	word       uint64
}

// quick reads lines until one is not clean.
func (k *block) quick() {
	text := k.rows.Text
	roles := k.roles
	delimiters := lowBits * uint64(k.rows.Delimiter) // in each byte of a word
	leading := roles[0] == state && roles[1] == action
	var cells line
	var prefix []byte // the state and the action of the line before, if they come first
	first := k.rows.NextLine()
	at := 0 // where the line begins
	for lines := 0; ; lines++ {
		i := at
		column := 0
		repeats := len(prefix) > 0 && bytes.HasPrefix(text[at:], prefix)
		if repeats {
			i += len(prefix)
			column = 2
		}
		for ; column < len(roles); column++ {
			end, word := cellEnd(text, i, delimiters)
			if end < 0 || (text[end] == '\n') != (column == len(roles)-1) {
				break
			}
			cell := &cells[roles[column]]
			cell.start = i
			cell.end = end
			cell.word = word
			i = end + 1
		}
		added := column == len(roles) && k.quickRow(text, &cells, repeats, first+lines)
		if !added {
			k.rows.Skip(at, lines)
			return
		}
		if leading && !repeats {
			prefix = text[at : cells[action].end+1]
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
		x := w ^ delimiters // has a zero byte at each delimiter
		y := w ^ (lowBits * '\n')
		found := ((x-lowBits)&^x | (y-lowBits)&^y) & highBits // its lowest bit marks the first zero byte
		if found == 0 {
			continue
		}
		n := bits.TrailingZeros64(found) / 8
		end = i + n
		if end > start && (text[start] <= '#' || text[end-1] <= ' ') {
			break
		}
		if i == start {
			word = w & (1<<(8*n&63) - 1)
		}
		return end, word
	}
	return -1, 0
}

// quickRow adds a record. repeats says that its state and action are known to be those of the last.
func (k *block) quickRow(text []byte, cells *line, repeats bool, number int) bool {
	cell := func(r role) []byte { return text[cells[r].start:cells[r].end] }
	p, okP := k.quickNumber(text, cells, probability, number)
	r, okR := k.quickNumber(text, cells, reward, number)
	t, isNumber := digits(cells[next].word, len(cell(next)))
	lacksNext := !isNumber && blank(cell(next))
	if !okP || !okR || lacksNext {
		return false
	}
	var timed timing
	hasTiming := k.layout.timesLines()
	if hasTiming && !k.quickTiming(&timed, text, cells, number) {
		return false
	}
	added := record{line: int32(number - k.firstLine), kind: continuing, arrives: true, p: p, r: r}
	if !repeats && !k.continues(cell(state), cell(action)) {
		if blank(cell(state)) || blank(cell(action)) {
			return false
		}
		k.state, k.action = cell(state), cell(action)
		added.kind = opening
		added.action = k.name(k.action)
		if s, isNumber := digits(cells[state].word, len(k.state)); isNumber {
			k.states = append(k.states, s)
		} else {
			k.mention(k.state)
		}
	}
	if isNumber {
		k.states = append(k.states, t)
	} else {
		k.mention(cell(next))
	}
	if hasTiming {
		k.keepTiming(timed)
	}
	k.records = append(k.records, added)
	return true
}

func (k *block) quickTiming(into *timing, text []byte, cells *line, number int) bool {
	earned, okEarned := k.quickNumber(text, cells, rewardRate, number)
	mean, okMean := k.quickNumber(text, cells, duration, number)
	*into = timing{earned, mean}
	return okEarned && okMean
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

// quickNumber returns the place of a number in k.values.
func (k *block) quickNumber(text []byte, cells *line, r role, number int) (place int32, ok bool) {
	cell := &cells[r]
	entry := &k.caches[r-probability][cell.word*0x9e3779b97f4a7c15>>56] // Fibonacci hashing
	if cell.word != 0 && entry.word == cell.word {
		return entry.place, true
	}
	if k.layout.column[r] < 0 {
		return 0, true
	}
	x, err := k.number(text[cell.start:cell.end], r, number)
	if err != nil {
		return 0, false
	}
	entry.word = cell.word
	entry.place = k.keep(x)
	return entry.place, true
}
