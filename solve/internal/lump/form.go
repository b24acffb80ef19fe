package lump

import "dmdpcert/solve/internal/modular"

const minusOne = uint64(prime) - 1

// A term is weight × x_class. Since x_0 is 0, class 0 stands for a constant.
type term struct {
	weight uint64
	class  int32
}

// A form is a constant and terms of distinct classes other than 0, modulo the prime.
type form struct {
	constant uint64
	terms    []term
	place    []int32 // by class: 1 + the index of its term, or 0. All are 0 once it is collected
}

func newForm(classes int) *form { return &form{place: make([]int32, classes)} }

// reset makes a collected form a constant.
func (f *form) reset(constant uint64) {
	f.terms = f.terms[:0]
	f.constant = constant
}

// add adds factor × the sum of the terms.
func (f *form) add(factor uint64, terms []term) {
	for _, t := range terms {
		weight := modular.Product(factor, t.weight)
		switch place := f.place[t.class]; {
		case t.class == 0:
			f.constant = prime.Add(f.constant, weight)
		case place == 0:
			f.terms = append(f.terms, term{weight, t.class})
			f.place[t.class] = int32(len(f.terms))
		default:
			f.terms[place-1].weight = prime.Add(f.terms[place-1].weight, weight)
		}
	}
}

// collect ends the adding. It drops the terms that have cancelled, and returns how many are left.
func (f *form) collect() int {
	kept := f.terms[:0]
	for _, t := range f.terms {
		f.place[t.class] = 0
		if t.weight != 0 {
			kept = append(kept, t)
		}
	}
	f.terms = kept
	return len(kept)
}
