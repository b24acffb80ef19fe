package arrays

import (
	"fmt"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// loadRewardRates reads an array such as reward_rate beside the rewards, which are then for each transition.
func (r *reader) loadRewardRates() error {
	if !r.options.Rates || r.rewards.absent {
		return nil
	}
	name := "reward_rate"
	if r.rewards.called(layout.CostNames, true) {
		name = "cost_rate"
	}
	found := r.matching(func(m *member) bool { return m.called([]string{name, name + "s"}, false) })
	if len(found) != 1 {
		return nil
	}
	perTime := *r
	perTime.rewards = found[0]
	perTime.rewards.used = true
	if r.paidByTransition() {
		perTime.options.RewardAxes = "" // they are those of the rewards
	}
	if err := inOrder(perTime.orderRewards, perTime.loadRewards); err != nil {
		return err
	}
	if perTime.paidByTransition() {
		return found[0].errorf("a reward for each unit of time cannot depend on the successor: " +
			"give it by state and action")
	}
	r.perTime = &perTime
	return nil
}

// readRewardRate takes it from its own array, or else it is the reward of the row.
func (r *rowReader) readRewardRate(row int, w *compact.Written) (err error) {
	if r.rewardRates == nil {
		w.RewardRate, w.Reward = w.Reward, rat.Num{}
		return nil
	}
	_, earned := r.rewardRates.find(row)
	w.RewardRate, err = r.rewardRates.sumOfRewards(earned)
	if err != nil {
		return r.notFinite(r.rewardRates.rewards, row, err)
	}
	return nil
}

// asRates turns a row that was read as probabilities and a reward into rates and a reward rate.
//
// A negative diagonal is that of a generator matrix. It is no transition, and only repeats the sum of the others.
func (r *rowReader) asRates(row int, w *compact.Written) error {
	if err := r.readRewardRate(row, w); err != nil {
		return err
	}
	var leaving rat.Num
	diagonal := -1
	for k, cell := range w.Probabilities.Cells {
		switch {
		case !cell.Negative():
		case int(w.Next[k]) != r.stateOf(row):
			return r.transitions.errorf("%s has the negative rate %s to state %s: only the diagonal may be negative",
				r.describeRow(row), w.Probabilities.At(k).Brief(), describe(r.states.Names, int(w.Next[k])))
		default:
			leaving = leaving.Sub(w.Probabilities.At(k))
			w.Probabilities.Cells[k] = compact.Cell{}
			diagonal = k
		}
	}
	if diagonal < 0 {
		return nil
	}
	if err := source.CheckDiagonal(leaving, w.Probabilities.Sum(), r.options.Rows); err != nil {
		return r.transitions.errorf("%s %w", r.describeRow(row), err)
	}
	return nil
}

// noteStill tells of the rows with no rates, which some programs write for an action that is not available.
func (s *selection) noteStill() {
	if len(s.still) > 0 {
		s.b.Notice(fmt.Sprintf("an action with no rates stays for ever (actions: %d, the first being %s): "+
			"give --empty-rows drop if it is not available", len(s.still), s.describeRow(s.still[0])))
	}
}
