package induction

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Reached returns, for each stage from 0 to N, the states that can be reached there from the start.
// choices appends the actions that state s may take at stage t. It is called stage by stage, and nil means all.
func Reached(ctx context.Context, p *mdp.Problem, choices func(actions []int, t, s int) []int) ([][]bool, error) {
	const mostBytes, sliceBytes = 1 << 31, 24
	states := p.Model().States()
	if p.Horizon() > mostBytes/(states+sliceBytes) {
		return nil, fmt.Errorf("the number of stages times states is %w for a search from the start: "+
			"leave out --reachable", rat.ErrLimit)
	}
	if choices == nil {
		choices = func(actions []int, t, s int) []int { return AppendActions(actions, p.Stage(t), s) }
	}
	now := make([]bool, states)
	for _, start := range p.Model().Initial() {
		now[start.State] = start.Probability.Sign() > 0
	}
	reached := [][]bool{now}
	var actions []int
	for t := 0; t < p.Horizon() && ctx.Err() == nil; t++ {
		next := make([]bool, states)
		for s := range now {
			if !now[s] {
				continue
			}
			actions = choices(actions[:0], t, s)
			for _, a := range actions {
				for _, successor := range p.Stage(t).Successors(a) {
					next[successor] = true
				}
			}
		}
		if !slices.Equal(next, now) { // else the two stages share one set
			now = next
		}
		reached = append(reached, now)
	}
	return reached, ctx.Err()
}

// AppendActions appends all actions of state s.
func AppendActions(actions []int, m *mdp.Model, s int) []int {
	for a, end := m.ActionRange(s); a < end; a++ {
		actions = append(actions, a)
	}
	return actions
}
