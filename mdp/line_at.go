package mdp

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// At returns the problem at θ, without a query.
func (l *Line) At(ctx context.Context, theta rat.Num) (*Problem, error) {
	if !l.Has(theta) {
		return nil, fmt.Errorf("mdp: the line has no model at %s", theta.Brief())
	}
	p, other := l.problem, l.problem
	if l.other != nil {
		other = l.other
	}
	share := theta.Sub(l.given)
	moved, err := p.paired(other, func(m, twin *Model) (*Model, error) { return l.move(ctx, m, twin, theta) })
	if err == nil && (p.question.Terminal != nil || other.question.Terminal != nil) {
		moved.question.Terminal = vectorOf(p.model.States(), func(s int) rat.Num {
			return between(p.TerminalValue(s), other.TerminalValue(s), share)
		})
	}
	return moved, err
}

// move returns what m is at θ. twin is the same stage of the second problem, if there is one.
func (l *Line) move(ctx context.Context, m, twin *Model, theta rat.Num) (*Model, error) {
	share := theta.Sub(l.given)
	switch {
	case share.Sign() == 0:
		return m, nil
	case l.vary == VaryDiscount:
		moved := m.copy()
		moved.discount, moved.beta = theta, l.Beta(theta)
		return moved, nil
	case l.vary == VaryAction:
		return m.withRewards(ctx, func(a int) rat.Num {
			if m.ActionName(a) != l.action {
				return m.Reward(a)
			}
			return m.Reward(a).Add(share)
		})
	case l.rewardsOnly:
		return m.withRewards(ctx, func(a int) rat.Num { return between(m.Reward(a), twin.Reward(a), share) })
	}
	return m.mixed(ctx, twin, share)
}

// between returns x + share × (y - x).
func between(x, y, share rat.Num) rat.Num {
	if x.Cmp(y) == 0 {
		return x
	}
	return x.Add(share.Mul(y.Sub(x)))
}

// paired returns p without its query, and with what change makes of each of its models and the same stage of other.
func (p *Problem) paired(other *Problem, change func(m, twin *Model) (*Model, error)) (*Problem, error) {
	first, err := change(p.model, other.model)
	if err != nil {
		return nil, err
	}
	changed := &Problem{model: first, question: p.question}
	changed.question.Query = nil
	if !p.Staged() && !other.Staged() {
		return changed, nil
	}
	made := map[[2]*Model]*Model{{p.model, other.model}: first}
	changed.question.Stages = make([]Stage, p.Horizon())
	for t := range p.Horizon() {
		pair := [2]*Model{p.Stage(t), other.Stage(t)}
		if made[pair] == nil {
			made[pair], err = change(pair[0], pair[1])
		}
		if err != nil {
			return nil, err
		}
		changed.question.Stages[t] = Stage{p.StageName(t), made[pair]}
	}
	return changed, nil
}

// withRewards returns a model that shares all with m but the rewards. reward is called on several cores at once.
func (m *Model) withRewards(ctx context.Context, reward func(a int) rat.Num) (*Model, error) {
	n := m.copy()
	n.table.Blocks = slices.Clone(m.table.Blocks)
	return n, par.For(ctx, len(n.table.Blocks), 1, func(i, _ int) error {
		n.table.Blocks[i] = m.table.Rewarded(i, reward)
		return nil
	})
}

// mixed returns the model that is a share of the way from m to twin, which has its order.
func (m *Model) mixed(ctx context.Context, twin *Model, share rat.Num) (*Model, error) {
	room := func(a int) int { return len(m.Successors(a)) + len(twin.Successors(a)) }
	same := func(t int32) int32 { return t }
	return m.withActions(ctx, room, func(a int, into *compact.Written) error {
		into.Reward = between(m.Reward(a), twin.Reward(a), share)
		m.appendRow(into, a, one.Sub(share), same)
		twin.appendRow(into, a, share, same)
		return nil
	})
}

// appendRow appends the transitions of action a, times a weight, with their successors renumbered.
func (m *Model) appendRow(into *compact.Written, a int, weight rat.Num, number func(t int32) int32) {
	into.Next = append(into.Next, Stop)
	into.Probabilities.Append(m.Stop(a).Mul(weight))
	for k, t := range m.Successors(a) {
		into.Next = append(into.Next, number(t))
		into.Probabilities.Append(m.Probability(a, k).Mul(weight))
	}
}

// withActions returns a model with the states and the names of actions of m, and the numbers that read
// gives. room returns the most successors that an action has. The rows are kept as they are.
func (m *Model) withActions(ctx context.Context, room func(a int) int, read compact.Reader) (*Model, error) {
	source := &compact.Source{
		FirstAction: m.table.FirstAction,
		ActionName:  m.table.ActionName,
		ActionNames: m.table.ActionNames,
		FirstNext:   make([]int32, m.Actions()+1),
		NewReader:   func() compact.Reader { return read },
	}
	total := 0
	for a := range m.Actions() {
		total += room(a)
		source.FirstNext[a+1] = int32(total)
	}
	if total != int(int32(total)) {
		return nil, fmt.Errorf("a model of %d transitions is %w", total, rat.ErrLimit)
	}
	source.Next = make([]int32, total)
	n := m.copy()
	if m.time == Continuous {
		n.time = SemiMarkov // the rows are probabilities, and no longer rates
	}
	_, err := (&assembly{m: n, rule: rowRule{rows: Keep, nearOnly: true}, source: source}).run(ctx)
	return n, err
}
