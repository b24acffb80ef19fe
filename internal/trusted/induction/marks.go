package induction

import (
	"context"
	"slices"

	"dmdpcert/internal/trusted/chance"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Marks returns, by state, whether the optimal value at stage 0 differs from the level, which is 0 or 1. The values of p
// must be probabilities: see package chance. It is backward induction on truth values, within the limit of [Run].
func Marks(ctx context.Context, p *mdp.Problem, level chance.Level, budget int) ([]bool, error) {
	r, err := newRun(p, Options{Budget: budget})
	if err != nil {
		return nil, err
	}
	marked, later := make([]bool, r.states), make([]bool, r.states)
	for s := range marked {
		marked[s] = p.TerminalValue(s).Cmp(rat.Int(int64(level))) != 0
	}
	for t := p.Horizon() - 1; t >= 0; t-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		marked, later = later, marked
		for s := range marked {
			marked[s] = isMarked(p.Stage(t), s, level, later)
		}
		if !p.Staged() && slices.Equal(marked, later) { // and so at every earlier stage
			break
		}
	}
	return marked, nil
}

// isMarked reports whether the best action of state s may leave the level, at once or at a later stage.
func isMarked(m *mdp.Model, s int, level chance.Level, later []bool) bool {
	if m.Terminal(s) {
		return level.MayLeave(m, chance.NoAction)
	}
	sought := level.Sought(m)
	for a, end := m.ActionRange(s); a < end; a++ {
		leaves := slices.ContainsFunc(m.Successors(a), func(t int32) bool { return later[t] }) || level.MayLeave(m, a)
		if leaves == sought {
			return sought
		}
	}
	return !sought
}
