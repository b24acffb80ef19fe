package solve

import (
	"context"
	"errors"
	"slices"

	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/episode"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/lump"
	"dmdpcert/solve/internal/process"
)

// episodic is the criterion of discount 1. Only a proper policy, one that surely ends, has values,
// and its expected number of steps takes the place of 1/(1-β).
type episodic struct{ *solver }

func newEpisodic(s *solver) (criterion, error) {
	second := hiredAdvisor{Advisor: advisor.Func(hurried), name: "one that prefers short episodes", attempts: 1}
	s.advisors = []hiredAdvisor{s.advisors[0], second} // the others need a discount
	return episodic{s}, nil
}

// limits has no horizon, which depends on the policy. Advice above 2^60 takes more steps than floats can follow.
func (episodic) limits() estimate.Limits { return estimate.Limits{AdviceBits: 60} }

// mergeFirst always merges, so that the graph algorithms of prepare have less to do.
func (s episodic) mergeFirst(ctx context.Context) (bool, error) {
	equations, err := s.quickBisimulation(ctx, s.mayMatter)
	if err == nil {
		s.mergeBy(s.live, equations)
	}
	return false, err
}

// mayMatter marks the states that are not surely worth 0. With must_end, one that can never earn may be doomed.
func (s episodic) mayMatter(residues *lump.Residues) []bool {
	if !s.m.MustEnd() {
		return residues.MayEarn()
	}
	matters := make([]bool, s.m.States())
	for state := range matters {
		matters[state] = !s.m.Terminal(state)
	}
	return matters
}

// prepare removes the doomed states, and collapses each end component of zero rewards into one state.
func (s episodic) prepare(ctx context.Context) error {
	if s.stage.doom != nil {
		return nil
	}
	s.progress("looking for loops")
	prepared, err := episode.Prepare(ctx, s.model(), s.m.MustEnd())
	if refusal, is := errors.AsType[*episode.NoOptimum](err); is {
		return s.refuse(ctx, refusal)
	}
	if err != nil {
		return err
	}
	doom := compose(s.stage.classOf, prepared.Doom)
	s.stage = s.stage.then(prepared.ClassOf, prepared.Image)
	s.stage.doom = doom
	s.enter(prepared.Model)
	return nil
}

// boundHorizon takes the longest expected time of e's policy. Another policy may take longer,
// so a discard is then a guess until the checker has seen the proof.
func (episodic) boundHorizon(ctx context.Context, e *estimate.Estimate) (bool, error) {
	steps, err := estimate.ExpectedSteps(ctx, e.Set.Model, e.Policy, advisor.Policy{})
	if steps == nil {
		return false, err
	}
	e.Steps = steps
	e.Horizon = rat.Int(int64(slices.Max(steps)))
	return true, nil
}

// horizonBits is a guess, since the horizon depends on the policy that is yet to be found.
func (episodic) horizonBits(*estimate.Estimate) int { return 10 }

func (episodic) errors(e *estimate.Estimate) *rat.Vector {
	errors := rat.NewVector(e.Set.States())
	residual := estimate.ShortAbove(e.Residual().Mul(e.Unit()))
	for s, steps := range e.Steps {
		errors.Set(s, residual.Mul(rat.Int(int64(steps))))
	}
	return errors
}

// reference is the value at the start, if that is given, finite and not known to be 0.
func (s episodic) reference(e *estimate.Estimate) rat.Num {
	var value rat.Num
	known := false
	for _, start := range s.m.Initial() {
		class := s.stage.classInHand(start.State)
		if class == process.None {
			return e.Largest()
		}
		known = known || class != 0
		value = value.Add(start.Probability.Mul(e.Scaled(class)))
	}
	if !known {
		return e.Largest()
	}
	return value.Abs().Quo(e.Unit())
}

// needsClasses holds since only version 2 has a rule for discount 1. Most ties are then moves within a class.
func (episodic) needsClasses() bool { return true }

// leaders returns a proper policy, and for each class the slot of its state of least
// rank. Each leader then has a successor in a class that is nearer, so their chain ends too.
func (s episodic) leaders(equations *lump.Equations) (policy []int, slots []int32) {
	inClassZero := make([]bool, len(equations.ClassOf))
	for state, class := range equations.ClassOf {
		inClassZero[state] = class == 0
	}
	policy, ranks := episode.Progress(s.live, inClassZero)
	slots = make([]int32, equations.Classes())
	least := slices.Repeat([]int32{int32(len(ranks))}, len(slots))
	for state, class := range equations.ClassOf {
		if class != 0 && ranks[state] < least[class] {
			least[class] = ranks[state]
			first, _ := s.live.Slots(state)
			slots[class] = int32(first + slices.Index(s.live.Of(state), int32(policy[state])))
		}
	}
	return policy, slots
}

func (s episodic) solveFrom(ctx context.Context, policy []int) error {
	return s.iteratePolicies(ctx, policy)
}

func (episodic) makeProper(set *process.Actions, policy []int) []int {
	return episode.MakeEnd(set, policy)
}

// checkImproved refuses the model if the policy is improper. A loop of it has no negative advantage, and a
// positive one where it differs from the proper policy before it. Over a loop the advantages add up to the rewards.
func (s episodic) checkImproved(ctx context.Context, policy []int) error {
	if episode.Ends(s.model(), policy) {
		return nil
	}
	return s.refuse(ctx, &episode.NoOptimum{Loops: process.Chain(s.model(), policy)})
}

// lossBound has no bound to give, and the rounds get no Epsilon. With 0 the latest policy counts
// as the best so far, which in policy iteration it is.
func (episodic) lossBound(*evaluation) rat.Num { return rat.Num{} }

func (episodic) remedy() string {
	return "the proof needs them for this model, so raise the limit if the machine has more"
}
