// The checker never runs this file: it is for writing problems.

// Package stages splits the actions of a problem into what holds at every stage, which a
// file has once, and what each stage adds to that.
package stages

import (
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Piece is how much of an action is written in one place.
type Piece uint8

// The pieces. Row is the probabilities.
const (
	Nothing Piece = 0
	Row     Piece = 1
	Reward  Piece = 2
	Whole         = Row | Reward
)

// A Picker says what is written of a model in one place. Its functions are safe for concurrent use.
type Picker struct {
	Lists func(s int) bool
	Of    func(s, a int) Piece
}

// A Division is the split of one problem.
type Division struct {
	Common Picker // of the first stage's model

	p      *mdp.Problem
	common []Piece // by action of the first stage
	acts   []bool  // by state: it has an action at some stage
}

// Split finds what all stages of p have in common. A reward is common only if its row is.
func Split(p *mdp.Problem) *Division {
	d := &Division{p: p, Common: Picker{func(int) bool { return true }, func(int, int) Piece { return Whole }}}
	if !p.Staged() {
		return d
	}
	first := p.Model()
	d.common = slices.Repeat([]Piece{Whole}, first.Actions())
	d.acts = make([]bool, first.States())
	d.Common.Of = func(_, a int) Piece { return d.common[a] }
	for t := range p.Horizon() {
		if t == 0 || p.Stage(t) != p.Stage(t-1) {
			d.narrow(p.Stage(t))
		}
	}
	return d
}

// narrow leaves as common only what m has too.
func (d *Division) narrow(m *mdp.Model) {
	first := d.p.Model()
	for s := range first.States() {
		d.acts[s] = d.acts[s] || !m.Terminal(s)
		for a, end := first.ActionRange(s); a < end && m != first; a++ {
			if d.common[a] == Nothing {
				continue
			}
			b, found := counterpart(first, m, s, a)
			switch {
			case !found || !sameRow(first, a, m, b):
				d.common[a] = Nothing
			case !equal(first.Reward(a), m.Reward(b)):
				d.common[a] = Row
			}
		}
	}
}

// Own picks what stage t adds. It lists a state that has no action there, if it has one elsewhere.
func (d *Division) Own(t int) Picker {
	m := d.p.Stage(t)
	of := func(s, a int) Piece {
		if b, found := counterpart(m, d.p.Model(), s, a); found {
			return Whole &^ d.common[b]
		}
		return Whole
	}
	lists := func(s int) bool {
		for a, end := m.ActionRange(s); a < end; a++ {
			if of(s, a) != Nothing {
				return true
			}
		}
		return m.Terminal(s) && d.acts[s]
	}
	return Picker{lists, of}
}

// counterpart returns the action of state s in other that is called as action a of m is.
func counterpart(m, other *mdp.Model, s, a int) (b int, found bool) {
	own, _ := m.ActionRange(s)
	first, end := other.ActionRange(s)
	if b := first + a - own; b < end && other.ActionName(b) == m.ActionName(a) {
		return b, true
	}
	return other.FindAction(s, m.ActionName(a))
}

func sameRow(m *mdp.Model, a int, other *mdp.Model, b int) bool {
	if !slices.Equal(m.Successors(a), other.Successors(b)) || !equal(m.Stop(a), other.Stop(b)) {
		return false
	}
	x, y := compact.Of(m).Action(a), compact.Of(other).Action(b)
	n := len(m.Successors(a))
	if p, q := x.Written(n), y.Written(n); x.Rescaled() == y.Rescaled() && p.Alike(&q) {
		return true
	}
	for k := range n {
		if !equal(x.Probability(k), y.Probability(k)) {
			return false
		}
	}
	return true
}

func equal(x, y rat.Num) bool { return x == y || x.Cmp(y) == 0 }
