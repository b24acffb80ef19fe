package lump

import (
	"context"
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/process"
)

// Equations are the distinct right sides that the actions give each class. They are
// numbered class by class.
type Equations struct {
	*Residues
	ClassOf []int32     // by state
	Slots   graph.Graph // from class to the first slot with each of its equations
	Of      []int32     // by slot: its equation, or process.Idle for that of class 0, x = 0
}

// Equations returns those of a partition of the states.
func (r *Residues) Equations(ctx context.Context, classOf []int32) (*Equations, error) {
	hashes := make([]uint64, r.set.Len())
	err := process.Each(ctx, len(hashes), 8*len(r.weight), func(lo, hi int) {
		for slot := lo; slot < hi; slot++ {
			hashes[slot] = r.equation(slot, classOf)
		}
	})
	if err != nil {
		return nil, err
	}
	e := &Equations{Residues: r, ClassOf: classOf, Of: make([]int32, len(hashes))}
	e.number(hashes)
	return e, nil
}

// number finds the distinct hashes of each class.
func (e *Equations) number(hashes []uint64) {
	members := graph.Group(e.ClassOf, 1+int(slices.Max(e.ClassOf)))
	e.Slots.Start = make([]int32, 1, members.Len()+1)
	var distinct numbering
	for class := range int32(members.Len()) {
		first := int32(len(e.Slots.To))
		distinct.reset(2)
		for _, s := range members.Out(class) {
			for slot, end := e.set.Slots(int(s)); slot < end; slot++ {
				if class == 0 && hashes[slot] == 0 {
					e.Of[slot] = process.Idle
					continue
				}
				number, isNew := distinct.number(scramble(hashes[slot]))
				if isNew {
					e.Slots.To = append(e.Slots.To, int32(slot))
				}
				e.Of[slot] = first + number
			}
		}
		e.Slots.Start = append(e.Slots.Start, int32(len(e.Slots.To)))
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
	return e.quotient(graph.Graph{Start: start, To: leaders[1:]})
}

func (e *Equations) quotient(slots graph.Graph) *process.Quotient {
	actions := make([]int32, len(slots.To))
	for i, slot := range slots.To {
		actions[i] = e.set.Action[slot]
	}
	return process.NewQuotient(e.set.Model, e.ClassOf, graph.Graph{Start: slots.Start, To: actions})
}
