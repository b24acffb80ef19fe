package mdp

import (
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// A paged is a list of items with a number each. It grows by pages, so a large
// one is never copied.
type paged[T any] struct {
	pages  []*page[T]
	len    int
	recent *compact.Recent
}

type page[T any] struct {
	items   []T
	numbers compact.Column
}

const pageSize = 1 << 14

func (t *paged[T]) append(item T, x rat.Num) {
	if t.len%pageSize == 0 {
		t.addPage()
	}
	last := t.pages[len(t.pages)-1]
	last.items = append(last.items, item)
	last.numbers.Append(x, t.recent)
	t.len++
}

func (t *paged[T]) addPage() {
	next := new(page[T])
	if len(t.pages) == 0 {
		t.recent = new(compact.Recent)
	} else {
		// The list is large. The page before keeps a tight copy of its numbers, and hands on their room.
		full := t.pages[len(t.pages)-1]
		taken := full.numbers.Take()
		next.numbers = full.numbers
		full.numbers = taken
		next.items = make([]T, 0, pageSize)
	}
	t.pages = append(t.pages, next)
}

func (t *paged[T]) item(i int) *T { return &t.pages[uint(i)/pageSize].items[uint(i)%pageSize] }

// cell returns the number of item i, as a cell and the list that it belongs to.
func (t *paged[T]) cell(i int) (*compact.List, compact.Cell) {
	numbers := &t.pages[uint(i)/pageSize].numbers
	return &numbers.Distinct, numbers.Cell(int(uint(i) % pageSize))
}
