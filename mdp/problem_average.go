package mdp

import (
	"errors"
	"fmt"
)

// AverageProblem is [NewProblem] for the criterion [Average].
func (m *Model) AverageProblem() (*Problem, error) {
	return averageProblem(m.orZero(), Question{Criterion: Average})
}

func averageProblem(m *Model, q Question) (*Problem, error) {
	if err := m.fitsAverage(q); err != nil {
		return nil, err
	}
	return &Problem{model: m, question: q}, nil
}

// fitsAverage refuses what has no long-run average. A row that misses 1 has none to speak of:
// it would end the episode in the long run, or grow without bound.
func (m *Model) fitsAverage(q Question) error {
	const remedy = "build the model with the criterion Average in its options"
	switch {
	case q.Goal != nil || q.DiscountRate != nil:
		return errors.New("the long-run average has no goal and no discount rate")
	case m.discount.Cmp(one) != 0:
		return fmt.Errorf("the long-run average needs the discount 1, not %s: %s", m.discount.Brief(), remedy)
	case m.mustEnd:
		return errors.New(`the long-run average is not for a model with "must_end": ` + remedy)
	}
	for a := 0; m.missed > 0 && a < m.Actions(); a++ {
		if action := m.table.Action(a); !action.Whole() && action.Mass().Add(action.Stop()).Cmp(one) != 0 {
			return fmt.Errorf("%s: the probabilities sum to %s, and the long-run average needs exactly 1: %s",
				describeAction(m.StateName(m.StateOf(a)), m.ActionName(a)),
				describeSum(action.Mass().Add(action.Stop())), remedy)
		}
	}
	return nil
}
