package solve

import (
	"context"
	"slices"
	"sync"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/episode"
	"dmdpcert/solve/internal/estimate"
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
	classOf []int32 // by state
	leaders []int32 // by class other than 0: the state whose action gives it its equation
	depth   int     // of substitution

	// For the equations that do not follow by substitution. Both may be nil.
	exact  []bool        // by class
	values *exact.Values // by class; 0 where it is not exact
}

// mergeAlike merges the states that offer the same equations among the actions of e, if that
// settles every tie or leaves much less to do. It returns e on the model that is then in hand.
func (g *guide) mergeAlike(ctx context.Context, e *estimate.Estimate) (*estimate.Estimate, error) {
	residues, groups, err := survey(ctx, e)
	if err != nil {
		return nil, err
	}
	return g.mergeWithin(ctx, e, residues, groups.Of)
}

// survey returns the residues of an estimate's actions and the groups of its values. It finds them side by side.
func survey(ctx context.Context, e *estimate.Estimate) (*lump.Residues, estimate.Groups, error) {
	var groups estimate.Groups
	var grouping sync.WaitGroup
	grouping.Go(func() { groups = e.Groups() })
	residues, err := lump.Reduce(ctx, e.Set)
	grouping.Wait()
	return residues, groups, err
}

// mergeWithin is mergeAlike, given the residues of e's actions and its groups.
func (g *guide) mergeWithin(
	ctx context.Context, e *estimate.Estimate, residues *lump.Residues, groups []int32,
) (*estimate.Estimate, error) {
	g.lookedFor = true
	equations, err := residues.Bisimulation(ctx, withWorthless(residues, groups))
	if err != nil || !residues.OnePerState(equations.ClassOf) && !shrinks(e.Set, equations) {
		return e, err
	}
	q, from := g.mergeBy(e.Set, equations)
	return g.moveTo(ctx, e, q, from)
}

// moveTo returns e on a quotient, whose state c takes the value of from[c].
func (g *guide) moveTo(
	ctx context.Context, e *estimate.Estimate, q *process.Quotient, from []int32,
) (*estimate.Estimate, error) {
	moved, err := e.On(ctx, q, from)
	if err != nil {
		return nil, err
	}
	return moved, g.handOverIfEndless(moved, g.setHorizon(ctx, moved))
}

// settleTies tries to leave each state of the model in hand with one action. It is done only
// if it took exact values for every class, and has concluded from them.
func (g *guide) settleTies(ctx context.Context) (done bool, err error) {
	g.progress("round %d: proving ties", g.result.Rounds)
	residues, groups, err := survey(ctx, g.e)
	if err != nil {
		return false, err
	}
	byValue := g.withClassZero(slices.Clone(groups.Of))
	if residues.OnePerState(byValue) { // then version 1 may be enough
		merged, err := g.mergeWithin(ctx, g.e, residues, groups.Of)
		if err != nil {
			return false, err
		}
		if merged != g.e {
			g.keep(merged.Pruned(0))
			return false, nil
		}
	}
	// At discount 1 most ties are moves within a class. They do not follow without the
	// classes, so those get a full try first, even where they are in doubt.
	needsClasses := g.m.Undiscounted()
	if !groups.Crowded || g.stalls > 0 {
		done, err := g.proveTies(ctx, residues, byValue, groups.Crowded && !needsClasses)
		if done || err != nil || g.stage.ties != nil || !groups.Crowded {
			return done, err
		}
	} else if needsClasses {
		return false, nil
	}
	// Values may come closer than any precision, as along a chain. Then each state is a class.
	own := make([]int32, g.live.States())
	for s := range own {
		own[s] = int32(s + 1)
	}
	return g.proveTies(ctx, residues, g.withClassZero(own), g.stalls == 0)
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

// proveTies goes on with the chain of the classes, if every other equation holds. A hasty
// try gives up at the first that does not follow by substitution.
func (g *guide) proveTies(ctx context.Context, r *lump.Residues, classOf []int32, hasty bool) (done bool, err error) {
	equations, err := r.Equations(ctx, classOf)
	if err != nil {
		return false, err
	}
	proof, slots := g.chooseLeaders(equations)
	derivation, err := equations.Derive(ctx, slots, g.effort(hasty))
	if err != nil || hasty && len(derivation.Open) > 0 {
		return false, err
	}
	proof.depth = derivation.Depth
	chain := equations.Chain(slots)
	if len(derivation.Open) > 0 {
		holds, err := g.checkExactly(ctx, proof, chain, derivation, slots)
		if !holds || err != nil {
			return false, err
		}
	}
	g.stage.ties = proof
	g.live = process.All(chain)
	if proof.exact != nil && !slices.Contains(proof.exact[1:], false) {
		g.endRound(rat.Num{}, rat.Num{}, proof.values.Bits)
		f := finding{policy: g.live.FirstPolicy(), values: proof.values.Numbers, denominator: proof.values.Denominator}
		return true, g.concludeExactly(ctx, f)
	}
	moved, err := g.moveTo(ctx, g.e, chain, proof.leaders)
	if err != nil {
		return false, err
	}
	g.keep(moved)
	return false, nil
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
	proof := &tieProof{live: g.live, classOf: equations.ClassOf, leaders: make([]int32, equations.Classes())}
	var slots []int32
	if g.m.Undiscounted() {
		proof.policy, slots = g.nearestToTheEnd(equations)
	} else {
		proof.policy, slots = g.live.FirstPolicy(), equations.First()
	}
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

// nearestToTheEnd returns a policy that ends, and for each class the slot of its state of least
// rank. Each leader then has a successor in a class that is nearer, so their chain ends too.
func (g *guide) nearestToTheEnd(equations *lump.Equations) (policy []int, slots []int32) {
	inClassZero := make([]bool, len(equations.ClassOf))
	for s, class := range equations.ClassOf {
		inClassZero[s] = class == 0
	}
	policy, ranks := episode.Progress(g.live, inClassZero)
	slots = make([]int32, equations.Classes())
	least := slices.Repeat([]int32{int32(len(ranks))}, len(slots))
	for s, class := range equations.ClassOf {
		if class != 0 && ranks[s] < least[class] {
			least[class] = ranks[s]
			first, _ := g.live.Slots(s)
			slots[class] = int32(first + slices.Index(g.live.Of(s), int32(policy[s])))
		}
	}
	return policy, slots
}
