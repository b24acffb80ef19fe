package episode

import (
	"context"
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/process"
)

// Prepared is a model without its doomed states and the actions that may lead to one, and
// with each end component of zero rewards merged into one state. Some policy of it ends
// from every state, and a policy that does not end earns something other than 0.
type Prepared struct {
	Model   *process.Quotient
	ClassOf []int32 // by state; process.None if it is doomed
	Image   []int32 // by action: that of Model, process.Idle, or process.None if it is not safe
	Doom    []int32 // by state: its rank for the checker's rule doom, from 1, or 0 if it is not doomed
}

// NoOptimum is the error for a model that no certificate can settle.
type NoOptimum struct {
	// Loops has an end component with an action that gains.
	Loops *process.Actions
	// Trapped means that the component has no way out, and also has actions that lose.
	// Otherwise a policy earns without bound in it.
	Trapped bool
}

func (*NoOptimum) Error() string { return "the model has no optimum" }

// Prepare analyses a model of discount 1. Unless mustEnd, a merged state gets one more
// action, which stands for resting in it. The error may be a [*NoOptimum].
func Prepare(ctx context.Context, m process.Model, mustEnd bool) (*Prepared, error) {
	loops, err := endComponents(ctx, m, graph.Any)
	if err != nil {
		return nil, err
	}
	free, err := endComponents(ctx, m, func(_, a int) bool { return loops.Inside[a] && m.Reward(a).Sign() == 0 })
	if err != nil {
		return nil, err
	}
	rests := func(s int) bool { return !mustEnd && free.Contains(s) }
	p := &Prepared{Doom: doomRanks(m, loops, rests)}
	if err := p.refuseGains(ctx, m, loops.Inside, mustEnd); err != nil {
		return nil, err
	}
	p.merge(m, free, rests)
	return p, nil
}

// doomRanks finds the doomed states. Once each end component is one node, every policy
// leaves the nodes in the end. So a node is doomed if it cannot rest, and each way out of
// it may lead to a doomed one.
func doomRanks(m process.Model, loops *graph.EndComponents, rests func(s int) bool) []int32 {
	spared := make([]bool, loops.Members.Len())
	for s, node := range loops.Of {
		if first, end := m.ActionRange(s); first == end || rests(s) {
			spared[node] = true
		}
	}
	byNode := loops.Attractor(func(node int) bool { return !spared[node] })
	ranks := make([]int32, m.States())
	for s, node := range loops.Of {
		ranks[s] = byNode[node]
	}
	return ranks
}

// refuseGains looks for the loops that leave no optimum, and that the graph alone shows.
// A loop with gains, losses and a way out is left to the solver.
func (p *Prepared) refuseGains(ctx context.Context, m process.Model, inside []bool, mustEnd bool) error {
	if _, found := firstGain(m, inside); !found {
		return nil
	}
	trapped := make([]bool, len(inside))
	for s, rank := range p.Doom {
		if first, end := m.ActionRange(s); rank > 0 {
			copy(trapped[first:end], inside[first:end])
		}
	}
	lossless, err := endComponents(ctx, m, func(_, a int) bool {
		counts := !mustEnd || !trapped[a]
		return inside[a] && counts && process.Gain(m, a).Sign() >= 0
	})
	if err != nil {
		return err
	}
	if _, found := firstGain(m, lossless.Inside); found {
		return &NoOptimum{Loops: process.All(m).Filter(func(a int) bool { return lossless.Inside[a] })}
	}
	if _, found := firstGain(m, trapped); found && !mustEnd {
		return &NoOptimum{Loops: process.All(m).Filter(func(a int) bool { return trapped[a] }), Trapped: true}
	}
	return nil
}

// merge makes the model. Its states are the components of free, in order of their first states.
func (p *Prepared) merge(m process.Model, free *graph.EndComponents, rests func(s int) bool) {
	classes := p.number(m, free)
	p.Image = slices.Repeat([]int32{process.None}, m.Actions())
	var actions, owners []int32
	rested := make([]bool, classes)
	for s, class := range p.ClassOf {
		if class == process.None {
			continue
		}
		if !rested[class] && rests(s) {
			rested[class] = true
			actions = append(actions, process.None)
			owners = append(owners, class)
		}
		for a, end := m.ActionRange(s); a < end; a++ {
			if free.Inside[a] {
				p.Image[a] = process.Idle
			} else if p.safe(m.Successors(a)) {
				actions = append(actions, int32(a))
				owners = append(owners, class)
			}
		}
	}
	offers := graph.Group(owners, classes)
	for place, i := range offers.To {
		offers.To[place] = actions[i]
		if actions[i] != process.None {
			p.Image[actions[i]] = int32(place)
		}
	}
	p.Model = process.NewQuotient(m, p.ClassOf, offers)
}

// number sets ClassOf, and returns the number of classes. Class 0 is the terminal states.
func (p *Prepared) number(m process.Model, free *graph.EndComponents) (classes int) {
	p.ClassOf = make([]int32, m.States())
	numbers := make([]int32, free.Members.Len())
	classes = 1
	for s, component := range free.Of {
		first, end := m.ActionRange(s)
		switch {
		case p.Doom[s] > 0:
			numbers[component] = process.None
		case first < end && numbers[component] == 0:
			numbers[component] = int32(classes)
			classes++
		}
		p.ClassOf[s] = numbers[component]
	}
	return classes
}

func (p *Prepared) safe(successors []int32) bool {
	return !slices.ContainsFunc(successors, func(t int32) bool { return p.Doom[t] > 0 })
}
