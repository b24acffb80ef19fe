package solve

import (
	"context"
	"slices"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
	"dmdpcert/solve/internal/lump"
	"dmdpcert/solve/internal/process"
)

// No precision can tell a tie from a narrow gap. So after each round that leaves a state with
// several actions, the guide tries to prove that they all tie: it groups the states by value,
// gives each class the equation of one of its states, and derives the others from those.

// A tieProof shows that all the live actions of a merged model are optimal.
type tieProof struct {
	live    *process.Actions
	policy  []int
	classOf []int32           // by state
	leaders []int32           // by class other than 0: the state whose action gives it its equation
	depth   int               // of substitution
	chain   *process.Quotient // of the classes, each with its equation

	// For the equations that do not follow by substitution. Both may be nil.
	exact  []bool        // by class
	values *exact.Values // by class; 0 where it is not exact
}

// proveTies tries to leave each state of the model in hand with one action.
func (g *guide) proveTies(ctx context.Context) (step, error) {
	g.progress("round %d: proving ties", g.result.Rounds)
	found, err := g.surveyed(ctx)
	if err != nil {
		return nil, err
	}
	byValue := g.withClassZero(slices.Clone(found.groups.Of))
	if found.residues.OnePerState(byValue) { // then merging may do, and version 1 be enough
		equations, err := g.bisimulation(ctx, found)
		if err != nil {
			return nil, err
		}
		if equations != nil {
			q, from := g.mergeBy(g.e.Set, equations)
			return g.moveTo(ctx, q, from, g.decide)
		}
	}
	for _, try := range g.attempts(byValue, found.groups.Crowded) {
		proof, err := g.deriveTies(ctx, found.residues, try)
		if err != nil {
			return nil, err
		}
		if proof != nil {
			return g.enterChain(ctx, proof)
		}
	}
	return g.decide, nil
}

// An attempt is a partition of the states, from whose equations the ties may follow.
type attempt struct {
	classOf []int32 // nil makes each state a class
	hasty   bool    // give up at the first equation that does not follow by substitution
}

// attempts returns the partitions to try, in order. Where values are crowded, the classes by value are
// in doubt, and wait for a stall. Values may also come closer than any precision, as along a chain.
func (g *guide) attempts(byValue []int32, crowded bool) []attempt {
	needsClasses := g.criterion.needsClasses()
	switch {
	case !crowded:
		return []attempt{{classOf: byValue}}
	case g.stalls > 0:
		return []attempt{{classOf: byValue, hasty: !needsClasses}, {}}
	case needsClasses:
		return nil
	}
	return []attempt{{hasty: true}}
}

// withClassZero moves to class 0 the states that are terminal or may quit, and renumbers the rest.
func (g *guide) withClassZero(classOf []int32) []int32 {
	for s := range classOf {
		if len(g.live.Of(s)) == 0 || g.quitAction(s) != process.None {
			classOf[s] = 0
		}
	}
	return lump.InOrder(classOf)
}

func (g *guide) quitAction(s int) int {
	for _, a := range g.live.Of(s) {
		if process.Quits(g.model(), int(a)) {
			return int(a)
		}
	}
	return process.None
}

// deriveTies returns a proof that every live action's equation follows from those of the classes, or nil.
func (g *guide) deriveTies(ctx context.Context, r *lump.Residues, try attempt) (*tieProof, error) {
	if try.classOf == nil {
		own := make([]int32, g.live.States())
		for s := range own {
			own[s] = int32(s + 1)
		}
		try.classOf = g.withClassZero(own)
	}
	equations, err := r.Equations(ctx, try.classOf)
	if err != nil {
		return nil, err
	}
	proof, slots := g.chooseLeaders(equations)
	derivation, err := equations.Derive(ctx, slots, g.effort(try.hasty))
	if err != nil || try.hasty && len(derivation.Open) > 0 {
		return nil, err
	}
	proof.depth = derivation.Depth
	proof.chain = equations.Chain(slots)
	if len(derivation.Open) > 0 {
		holds, err := g.checkExactly(ctx, proof, derivation, slots)
		if !holds || err != nil {
			return nil, err
		}
	}
	return proof, nil
}

// enterChain goes on with the chain of a proof, or concludes if that has exact values for every class.
func (g *guide) enterChain(ctx context.Context, proof *tieProof) (step, error) {
	g.stage.ties = proof
	g.live = process.All(proof.chain)
	if proof.exact == nil || slices.Contains(proof.exact[1:], false) {
		return g.moveTo(ctx, proof.chain, proof.leaders, g.decide)
	}
	g.endRound(rat.Num{}, rat.Num{}, proof.values.Bits)
	f := finding{policy: g.live.FirstPolicy(), values: proof.values.Numbers, denominator: proof.values.Denominator}
	return nil, g.concludeExactly(ctx, f)
}

// effort returns the work that deriving the ties may take. A hasty try costs less than a
// round. Any other gets more with each stall, up to a part of what the checker allows.
func (g *guide) effort(hasty bool) lump.Effort {
	size := g.live.Transitions + 1<<14
	if hasty {
		return lump.Effort{Total: 32 * size, PerTie: size, UntilOpen: true}
	}
	stalls := min(g.stalls, 3)
	return lump.Effort{Total: 128 * size << stalls, PerTie: size << stalls}
}

// chooseLeaders returns a proof with its policy and its leaders, and the slots of their actions.
func (g *guide) chooseLeaders(equations *lump.Equations) (*tieProof, []int32) {
	policy, slots := g.criterion.leaders(equations)
	proof := &tieProof{live: g.live, policy: policy, classOf: equations.ClassOf, leaders: make([]int32, len(slots))}
	for s, class := range proof.classOf {
		first, end := g.live.Slots(s)
		slot := int(slots[class])
		switch {
		case class == 0:
			proof.policy[s] = g.quitAction(s)
		case first <= slot && slot < end:
			proof.leaders[class] = int32(s)
			proof.policy[s] = int(g.live.Action[slot])
		}
	}
	return proof, slots
}
