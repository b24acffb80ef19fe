// Package marks holds what a model's file says about its states besides their names: their
// labels, and the values of their variables. No proof depends on it, and the checker never runs it.
package marks

// Marks are the labels and the variables of a model's states. The zero value has none.
// Once the model is built they are only read, which is safe for concurrent use.
type Marks struct {
	Labels    Labels
	Variables Variables
}

// Pick returns the marks of a model whose state i is states[i] here. It shares most of its memory with m.
func (m *Marks) Pick(states []int32) Marks {
	picked := *m
	picked.Labels.listOf = m.Labels.listOf.pick(states)
	picked.Variables = m.Variables.pick(states)
	return picked
}

// pick returns the variables of a model whose state i is states[i] here.
func (v *Variables) pick(states []int32) Variables {
	picked := *v
	picked.classOf = v.classOf.pick(states)
	picked.rowOf = v.rowOf.pick(states)
	picked.picked = true
	for i := 0; v.space != nil && i < len(states); i++ {
		picked.rowOf.set(i, uint64(v.inSpace(int(states[i]))))
	}
	return picked
}

// inSpace returns the number that state s has in the space.
func (v *Variables) inSpace(s int) int {
	if v.picked {
		return int(v.rowOf.at(s))
	}
	return s
}

// A Holder, embedded in mdp.Model and mdp.Builder, lets [Of] reach their marks without a public method.
type Holder struct{ held Marks }

func (h *Holder) marks() *Marks { return &h.held }

// Of returns the marks of an mdp.Model or an mdp.Builder that is not nil.
func Of(holder interface{ marks() *Marks }) *Marks { return holder.marks() }
