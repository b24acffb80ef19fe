package certify

// A classTable maps classes, which may be any integers from 0, to numbers. It gives
// 0 for a class that was not set. The usual low classes skip the hash table.
type classTable struct {
	low  []int32
	high map[int]int32
}

// newClassTable returns a table for a model of n states.
func newClassTable(n int) classTable {
	return classTable{low: make([]int32, n+1), high: map[int]int32{}}
}

func (t classTable) get(class int) int32 {
	if class < len(t.low) {
		return t.low[class]
	}
	return t.high[class]
}

func (t classTable) set(class int, number int32) {
	if class < len(t.low) {
		t.low[class] = number
	} else {
		t.high[class] = number
	}
}
