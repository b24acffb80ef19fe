package arrays

import (
	"fmt"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// asRates turns a row that was read as probabilities and a reward into rates and a reward rate.
//
// A negative diagonal is that of a generator matrix. It is no transition, and only repeats the sum of the others.
func (r *rowReader) asRates(row int, w *compact.Written) error {
	w.RewardRate, w.Reward = w.Reward, rat.Num{}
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
	return r.checkDiagonal(row, leaving, w.Probabilities.Sum())
}

func (r *rowReader) checkDiagonal(row int, leaving, others rat.Num) error {
	agrees := source.NearOne(others.Quo(leaving))
	if r.options.Rows == mdp.Strict {
		agrees = others.Cmp(leaving) == 0
	}
	if agrees {
		return nil
	}
	return r.transitions.errorf("%s has the diagonal %s, and its other rates sum to %s: a row of a generator matrix "+
		"sums to 0, so correct it, check --axes, or set the diagonal to 0",
		r.describeRow(row), leaving.Neg().Brief(), others.Brief())
}

// noteStill tells of the rows with no rates, which some programs write for an action that is not available.
func (s *selection) noteStill() {
	if len(s.still) > 0 {
		s.b.Notice(fmt.Sprintf("an action with no rates stays for ever (actions: %d, the first being %s): "+
			"give --empty-rows drop if it is not available", len(s.still), s.describeRow(s.still[0])))
	}
}
