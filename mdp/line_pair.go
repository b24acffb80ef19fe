package mdp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// lineThrough returns a line with other in the order of p. It has no parameter yet.
func lineThrough(ctx context.Context, p, other *Problem) (*Line, error) {
	if p.Model().States() == 0 || other.Model().States() == 0 {
		return nil, errNoProblem
	}
	if what := p.unlike(other); what != "" {
		return nil, fmt.Errorf("the two models differ in %s: only probabilities and rewards may differ", what)
	}
	order, err := matchStates(p.model, other.model)
	if err != nil {
		return nil, err
	}
	l := &Line{problem: p, rewardsOnly: true}
	l.other, err = p.paired(other, func(m, twin *Model) (*Model, error) {
		aligned, err := order.align(ctx, m, twin)
		if err != nil {
			return nil, err
		}
		same, err := sameTransitions(ctx, m, aligned)
		l.rewardsOnly = l.rewardsOnly && same
		return aligned, err
	})
	if err != nil {
		return nil, err
	}
	l.other.question.Terminal = nil
	if other.question.Terminal != nil {
		l.other.question.Terminal = vectorOf(len(order.twin), func(s int) rat.Num {
			return other.TerminalValue(int(order.twin[s]))
		})
	}
	return l, nil
}

// unlike names what keeps two problems from lying on one line, apart from their states and actions, or is "".
func (p *Problem) unlike(other *Problem) string {
	m, n := p.model, other.model
	switch {
	case m.discount.Cmp(n.discount) != 0:
		return fmt.Sprintf("the discount, %s and %s", m.discount.Brief(), n.discount.Brief())
	case p.Criterion() != other.Criterion() || m.mustEnd != n.mustEnd:
		return "the criterion"
	case p.Horizon() != other.Horizon():
		return fmt.Sprintf("the horizon, %d and %d", p.Horizon(), other.Horizon())
	case m.minimize != n.minimize:
		return "the objective"
	}
	return ""
}

// A matching pairs the states of two models by name.
type matching struct {
	twin []int32 // by state of the first
	own  []int32 // by state of the second
}

func matchStates(m, other *Model) (matching, error) {
	z := matching{twin: make([]int32, m.States())}
	for s := range m.States() {
		t, found := other.FindState(m.StateName(s))
		if !found {
			return z, fmt.Errorf("the second model has no state %q: both need the same states", m.StateName(s))
		}
		z.twin[s] = int32(t)
	}
	if other.States() != m.States() {
		return z, fmt.Errorf("the second model has %d states, and the first %d: both need the same states",
			other.States(), m.States())
	}
	z.own = inverse(z.twin)
	return z, nil
}

// align returns a model that equals other, and has its states and actions in the order of m.
func (z matching) align(ctx context.Context, m, other *Model) (*Model, error) {
	twins, err := z.matchActions(m, other)
	if err != nil {
		return nil, err
	}
	if slices.IsSorted(z.twin) && slices.IsSorted(twins) {
		return other, nil
	}
	ordered := m.copy()
	ordered.time = other.time
	room := func(a int) int { return len(other.Successors(int(twins[a]))) }
	return ordered.withActions(ctx, room, func(a int, into *compact.Written) error {
		b := int(twins[a])
		into.Reward = other.Reward(b)
		if other.time != Discrete {
			into.Duration = other.Duration(b)
		}
		other.appendRow(into, b, one, func(t int32) int32 { return z.own[t] })
		return nil
	})
}

// matchActions returns, for each action of m, that of other with the same state and name.
func (z matching) matchActions(m, other *Model) ([]int32, error) {
	twins := make([]int32, m.Actions())
	for s := range m.States() {
		first, end := m.ActionRange(s)
		firstTwin, endTwin := other.ActionRange(int(z.twin[s]))
		if end-first != endTwin-firstTwin {
			return nil, fmt.Errorf("state %q has %d actions in the first model and %d in the second: both need the same",
				m.StateName(s), end-first, endTwin-firstTwin)
		}
		var byName map[string]int // only where the order differs
		for a := first; a < end; a++ {
			b, found := firstTwin+a-first, true
			if other.ActionName(b) != m.ActionName(a) {
				if byName == nil {
					byName = other.actionsByName(firstTwin, endTwin)
				}
				b, found = byName[m.ActionName(a)]
			}
			if !found {
				return nil, fmt.Errorf("state %q has no action %q in the second model: both need the same actions",
					m.StateName(s), m.ActionName(a))
			}
			twins[a] = int32(b)
		}
	}
	return twins, nil
}

func (m *Model) actionsByName(first, end int) map[string]int {
	byName := make(map[string]int, end-first)
	for a := first; a < end; a++ {
		byName[m.ActionName(a)] = a
	}
	return byName
}

var errOtherTransitions = errors.New("the transitions differ")

// sameTransitions reports whether two models of one order have the same probabilities and durations.
func sameTransitions(ctx context.Context, m, other *Model) (bool, error) {
	grain := par.Grain(m.Actions(), 8*m.Transitions())
	err := par.For(ctx, m.Actions(), grain, func(lo, hi int) error {
		for a := lo; a < hi; a++ {
			if !sameTransition(m, other, a) {
				return errOtherTransitions
			}
		}
		return nil
	})
	if err == errOtherTransitions {
		return false, nil
	}
	return err == nil, err
}

func sameTransition(m, other *Model, a int) bool {
	if !slices.Equal(m.Successors(a), other.Successors(a)) || m.Duration(a).Cmp(other.Duration(a)) != 0 {
		return false
	}
	for k := range m.Successors(a) {
		if m.Probability(a, k).Cmp(other.Probability(a, k)) != 0 {
			return false
		}
	}
	return true
}
