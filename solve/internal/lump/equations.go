package lump

import (
	"context"
	"slices"

	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/sparse"
)

// Equations are the distinct right sides that the actions give each class. They are
// numbered class by class.
type Equations struct {
	*Residues
	ClassOf []int32      // by state
	Slots   sparse.Graph // from class to the first slot with each of its equations
	Of      []int32      // by slot: its equation, or process.Idle for that of class 0, x = 0
}

// Equations returns those of a partition of the states.
func (r *Residues) Equations(ctx context.Context, classOf []int32) (*Equations, error) {
	hashes := make([]uint64, r.set.Len())
	err := r.set.Each(ctx, 0, func(lo, hi int) {
		for s := lo; s < hi; s++ {
			for slot, end := r.set.Slots(s); slot < end; slot++ {
				hashes[slot] = scramble(r.equation(slot, classOf) + scramble(^uint64(classOf[s])))
			}
		}
	})
	if err != nil {
		return nil, err
	}
	e := &Equations{Residues: r, ClassOf: classOf, Of: make([]int32, len(hashes))}
	e.number(hashes)
	return e, nil
}

// number finds the distinct hashes, and then sorts them by class.
func (e *Equations) number(hashes []uint64) {
	classes := 1 + int(slices.Max(e.ClassOf))
	ofClassZero := scramble(scramble(^uint64(0)))
	var distinct numbering
	distinct.reset(classes)
	var slotOf, classOf []int32 // by number
	for s, class := range e.ClassOf {
		for slot, end := e.set.Slots(s); slot < end; slot++ {
			if hashes[slot] == ofClassZero {
				e.Of[slot] = process.Idle
				continue
			}
			number, isNew := distinct.number(hashes[slot])
			if isNew {
				slotOf = append(slotOf, int32(slot))
				classOf = append(classOf, class)
			}
			e.Of[slot] = number
		}
	}
	e.Slots = sparse.Group(classOf, classes)
	place := sparse.Inverse(e.Slots.To)
	for i, number := range e.Slots.To {
		e.Slots.To[i] = slotOf[number]
	}
	for slot, number := range e.Of {
		if number != process.Idle {
			e.Of[slot] = place[number]
		}
	}
}

// Classes returns their number, class 0 included.
func (e *Equations) Classes() int { return e.Slots.Len() }

// Len returns the number of equations.
func (e *Equations) Len() int { return len(e.Slots.To) }

// OnePerState reports whether, under some classes, all the actions of each state have the same equation.
func (r *Residues) OnePerState(classOf []int32) bool {
	for s := range classOf {
		first, end := r.set.Slots(s)
		if end-first < 2 {
			continue
		}
		equation := r.equation(first, classOf)
		for slot := first + 1; slot < end; slot++ {
			if r.equation(slot, classOf) != equation {
				return false
			}
		}
	}
	return true
}

// Quotient returns the model that has an action for each equation.
func (e *Equations) Quotient() *process.Quotient { return e.quotient(e.Slots) }

// Chain returns the model that has one action for each class but 0, its leader's slot.
func (e *Equations) Chain(leaders []int32) *process.Quotient {
	start := make([]int32, len(leaders)+1)
	for c := range leaders {
		start[c+1] = int32(c)
	}
	return e.quotient(sparse.Graph{Start: start, To: leaders[1:]})
}

func (e *Equations) quotient(slots sparse.Graph) *process.Quotient {
	actions := make([]int32, len(slots.To))
	for i, slot := range slots.To {
		actions[i] = e.set.Action[slot]
	}
	return process.NewQuotient(e.set.Model, e.ClassOf, sparse.Graph{Start: slots.Start, To: actions})
}
