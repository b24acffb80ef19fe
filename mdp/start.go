package mdp

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"dmdpcert/rat"
)

// A Start gives the probability of starting in each of some states, by name. The
// probabilities must sum to within 1e-5 of 1, and are divided by their sum.
type Start map[string]rat.Num

// outcomes returns the distribution over the states of m, in their order.
func (start Start) outcomes(m *Model) ([]Outcome, error) {
	var outcomes []Outcome
	var terms []rat.Num
	for _, name := range slices.Sorted(maps.Keys(start)) {
		p := start[name]
		s, ok := m.FindState(name)
		switch {
		case !ok:
			const format = "the model has no state %q to start in: name one of its states, such as %q"
			return nil, fmt.Errorf(format, name, m.StateName(0))
		case p.Sign() < 0:
			return nil, fmt.Errorf("the probability %s of starting in state %q is negative", p.Brief(), name)
		case p.Sign() > 0:
			outcomes = append(outcomes, Outcome{s, p})
			terms = append(terms, p)
		}
	}
	if len(outcomes) == 0 {
		return nil, errors.New("the start has no state: give one a probability above 0")
	}
	sum := rat.Sum(terms)
	if sum.Sub(one).Abs().Cmp(rat.New(1, 100_000)) > 0 {
		return nil, fmt.Errorf("the probabilities of the start sum to %s: make them sum to 1", sum.Brief())
	}
	for i := range outcomes {
		outcomes[i].Probability = outcomes[i].Probability.Quo(sum).Reduce()
	}
	slices.SortFunc(outcomes, func(x, y Outcome) int { return x.State - y.State })
	return outcomes, nil
}
