package episode

import (
	"context"
	"slices"

	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/sparse"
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
	all := process.All(m)
	loops, err := EndComponents(ctx, all)
	if err != nil {
		return nil, err
	}
	free, err := EndComponents(ctx, where(loops.Inside, func(sign int) bool { return sign == 0 }))
	if err != nil {
		return nil, err
	}
	p := &Prepared{Doom: doomRanks(all, loops, free, mustEnd)}
	if err := p.refuseGains(ctx, loops.Inside, mustEnd); err != nil {
		return nil, err
	}
	p.merge(m, free, mustEnd)
	return p, nil
}

// doomRanks finds the doomed states. Once each end component is one node, every policy
// leaves the nodes in the end. So a node is doomed if it cannot rest, and each way out of
// it may lead to a doomed one.
func doomRanks(all *process.Actions, loops, free *Components, mustEnd bool) []int32 {
	eligible := slices.Repeat([]bool{true}, loops.Count)
	for s, node := range loops.Of {
		terminal := len(all.Of(s)) == 0
		rests := !mustEnd && len(free.Inside.Of(s)) > 0
		if terminal || rests {
			eligible[node] = false
		}
	}
	inside := loops.holds()
	byNode := newGraph(all).attract(loops.Of, eligible, func(a int) bool { return !inside[a] })
	ranks := make([]int32, all.States())
	for s, node := range loops.Of {
		ranks[s] = byNode[node]
	}
	return ranks
}

// refuseGains looks for the loops that leave no optimum, and that the graph alone shows.
// A loop with gains, losses and a way out is left to the solver.
func (p *Prepared) refuseGains(ctx context.Context, inside *process.Actions, mustEnd bool) error {
	if _, a := firstGain(inside); a == process.None {
		return nil
	}
	g := newGraph(inside)
	doomed := func(slot int) bool { return p.Doom[g.stateOf[slot]] > 0 }
	counted := inside.Filter(func(slot int) bool { return !mustEnd || !doomed(slot) })
	lossless, err := EndComponents(ctx, where(counted, func(sign int) bool { return sign >= 0 }))
	if err != nil {
		return err
	}
	if _, a := firstGain(lossless.Inside); a != process.None {
		return &NoOptimum{Loops: lossless.Inside}
	}
	trapped := inside.Filter(doomed)
	if _, a := firstGain(trapped); a != process.None && !mustEnd {
		return &NoOptimum{Loops: trapped, Trapped: true}
	}
	return nil
}

// merge makes the model. Its states are the components of free, in order of their first states.
func (p *Prepared) merge(m process.Model, free *Components, mustEnd bool) {
	classes := p.number(m, free)
	idle := free.holds()
	p.Image = slices.Repeat([]int32{process.None}, m.Actions())
	var actions, owners []int32
	rested := make([]bool, classes)
	for s, class := range p.ClassOf {
		if class == process.None {
			continue
		}
		if !mustEnd && !rested[class] && len(free.Inside.Of(s)) > 0 {
			rested[class] = true
			actions = append(actions, process.None)
			owners = append(owners, class)
		}
		for a, end := m.ActionRange(s); a < end; a++ {
			if idle[a] {
				p.Image[a] = process.Idle
			} else if p.safe(m.Successors(a)) {
				actions = append(actions, int32(a))
				owners = append(owners, class)
			}
		}
	}
	offers := sparse.Group(owners, classes)
	for place, i := range offers.To {
		offers.To[place] = actions[i]
		if actions[i] != process.None {
			p.Image[actions[i]] = int32(place)
		}
	}
	p.Model = process.NewQuotient(m, p.ClassOf, offers)
}

// number sets ClassOf, and returns the number of classes. Class 0 is the terminal states.
func (p *Prepared) number(m process.Model, free *Components) (classes int) {
	p.ClassOf = make([]int32, m.States())
	numbers := make([]int32, free.Count)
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
