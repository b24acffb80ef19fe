package lump

import (
	"context"
	"slices"

	"dmdpcert/solve/internal/modular"
)

// mostDepth is how often the equations are substituted into one tie.
const mostDepth = 1024

// An Effort bounds the work of [Equations.Derive], in products of words.
type Effort struct {
	Total, PerTie int
	UntilOpen     bool // stop at the first equation that does not follow
}

// An Open is an equation that does not follow from those of the leaders.
type Open struct {
	Slot  int // that has it
	Class int
}

// A Derivation says how the other equations follow from those of the leaders.
type Derivation struct {
	Depth int    // how many substitutions are enough for those that follow
	Open  []Open // the rest
	Exact []bool // by class: an open equation needs its exact value. Closed under successors
}

// Derive substitutes the leaders' equations into the others, as the checker will.
// leaders gives a slot for each class other than 0. What is left when the effort is spent is open.
func (e *Equations) Derive(ctx context.Context, leaders []int32, effort Effort) (*Derivation, error) {
	d := &deriver{
		Equations:  e,
		Derivation: Derivation{Exact: make([]bool, e.Classes())},
		leaders:    leaders,
		gamma:      new(reducer).residue(e.set.Model.Discount()),
		workLeft:   effort.Total,
		tieWork:    effort.PerTie,
		form:       newForm(e.Classes()),
		next:       newForm(e.Classes()),
	}
	d.listEquations()
	for c := range e.Classes() {
		for _, slot := range e.Slots.Out(int32(c)) {
			if c != 0 && e.Of[slot] == e.Of[leaders[c]] || d.follows(slot, int32(c)) {
				continue
			}
			d.Open = append(d.Open, Open{Slot: int(slot), Class: c})
			d.markExact(slot, int32(c))
			if effort.UntilOpen || ctx.Err() != nil {
				return &d.Derivation, ctx.Err()
			}
		}
	}
	return &d.Derivation, ctx.Err()
}

type deriver struct {
	*Equations
	Derivation
	leaders    []int32
	gamma      uint64
	workLeft   int
	tieWork    int
	form, next *form

	// The leaders' right sides, close together, since substituting them is all the work.
	first []int32 // by class, and one more: its first term
	terms []term
	own   []term // of the slot in hand
}

func (d *deriver) listEquations() {
	d.first = make([]int32, 2, len(d.leaders)+1)
	for _, slot := range d.leaders[1:] {
		d.terms = d.appendRightSide(d.terms, slot)
		d.first = append(d.first, int32(len(d.terms)))
	}
}

// equationOf returns R_c.
func (d *deriver) equationOf(c int32) []term { return d.terms[d.first[c]:d.first[c+1]] }

// appendRightSide appends r + γ Σ p x, for the action of a slot.
func (d *deriver) appendRightSide(terms []term, slot int32) []term {
	if d.reward[slot] != 0 {
		terms = append(terms, term{weight: d.reward[slot]})
	}
	for e := d.rows.Start[slot]; e < d.rows.Start[slot+1]; e++ {
		if class := d.ClassOf[d.rows.To[e]]; class != 0 {
			terms = append(terms, term{modular.Product(d.gamma, d.weight[e]), class})
		}
	}
	return terms
}

// follows reports whether a slot's equation holds wherever those of the leaders do.
func (d *deriver) follows(slot, class int32) bool {
	// R(a) - x_c is 0 for an action that earns nothing and stays in its class, at discount 1.
	d.setRightSide(slot)
	if class != 0 {
		d.form.add(minusOne, []term{{1, class}})
	}
	if d.form.collect() == 0 && d.form.constant == 0 {
		return true
	}
	d.setDifference(slot, class)
	if d.allExact() {
		return false // the values will tell at no further cost
	}
	work := 0
	for depth := 0; depth <= mostDepth && work < min(d.tieWork, d.workLeft); depth++ {
		if len(d.form.terms) == 0 {
			d.workLeft -= work
			d.Depth = max(d.Depth, depth)
			return d.form.constant == 0
		}
		// The checker's numbers grow by a few bits in each step.
		work += d.substitute() * (1 + depth/8)
	}
	d.workLeft -= work
	return false
}

// setRightSide sets the form to R(a), for the action a of a slot.
func (d *deriver) setRightSide(slot int32) {
	d.own = d.appendRightSide(d.own[:0], slot)
	d.form.reset(0)
	d.form.add(1, d.own)
}

// setDifference sets the form to R(a) - R_c. Where actions take time, it compares them for
// each unit of time: τ_c (R(a) - x_c) - τ(a) (R_c - x_c).
func (d *deriver) setDifference(slot, class int32) {
	own, leaders := uint64(1), uint64(1)
	if d.duration != nil && class != 0 {
		own = d.duration[slot]
		leaders = d.duration[d.leaders[class]]
	}
	d.own = d.appendRightSide(d.own[:0], slot)
	d.form.reset(0)
	d.form.add(leaders, d.own)
	d.form.add(prime.Sub(0, own), d.equationOf(class))
	if own != leaders {
		d.form.add(prime.Sub(own, leaders), []term{{1, class}})
	}
	d.form.collect()
}

// substitute replaces every class in the form by its right side, and returns the work.
func (d *deriver) substitute() (work int) {
	d.next.reset(d.form.constant)
	for _, t := range d.form.terms {
		equation := d.equationOf(t.class)
		d.next.add(t.weight, equation)
		work += 1 + len(equation)
	}
	d.next.collect()
	d.form, d.next = d.next, d.form
	return work
}

func (d *deriver) allExact() bool {
	for _, t := range d.form.terms {
		if !d.Exact[t.class] {
			return false
		}
	}
	return len(d.form.terms) > 0
}

// markExact marks the classes in R(a) - R_c, and all that they reach.
func (d *deriver) markExact(slot, class int32) {
	d.setDifference(slot, class)
	pending := slices.Clone(d.form.terms)
	for len(pending) > 0 {
		c := pending[len(pending)-1].class
		pending = pending[:len(pending)-1]
		if c == 0 || d.Exact[c] {
			continue
		}
		d.Exact[c] = true
		pending = append(pending, d.equationOf(c)...)
	}
}

// First returns for each class other than 0 the slot of its first equation. States list their
// actions in like order, so these leaders give the same process priority everywhere, and
// paths that have parted meet again soon.
func (e *Equations) First() []int32 {
	leaders := make([]int32, e.Classes())
	for c := 1; c < len(leaders); c++ {
		leaders[c] = e.Slots.Out(int32(c))[0]
	}
	return leaders
}
