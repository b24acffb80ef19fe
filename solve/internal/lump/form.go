package lump

// A form is constant + Σ coefficient[c] × x_c over its classes, modulo the prime.
type form struct {
	constant    uint64
	classes     []int32
	coefficient []uint64 // by class
	listed      []bool   // by class: it is in classes
}

func newForm(classes int) *form {
	return &form{coefficient: make([]uint64, classes), listed: make([]bool, classes)}
}

func (f *form) reset(constant uint64) {
	for _, c := range f.classes {
		f.coefficient[c] = 0
		f.listed[c] = false
	}
	f.classes = f.classes[:0]
	f.constant = constant
}

// add adds a term. x_0 is 0.
func (f *form) add(c int32, coefficient uint64) {
	if c == 0 {
		return
	}
	if !f.listed[c] {
		f.listed[c] = true
		f.classes = append(f.classes, c)
	}
	f.coefficient[c] = prime.Add(f.coefficient[c], coefficient)
}

// collect drops the terms that have cancelled, and returns how many are left.
func (f *form) collect() int {
	kept := f.classes[:0]
	for _, c := range f.classes {
		f.listed[c] = f.coefficient[c] != 0
		if f.listed[c] {
			kept = append(kept, c)
		}
	}
	f.classes = kept
	return len(kept)
}
