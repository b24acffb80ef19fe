package ranges

import (
	"context"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/lump"
	"dmdpcert/solve/internal/process"
)

// ties are the classes of states that the policy makes alike all along the line, and the actions that tie by them.
type ties struct {
	classes []int // by state, from 1; 0 for those that never earn
	count   int   // of the classes other than 0
	tied    []bool
}

// lasts reports whether action a has the reward and the spread of the policy's. t may be nil.
func (t *ties) lasts(a int) bool { return t != nil && t.tied[a] }

// findTies looks at one point of the line that has no relation to the model's numbers. What holds there holds at all.
func (h *holder) findTies(ctx context.Context) error {
	p, err := h.line.At(ctx, rat.New(618_033_988_749, 1_000_000_000_000))
	if err != nil {
		return err
	}
	m, policy := p.Model(), h.policy.First
	chain, err := lump.Reduce(ctx, process.Chain(m, policy))
	if err != nil {
		return err
	}
	groups := make([]int32, m.States())
	for s, earns := range chain.MayEarn() {
		if earns {
			groups[s] = 1
		}
	}
	alike, err := chain.Bisimulation(ctx, groups)
	if err != nil {
		return err
	}
	all, err := lump.Reduce(ctx, process.All(m))
	if err != nil {
		return err
	}
	equations, err := all.Equations(ctx, alike.ClassOf)
	if err != nil {
		return err
	}
	h.ties = &ties{classes: make([]int, m.States()), count: alike.Classes() - 1, tied: make([]bool, m.Actions())}
	for s, class := range alike.ClassOf {
		h.ties.classes[s] = int(class)
		for a, end := m.ActionRange(s); a < end; a++ {
			h.ties.tied[a] = equations.Of[a] == equations.Of[policy[s]]
		}
	}
	return nil
}
