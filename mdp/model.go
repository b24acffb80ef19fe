// Package mdp holds a Markov decision process in exact numbers.
//
// A [Builder] makes a [Model] and validates it. A [Problem] is a model and the
// question that is asked of it. Package modelfile reads and writes the file formats.
package mdp

import (
	"sort"
	"sync/atomic"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/marks"
	"dmdpcert/internal/trusted/prefetch"
	"dmdpcert/rat"
)

// A Model is a valid, immutable MDP, safe for concurrent use.
//
// States are numbered from 0. Actions are numbered from 0 through the whole
// model, state by state, so an action's number tells its state too. A state with
// no actions is terminal and worth 0.
//
// A nil or zero Model has no states. As with the index of a slice, the number of a
// state or an action must be one that the model has.
type Model struct {
	handle
	marked
	table compact.Table

	discount rat.Num
	beta     rat.Num
	regime   regime
	minimize bool
	mustEnd  bool
	time     Time

	states  compact.Names
	initial []Outcome
	notices []string
	missed  int
	rowGap  rat.Num

	digest *atomic.Pointer[string] // once computed
}

// handle gives this module's other packages the table, through compact.Of.
type handle = compact.Handle

// marked gives them the labels and the variables, through marks.Of.
type marked = marks.Holder

// newModel returns a model with no states yet.
func newModel(discount rat.Num) *Model {
	m := &Model{discount: discount, regime: regimeOf(discount), digest: new(atomic.Pointer[string])}
	m.handle = compact.NewHandle(&m.table)
	return m
}

// copy returns a model that shares all its memory with m, and whose fields may still be set.
func (m *Model) copy() *Model {
	c := *m
	c.handle = compact.NewHandle(&c.table)
	c.digest = new(atomic.Pointer[string])
	return &c
}

var zeroModel Model

// orZero lets a nil model answer as the zero one does.
func (m *Model) orZero() *Model {
	if m == nil {
		return &zeroModel
	}
	return m
}

// An Outcome is a state and its probability.
type Outcome struct {
	State       int
	Probability rat.Num
}

// Discount returns γ.
func (m *Model) Discount() rat.Num { return m.orZero().discount }

// Undiscounted reports whether the discount is 1. No [Model.Mass] then exceeds 1,
// and an action whose mass is below 1 may end the episode.
func (m *Model) Undiscounted() bool { return m.orZero().regime.criterion == Total }

// MustEnd reports whether a policy has a value only where it surely ends the
// episode, so that earning 0 for ever is no way out. It is false below discount 1.
func (m *Model) MustEnd() bool { return m.orZero().mustEnd }

// Beta returns β. Below discount 1 it is the discount times the largest
// [Model.Mass], and 0 ≤ β < 1. At discount 1 it is 1.
func (m *Model) Beta() rat.Num { return m.orZero().beta }

// Minimize reports whether the rewards are costs.
func (m *Model) Minimize() bool { return m.orZero().minimize }

// Objective returns "max" or "min".
func (m *Model) Objective() string {
	if m.Minimize() {
		return "min"
	}
	return "max"
}

// States returns the number of states.
func (m *Model) States() int { return max(len(m.orZero().table.FirstAction)-1, 0) }

// Actions returns the number of state-action pairs.
func (m *Model) Actions() int { return len(m.orZero().table.ActionName) }

// Transitions returns the number of positive probabilities.
func (m *Model) Transitions() int { return len(m.orZero().table.Next) }

// StateName returns the name of state s.
func (m *Model) StateName(s int) string { return m.states.Name(s) }

// FindState returns the state with this name.
func (m *Model) FindState(name string) (s int, ok bool) {
	if m.States() == 0 {
		return 0, false
	}
	return m.states.Find(name)
}

// ActionRange returns the actions of state s: first ≤ a < end.
func (m *Model) ActionRange(s int) (first, end int) {
	return int(m.table.FirstAction[s]), int(m.table.FirstAction[s+1])
}

// StateOf returns the state that has action a, by a binary search.
func (m *Model) StateOf(a int) int {
	return sort.Search(m.States(), func(s int) bool { return int(m.table.FirstAction[s+1]) > a })
}

// Terminal reports whether state s has no actions.
func (m *Model) Terminal(s int) bool { return m.table.FirstAction[s] == m.table.FirstAction[s+1] }

// ActionName returns the name of action a, which is unique within its state.
func (m *Model) ActionName(a int) string { return m.table.ActionNames[m.table.ActionName[a]] }

// FindAction returns the action of state s with this name, by a linear search.
func (m *Model) FindAction(s int, name string) (a int, ok bool) {
	if s < 0 || s >= m.States() {
		return 0, false
	}
	first, end := m.ActionRange(s)
	for a := first; a < end; a++ {
		if m.ActionName(a) == name {
			return a, true
		}
	}
	return 0, false
}

// Reward returns the expected reward of action a, or its cost when minimizing.
func (m *Model) Reward(a int) rat.Num { return m.table.Action(a).Reward() }

// Successors returns the states that action a reaches with positive probability,
// in increasing order. The caller must not change them.
func (m *Model) Successors(a int) []int32 { return m.table.Successors(a) }

// Probability returns the probability of Successors(a)[k].
func (m *Model) Probability(a, k int) rat.Num { return m.table.Action(a).Probability(k) }

// Mass returns the sum of the probabilities of action a's successors.
func (m *Model) Mass(a int) rat.Num { return m.table.Action(a).Mass() }

// MayEnd reports whether the successors of action a have less than all the probability.
func (m *Model) MayEnd(a int) bool {
	mass := m.Mass(a)
	return mass != one && mass.Cmp(one) < 0 // most masses are 1 as it is usually written
}

// Stop returns the probability that the episode ends after action a.
func (m *Model) Stop(a int) rat.Num { return m.table.Action(a).Stop() }

// Expect sets z to Σ p(t) v[t] over the successors t of action a, and returns z.
func (m *Model) Expect(z *rat.Frac, a int, v *rat.Vector) *rat.Frac { return m.table.Expect(z, a, v) }

// Prefetch speeds up a loop over the states that calls Expect on v, if it is called
// at the start of each state s. It has no other effect.
//
// Deprecated: it only tunes this module's own loops, and no result depends on it.
func (m *Model) Prefetch(s int, v *rat.Vector) {
	end := prefetch.Until(s, m.States())
	if end > s && v.Len() >= m.States() {
		prefetch.Read(compact.Storage(v).Cells(), m.table.SuccessorsOfStates(s, end))
	}
}

// Initial returns the start distribution in order of state, or nil if the model
// has none. The caller must not change it.
func (m *Model) Initial() []Outcome { return m.orZero().initial }

// Labels returns the labels that the model's file gave state s. The caller must
// not change them.
func (m *Model) Labels(s int) []string { return marks.Of(m.orZero()).Labels.At(s) }

// Valuation returns the values of the variables in state s, as "x=0,done=true",
// or "" if the model's file gave none.
func (m *Model) Valuation(s int) string { return marks.Of(m.orZero()).Variables.Spell(s) }

// MissedRows returns how many rows of the input did not sum to 1.
func (m *Model) MissedRows() int { return m.orZero().missed }

// RowGap returns how far the rows of the input are from distributions: the most by which one that
// was kept misses 1, or by which the probabilities of one were changed in all. Over n steps,
// that can move the values by about n × RowGap of the greatest one.
func (m *Model) RowGap() rat.Num { return m.orZero().rowGap }

// Notices returns what a user should be told about how the input was read.
func (m *Model) Notices() []string { return m.orZero().notices }

var one = rat.Int(1)
