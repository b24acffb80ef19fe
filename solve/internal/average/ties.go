package average

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/graph"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/episode"
	"dmdpcert/solve/internal/lump"
	"dmdpcert/solve/internal/process"
)

// No precision can tell a tie from a narrow gap. To prove that all live actions tie, the states are
// grouped by their bias, each class gets the equation of its leader, and the others are derived from those.
// Recurrent classes that are copies of each other merge in the same way, and then need only one anchor.

// classes are sets of states that have one gain and one bias. Class 0 earns nothing for ever.
type classes struct {
	of      []int32 // by state
	leaders []int32 // by class other than 0
	policy  []int   // by state
	depth   int     // of substitution
}

// proveTies returns equations from which those of all live actions follow, or nil.
func proveTies(ctx context.Context, x *approximation, stalls int) (*proof, error) {
	resting, restPolicy := x.resting()
	groups := x.Groups()
	byBias := x.withinLevels(groups.Of, resting)
	size := x.Set.Transitions + 1<<14
	effort := lump.Effort{Total: 64 * size << min(stalls, 3), PerTie: size << min(stalls, 3), UntilOpen: true}
	p, err := deriveTies(ctx, x, newClasses(x.Set, byBias, restPolicy), effort)
	if p != nil || err != nil {
		return p, err
	}
	// Biases may come closer than any precision, as along a chain. Bisimilar states surely have the same.
	residues, err := x.residues(ctx, x.levels)
	if err != nil {
		return nil, err
	}
	bisimilar, err := residues.Bisimulation(ctx, slices.Clone(byBias))
	if err != nil || slices.Equal(bisimilar.ClassOf, byBias) {
		return nil, err
	}
	return deriveTies(ctx, x, newClasses(x.Set, bisimilar.ClassOf, restPolicy), effort)
}

// resting returns the states of class 0, and for each of them an action that keeps it there. They are the terminal
// states, and those of gain 0 and bias 0 that can stay among themselves by live actions with no reward.
func (x *approximation) resting() (resting []bool, policy []int) {
	m := x.Set.Model
	idle := make([]bool, m.Actions())
	tolerance := x.ErrorBound().Mul(x.Unit())
	for s, level := range x.levels.of {
		if level == sink && x.Scaled(s).Abs().Cmp(tolerance) <= 0 {
			for _, a := range x.Set.Of(s) {
				idle[a] = m.Reward(int(a)).Sign() == 0
			}
		}
	}
	hasActions := func(s int) bool { return len(x.Set.Of(s)) > 0 }
	ranks := graph.Attractor(m, hasActions, func(_, a int) bool { return idle[a] })
	restless := func(t int32) bool { return ranks[t] != 0 }
	resting = make([]bool, len(ranks))
	policy = slices.Repeat([]int{process.None}, len(ranks))
	for s, rank := range ranks {
		resting[s] = rank == 0
		for _, a := range slices.Backward(x.Set.Of(s)) {
			if idle[a] && !slices.ContainsFunc(m.Successors(int(a)), restless) {
				policy[s] = int(a)
			}
		}
	}
	return resting, policy
}

// withinLevels splits groups by level, and moves the resting states to class 0.
func (x *approximation) withinLevels(groups []int32, resting []bool) []int32 {
	classOf := make([]int32, len(groups))
	members := graph.Group(x.levels.of, x.levels.len())
	latest := make([]int32, len(groups)+1) // by group: its class in the last level that had it
	count := int32(0)
	for level := range int32(members.Len()) {
		before := count
		for _, s := range members.Out(level) {
			if resting[s] {
				continue
			}
			if latest[groups[s]] <= before {
				count++
				latest[groups[s]] = count
			}
			classOf[s] = latest[groups[s]]
		}
	}
	return lump.InOrder(classOf)
}

// newClasses chooses a policy with as few recurrent classes as the live actions allow: it heads for class 0, for
// the end, or for one state of each set that they cannot leave. The leader of a class is the state that is
// nearest there.
func newClasses(live *process.Actions, classOf []int32, restPolicy []int) *classes {
	targets := make([]bool, len(classOf))
	for s, class := range classOf {
		targets[s] = class == 0
	}
	edges := live.Rows().Merged(live.First)
	ends := func(a int32) bool { return process.MayEnd(live.Model, int(a)) }
	mayEnd := func(s int32) bool { return targets[s] || slices.ContainsFunc(live.Of(int(s)), ends) }
	for _, closed := range edges.Closed(edges.Components(), mayEnd) {
		targets[closed[0]] = true
	}
	policy, ranks := episode.Progress(live, targets)
	c := &classes{of: classOf, policy: policy}
	c.leaders = slices.Repeat([]int32{process.None}, 1+int(slices.Max(classOf)))
	for s, class := range classOf {
		if class == 0 {
			policy[s] = restPolicy[s]
		} else if leader := c.leaders[class]; leader == process.None || ranks[s] < ranks[leader] {
			c.leaders[class] = int32(s)
		}
	}
	return c
}

