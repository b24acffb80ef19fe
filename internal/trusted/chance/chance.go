// Package chance reads the values of a model of discount 1 as probabilities. Of an action's chance of
// ending the episode, as much as its reward wins and the rest loses. A value is then the chance of winning.
package chance

import (
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// NoAction is the action that a terminal state counts as having. It loses.
const NoAction = -1

var one = rat.Int(1)

// Is reports whether x is from 0 to 1, as a terminal value must be.
func Is(x rat.Num) bool { return x.Sign() >= 0 && x.Cmp(one) <= 0 }

// Fits reports whether the reward of action a is from 0 to its chance of ending the episode.
func Fits(m *mdp.Model, a int) bool {
	sign := m.Reward(a).Sign()
	return sign == 0 || sign > 0 && losing(m, a).Sign() >= 0
}

func losing(m *mdp.Model, a int) rat.Num { return one.Sub(m.Mass(a)).Sub(m.Reward(a)) }

// A Level is the probability 0 or 1. An episode leaves the level 0 if it wins, and the level 1 if it does not.
type Level int

// The levels.
const (
	Zero Level = iota
	One
)

// MayLeave reports whether action a, which fits, may leave the level at once.
func (l Level) MayLeave(m *mdp.Model, a int) bool {
	switch {
	case a == NoAction:
		return l == One
	case l == One:
		return m.MayEnd(a) && losing(m, a).Sign() > 0
	}
	return m.Reward(a).Sign() > 0
}

// Sought reports whether the objective of m seeks to leave the level.
func (l Level) Sought(m *mdp.Model) bool { return m.Minimize() == (l == One) }
