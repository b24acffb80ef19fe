package mdp

import (
	"context"
	"iter"
	"strconv"
	"strings"

	"dmdpcert/internal/trusted/compact"
)

// names numbers strings in order of first use. Most large models name their
// states 0, 1, 2, …, and those skip the hash tables.
type names struct {
	text strings.Builder // all names in a row, which spares a heap object for each
	ends []int           // by name: where it ends in text

	byNumber []int32         // for a name that spells n < len(byNumber): 1 + its number, or 0
	beyond   map[int32]int32 // for a name that spells a larger n
	byText   map[string]int32
}

func (t *names) Len() int { return len(t.ends) }

func (t *names) Name(i int) string {
	start := 0
	if i > 0 {
		start = t.ends[i-1]
	}
	return t.text.String()[start:t.ends[i]]
}

func (t *names) Each(states []int32) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		var name []byte
		for _, s := range states {
			name = append(name[:0], t.Name(int(s))...)
			if !yield(int(s), name) {
				return
			}
		}
	}
}

func (t *names) Order(context.Context) ([]int32, error) { return orderOfNames(t.Len(), t.Name), nil }

// sameNames reports whether two models have the same states in the same order.
func sameNames(t, other compact.Names) bool {
	if t == other {
		return true
	}
	same := t.Len() == other.Len()
	for i := 0; same && i < t.Len(); i++ {
		same = t.Name(i) == other.Name(i)
	}
	return same
}

// list returns all names, in order.
func (t *names) list() []string {
	list := make([]string, t.Len())
	for i := range list {
		list[i] = t.Name(i)
	}
	return list
}

// plainLimit bounds the numbers that plainNumber reads.
const plainLimit = 1e9

// plainNumber returns the number below plainLimit that name spells with no sign or leading zero.
func plainNumber(name string) (n int, ok bool) {
	hasLeadingZero := len(name) > 1 && name[0] == '0'
	if name == "" || len(name) > 9 || hasLeadingZero {
		return 0, false
	}
	for i := range len(name) {
		digit := name[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = 10*n + int(digit)
	}
	return n, true
}

func (t *names) Find(name string) (i int, ok bool) {
	if n, ok := plainNumber(name); ok {
		return t.findNumber(n)
	}
	found, ok := t.byText[name]
	return int(found), ok
}

// findNumber finds the name that spells n, for 0 ≤ n < plainLimit.
func (t *names) findNumber(n int) (i int, ok bool) {
	if n < len(t.byNumber) {
		return int(t.byNumber[n]) - 1, t.byNumber[n] != 0
	}
	found, ok := t.beyond[int32(n)]
	return int(found), ok
}

// add appends a name that Find does not know, and returns its number.
func (t *names) add(name string) int {
	i := t.Len()
	t.text.Grow(len(name)) // which doubles the room when it is short
	t.text.WriteString(name)
	t.ends = append(grown(t.ends), t.text.Len())
	if n, ok := plainNumber(name); ok {
		t.indexNumber(n, i)
		return i
	}
	if t.byText == nil {
		t.byText = map[string]int32{}
	}
	t.byText[t.Name(i)] = int32(i)
	return i
}

// indexNumber records that name i spells n. byNumber at least doubles when it grows, and
// stays in proportion to the count of names, so that one large number cannot inflate it.
func (t *names) indexNumber(n, i int) {
	size := max(2*len(t.byNumber), n+n/4+16)
	if n >= len(t.byNumber) && size <= 32*t.Len()+1024 {
		t.widen(size)
	}
	if n < len(t.byNumber) {
		t.byNumber[n] = int32(i + 1)
		return
	}
	if t.beyond == nil {
		t.beyond = map[int32]int32{}
	}
	t.beyond[int32(n)] = int32(i)
}

func (t *names) widen(size int) {
	wider := make([]int32, size)
	copy(wider, t.byNumber)
	t.byNumber = wider
	for n, i := range t.beyond {
		if int(n) < size {
			t.byNumber[n] = i + 1
			delete(t.beyond, n)
		}
	}
	if len(t.beyond) == 0 {
		t.beyond = nil
	}
}

// integers returns the number that each name spells, or nil unless all do.
func (t *names) integers() []int64 {
	numbers := make([]int64, t.Len())
	for i := range numbers {
		n, err := strconv.ParseInt(t.Name(i), 10, 64)
		if err != nil {
			return nil
		}
		numbers[i] = n
	}
	return numbers
}

// plainOrder returns the names by increasing number if byNumber has them all, and else nil.
func (t *names) plainOrder() []int32 {
	if len(t.beyond)+len(t.byText) > 0 {
		return nil
	}
	order := make([]int32, 0, t.Len())
	for _, i := range t.byNumber {
		if i != 0 {
			order = append(order, i-1)
		}
	}
	return order
}

// kept returns the names as they are, to be read only. It takes over the tables of t.
func (t *names) kept() *names {
	same := *t
	return &same
}

// renumbered returns the names with name i at place to[i]. It takes over the tables of t.
func (t *names) renumbered(to []int32) *names {
	moved := &names{ends: make([]int, len(to)), byNumber: t.byNumber, beyond: t.beyond, byText: t.byText}
	moved.text.Grow(t.text.Len())
	for place, i := range inverse(to) {
		moved.text.WriteString(t.Name(int(i)))
		moved.ends[place] = moved.text.Len()
	}
	for n, i := range moved.byNumber {
		if i != 0 {
			moved.byNumber[n] = to[i-1] + 1
		}
	}
	for n, i := range moved.beyond {
		moved.beyond[n] = to[i]
	}
	for name, i := range moved.byText {
		moved.byText[name] = to[i]
	}
	return moved
}

// inverse returns the permutation that undoes p.
func inverse(p []int32) []int32 {
	undo := make([]int32, len(p))
	for i, place := range p {
		undo[place] = int32(i)
	}
	return undo
}

// grown doubles a full slice; append alone would copy a large one five times.
func grown[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)+8), s...)
}
