package explore

import (
	"context"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/mdp/modelfile/internal/program/states"
	"dmdpcert/rat"
)

// A batch is what a run of states leads to.
type batch struct {
	first, end int // the states

	expanded []expansion // by state, up to any fault
	actions  []action
	targets  []uint64 // the successors, action by action
	hashes   []uint32 // of those
	holds    []bool   // by state, by set
	values   []rat.Num

	remarks remarks
	fault   error // of the state after those that are expanded
}

// An expansion counts the actions and the transitions of a batch, up to and with those of a state.
type expansion struct{ actions, transitions int }

type action struct {
	name   actionName
	row    *row    // nil if it ends the episode
	reward rat.Num // in a CTMC, for each unit of time
}

// A worker expands states, on one goroutine. After a fault it finishes the state, with results that mean nothing.
type worker struct {
	*plan
	ctx     context.Context
	initial int // how many states are
	machine *expr.Machine
	rows    rowMaker

	// What the machine has compiled.
	compiled []*compiled // by command; nil until it is first a candidate
	stop     func() bool
	sets     []func() bool
	values   []func() rat.Num
	earners  []earner // for the reward, and then for each counter
	labels   []int    // the slots of "init" and "deadlock"

	out    *batch
	number int      // of the current state
	state  []uint64 // the current one
	fault  error

	metFloats bool // floats have given another result. The later states that this worker gets need no check

	mover
	stepper
	key []byte // scratch
}

func newWorker(ctx context.Context, p *plan, initial int) *worker {
	w := &worker{plan: p, ctx: ctx, initial: initial, machine: p.newMachine(), rows: newRowMaker()}
	w.compiled = make([]*compiled, len(p.commands))
	w.mover = newMover(p)
	w.stepper = newStepper(p)
	w.stop = w.machine.Bool(p.request.Stop)
	for _, e := range p.request.Sets {
		w.sets = append(w.sets, w.machine.Bool(e))
	}
	for _, e := range p.request.Values {
		w.values = append(w.values, w.machine.Real(e))
	}
	for _, r := range p.rewards() {
		w.earners = append(w.earners, w.newEarner(r))
	}
	for slot, v := range p.Variables {
		if v.Role == network.IsInitial || v.Role == network.IsDeadlock {
			w.labels = append(w.labels, slot)
		}
	}
	return w
}

// fail notes a fault, unless the state has had one. It may be nil, to note only that of the machine.
func (w *worker) fail(fault error) {
	if undefined := w.machine.Fault(); undefined != nil {
		fault = undefined
	}
	if w.fault == nil {
		w.fault = fault
	}
}

// fill expands the states of an empty batch.
func (w *worker) fill(b *batch, list *states.List) {
	w.out = b
	for w.number = b.first; w.number < b.end; w.number++ {
		w.state = list.At(w.number)
		w.expand()
		w.fail(nil)
		if w.fault != nil {
			b.fault = w.inState(w.fault, w.state)
			return
		}
		for first := len(b.hashes) * w.Words; first < len(b.targets); first += w.Words {
			b.hashes = append(b.hashes, states.Hash(b.targets[first:first+w.Words]))
		}
		b.expanded = append(b.expanded, expansion{len(b.actions), len(b.hashes)})
	}
}

// expand adds the current state to the batch.
func (w *worker) expand() {
	ints := w.machine.Ints
	for _, slot := range w.unpacked {
		ints[slot] = w.Fields[slot].Get(w.state)
	}
	w.setLabels()
	stops := w.stop()
	for _, holds := range w.sets {
		w.out.holds = append(w.out.holds, holds())
	}
	for _, value := range w.values {
		w.out.values = append(w.out.values, value())
	}
	if stops {
		w.out.actions = append(w.out.actions, action{name: named(endName)})
		return
	}
	if !w.readsDeadlock {
		w.findMoves()
	}
	w.earnInState()
	switch {
	case w.fault != nil:
	case len(w.moves) == 0:
		w.addDeadlock()
	case w.network.Kind == network.MDP:
		w.addChoices()
	default:
		w.addMixture()
	}
}

// setLabels sets "init" and "deadlock". Only if a formula reads the latter are the moves of every state found.
func (w *worker) setLabels() {
	if w.readsDeadlock {
		w.findMoves()
	}
	for _, slot := range w.labels {
		holds := len(w.moves) == 0
		if w.Variables[slot].Role == network.IsInitial {
			holds = w.number < w.initial
		}
		w.machine.Ints[slot] = 0
		if holds {
			w.machine.Ints[slot] = 1
		}
	}
}

// addDeadlock gives the state a loop, which earns the state's reward.
func (w *worker) addDeadlock() {
	w.out.targets = append(w.out.targets, w.state...)
	for i := range w.counters {
		w.count(i, w.lastTarget(), w.earners[1+i].inState)
	}
	reward := w.earners[0].inState
	w.out.actions = append(w.out.actions, action{named(deadlockName), w.rows.sure, reward})
	w.out.remarks[deadlocked].note(w.number, expr.Pos{})
	if reward.Sign() != 0 {
		w.out.remarks[paidDeadlock].note(w.number, expr.Pos{})
	}
}

// addChoices makes an action of each move.
func (w *worker) addChoices() {
	for i := range w.moves {
		w.uses[w.moves[i].name]++
	}
	for i := range w.moves {
		m := &w.moves[i]
		a := action{named(m.name), m.row, sum(w.earners[0].inState, w.addOutcomes(m))}
		if w.uses[m.name] > 1 {
			a.name.position = int32(1 + i)
		}
		w.out.actions = append(w.out.actions, a)
	}
	for i := range w.moves {
		w.uses[w.moves[i].name] = 0
	}
}

// addMixture makes one action of all moves.
func (w *worker) addMixture() {
	var a action
	w.factors = w.factors[:0]
	for i := range w.moves {
		m := &w.moves[i]
		a.name.join(m.name)
		a.reward = sum(a.reward, w.addOutcomes(m))
		w.factors = append(w.factors, m.row)
	}
	a.row = w.rows.mixture(w.factors, w.network.Kind)
	if w.network.Kind == network.DTMC && len(w.moves) > 1 && a.reward.Sign() != 0 {
		a.reward = a.reward.Quo(rat.Int(int64(len(w.moves)))).Reduce()
	}
	a.reward = sum(w.earners[0].inState, a.reward)
	w.out.actions = append(w.out.actions, a)
}

// lastTarget returns the successor that was added last.
func (w *worker) lastTarget() []uint64 { return w.out.targets[len(w.out.targets)-w.Words:] }
