package certify

import "context"

// episodes has the rules of discount 1 that version 2 and [Bounds] share.
type episodes struct {
	*Certificate
	valuation
	// below reports whether state s is doomed, or may be worth less than 0 at best.
	below func(w *workspace, s int) bool
}

// checkEpisodes applies the rules that stand in for a discount below 1. There, a
// policy has a value only where it surely ends, or comes to rest and earns 0 for ever.
func (p *episodes) checkEpisodes(ctx context.Context, rests func(s int) bool, restMatters bool) error {
	progress := func(_ *workspace, s int) error { return p.checkProgress(s, rests) }
	if err := p.each(ctx, progress); err != nil {
		return err
	}
	if restMatters {
		if err := p.each(ctx, p.checkRest); err != nil {
			return err
		}
	}
	if p.endlessIsInfinite() {
		return p.checkEndless(ctx)
	}
	return p.each(ctx, p.checkDoom)
}

// mayEnd reports whether the episode may end with action a.
func (v *valuation) mayEnd(a int) bool { return a == noAction || v.m.Mass(a).Cmp(one) < 0 }

// leadsTo reports whether some successor of action a is such a state.
func (v *valuation) leadsTo(a int, such func(t int) bool) bool {
	for _, t := range v.successors(a) {
		if such(int(t)) {
			return true
		}
	}
	return false
}

// checkProgress confirms that π has a value at s: it may end, or go down in rank, or
// it is at rest. Ranks cannot go down for ever, so π surely ends or rests.
// A doomed state has no action, and passes as one that ends.
func (p *episodes) checkProgress(s int, rests func(s int) bool) error {
	a := p.Policy[s]
	lower := func(t int) bool { return rank(p.Ranks, t) < rank(p.Ranks, s) }
	if p.leadsTo(a, lower) || p.mayEnd(a) {
		return nil
	}
	if !p.m.MustEnd() && rests(s) {
		return nil
	}
	return reject("progress", "the policy may loop for ever: this action never ends the episode, "+
		"and no successor has a rank below %d", rank(p.Ranks, s)).at(p.m, s, a)
}

// checkRest confirms that no policy can rest among the states that are below 0. Each
// of their actions of reward 0 may end, leave those states, or go down in rest rank.
func (p *episodes) checkRest(w *workspace, s int) error {
	if !p.below(w, s) || p.doomed(s) && p.endlessIsInfinite() {
		return nil
	}
	wayOut := func(t int) bool { return rank(p.RestRanks, t) < rank(p.RestRanks, s) || !p.below(w, t) }
	for a := range w.actions(s) {
		if !p.leadsTo(a, wayOut) && p.gain(a).Sign() == 0 && !p.mayEnd(a) {
			return reject("rest", "earning 0 for ever may beat the policy: this action stays among states "+
				"that may be worth less, and no successor has a rest rank below %d", rank(p.RestRanks, s)).at(p.m, s, a)
		}
	}
	return nil
}

// checkDoom confirms that no policy has a value at a state that is marked doomed.
// Each action may go down to a doomed state of lower rank, or is trapped in its
// rank. So every policy may be trapped, and then never ends and never gains.
func (p *episodes) checkDoom(w *workspace, s int) error {
	if !p.doomed(s) {
		return nil
	}
	own := rank(p.Ranks, s)
	lower := func(t int) bool { return p.doomed(t) && rank(p.Ranks, t) < own }
	outside := func(t int) bool { return !p.doomed(t) || rank(p.Ranks, t) != own }
	for a := range w.actions(s) {
		switch {
		case p.leadsTo(a, lower):
			continue
		case p.mayEnd(a) || p.leadsTo(a, outside):
			return reject("doom", "it may be a way out: it can leave the doomed states of rank %d, "+
				"and leads to none of lower rank", own).at(p.m, s, a)
		case p.gain(a).Sign() > 0 && !p.m.MustEnd():
			return reject("doom", "it gains %s, so staying among the doomed states may pay",
				p.gain(a).Brief()).at(p.m, s, a)
		}
	}
	return nil
}
