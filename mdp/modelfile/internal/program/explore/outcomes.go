package explore

import (
	"slices"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/mdp/modelfile/internal/program/states"
	"dmdpcert/rat"
)

// A compiled is a command as one worker has it.
type compiled struct {
	*command
	number  int
	guard   func() bool // the rest of it; nil if that is true
	updates []update

	// Each of the following holds for the state with the number before it.
	weighedIn    int
	distribution *distribution

	appliedIn int
	changes   []uint64 // for each update of positive weight: the bits of the state that it flips
	touched   []uint64 // the bits of all variables that those set
	faulty    bool
}

type update struct {
	assignments []assignment

	// Of a plain command: the bits of the variables that are set, the values of those that
	// get constants, and the other assignments. It is faulty if it sets a variable twice.
	mask, constants []uint64
	computed        []assignment
	faulty          bool
}

type assignment struct {
	*network.Assignment
	field   *states.Field
	index   func() int64 // or nil
	integer func() int64
	real    func() rat.Num // in place of integer, for a real variable
}

func (w *worker) compile(number int) *compiled {
	c := &compiled{command: &w.commands[number], number: number, weighedIn: -1, appliedIn: -1}
	if !c.rest.IsTrue() {
		c.guard = w.watchedBool(c.rest)
	}
	return c
}

// compileUpdates waits until a command is first taken, which many never are.
func (w *worker) compileUpdates(c *compiled) {
	c.touched = make([]uint64, w.Words)
	for _, written := range c.Updates {
		u := update{mask: make([]uint64, w.Words), constants: make([]uint64, w.Words)}
		for i := range written.Assignments {
			u.add(w.compileAssignment(&written.Assignments[i]))
		}
		c.updates = append(c.updates, u)
	}
}

func (w *worker) compileAssignment(written *network.Assignment) assignment {
	a := assignment{Assignment: written, field: &w.Fields[written.Slot]}
	if a.Index != nil {
		a.index = w.watchedInt(a.Index)
	}
	if w.Variables[a.Slot].Type == expr.Real {
		a.real = w.machine.Real(a.Value)
	} else {
		a.integer = w.watchedInt(a.Value)
	}
	return a
}

func (u *update) add(a assignment) {
	f := a.field
	u.assignments = append(u.assignments, a)
	u.faulty = u.faulty || u.mask[f.Word]&f.Mask != 0
	u.mask[f.Word] |= f.Mask
	if a.Value.Op == expr.Constant && f.Holds(a.Value.Int64()) {
		u.constants[f.Word] |= f.Bits(a.Value.Int64())
	} else {
		u.computed = append(u.computed, a)
	}
}

// addOutcomes adds the successors of a move, in the order of its row.
// It returns the sum of weight × reward over them, without the reward of the state.
func (w *worker) addOutcomes(m *move) rat.Num {
	for _, c := range m.parts {
		if c.updates == nil {
			w.compileUpdates(c)
		}
	}
	if !w.areIndependent(m.parts) {
		return w.addStepwise(m)
	}
	first := len(w.out.targets)
	w.out.targets = append(w.out.targets, w.state...)
	for i := range w.counters {
		e := &w.earners[1+i]
		w.count(i, w.lastTarget(), sum(e.inState, sum(w.earnInMove(e, m), e.outcome())))
	}
	for _, c := range m.parts {
		w.out.targets = branch(w.out.targets, first, c.changes, w.Words)
	}
	e := &w.earners[0]
	return product(m.row.sum, sum(w.earnInMove(e, m), e.outcome()))
}

// areIndependent reports whether commands are plain, have no fault, and set different variables.
// Then the changes of each, which it computes, combine freely with those of the others.
func (w *worker) areIndependent(parts []*compiled) bool {
	for _, c := range parts {
		if c.plain && c.appliedIn != w.number {
			w.apply(c)
		}
		if !c.plain || c.faulty {
			return false
		}
	}
	for i := 0; i < w.Words && len(parts) > 1; i++ {
		var touched uint64
		for _, c := range parts {
			if touched&c.touched[i] != 0 {
				return false
			}
			touched |= c.touched[i]
		}
	}
	return true
}

// apply computes the changes that a plain command makes to the current state.
func (w *worker) apply(c *compiled) {
	c.appliedIn = w.number
	c.changes = c.changes[:0]
	c.faulty = false
	for i := range c.touched {
		c.touched[i] = 0
	}
	for _, k := range c.distribution.updates {
		u := &c.updates[k]
		first := len(c.changes)
		for i, word := range w.state {
			c.changes = append(c.changes, word&u.mask[i]^u.constants[i])
			c.touched[i] |= u.mask[i]
		}
		c.faulty = c.faulty || u.faulty
		for i := range u.computed {
			a := &u.computed[i]
			x := a.integer()
			c.faulty = c.faulty || !a.field.Holds(x)
			c.changes[first+a.field.Word] ^= a.field.Bits(x)
		}
	}
}

// branch replaces each state of targets[first:] by one for each change.
func branch(targets []uint64, first int, changes []uint64, words int) []uint64 {
	from := len(targets)
	to := from
	if len(changes) > words {
		to = first + (from-first)/words*len(changes)
		targets = slices.Grow(targets, to-from)[:to]
	}
	for from > first { // backwards, so that no state is overwritten before it is read
		from -= words
		for change := len(changes) - words; change >= 0; change -= words {
			to -= words
			for i := range words {
				targets[to+i] = targets[from+i] ^ changes[change+i]
			}
		}
	}
	return targets
}
