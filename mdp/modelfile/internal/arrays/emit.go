package arrays

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// An emitter gives the builder one row at a time.
type emitter struct {
	*reader
	byState, byTransition bool         // what the rewards are attached to
	dropped               map[int]bool // states that lost an empty row, and may end up terminal
	undefined             int          // rows of NaN
}

func (r *reader) emit() error {
	e := &emitter{
		reader:       r,
		byState:      r.rewardOrder == "s",
		byTransition: strings.Contains(r.rewardOrder, "t"),
		dropped:      map[int]bool{},
	}
	r.b.SortActions()
	r.b.AllowImplicitTerminals()
	for row := range r.Rows {
		if row%1024 == 0 && r.ctx.Err() != nil {
			return r.ctx.Err()
		}
		if err := cmp.Or(e.row(r.pairOf(row)), r.b.Err()); err != nil {
			return err
		}
	}
	for s := range r.States {
		if !r.b.Declared(r.state(s)) && !e.dropped[s] {
			return cmp.Or(r.b.Err(), r.rewards.errorf("state %s %s", describe(r.states.Names, s), source.NoAction))
		}
	}
	if e.undefined > 0 {
		r.b.Notice(fmt.Sprintf("actions that are marked with NaN or an empty cell were taken as not available: %d",
			e.undefined))
	}
	return nil
}

func (r *reader) pairOf(row int) pair {
	if r.pairs != nil {
		return r.pairs[row]
	}
	return pair{row / r.Actions, row % r.Actions, row}
}

// state returns the builder's number for a state, or mdp.Stop for that.
func (r *reader) state(s int) int {
	switch {
	case s == mdp.Stop:
		return s
	case r.states.Names != nil:
		return r.b.Successor(r.states.Names[s])
	}
	return r.b.Numbered(s)
}

func describe(names []string, i int) string {
	if names == nil {
		return strconv.Itoa(i)
	}
	return strconv.Quote(names[i])
}

func (r *reader) describePair(p pair) string {
	return fmt.Sprintf("state %s, action %s", describe(r.states.Names, p.state), describe(r.actions.Names, p.action))
}

// take returns the entries of a row, and drops those of earlier rows from the list.
func take(list *[]entry, row int) []entry {
	rest := *list
	for len(rest) > 0 && int(rest[0].row) < row {
		rest = rest[1:]
	}
	n := 0
	for n < len(rest) && int(rest[n].row) == row {
		n++
	}
	*list = rest
	return rest[:n]
}

func (e *emitter) row(p pair) error {
	paidRow := p.row
	if e.byState {
		paidRow -= p.action
	}
	entries := take(&e.entries, p.row)
	rewards := take(&e.paid, paidRow)
	switch {
	case e.isForbidden(entries, rewards):
		return nil
	case e.isUndefined(entries, rewards):
		e.undefined++
		e.dropped[p.state] = e.options.EmptyRows != ""
		return nil
	case len(entries) > 0 || e.options.EmptyRows == "stop":
		return e.addAction(p, entries, rewards)
	case e.options.EmptyRows == "drop":
		e.dropped[p.state] = true
		return nil
	case e.review.Cause != "":
		return e.transitions.errorf("%s has no probabilities: %s", e.describePair(p), e.review.Cause)
	}
	return e.transitions.errorf("%s %s", e.describePair(p), source.EmptyRow)
}

func (e *emitter) addAction(p pair, entries, rewards []entry) error {
	e.b.Action(e.state(p.state), e.actions.Name(p.action))
	if !e.byTransition {
		reward, err := e.sum(rewards, e.rewards, p)
		if err != nil {
			return err
		}
		e.b.Reward(reward)
		rewards = nil
	}
	if len(entries) == 0 {
		e.b.Next(mdp.Stop, rat.Int(1))
	}
	for i, next := range entries {
		probability, errP := e.sum(entries[i:i+1], e.transitions, p)
		reward, errR := e.sum(leadingTo(rewards, next), e.rewards, p)
		if err := cmp.Or(errP, errR); err != nil {
			return err
		}
		e.b.NextReward(e.state(int(next.t)), probability, reward)
	}
	return nil
}

// leadingTo returns the rewards on one transition.
func leadingTo(rewards []entry, transition entry) []entry {
	first, _ := slices.BinarySearchFunc(rewards, transition, compare)
	end := first
	for end < len(rewards) && compare(rewards[end], transition) == 0 {
		end++
	}
	return rewards[first:end]
}

// forbids reports whether a reward marks an action that is not available.
func (r *reader) forbids(v npy.Value) bool {
	x := r.rewards.approximate(v)
	return math.IsInf(x, -1) || r.minimize && math.IsInf(x, 1)
}

// isForbidden reports whether a reward that the row can earn marks it as not available.
func (e *emitter) isForbidden(entries, rewards []entry) bool {
	return slices.ContainsFunc(rewards, func(reward entry) bool {
		if !e.forbids(reward.value) {
			return false
		}
		_, happens := slices.BinarySearchFunc(entries, reward, compare)
		return !e.byTransition || happens || len(entries) == 0
	})
}

// isUndefined reports whether the row is all NaN, or is empty and has the reward NaN.
func (e *emitter) isUndefined(entries, rewards []entry) bool {
	allNaN := func(m *member, list []entry) bool {
		return !slices.ContainsFunc(list, func(x entry) bool { return !math.IsNaN(m.approximate(x.value)) })
	}
	if len(entries) == 0 {
		return len(rewards) > 0 && allNaN(e.rewards, rewards)
	}
	return len(entries) == e.States && allNaN(e.transitions, entries)
}

// sum adds up entries of a member exactly.
func (e *emitter) sum(entries []entry, m *member, p pair) (rat.Num, error) {
	if len(entries) > 1 {
		x, errX := e.sum(entries[:len(entries)/2], m, p)
		y, errY := e.sum(entries[len(entries)/2:], m, p)
		return x.Add(y), cmp.Or(errX, errY)
	}
	if len(entries) == 0 {
		return rat.Num{}, nil
	}
	x, err := m.exact(entries[0].value, e.options.Floats == "binary")
	if _, placed := err.(*mdp.InputError); placed || err == nil {
		return x, err
	}
	return x, m.errorf("%s: %w; an action that is not available has the reward -inf, or only NaN in its row",
		e.describePair(p), err)
}
