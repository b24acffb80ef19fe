package lump

import (
	"context"
	"errors"
	"slices"

	"dmdpcert/internal/trusted/par"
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
	Open  []Open // the rest, by increasing class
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
	}
	d.listEquations()
	d.tracer = d.newTracer()
	d.tracers = par.NewPool(d.newTracer)
	for i, slot := range e.Slots.To {
		if i%batchSize == 0 {
			d.scout(ctx, i)
		}
		found := d.follow(i)
		if found.follows {
			continue
		}
		d.Open = append(d.Open, Open{Slot: int(slot), Class: int(d.classes[i])})
		if !found.isExact {
			d.markExact(slot, d.classes[i])
			clear(d.scouted[:]) // they did not know of those classes
		}
		if effort.UntilOpen || ctx.Err() != nil {
			break
		}
	}
	return &d.Derivation, ctx.Err()
}

type deriver struct {
	*Equations
	Derivation
	leaders  []int32
	gamma    uint64
	workLeft int
	tieWork  int

	tracer  *tracer
	tracers par.Pool[*tracer]
	scouted [batchSize]trail // by equation, modulo batchSize

	// The leaders' right sides, close together, since substituting them is all the work.
	first   []int32 // by class, and one more: its first term
	terms   []term
	classes []int32 // by equation
}

func (d *deriver) listEquations() {
	d.first = make([]int32, 2, len(d.leaders)+1)
	for _, slot := range d.leaders[1:] {
		d.terms = d.appendRightSide(d.terms, slot)
		d.first = append(d.first, int32(len(d.terms)))
	}
	for c := range int32(d.Classes()) {
		for range d.Slots.Out(c) {
			d.classes = append(d.classes, c)
		}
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

// follow finds whether equation i holds wherever those of the leaders do, and pays for the answer.
func (d *deriver) follow(i int) trail {
	allowed := min(d.tieWork, d.workLeft)
	found := d.scouted[i%batchSize]
	if !found.settled() || found.work >= allowed {
		found = d.tracer.trace(i, allowed)
	}
	d.workLeft -= found.work
	d.Depth = max(d.Depth, found.depth)
	return found
}

// batchSize is how many equations are scouted at a time.
const batchSize = 2048

var errUnsettled = errors.New("an equation is not settled")

// scout traces the batch that begins with equation start, on all cores, until one is not settled.
// It only saves time: the derivation is the same however far it gets.
func (d *deriver) scout(ctx context.Context, start int) {
	const grain = 64
	clear(d.scouted[:])
	_ = par.For(ctx, min(batchSize, d.Len()-start), grain, func(lo, hi int) error {
		t := d.tracers.Get()
		defer d.tracers.Put(t)
		allowed := min(d.tieWork, d.workLeft)
		for k := lo; k < hi; k++ {
			d.scouted[k] = t.trace(start+k, allowed)
			if !d.scouted[k].settled() {
				return errUnsettled
			}
			allowed -= d.scouted[k].work
		}
		return nil
	})
}

// markExact marks the classes in R(a) - R_c, and all that they reach.
func (d *deriver) markExact(slot, class int32) {
	d.tracer.setDifference(slot, class)
	pending := slices.Clone(d.tracer.form.terms)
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
