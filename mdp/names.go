package mdp

import (
	"strconv"
	"strings"
)

// names numbers strings in order of first use. Most large models name their
// states 0, 1, 2, …, and those skip the hash table.
type names struct {
	list     []string
	byNumber []int32 // index + 1, or 0
	byText   map[string]int32
}

// directLimit bounds byNumber, which one large number would otherwise inflate.
const directLimit = 1 << 25

// directNumber returns the number that name spells, if byNumber serves it.
func directNumber(name string) (n int, ok bool) {
	if name == "" || len(name) > 8 || name[0] == '0' && len(name) > 1 {
		return 0, false
	}
	for i := range len(name) {
		if name[i]-'0' > 9 {
			return 0, false
		}
		n = 10*n + int(name[i]-'0')
	}
	return n, n < directLimit
}

func (t *names) find(name string) (int, bool) {
	if n, ok := directNumber(name); ok {
		return t.findNumber(n)
	}
	i, ok := t.byText[name]
	return int(i), ok
}

func (t *names) findNumber(n int) (int, bool) {
	if n >= len(t.byNumber) {
		return 0, false
	}
	return int(t.byNumber[n]) - 1, t.byNumber[n] != 0
}

// add appends a name that find does not know.
func (t *names) add(name string) int {
	own, i := strings.Clone(name), len(t.list)
	t.list = append(grown(t.list), own)
	if n, ok := directNumber(own); ok {
		if n >= len(t.byNumber) {
			wider := make([]int32, min(2*n+16, directLimit))
			copy(wider, t.byNumber)
			t.byNumber = wider
		}
		t.byNumber[n] = int32(i + 1)
		return i
	}
	if t.byText == nil {
		t.byText = map[string]int32{}
	}
	t.byText[own] = int32(i)
	return i
}

// integers returns the number that each name spells, or nil unless all do.
func (t *names) integers() []int64 {
	numbers := make([]int64, len(t.list))
	for i, name := range t.list {
		var err error
		if numbers[i], err = strconv.ParseInt(name, 10, 64); err != nil {
			return nil
		}
	}
	return numbers
}

// renumber moves name i to place to[i].
func (t *names) renumber(to []int32) {
	list := make([]string, len(t.list))
	for i, name := range t.list {
		list[to[i]] = name
	}
	t.list = list
	for n, i := range t.byNumber {
		if i != 0 {
			t.byNumber[n] = to[i-1] + 1
		}
	}
	for name, i := range t.byText {
		t.byText[name] = to[i]
	}
}

// grown doubles a full slice; append alone would copy a large one five times.
func grown[T any](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)+8), s...)
}