// deriveTies returns the proof whose chain is that of the classes, or nil unless each live action's equation
// follows from it.
func deriveTies(ctx context.Context, x *approximation, c *classes, effort lump.Effort) (*proof, error) {
	p := newProof(c.chainOf(x))
	if p == nil {
		return nil, nil
	}
	solved := p.x.levels
	residues, err := x.residues(ctx, &levels{of: x.levels.of, gain: solved.gain, exact: solved.exact})
	if err != nil {
		return nil, err
	}
	equations, err := residues.Equations(ctx, c.of)
	if err != nil {
		return nil, err
	}
	slots := make([]int32, len(c.leaders))
	for class := 1; class < len(slots); class++ {
		s := int(c.leaders[class])
		first, _ := x.Set.Slots(s)
		slots[class] = int32(first + slices.Index(x.Set.Of(s), int32(c.policy[s])))
	}
	derivation, err := equations.Derive(ctx, slots, effort)
	if err != nil || len(derivation.Open) > 0 {
		return nil, err
	}
	c.depth = derivation.Depth
	p.classes = c
	return p, nil
}

// chainOf carries x to the model that has a state for each class, with the action of its leader. It is not yet
// measured.
func (c *classes) chainOf(x *approximation) *approximation {
	offers := graph.Graph{Start: make([]int32, 2, len(c.leaders)+1)}
	levelOf := make([]int32, len(c.leaders))
	for class := 1; class < len(c.leaders); class++ {
		s := c.leaders[class]
		offers.To = append(offers.To, int32(c.policy[s]))
		offers.Start = append(offers.Start, int32(class))
		levelOf[class] = x.levels.of[s]
	}
	moved := x.with(x.Moved(process.NewQuotient(x.Set.Model, c.of, offers), c.leaders))
	moved.levels = &levels{of: levelOf, gain: x.levels.gain, exact: x.levels.exact}
	if x.duration != nil {
		moved.duration = func(a int) rat.Num { return x.duration(int(offers.To[a])) }
	}
	return moved
}

// lift turns a certificate about the chain of the classes into one about the states.
func (c *classes) lift(cert *certify.Certificate, evidence *certify.Average) {
	cert.Policy = c.policy
	cert.Values = spread(cert.Values, c.of)
	evidence.Bias = spread(evidence.Bias, c.of)
	if cert.Leaders == nil { // the values are exact
		return
	}
	cert.Depth = c.depth
	cert.Classes = make([]int, len(c.of))
	for s, class := range c.of {
		cert.Classes[s] = int(class)
	}
	byClass := cert.Errors
	cert.Leaders = []int{}
	cert.Errors = new(rat.Vector)
	for class := 1; class < len(c.leaders); class++ {
		cert.Leaders = append(cert.Leaders, int(c.leaders[class]))
		cert.Errors.Append(byClass.At(class))
	}
	for i, class := range evidence.Anchors {
		evidence.Anchors[i] = int(c.leaders[class])
	}
}

// residues returns the equations of the live actions, with each reward less τ times the gain. A gain that
// is not exact is an unknown, so it gets a value that owes nothing to the model: what holds there holds for any.
func (x *approximation) residues(ctx context.Context, l *levels) (*lump.Residues, error) {
	arbitrary := rat.New(0x2545f4914f6cdd1d, 1)
	net := netRewards{Model: x.Set.Model, rewards: make([]rat.Num, x.Set.Model.Actions())}
	for s, level := range l.of {
		gain := l.gain[level]
		if !l.exact[level] {
			gain = arbitrary
		}
		for _, a := range x.Set.Of(s) {
			net.rewards[a] = process.Gain(net.Model, int(a)).Sub(gain.Mul(x.durationOf(int(a))))
		}
	}
	live := *x.Set
	live.Model = net
	residues, err := lump.Reduce(ctx, &live)
	if x.duration != nil {
		residues.SetDurations(x.duration)
	}
	return residues, err
}

func (x *approximation) durationOf(a int) rat.Num {
	if x.duration == nil {
		return one
	}
	return x.duration(a)
}

// netRewards is a model with other rewards.
type netRewards struct {
	process.Model
	rewards []rat.Num
}

func (m netRewards) Reward(a int) rat.Num { return m.rewards[a] }
