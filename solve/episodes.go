package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/episode"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/lump"
	"dmdpcert/solve/internal/process"
)

// ErrNoOptimum is wrapped by the error for a model of discount 1 in which some policy earns
// without bound, or in which a loop with no way out has rewards of both signs.
var ErrNoOptimum = errors.New("the model has no optimum")

// mergeEpisodes merges the states that are alike, before the graph questions are asked.
// With must_end, a state that can never earn may be doomed, so it is no part of class 0.
func (s *solver) mergeEpisodes(ctx context.Context) error {
	residues, err := lump.Reduce(ctx, s.live)
	if err != nil {
		return err
	}
	groups := withWorthless(residues, nil)
	for state := range groups {
		if s.m.MustEnd() && !s.m.Terminal(state) {
			groups[state] = 1
		}
	}
	equations, err := residues.QuickBisimulation(ctx, groups)
	if err == nil {
		s.mergeBy(s.live, equations)
	}
	return err
}

// prepareEpisodes goes on, at discount 1, with a model that has no doomed state and no
// loop of zero rewards. Its optimum is that among the policies that end.
func (s *solver) prepareEpisodes(ctx context.Context) error {
	if !s.m.Undiscounted() {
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

// refuseUnbounded returns the error for a policy of the model in hand that gains on a loop.
func (s *solver) refuseUnbounded(ctx context.Context, policy []int) error {
	return s.refuse(ctx, &episode.NoOptimum{Loops: process.Chain(s.model(), policy)})
}

// refuse names a loop of the user's model that shows why it has no optimum.
func (s *solver) refuse(ctx context.Context, refusal *episode.NoOptimum) error {
	loop, err := episode.GainingLoop(ctx, s.stage.userActions(refusal.Loops))
	if err != nil {
		return err
	}
	if refusal.Trapped {
		return fmt.Errorf("%w at discount 1: there is no way out of the loop %s, and it has rewards of both signs "+
			"around it, so the total has no limit; give it a way to end, or give a discount below 1",
			ErrNoOptimum, s.describeLoop(loop))
	}
	gains := "earns without bound"
	if s.m.Minimize() {
		gains = "lowers its cost without bound"
	}
	return fmt.Errorf("%w at discount 1: a policy %s by repeating the loop %s; "+
		"check its rewards and the objective, or give a discount below 1", ErrNoOptimum, gains, s.describeLoop(loop))
}

// describeLoop returns, say, `"a" (action "x", reward 1) → "b" (action "y", reward 0) → "a"`.
// A loop that branches is a list, with the states that have a choice first.
func (s *solver) describeLoop(loop []episode.Move) string {
	branches := func(move episode.Move) bool { return len(s.m.Successors(move.Action)) > 1 }
	if len(loop) > 0 && !slices.ContainsFunc(loop, branches) {
		return fmt.Sprintf("%s → %q", s.listMoves(loop, " → "), s.m.StateName(loop[0].State))
	}
	var chosen, forced []episode.Move
	for _, move := range loop {
		if first, end := s.m.ActionRange(move.State); end-first > 1 {
			chosen = append(chosen, move)
		} else {
			forced = append(forced, move)
		}
	}
	return "among " + s.listMoves(append(chosen, forced...), ", ")
}

func (s *solver) listMoves(moves []episode.Move, separator string) string {
	const shown = 8
	reward := "reward"
	if s.m.Minimize() {
		reward = "cost"
	}
	var parts []string
	for _, move := range moves[:min(len(moves), shown)] {
		parts = append(parts, fmt.Sprintf("%q (action %q, %s %s)",
			s.m.StateName(move.State), s.m.ActionName(move.Action), reward, s.m.Reward(move.Action).Brief()))
	}
	if len(moves) > shown {
		parts = append(parts, fmt.Sprintf("%d more", len(moves)-shown))
	}
	return strings.Join(parts, separator)
}

// errEndless means that floats cannot follow a policy to its end.
var errEndless = errors.New("its policy does not end, or takes too long")

// expectedSteps returns integers with t(s) ≥ 1 + Σ p t under a policy. They take the place
// of 1/(1-β): values with the residual ρ are within ρ t(s) of the policy's.
func expectedSteps(ctx context.Context, m process.Model, policy []int) ([]float64, error) {
	if !episode.Ends(m, policy) {
		return nil, errEndless
	}
	p, err := estimate.Floats(ctx, process.Chain(m, policy))
	if err != nil {
		return nil, err
	}
	p.Reward = slices.Repeat([]float64{1}, len(p.Leak))
	p.Bits = 3
	advice, err := advisor.Policy{}.Advise(ctx, p)
	if err != nil || ctx.Err() != nil {
		return nil, errors.Join(err, ctx.Err())
	}
	// With a residual of at most 1/4, each t below exceeds the mean of the next by 3 before
	// it is rounded up, and by 2 after.
	steps := make([]float64, len(policy))
	for s, x := range advice.Values {
		_, residual := p.Greedy(s, advice.Values)
		if !(math.Abs(residual) <= 0.25 && x < 0x1p44) {
			return nil, errEndless
		}
		steps[s] = math.Ceil(4 * x)
	}
	return steps, nil
}

// liftEpisodes sets the policy, the doomed states and the ranks, at discount 1. The states of
// a merged loop take idle actions toward the one that has the chosen way out.
func (st *stage) liftEpisodes(c *certify.Certificate, policy, classes []int) {
	allowed := make([]bool, st.user.Actions())
	resting := make([]bool, st.user.States())
	for s := range resting {
		if st.doom[s] == 0 {
			st.allow(allowed, s, policy[st.class(s)])
			resting[s] = classes[s] == 0 && !st.user.MustEnd()
		}
	}
	lifted, ranks := episode.Progress(process.All(st.user).Filter(func(a int) bool { return allowed[a] }), resting)
	c.Policy = lifted
	c.Ranks = make([]int, len(ranks))
	for s, rank := range ranks {
		c.Ranks[s] = int(max(rank, st.doom[s]))
	}
	if slices.Max(st.doom) > 0 {
		c.Doomed = make([]bool, len(ranks))
		for s, rank := range st.doom {
			c.Doomed[s] = rank > 0
		}
	}
}

// allow marks the action of the user's state s that stands for the chosen one, or else its idle ones.
func (st *stage) allow(allowed []bool, s, chosen int) {
	if chosen != process.None {
		if a := st.standsFor(s, chosen); a != process.None {
			allowed[a] = true
			return
		}
	}
	for a, end := st.user.ActionRange(s); a < end; a++ {
		allowed[a] = st.image[a] == process.Idle
	}
}

// addRestRanks completes a certificate of discount 1 in which resting could be a gain.
func addRestRanks(c *certify.Certificate) {
	m := c.Model
	if !m.Undiscounted() || m.MustEnd() || c.Doomed == nil && !hasLoss(m) {
		return
	}
	belowClass := make([]bool, 1+slices.Max(c.Classes))
	for i, s := range c.Leaders {
		value := c.Values.At(s)
		if m.Minimize() {
			value = value.Neg()
		}
		belowClass[c.Classes[s]] = value.Cmp(c.Errors.At(i)) < 0
	}
	below := make([]bool, m.States())
	for s, class := range c.Classes {
		below[s] = belowClass[class] || c.Doomed != nil && c.Doomed[s]
	}
	ranks := episode.RestRanks(m, below)
	c.RestRanks = make([]int, len(ranks))
	for s, rank := range ranks {
		c.RestRanks[s] = int(rank)
	}
}

func hasLoss(m process.Model) bool {
	for a := range m.Actions() {
		if process.Gain(m, a).Sign() < 0 {
			return true
		}
	}
	return false
}

// startValue returns the size of the estimate's value at the start, and whether the start
// is given and has a value that is not known to be 0.
func (g *guide) startValue() (size rat.Num, known bool) {
	for _, start := range g.m.Initial() {
		class := g.stage.class(start.State)
		if class == process.None {
			return rat.Num{}, false
		}
		if g.stage.ties != nil {
			class = int(g.stage.ties.classOf[class])
		}
		known = known || class != 0
		size = size.Add(start.Probability.Mul(g.e.Scaled(class)))
	}
	return size.Abs().Quo(g.e.Unit()), known
}
