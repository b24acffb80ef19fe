// Package chance reads the values of a model of discount 1 as probabilities. Of an action's chance of
// ending the episode, as much as its reward wins and the rest loses. A value is then the chance of winning.
package chance

import (
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Fits reports whether the reward of action a is from 0 to its chance of ending the episode.
func Fits(m *mdp.Model, a int) bool {
	sign := m.Reward(a).Sign()
	return sign == 0 || sign > 0 && losing(m, a).Sign() >= 0
}

// MayWin reports whether action a, which fits, may win at once.
func MayWin(m *mdp.Model, a int) bool { return m.Reward(a).Sign() > 0 }

// MayLose reports whether action a, which fits, may lose at once.
func MayLose(m *mdp.Model, a int) bool { return m.MayEnd(a) && losing(m, a).Sign() > 0 }

func losing(m *mdp.Model, a int) rat.Num { return rat.Int(1).Sub(m.Mass(a)).Sub(m.Reward(a)) }
