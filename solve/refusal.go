package solve

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/solve/internal/episode"
)

// ErrNoOptimum is wrapped by the error for a model of discount 1 in which some policy earns
// without bound, or in which a loop with no way out has rewards of both signs.
var ErrNoOptimum = errors.New("the model has no optimum")

// refuse names a loop of the user's model that shows why it has no optimum.
func (s *solver) refuse(ctx context.Context, refusal *episode.NoOptimum) error {
	loop, err := episode.GainingLoop(ctx, s.stage.userActions(refusal.Loops))
	if err != nil {
		return err
	}
	if refusal.Trapped {
		return fmt.Errorf("%w at discount 1: there is no way out of the loop %s, and it has rewards of both signs "+
			"around it, so the total has no limit; give it a way to end, ask for --average, or give a discount below 1",
			ErrNoOptimum, s.describeLoop(loop))
	}
	gains := "earns without bound"
	if s.m.Minimize() {
		gains = "lowers its cost without bound"
	}
	return fmt.Errorf("%w at discount 1: a policy %s by repeating the loop %s; "+
		"check its rewards and the objective, ask for the reward per step with --average, or give a discount below 1",
		ErrNoOptimum, gains, s.describeLoop(loop))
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
