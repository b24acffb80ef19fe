package sparse

// buckets is a priority queue of n nodes by degree. The nodes of one degree are a
// doubly linked ring, and entry n+d heads the ring of degree d.
type buckets struct {
	next, previous []int32
	n              int
	least          int // no node has a lower degree
}

func newBuckets(n int) buckets {
	b := buckets{next: make([]int32, 2*n), previous: make([]int32, 2*n), n: n}
	for i := range int32(2 * n) {
		b.next[i] = i
		b.previous[i] = i
	}
	return b
}

func (b *buckets) push(i int32, degree int) {
	head := int32(b.n + degree)
	first := b.next[head]
	b.next[i] = first
	b.previous[i] = head
	b.previous[first] = i
	b.next[head] = i
	b.least = min(b.least, degree)
}

func (b *buckets) remove(i int32) {
	before, after := b.previous[i], b.next[i]
	b.next[before] = after
	b.previous[after] = before
}

// pop removes and returns a node of the least degree. There must be one.
func (b *buckets) pop() int32 {
	for int(b.next[b.n+b.least]) == b.n+b.least { // an empty ring
		b.least++
	}
	i := b.next[b.n+b.least]
	b.remove(i)
	return i
}
