package prism

import (
	"slices"

	"dmdpcert/mdp/modelfile/internal/program/expr"
)

func (b *builder) notice(pos expr.Pos, format string, args ...any) {
	b.network.Notices = append(b.network.Notices, pos.Errorf(format, args...).Error())
}

// noteIdleRewards tells of a reward for an action that no move has, which is likely to be misspelt.
func (b *builder) noteIdleRewards() {
	isKnown := map[string]bool{"": true}
	for _, sync := range b.network.Syncs {
		isKnown[sync.Label] = true
	}
	for _, r := range b.tree.rewards {
		for _, item := range r.items {
			if item.action != nil && !isKnown[item.action.text] {
				b.notice(item.action.pos, "no move has the action %s, so this reward is never earned", item.action.text)
				isKnown[item.action.text] = true
			}
		}
	}
}

// noteFloats tells of the first guard or update that floats may decide otherwise than exact numbers do.
func (b *builder) noteFloats() {
	seen := map[*expr.Expr]bool{}
	for _, automaton := range b.network.Automata {
		for _, c := range automaton.Commands {
			parts := []*expr.Expr{c.Guard}
			for _, u := range c.Updates {
				for _, a := range u.Assignments {
					parts = append(parts, a.Value)
				}
			}
			if e := findRounded(parts, seen); e != nil {
				b.notice(e.Pos, "this is calculated exactly; PRISM and Storm calculate guards and updates in floats, "+
					"even Storm's exact mode, and may build another model")
				return
			}
		}
	}
}

// findRounded returns a part of es that is real and that floats would round more than once, or nil.
// One rounding, as of a constant or of a quotient of integers, keeps whole numbers whole and equal numbers equal.
func findRounded(es []*expr.Expr, seen map[*expr.Expr]bool) *expr.Expr {
	for _, e := range es {
		if seen[e] {
			continue
		}
		seen[e] = true
		if e.Type == expr.Real && roundsAgain(e) {
			return e
		}
		if found := findRounded(e.Args, seen); found != nil {
			return found
		}
	}
	return nil
}

func roundsAgain(e *expr.Expr) bool {
	switch e.Op {
	case expr.Add, expr.Sub, expr.Mul, expr.Div, expr.Pow:
		return slices.ContainsFunc(e.Args, isInexact)
	}
	return e.Op == expr.Log
}

// isInexact reports whether a float may not hold the value of e.
func isInexact(e *expr.Expr) bool {
	if e.Op != expr.Constant {
		return e.Type == expr.Real && e.Op != expr.ToReal
	}
	_, isExact := e.Value.Rat().Float64()
	return !isExact
}
