package arrays

import (
	"cmp"
	"slices"

	"dmdpcert/internal/input/npy"
)

// A rowTable holds the entries of an array row by row, as SciPy's compressed rows do, but
// for the rows that have none. An entry is an element, with its successor.
type rowTable struct {
	rows   []int32 // by run of entries: its row, increasing; nil if run i is row i
	starts []int32 // by run, and one more; nil if run i is entry i

	next   []int32 // by entry; mdp.Stop where a table of successors ends the episode
	values npy.List
}

// A span is the entries from first up to end.
type span struct{ first, end int }

func (s span) len() int { return s.end - s.first }

func (t *rowTable) runs() int {
	if t.starts == nil {
		return t.values.Len()
	}
	return len(t.starts) - 1
}

func (t *rowTable) rowOf(run int) int {
	if t.rows == nil {
		return run
	}
	return int(t.rows[run])
}

func (t *rowTable) entries(run int) span {
	if t.starts == nil {
		return span{run, run + 1}
	}
	return span{int(t.starts[run]), int(t.starts[run+1])}
}

// A cursor finds the entries of rows, in constant time if it is asked in their order.
type cursor struct {
	*rowTable
	run int // the first that is not before the row asked for last
}

func (c *cursor) find(row int) span {
	if c.rows == nil {
		return c.entries(row)
	}
	if !c.isAt(row) {
		c.run++
	}
	if !c.isAt(row) {
		c.run, _ = slices.BinarySearch(c.rows, int32(row))
	}
	if c.run == len(c.rows) || int(c.rows[c.run]) != row {
		return span{}
	}
	return c.entries(c.run)
}

// isAt reports whether c.run is the first run that is not before the row.
func (c *cursor) isAt(row int) bool {
	if c.run > len(c.rows) || c.run > 0 && int(c.rows[c.run-1]) >= row {
		return false
	}
	return c.run == len(c.rows) || int(c.rows[c.run]) >= row
}

// leadingTo returns those of some entries, sorted by successor, that have this one.
func (t *rowTable) leadingTo(among span, successor int32) span {
	offset, _ := slices.BinarySearch(t.next[among.first:among.end], successor)
	found := span{among.first + offset, among.first + offset}
	for found.end < among.end && t.next[found.end] == successor {
		found.end++
	}
	return found
}

// sortBySuccessor orders the entries within each row.
func (t *rowTable) sortBySuccessor() {
	type entry struct {
		next  int32
		value npy.Value
	}
	var row []entry
	for run := range t.runs() {
		own := t.entries(run)
		if slices.IsSorted(t.next[own.first:own.end]) {
			continue
		}
		row = row[:0]
		for i := own.first; i < own.end; i++ {
			row = append(row, entry{t.next[i], t.values.At(i)})
		}
		slices.SortFunc(row, func(d, e entry) int { return cmp.Compare(d.next, e.next) })
		for k, e := range row {
			t.next[own.first+k] = e.next
			t.values.Set(own.first+k, e.value)
		}
	}
}

// A collector makes a rowTable from entries in any order. The zero value is empty.
type collector struct {
	table rowTable // whose runs are in the order of their arrival, and whose starts lack the last
}

func (c *collector) len() int { return len(c.table.next) }

func (c *collector) add(row, successor int, v npy.Value) {
	t := &c.table
	if len(t.rows) == 0 || int(t.rows[len(t.rows)-1]) != row {
		t.rows = append(doubled(t.rows), int32(row))
		t.starts = append(doubled(t.starts), int32(c.len()))
	}
	if c.len() == cap(t.next) {
		t.next = doubled(t.next)
		t.values.Grow(cap(t.next) - c.len())
	}
	t.next = append(t.next, int32(successor))
	t.values.Append(v)
}

// doubled makes room in a full slice; append alone would copy a large one five times.
func doubled(s []int32) []int32 {
	if len(s) < cap(s) {
		return s
	}
	return slices.Grow(s, len(s)+8)
}

// finish returns the table, for an array of so many rows.
func (c *collector) finish(rows int) *rowTable {
	arrived := &c.table
	arrived.starts = append(arrived.starts, int32(c.len()))
	if arrived.rows == nil {
		arrived.rows = []int32{} // no row has entries
	}
	if slices.IsSorted(arrived.rows) {
		return arrived
	}
	var sorted collector
	sorted.table.next = make([]int32, 0, c.len())
	sorted.table.values.Grow(c.len())
	for _, run := range orderOf(arrived.rows, rows) {
		own := arrived.entries(int(run))
		for i := own.first; i < own.end; i++ {
			sorted.add(int(arrived.rows[run]), int(arrived.next[i]), arrived.values.At(i))
		}
	}
	return sorted.finish(rows)
}

// orderOf returns the places of keys, which are below bound, in a stable order of key.
func orderOf(keys []int32, bound int) []int32 {
	order := make([]int32, len(keys))
	if bound > 4*len(keys) { // counting would outweigh the input
		for i := range order {
			order[i] = int32(i)
		}
		slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(keys[i], keys[j]) })
		return order
	}
	free := make([]int32, bound+1) // by key: the next place for it
	for _, key := range keys {
		free[key+1]++
	}
	for key := range bound {
		free[key+1] += free[key]
	}
	for i, key := range keys {
		order[free[key]] = int32(i)
		free[key]++
	}
	return order
}
