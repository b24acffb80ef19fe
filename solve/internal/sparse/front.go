package sparse

// A Front is the pattern of the row that Gaussian elimination is working on, in
// any arithmetic. The caller touches the row's columns, then takes those before
// the diagonal from Next, touching the fill that each brings.
type Front struct {
	Upper []int32 // the touched columns after the diagonal, in no order

	row   int32
	stamp []int32 // by column: 1 + the last row that touched it
	lower []int32 // a min-heap
}

// NewFront returns a front for n columns.
func NewFront(n int) *Front { return &Front{stamp: make([]int32, n)} }

// Begin starts a row. Each row is begun once.
func (f *Front) Begin(row int32) {
	f.row = row
	f.stamp[row] = row + 1
	f.Upper = f.Upper[:0]
	f.lower = f.lower[:0]
}

// Touch adds column j to the pattern.
func (f *Front) Touch(j int32) {
	if f.stamp[j] != f.row+1 {
		f.add(j)
	}
}

func (f *Front) add(j int32) {
	f.stamp[j] = f.row + 1
	if j > f.row {
		f.Upper = append(f.Upper, j)
		return
	}
	// Sift j up the heap, in which the parent of at is (at-1)/2.
	f.lower = append(f.lower, j)
	at := len(f.lower) - 1
	for ; at > 0 && f.lower[(at-1)/2] > j; at = (at - 1) / 2 {
		f.lower[at] = f.lower[(at-1)/2]
	}
	f.lower[at] = j
}

// Full reports whether every column after k is in the pattern, when k has just come from Next.
func (f *Front) Full(k int32) bool { return len(f.lower)+1+len(f.Upper) == len(f.stamp)-int(k)-1 }

// Next removes and returns the least column before the diagonal, or -1.
func (f *Front) Next() int32 {
	n := len(f.lower) - 1
	if n < 0 {
		return -1
	}
	least := f.lower[0]
	// Sift the last column down from the root.
	last := f.lower[n]
	at := 0
	for child := 1; child < n; child = 2*at + 1 {
		if child+1 < n && f.lower[child+1] < f.lower[child] {
			child++
		}
		if last < f.lower[child] {
			break
		}
		f.lower[at] = f.lower[child]
		at = child
	}
	f.lower[at] = last
	f.lower = f.lower[:n]
	return least
}
