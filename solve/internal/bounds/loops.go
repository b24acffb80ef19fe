package bounds

import (
	"context"
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/process"
)

// solveCyclic bounds several states that may lead to each other.
func (s *solver) solveCyclic(ctx context.Context, states []int32) error {
	defer s.leave(states)
	p, each := &s.part, grouping{states: states}
	s.cut(p, each)
	ranks := graph.Attractor(p, graph.Every, p.stays)
	if p.stuck || slices.Contains(ranks, 0) {
		return s.solveWithLoops(ctx, states)
	}
	// Every policy leaves the part, as these ranks show.
	s.rank(states, ranks)
	policy, err := s.bound(ctx, p, each, nil)
	for i, a := range policy {
		s.policy[states[i]] = int(p.origin[a])
	}
	return err
}

// rank gives states their ranks, which begin at 0 or more, above those of all that are done.
func (s *solver) rank(states, ranks []int32) {
	for i, state := range states {
		s.ranks[state] = s.lastRank + 1 + int(ranks[i])
	}
	s.lastRank += 1 + int(slices.Max(ranks))
}

// solveWithLoops is for a part in which a policy can stay for ever, or a state has no safe action.
func (s *solver) solveWithLoops(ctx context.Context, states []int32) error {
	p := &s.part
	s.hasLoops = true
	loops, err := graph.MaximalEndComponents(ctx, p, p.stays)
	if err != nil {
		return err
	}
	free, err := s.freeLoops(ctx, loops)
	if err != nil {
		return err
	}
	switch found, err := s.markDoomed(states, loops, free); {
	case err != nil:
		return err
	case found:
		s.leave(states)
		return s.solve(ctx, s.notDoomed(states))
	}
	return s.solveMerged(ctx, states, free)
}

func (s *solver) gainInPart(a int) float64 { return s.numbers.gain(int(s.part.origin[a])) }

// freeLoops returns the end components of zero rewards.
func (s *solver) freeLoops(ctx context.Context, loops *graph.EndComponents) (*graph.EndComponents, error) {
	for a, inside := range loops.Inside {
		if inside && s.gainInPart(a) != 0 {
			isFree := func(_, a int) bool { return loops.Inside[a] && s.gainInPart(a) == 0 }
			return graph.MaximalEndComponents(ctx, &s.part, isFree)
		}
	}
	return loops, nil
}

// markDoomed finds the end components and other states that cannot rest, and whose ways out may all lead to a doomed state.
func (s *solver) markDoomed(states []int32, loops, free *graph.EndComponents) (found bool, err error) {
	rests := make([]bool, loops.Members.Len())
	for i, component := range loops.Of {
		rests[component] = rests[component] || !s.m.MustEnd() && free.Contains(i)
	}
	ranks := loops.Attractor(func(component int) bool { return !rests[component] })
	for i, component := range loops.Of {
		doomed := ranks[component] > 0
		if s.leavesNoOptimum(i, loops, doomed) {
			return false, ErrUnfit
		}
		if doomed {
			found = true
			s.doom(int(states[i]), s.lastRank+int(ranks[component]))
		}
	}
	s.lastRank += int(slices.Max(ranks))
	return found, nil
}

// leavesNoOptimum reports whether a doomed node gains in a loop, so that staying may pay.
func (s *solver) leavesNoOptimum(i int, loops *graph.EndComponents, doomed bool) bool {
	if !doomed || s.m.MustEnd() {
		return false
	}
	for a, end := s.part.ActionRange(i); a < end; a++ {
		if loops.Inside[a] && s.gainInPart(a) > 0 {
			return true
		}
	}
	return false
}

// solveMerged makes one node of each end component of zero rewards, since its states have one value.
func (s *solver) solveMerged(ctx context.Context, states []int32, free *graph.EndComponents) error {
	g, nodeOf := s.merge(states, free)
	if s.gainsWithin(nodeOf) {
		return ErrUnfit
	}
	merged := new(part)
	s.cut(merged, g)
	policy, err := s.bound(ctx, merged, g, headOut(merged))
	if err != nil {
		return err
	}
	chosen := make([]int32, len(states)) // by state: the action of its node
	for i, node := range nodeOf {
		chosen[i] = merged.origin[policy[node]]
	}
	return s.follow(states, chosen, free)
}

// merge keeps the order of the states, as far as it can.
func (s *solver) merge(states []int32, free *graph.EndComponents) (g grouping, nodeOf []int32) {
	places := make([]int32, free.Members.Len()) // by component: 1 + its node
	nodeOf = make([]int32, len(states))
	for i, component := range free.Of {
		if places[component] == 0 {
			g.rests = append(g.rests, !s.m.MustEnd() && free.Contains(i))
			places[component] = int32(len(g.rests))
		}
		nodeOf[i] = places[component] - 1
	}
	members := graph.Group(nodeOf, len(g.rests))
	for k, i := range members.To {
		members.To[k] = states[i]
	}
	g.states, g.starts = members.To, members.Start
	return g, nodeOf
}

// gainsWithin reports whether an action gains and never leaves its node.
func (s *solver) gainsWithin(nodeOf []int32) bool {
	p := &s.part
	for i, node := range nodeOf {
		moves := func(j int32) bool { return nodeOf[j] != node }
		for a, end := p.ActionRange(i); a < end; a++ {
			if p.stays(i, a) && s.gainInPart(a) > 0 && !slices.ContainsFunc(p.Successors(a), moves) {
				return true
			}
		}
	}
	return false
}

// headOut returns a policy that leaves p by the fewest steps.
func headOut(p *part) []int32 {
	leaving := make([]int32, p.States())
	leaves := make([]bool, p.States())
	for i := range leaves {
		for a, end := p.ActionRange(i); a < end && !leaves[i]; a++ {
			leaving[i], leaves[i] = int32(a), !p.stays(i, a)
		}
	}
	policy, _ := graph.ShortestPaths(p, leaves, graph.Any)
	for i := range policy {
		if leaves[i] {
			policy[i] = leaving[i]
		}
	}
	return policy
}

// follow sets the policy and its ranks. The other states of a node head for the one that has the chosen action,
// and if that is to rest, they all stay and have one rank.
func (s *solver) follow(states, chosen []int32, free *graph.EndComponents) error {
	p := &s.part
	own := slices.Repeat([]int32{process.None}, len(states)) // the action of the state that has the chosen one
	done := make([]bool, len(states))
	for i := range states {
		first, end := p.ActionRange(i)
		if chosen[i] == process.None {
			own[i] = int32(first + slices.Index(free.Inside[first:end], true))
			done[i] = true
		} else if k := slices.Index(p.origin[first:end], chosen[i]); k >= 0 {
			own[i] = int32(first + k)
			done[i] = !p.stays(i, first+k)
		}
	}
	allowed := func(i, a int) bool { return int(own[i]) == a || own[i] == process.None && free.Inside[a] }
	policy, distances := graph.ShortestPaths(p, done, allowed)
	if slices.Contains(distances, graph.None) { // the policy prefers a loop, which may earn without bound
		return ErrUnfit
	}
	for i, state := range states {
		s.policy[state] = int(p.origin[max(own[i], policy[i])])
	}
	s.rank(states, distances)
	return nil
}
