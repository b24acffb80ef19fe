package mdp

import (
	"fmt"
	"strings"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
)

// A census says what the rows of some actions are like.
type census struct {
	missed  int // rows that did not sum to 1
	snapped int // of those
	stayed  int // likewise
	along   int // rows that did sum to 1, and were snapped too

	highest, lowest record // of the misses above 0, and of those below
	heaviest        record // of the masses, minus 1
	change          record // of the changes of one probability
	gap             record // of the distances between a row as written and a distribution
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
func (c *census) meet(a int, written *compact.List, t *treatment, row *compact.Treated) {
	c.heaviest.keep(record{excessMass(row), a, true}, higher)
	if t.done == jumped {
		return
	}
	switch t.miss.Sign() {
	case 1:
		c.highest.keep(record{t.miss, a, true}, higher)
	case -1:
		c.lowest.keep(record{t.miss, a, true}, lower)
	}

	gap := t.miss.Abs()
	switch t.done {
	case needless, stopped:
		return
	case snapped:
		gap = c.meetSnapped(a, written, t.simple)
	case rescaled:
		c.meetRescaled(a, written, t.miss)
	}
	c.gap.keep(record{gap, a, true}, higher)
}

// meetSnapped notes the changes in a row, and returns their sum.
func (c *census) meetSnapped(a int, written, simple *compact.List) (total rat.Num) {
	for k := range written.Cells {
		change := simple.At(k).Sub(written.At(k)).Abs()
		c.change.keep(record{change, a, true}, higher)
		total = total.Add(change)
	}
	return total
}

// meetRescaled notes the change of the greatest probability p, which is p / (1 + miss) × |miss|.
func (c *census) meetRescaled(a int, written *compact.List, miss rat.Num) {
	gap := miss.Abs()
	if gap.Cmp(c.change.value) <= 0 {
		return
	}
	var greatest rat.Num
	for k := range written.Cells {
		if p := written.At(k); p.Cmp(greatest) > 0 {
			greatest = p
		}
	}
	c.change.keep(record{compact.Share(greatest, miss.Add(one)).Mul(gap), a, true}, higher)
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
	missed := t.miss.Sign() != 0 && t.done != jumped
	if missed {
		c.missed++
	}
	switch {
	case t.done == snapped && missed:
		c.snapped++
	case t.done == snapped:
		c.along++
	case t.done == stayed:
		c.stayed++
	}
}

// add joins the census of the actions that come next.
func (c *census) add(next *census) {
	c.missed += next.missed
	c.snapped += next.snapped
	c.stayed += next.stayed
	c.along += next.along
	c.highest.keep(next.highest, higher)
	c.lowest.keep(next.lowest, lower)
	c.heaviest.keep(next.heaviest, higher)
	c.change.keep(next.change, higher)
	c.gap.keep(next.gap, higher)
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

// notice says once what was done with the rows, or is "". where names the place of an action.
func (c *census) notice(rows Rows, where func(action int) string) string {
	var parts []string
	if c.missed > 0 {
		worst := c.worst()
		parts = append(parts, fmt.Sprintf("%s not sum to 1 (the worst, at %s, sums to %s): %s",
			phrase.CountAs(c.missed, "row does", "rows do"), where(worst.action), describeSum(worst.value.Add(one)),
			c.describeRemedy(rows)))
	}
	if c.along > 0 {
		parts = append(parts, phrase.CountAs(c.along, "row that sums to 1 was", "rows that sum to 1 were")+
			" snapped to simple fractions")
	}
	if c.change.set {
		parts = append(parts, fmt.Sprintf("the greatest change of a probability is %s, at %s",
			c.change.value.Decimal(3, rat.Up), where(c.change.action)))
	}
	return strings.Join(parts, "; ")
}

func (c *census) describeRemedy(rows Rows) string {
	const stay = "the gap falls on staying put"
	if c.stayed > 0 && c.stayed == c.missed {
		return stay
	}
	if c.stayed > 0 {
		return fmt.Sprintf("what a row lacks ends the episode, but in %d, which are rounded, %s", c.stayed, stay)
	}
	switch rows {
	case Rescale:
		return "rescaled"
	case StopShort:
		return "what a row lacks ends the episode"
	case Snap:
		return fmt.Sprintf("%d snapped to simple fractions, %d rescaled", c.snapped, c.missed-c.snapped)
	}
	return "solved as written; see --rows rescale, snap or strict"
}
