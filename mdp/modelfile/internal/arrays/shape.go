package arrays

import (
	"cmp"
	"slices"
	"strings"

	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/matrix"
)

// bySuccessors is the order of a deterministic model, whose elements are the successors.
const bySuccessors = "sa"

// orderTransitions finds the size of the model and the order of the axes. If the
// shape leaves the order open, it takes any that fits, and settled is false.
func (r *reader) orderTransitions() (settled bool, err error) {
	m := r.transitions
	given := r.options.Axes
	if m.byAction {
		given = "a" + cmp.Or(strings.ReplaceAll(given, "a", ""), "st")
	}
	// MATLAB stores whole floats as integers, so there the type shows nothing.
	isWhole := m.dense != nil && m.dense.Integral() && m.mat == nil
	mayBeSuccessors := isWhole && len(m.shape) == 2 && given == ""
	settled = true
	switch {
	case r.Order == "lt":
	case mayBeSuccessors && slices.Equal(m.shape, r.rewards.shape):
		r.Reading = layout.Reading{Order: bySuccessors, Grid: layout.NewGrid(m.shape[0], m.shape[1])}
	case mayBeSuccessors && r.rewards.absent:
		return false, m.errorf("its integers may be successors or probabilities: add rewards of the same shape " +
			"for successors, or give --axes for probabilities")
	default:
		r.Reading, settled, err = layout.Transitions(m.shape, given)
		if err != nil {
			return false, m.blame(err)
		}
	}
	if r.States == 0 || r.Rows == 0 {
		return false, m.errorf("the array is empty: a model needs a state and an action")
	}
	r.states = matrix.Axis{What: "state", Size: r.States, Ordered: true}
	r.actions = matrix.Axis{What: "action", Size: r.Actions, Ordered: true}
	return settled, r.b.CheckSize(r.States, r.Rows)
}

// orderRewards finds the order of the axes of the rewards.
func (r *reader) orderRewards() (err error) {
	m := r.rewards
	if m.absent {
		return nil
	}
	given := r.options.RewardAxes
	if given == "" && m.byAction && r.Order == "ats" {
		given = r.Order
	} else if given == "" && m.byAction {
		given = "ast"
	}
	usual := r.Order
	if m.mat != nil && r.transitions.byAction {
		usual = "sta" // beside cells too, MATLAB's action is last
	}
	r.rewardOrder, err = r.Rewards(m.shape, given, usual)
	switch {
	case err != nil:
		return m.blame(err)
	case !strings.ContainsAny(r.rewardOrder, "sl"):
		return m.errorf("--reward-axes must include s")
	case r.rewardOrder == "st" || r.rewardOrder == "ts":
		return m.errorf("--reward-axes with t needs all three of s, a and t")
	}
	return nil
}

// readTransitions loads the probabilities in the order that their shape or the user gives.
func (r *reader) readTransitions() error {
	r.b.SetFile(r.transitions.file)
	settled, err := r.orderTransitions()
	if err != nil {
		return err
	}
	if err := r.loadTransitions(); err != nil {
		return err
	}
	if !settled {
		return r.askOrder()
	}
	r.checkOrder()
	return nil
}
