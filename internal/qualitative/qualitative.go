// Package qualitative finds, from the graph of a model of discount 1, the states whose optimal value is
// exactly 0, exactly 1 or infinite. It gives the ranks with which the checker confirms them.
package qualitative

import (
	"context"
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/internal/trusted/chance"
	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Marks are by state. docs/queries.md has the rules that they pass.
type Marks struct {
	Marked    []bool
	Ranks     []int
	RestRanks []int // only for gains without end
}

func newMarks(m *mdp.Model) *Marks {
	return &Marks{Marked: make([]bool, m.States()), Ranks: make([]int, m.States())}
}

// mark marks the states whose rank is at least the given one, and gives them that rank.
func (k *Marks) mark(ranks []int32, least int32) *Marks {
	for s, rank := range ranks {
		if rank >= least {
			k.Marked[s] = true
			k.Ranks[s] = int(rank - least)
		}
	}
	return k
}

// rankOthers gives their ranks to the states that are not marked.
func (k *Marks) rankOthers(ranks []int32) *Marks {
	for s, rank := range ranks {
		if !k.Marked[s] {
			k.Ranks[s] = int(rank)
		}
	}
	return k
}

// IsProbability reports whether the values of p are probabilities, in the sense of package chance.
func IsProbability(p *mdp.Problem) bool {
	m := p.Model()
	isSum := p.Criterion() == mdp.Total || p.Criterion() == mdp.Horizon
	if !isSum || m.MustEnd() || m.Discount().Cmp(rat.Int(1)) < 0 {
		return false
	}
	for t := range max(induction.DistinctStages(p), 1) {
		stage := p.Stage(t)
		if slices.Contains(having(stage, func(a int) bool { return !chance.Fits(stage, a) }), true) {
			return false
		}
	}
	for s := range p.Question().Terminal.Len() {
		if !chance.Is(p.TerminalValue(s)) {
			return false
		}
	}
	return true
}

// OffLevel marks the states whose optimal probability is not the level. budget is that of the checker.
func OffLevel(ctx context.Context, p *mdp.Problem, level chance.Level, budget int) (*Marks, error) {
	switch {
	case p.Criterion() == mdp.Horizon:
		marked, err := induction.Marks(ctx, p, level, budget)
		return &Marks{Marked: marked}, err
	case level == chance.Zero:
		return aboveZero(p.Model()), nil
	}
	return belowOne(ctx, p.Model())
}

func aboveZero(m *mdp.Model) *Marks {
	if m.Minimize() {
		acts := func(s int) bool { return !m.Terminal(s) }
		return newMarks(m).mark(graph.Attractor(m, acts, func(_, a int) bool { return !chance.Zero.MayLeave(m, a) }), 1)
	}
	_, distances := graph.ShortestPaths(m, having(m, func(a int) bool { return chance.Zero.MayLeave(m, a) }), graph.Any)
	return newMarks(m).mark(distances, 0)
}

func belowOne(ctx context.Context, m *mdp.Model) (*Marks, error) {
	mayLose := func(a int) bool { return chance.One.MayLeave(m, a) }
	if m.Minimize() {
		losing := having(m, mayLose)
		for s := range losing {
			losing[s] = losing[s] || m.Terminal(s)
		}
		return mayMiss(m, losing), nil
	}
	// Once each end component is one node, a node is marked if each way out of it may lose or lead to a marked one.
	loops, err := graph.MaximalEndComponents(ctx, m, func(_, a int) bool { return !m.MayEnd(a) })
	if err != nil {
		return nil, err
	}
	for a := range loops.Inside {
		loops.Inside[a] = loops.Inside[a] || mayLose(a) // no way out that counts
	}
	byNode := loops.Attractor(graph.Every)
	ranks := make([]int32, m.States())
	for s, node := range loops.Of {
		ranks[s] = byNode[node]
	}
	k := newMarks(m).mark(ranks, 1)
	isSafe := func(_, a int) bool {
		return !mayLose(a) && !slices.ContainsFunc(m.Successors(a), func(t int32) bool { return k.Marked[t] })
	}
	_, distances := graph.ShortestPaths(m, having(m, func(a int) bool { return m.MayEnd(a) && isSafe(0, a) }), isSafe)
	return k.rankOthers(distances), nil
}

// mayMiss marks the states from which some policy may go on for ever, or come to one of the targets, which it changes.
func mayMiss(m *mdp.Model, targets []bool) *Marks {
	mayEnd := graph.Attractor(m, graph.Every, func(_, a int) bool { return !m.MayEnd(a) })
	for s, rank := range mayEnd {
		targets[s] = targets[s] || rank == 0
	}
	k := newMarks(m)
	if slices.Contains(targets, true) {
		_, distances := graph.ShortestPaths(m, targets, graph.Any)
		k.mark(distances, 0)
	}
	return k.rankOthers(mayEnd)
}

// Endless marks the states where some policy has no value: see [mdp.Query.EndlessIsInfinite].
// If m need not end, the others get no ranks.
func Endless(ctx context.Context, m *mdp.Model) (*Marks, error) {
	if m.MustEnd() {
		return mayMiss(m, make([]bool, m.States())), nil
	}
	loops, err := graph.MaximalEndComponents(ctx, m, func(_, a int) bool { return !m.MayEnd(a) })
	if err != nil {
		return nil, err
	}
	gaining := having(m, func(a int) bool { return loops.Inside[a] && m.Reward(a).Sign() > 0 })
	_, toGain := graph.ShortestPaths(m, gaining, func(_, a int) bool { return loops.Inside[a] })
	k := newMarks(m)
	k.RestRanks = make([]int, m.States())
	for s, distance := range toGain {
		gaining[s] = distance != graph.None
		k.RestRanks[s] = int(max(distance, 0))
	}
	_, distances := graph.ShortestPaths(m, gaining, graph.Any)
	return k.mark(distances, 0), nil
}

// having returns, by state, whether it has such an action.
func having(m *mdp.Model, such func(a int) bool) []bool {
	has := make([]bool, m.States())
	for s := range has {
		for a, end := m.ActionRange(s); a < end && !has[s]; a++ {
			has[s] = such(a)
		}
	}
	return has
}
