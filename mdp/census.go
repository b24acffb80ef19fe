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

	worst    record // the size of a miss
	worstSum rat.Num
	heaviest record // a mass minus 1
}

// A record is the largest of some numbers, and the first action that has it.
type record struct {
	value  rat.Num
	action int
	set    bool
}

// offer reports whether x is a new record.
func (r *record) offer(x rat.Num, action int) bool {
	if r.set && x.Cmp(r.value) <= 0 {
		return false
	}
	*r = record{x, action, true}
	return true
}

// meet notes a row that action a is the first to have.
func (c *census) meet(a int, t *treatment, row *compact.Treated) {
	if t.done != needless && c.worst.offer(t.miss.Abs(), a) {
		c.worstSum = t.miss.Add(one)
	}
	c.heaviest.offer(excessMass(row), a)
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
}

// add joins the census of the actions that come next.
func (c *census) add(next *census) {
	c.missed += next.missed
	c.snapped += next.snapped
	if next.worst.set && c.worst.offer(next.worst.value, next.worst.action) {
		c.worstSum = next.worstSum
	}
	if next.heaviest.set {
		c.heaviest.offer(next.heaviest.value, next.heaviest.action)
	}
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
	return fmt.Sprintf("%s not sum to 1 (the worst, at %s, sums to %s): %s",
		counted(c.missed, "row does", "rows do"), where, describeSum(c.worstSum), done)
}
