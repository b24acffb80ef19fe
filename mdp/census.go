package mdp

import (
	"fmt"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// A census says what the rows of some actions are like.
type census struct {
	missed  int // rows that did not sum to 1
	snapped int // of those
	thinned int // of the snapped ones: a tiny probability became 0

	highest, lowest record // of the misses above 0, and of those below
	heaviest        record // of the masses, minus 1
}

// A record is the most extreme of some numbers, and the first action that has it.
type record struct {
	value  rat.Num
	action int
	set    bool
}

// The directions in which a number can be a record.
const (
	higher = 1
	lower  = -1
)

// keep makes r the more extreme of itself and a later record.
func (r *record) keep(later record, direction int) {
	if later.set && (!r.set || later.value.Cmp(r.value) == direction) {
		*r = later
	}
}

// meet notes a row that action a is the first to have.
func (c *census) meet(a int, t *treatment, row *compact.Treated) {
	switch t.miss.Sign() {
	case 1:
		c.highest.keep(record{t.miss, a, true}, higher)
	case -1:
		c.lowest.keep(record{t.miss, a, true}, lower)
	}
	c.heaviest.keep(record{excessMass(row), a, true}, higher)
}

// excessMass returns the sum of the probabilities of a row's successors, minus 1.
func excessMass(row *compact.Treated) rat.Num {
	switch {
	case row.Rescaled && row.Stops:
		return compact.Share(row.Probabilities.At(0), row.Miss.Add(one)).Neg()
	case row.Rescaled:
		return rat.Num{}
	case row.Stops:
		return row.Miss.Sub(row.Probabilities.At(0))
	}
	return row.Miss
}

// count notes one more action with this treatment.
func (c *census) count(t *treatment) {
	if t.done != needless {
		c.missed++
	}
	if t.done == snapped {
		c.snapped++
	}
	if t.thinned {
		c.thinned++
	}
}

// add joins the census of the actions that come next.
func (c *census) add(next *census) {
	c.missed += next.missed
	c.snapped += next.snapped
	c.thinned += next.thinned
	c.highest.keep(next.highest, higher)
	c.lowest.keep(next.lowest, lower)
	c.heaviest.keep(next.heaviest, higher)
}

// worst returns the first of the misses that are largest in size.
func (c *census) worst() record {
	order := c.lowest.value.Neg().Cmp(c.highest.value) // a record that is not set is 0
	if order > 0 || order == 0 && c.lowest.action < c.highest.action {
		return c.lowest
	}
	return c.highest
}

// largestMass returns the largest sum of the probabilities of an action's successors, or 0.
func (c *census) largestMass() rat.Num {
	if !c.heaviest.set {
		return rat.Num{}
	}
	if c.heaviest.value.Sign() == 0 {
		return one
	}
	return c.heaviest.value.Add(one)
}

// notice says once what was done with the rows that missed 1. where is the place of the worst.
func (c *census) notice(rows Rows, where string) string {
	done := "solved as written; see --rows rescale, snap or strict"
	switch rows {
	case Rescale:
		done = "rescaled"
	case StopShort:
		done = "what a row lacks ends the episode"
	case Snap:
		done = fmt.Sprintf("%d snapped to simple fractions, %d rescaled", c.snapped, c.missed-c.snapped)
	}
	if c.thinned > 0 {
		done += fmt.Sprintf("; in %s a tiny probability was taken for rounding noise and became 0, "+
			"which --rows rescale avoids", counted(c.thinned, "row", "rows"))
	}
	return fmt.Sprintf("%s not sum to 1 (the worst, at %s, sums to %s): %s",
		counted(c.missed, "row does", "rows do"), where, describeSum(c.worst().value.Add(one)), done)
}
