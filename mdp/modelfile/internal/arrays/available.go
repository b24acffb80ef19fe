package arrays

import (
	"fmt"
	"math"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A rowFinder finds the entries and the rewards of rows, for one goroutine.
type rowFinder struct {
	*reader
	probabilities, payments cursor
	byState, byTransition   bool // what the rewards are attached to
}

func (r *reader) newRowFinder() rowFinder {
	return rowFinder{
		reader:        r,
		probabilities: cursor{rowTable: r.entries},
		payments:      cursor{rowTable: r.paid},
		byState:       r.rewardOrder == "s",
		byTransition:  r.paidByTransition(),
	}
}

func (f *rowFinder) find(row int) (entries, rewards span) {
	paidRow := row
	if f.byState {
		paidRow -= row % f.Actions
	}
	return f.probabilities.find(row), f.payments.find(paidRow)
}

// A selection says which rows are actions of the model.
type selection struct {
	rowFinder
	available []int32      // rows, increasing
	dropped   map[int]bool // states that lost an empty row, and may end up terminal
	still     []int        // rows of rates that are all 0
	undefined int          // rows of NaN
}

func (r *reader) selectRows() (*selection, error) {
	s := &selection{rowFinder: r.newRowFinder(), dropped: map[int]bool{}}
	s.available = make([]int32, 0, min(r.Rows, r.entries.runs()))
	if r.allRowsAreOrdinary() {
		for row := range int32(r.Rows) {
			s.available = append(s.available, row)
		}
		return s, nil
	}
	for row := range r.Rows {
		if row%4096 == 0 && r.ctx.Err() != nil {
			return nil, r.ctx.Err()
		}
		if err := s.consider(row); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// allRowsAreOrdinary reports quickly that every row is available: each has entries,
// of which the first is a number, and every reward is finite.
func (r *reader) allRowsAreOrdinary() bool {
	if r.transitions.written != nil || r.entries.runs() != r.Rows || !r.paid.values.AllFinite() {
		return false
	}
	for run := range r.Rows {
		own := r.entries.entries(run)
		if own.len() == 0 || own.len() == r.States && math.IsNaN(r.entries.values.At(own.first).Float64()) {
			return false
		}
	}
	return true
}

func (s *selection) consider(row int) error {
	entries, rewards := s.find(row)
	switch {
	case s.isForbidden(entries, rewards):
	case s.isUndefined(entries, rewards):
		s.undefined++
		s.dropped[s.stateOf(row)] = s.options.EmptyRows != ""
	case entries.len() > 0 || s.options.EmptyRows == "stop":
		s.available = append(s.available, int32(row))
	case s.options.EmptyRows == "drop":
		s.dropped[s.stateOf(row)] = true
	case s.options.Rates:
		s.available = append(s.available, int32(row))
		s.still = append(s.still, row)
	case s.review.Cause != "":
		return s.transitions.errorf("%s has no probabilities: %s", s.describeRow(row), s.review.Cause)
	default:
		return s.transitions.errorf("%s %s", s.describeRow(row), source.EmptyRow)
	}
	return nil
}

// forbids reports whether a reward marks an action that is not available.
func (r *reader) forbids(v npy.Value) bool { return r.marks.Has(r.rewards.approximate(v)) }

// isForbidden reports whether a reward that the row can earn marks it as not available.
func (s *selection) isForbidden(entries, rewards span) bool {
	for i := rewards.first; i < rewards.end; i++ {
		if !s.forbids(s.paid.values.At(i)) {
			continue
		}
		if !s.byTransition || entries.len() == 0 || s.entries.leadingTo(entries, s.paid.next[i]).len() > 0 {
			return true
		}
	}
	return false
}

// isUndefined reports whether the row is all NaN, or is empty and has the reward NaN.
func (s *selection) isUndefined(entries, rewards span) bool {
	if entries.len() == 0 {
		return rewards.len() > 0 && s.rewards.allNaN(s.paid, rewards)
	}
	return entries.len() == s.States && s.transitions.allNaN(s.entries, entries)
}

func (m *member) allNaN(t *rowTable, entries span) bool {
	for i := entries.first; i < entries.end; i++ {
		if !math.IsNaN(m.approximate(t.values.At(i))) {
			return false
		}
	}
	return true
}

// checkStates refuses a state with no action, unless the user has let it lose its empty rows.
func (s *selection) checkStates() error {
	for state := range s.States {
		if s.b.Declared(s.state(state)) || s.dropped[state] {
			continue
		}
		if err := s.b.Err(); err != nil {
			return err
		}
		return s.rewards.errorf("state %s %s", describe(s.states.Names, state), source.NoAction)
	}
	s.noteStill()
	if s.undefined > 0 {
		const format = "actions that are marked with NaN or an empty cell were taken as not available: %d"
		s.b.Notice(fmt.Sprintf(format, s.undefined))
	}
	return nil
}
