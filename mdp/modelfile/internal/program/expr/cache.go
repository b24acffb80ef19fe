package expr

import "slices"

// Fractions are slow, and most expressions read a few variables with a few values each. So the costly ones remember.
const (
	maxKey         = 16      // variables
	costlySize     = 64      // of an expression in integers alone
	maxEntries     = 1 << 12 // of one cache
	maxCachedWords = 1 << 21 // of all that a machine has
)

// A cache holds some values of one expression. Each key has one place, where it replaces what was there.
type cache[T any] struct {
	machine *Machine
	slots   []int
	keys    []int64 // len(slots) for each entry
	entries []entry[T]
	misses  int
}

type entry[T any] struct {
	value T
	used  bool
}

// cached returns evaluate, or a function with the same values and faults that calls it less often.
func cached[T any](m *Machine, e *Expr, evaluate func() T) func() T {
	if !e.hasVariable || !isCostly(e) {
		return evaluate
	}
	slots := m.keyOf(e)
	if slots == nil {
		return evaluate
	}
	c := &cache[T]{machine: m, slots: slots}
	return func() T { return c.get(evaluate) }
}

func isCostly(e *Expr) bool { return e.Type == Real || hasRealArgument(e) || e.size >= costlySize }

func hasRealArgument(e *Expr) bool {
	return slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Type == Real })
}

// keyOf returns the slots that e reads, or nil if they are too many or one holds a real number.
func (m *Machine) keyOf(e *Expr) []int {
	switch {
	case e.Op == Variable && e.Type == Real:
		return nil
	case e.Op == Variable:
		return []int{e.Slot}
	case !e.hasVariable:
		return []int{}
	}
	key, known := m.keys[e]
	if known {
		return key
	}
	key = m.keyOfAll(e.Args)
	if m.keys == nil {
		m.keys = map[*Expr][]int{}
	}
	m.keys[e] = key
	return key
}

func (m *Machine) keyOfAll(es []*Expr) (key []int) {
	for _, e := range es {
		part := m.keyOf(e)
		key = append(key, part...)
		slices.Sort(key)
		key = slices.Compact(key)
		if part == nil || len(key) > maxKey {
			return nil
		}
	}
	return key
}

func (c *cache[T]) get(evaluate func() T) T {
	if c.misses >= len(c.entries) {
		c.grow()
	}
	values, width := c.machine.Ints, len(c.slots)
	var hash uint64
	for _, slot := range c.slots {
		hash = (hash + uint64(values[slot])) * 0x9e3779b97f4a7c15
	}
	place := int(hash>>40) & (len(c.entries) - 1)
	found, key := &c.entries[place], c.keys[place*width:][:width]
	isHit := found.used
	for i, slot := range c.slots {
		isHit = isHit && key[i] == values[slot]
		key[i] = values[slot]
	}
	if !isHit {
		c.misses++
		found.value = evaluate()
		found.used = c.machine.fault == nil
	}
	return found.value
}

// grow starts again with more room, if there is any, so that a cache takes memory only as it is used.
func (c *cache[T]) grow() {
	c.misses = 0
	entries := max(2, 4*len(c.entries))
	words := (entries - len(c.entries)) * (len(c.slots) + 4)
	isFull := entries > maxEntries || c.machine.cachedWords+words > maxCachedWords
	if isFull && c.entries != nil {
		return
	}
	c.machine.cachedWords += words
	c.entries = make([]entry[T], entries)
	c.keys = make([]int64, entries*len(c.slots))
}
