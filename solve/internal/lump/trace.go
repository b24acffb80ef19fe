package lump

// A tracer substitutes the leaders' equations into one tie at a time, on one goroutine. It only reads its deriver.
type tracer struct {
	*deriver
	form, next *form
	own        []term // of the slot in hand
}

// A trail is what became of an equation.
type trail struct {
	follows     bool
	isExact     bool // it has only classes that get exact values anyway
	depth, work int
}

// settled reports whether the equation needs no further class to be exact.
func (t trail) settled() bool { return t.follows || t.isExact }

func (d *deriver) newTracer() *tracer {
	return &tracer{deriver: d, form: newForm(d.Classes()), next: newForm(d.Classes())}
}

// trace substitutes into equation i until nothing is left of it, or the work that is allowed is spent.
func (t *tracer) trace(i, allowed int) trail {
	slot, class := t.Slots.To[i], t.classes[i]
	if class != 0 && t.Of[slot] == t.Of[t.leaders[class]] {
		return trail{follows: true}
	}
	// R(a) - x_c is 0 for an action that earns nothing and stays in its class, at discount 1.
	t.setRightSide(slot)
	if class != 0 {
		t.form.add(minusOne, []term{{1, class}})
	}
	if t.form.collect() == 0 && t.form.constant == 0 {
		return trail{follows: true}
	}
	t.setDifference(slot, class)
	if t.allExact() {
		return trail{isExact: true} // the values will tell at no further cost
	}
	work := 0
	for depth := 0; depth <= mostDepth && work < allowed; depth++ {
		if len(t.form.terms) == 0 {
			return trail{follows: t.form.constant == 0, depth: depth, work: work}
		}
		// The checker's numbers grow by a few bits in each step.
		work += t.substitute() * (1 + depth/8)
	}
	return trail{work: work}
}

// setRightSide sets the form to R(a), for the action a of a slot.
func (t *tracer) setRightSide(slot int32) {
	t.own = t.appendRightSide(t.own[:0], slot)
	t.form.reset(0)
	t.form.add(1, t.own)
}

// setDifference sets the form to R(a) - R_c. Where actions take time, it compares them for
// each unit of time: τ_c (R(a) - x_c) - τ(a) (R_c - x_c).
func (t *tracer) setDifference(slot, class int32) {
	own, leaders := uint64(1), uint64(1)
	if t.duration != nil && class != 0 {
		own = t.duration[slot]
		leaders = t.duration[t.leaders[class]]
	}
	t.own = t.appendRightSide(t.own[:0], slot)
	t.form.reset(0)
	t.form.add(leaders, t.own)
	t.form.add(prime.Sub(0, own), t.equationOf(class))
	if own != leaders {
		t.form.add(prime.Sub(own, leaders), []term{{1, class}})
	}
	t.form.collect()
}

// substitute replaces every class in the form by its right side, and returns the work.
func (t *tracer) substitute() (work int) {
	t.next.reset(t.form.constant)
	for _, x := range t.form.terms {
		equation := t.equationOf(x.class)
		t.next.add(x.weight, equation)
		work += 1 + len(equation)
	}
	t.next.collect()
	t.form, t.next = t.next, t.form
	return work
}

func (t *tracer) allExact() bool {
	for _, x := range t.form.terms {
		if !t.Exact[x.class] {
			return false
		}
	}
	return len(t.form.terms) > 0
}
