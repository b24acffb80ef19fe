package explore

import (
	"cmp"
	"slices"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// A stepper is the room in which a worker carries out the assignments of an outcome, level by level.
type stepper struct {
	updatePicks []int // by part of the move: a place among its updates of positive weight
	steps       []*assignment
	writes      []write
	amounts     []rat.Num // by earner: what the move earns whatever its outcome

	level int   // counts those that were carried out
	setAt []int // by slot: the last of those that set it
}

// A write is the result of an assignment.
type write struct {
	slot    int
	integer int64
	real    rat.Num
}

func newStepper(p *plan) stepper { return stepper{setAt: make([]int, len(p.Variables))} }

// addStepwise is addOutcomes for any move. It reports the faults of assignments.
func (w *worker) addStepwise(m *move) rat.Num {
	w.amounts = w.amounts[:0]
	for i := range w.earners {
		w.amounts = append(w.amounts, w.earnInMove(&w.earners[i], m))
	}
	reward := product(m.row.sum, w.amounts[0])
	w.updatePicks = append(w.updatePicks[:0], make([]int, len(m.parts))...)
	for _, weight := range m.row.weights {
		w.out.targets = append(w.out.targets, w.state...)
		w.carryOut(m)
		reward = sum(reward, product(weight, w.earners[0].outcome()))
		for i := range w.counters {
			e := &w.earners[1+i]
			w.count(i, w.lastTarget(), sum(e.inState, sum(w.amounts[1+i], e.outcome())))
		}
		w.undo()
		advance(w.updatePicks, func(k int) int { return len(m.parts[k].distribution.updates) })
	}
	return reward
}

// carryOut applies the updates that are picked, to the machine and to the last target.
func (w *worker) carryOut(m *move) {
	w.steps = w.steps[:0]
	for k, c := range m.parts {
		u := &c.updates[c.distribution.updates[w.updatePicks[k]]]
		for i := range u.assignments {
			w.steps = append(w.steps, &u.assignments[i])
		}
	}
	if len(m.parts) > 1 {
		slices.SortStableFunc(w.steps, func(a, b *assignment) int { return cmp.Compare(a.Level, b.Level) })
	}
	w.writes = w.writes[:0]
	for steps := w.steps; len(steps) > 0 && w.fault == nil; {
		w.level++
		first := len(w.writes)
		for level := steps[0].Level; len(steps) > 0 && steps[0].Level == level; steps = steps[1:] {
			w.writes = append(w.writes, w.evaluate(steps[0]))
		}
		for i := first; i < len(w.writes) && w.fault == nil; i++ {
			w.store(&w.writes[i])
		}
	}
}

// evaluate returns what an assignment writes, and checks that.
func (w *worker) evaluate(a *assignment) write {
	result := write{slot: a.Slot}
	if a.index != nil {
		i := a.index()
		if i < 0 || i >= int64(a.Length) {
			w.fail(a.Pos.Errorf("the index %d is outside an array of length %d: guard against it", i, a.Length))
			return result
		}
		result.slot += int(i)
	}
	v := &w.Variables[result.slot]
	if w.setAt[result.slot] == w.level {
		w.fail(a.Pos.Errorf("%s is set twice in one move: remove one of its assignments", v.Name))
	}
	w.setAt[result.slot] = w.level
	if a.real != nil {
		result.real = a.real()
		return result
	}
	result.integer = a.integer()
	if v.Type == expr.Int && (result.integer < v.Low || result.integer > v.High) {
		const format = "%s would become %d, which is outside its range [%d..%d]: widen the range, or strengthen the guard"
		w.fail(a.Pos.Errorf(format, v.Name, result.integer, v.Low, v.High))
	}
	return result
}

func (w *worker) store(x *write) {
	switch v := &w.Variables[x.slot]; {
	case v.Type == expr.Real:
		w.machine.Reals[x.slot] = x.real
	case v.Role == network.Stored:
		w.Fields[x.slot].Set(w.lastTarget(), x.integer)
		fallthrough
	default:
		w.machine.Ints[x.slot] = x.integer
	}
}

// undo gives the machine the current state again.
func (w *worker) undo() {
	for i := range w.writes {
		slot := w.writes[i].slot
		if w.Variables[slot].Role == network.Stored {
			w.machine.Ints[slot] = w.Fields[slot].Get(w.state)
		} else {
			w.reset(w.machine, slot)
		}
	}
}
