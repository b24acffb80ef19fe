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
	transitions, paid *member
	byState, byBranch bool // what the rewards are attached to
	numbers           map[npy.Value]rat.Num
	dropped           map[int]bool // states that lost an empty row, and may end up terminal
}

// missing reports whether a reward marks an action that is not available.
func (r *reader) missing(v npy.Value) bool {
	return math.IsInf(v.Float64(), -1) || r.minimize && math.IsInf(v.Float64(), 1)
}

func (r *reader) emit(transitions, rewards *member) error {
	e := &emitter{
		reader: r, transitions: transitions, paid: rewards, numbers: map[npy.Value]rat.Num{}, dropped: map[int]bool{},
		byState: r.paidBy == "s", byBranch: strings.Contains(r.paidBy, "t"),
	}
	r.b.SortActions()
	r.b.AllowImplicitTerminals()
	for row := range r.rows {
		if row%1024 == 0 && r.ctx.Err() != nil {
			return r.ctx.Err()
		}
		var p pair
		if r.pairs != nil {
			p = r.pairs[row]
		} else {
			p = pair{row / r.actions, row % r.actions, row}
		}
		if err := cmp.Or(e.row(p), r.b.Err()); err != nil {
			return err
		}
	}
	for s := range r.states {
		if !r.b.Declared(r.b.Numbered(s)) && !e.dropped[s] {
			return cmp.Or(r.b.Err(), rewards.errorf("state %d has no action with a finite reward: give it one, which leads back to it if it is terminal", s))
		}
	}
	return nil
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
	entries, rewards := take(&e.entries, p.row), take(&e.rewards, paidRow)
	if e.unavailable(entries, rewards) {
		return nil
	}
	if len(entries) == 0 && e.options.EmptyRows == "" {
		return e.transitions.errorf("state %d, action %d %s", p.state, p.action, source.EmptyRow)
	} else if len(entries) == 0 && e.options.EmptyRows == "drop" {
		e.dropped[p.state] = true
		return nil
	}
	e.b.Action(e.b.Numbered(p.state), strconv.Itoa(p.action))
	if !e.byBranch {
		r, err := e.sum(rewards, e.paid, p)
		if err != nil {
			return err
		}
		e.b.Reward(r)
		rewards = nil
	}
	if len(entries) == 0 {
		e.b.Next(mdp.Stop, rat.Int(1))
	}
	for i, next := range entries {
		probability, errP := e.sum(entries[i:i+1], e.transitions, p)
		r, errR := e.sum(leadingTo(rewards, next), e.paid, p)
		if err := cmp.Or(errP, errR); err != nil {
			return err
		}
		if next.t == mdp.Stop {
			e.b.NextReward(mdp.Stop, probability, r)
		} else {
			e.b.NextReward(e.b.Numbered(int(next.t)), probability, r)
		}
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

// unavailable reports whether a reward that the row can earn marks it as missing.
func (e *emitter) unavailable(entries, rewards []entry) bool {
	return slices.ContainsFunc(rewards, func(r entry) bool {
		if !e.missing(r.value) {
			return false
		}
		_, happens := slices.BinarySearchFunc(entries, r, compare)
		return !e.byBranch || happens || len(entries) == 0
	})
}

// sum adds up entries exactly. Most arrays hold few different numbers, so they are remembered.
func (e *emitter) sum(entries []entry, m *member, p pair) (rat.Num, error) {
	if len(entries) > 1 {
		x, errX := e.sum(entries[:len(entries)/2], m, p)
		y, errY := e.sum(entries[len(entries)/2:], m, p)
		return x.Add(y), cmp.Or(errX, errY)
	}
	if len(entries) == 0 {
		return rat.Num{}, nil
	}
	v := entries[0].value
	x, ok := e.numbers[v]
	if !ok {
		var err error
		if x, err = v.Num(e.options.Floats == "binary"); err != nil {
			return x, m.blame(fmt.Errorf("state %d, action %d: %w; a missing action is marked by the reward -inf", p.state, p.action, err))
		}
		if len(e.numbers) < 1024 {
			e.numbers[v] = x
		}
	}
	return x, nil
}
