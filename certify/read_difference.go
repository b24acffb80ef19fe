// This file decides nothing: once two digests differ, it says where the models do.

package certify

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A comparison looks for a place where a certificate's model and a given one differ.
type comparison struct{ own, given *mdp.Model }

// firstDifference looks for a place where a certificate's problem and a given one differ. It may return nil.
func firstDifference(ctx context.Context, own, given *mdp.Problem) *Rejection {
	switch {
	case horizonOf(own) != horizonOf(given):
		return differs("the horizon", horizonOf(own), horizonOf(given))
	case own.Criterion() != mdp.Horizon:
		return comparison{own.Model(), given.Model()}.firstDifference(ctx)
	}
	var last comparison
	for t := range max(induction.DistinctStages(own), induction.DistinctStages(given), 1) {
		c := comparison{own.Stage(t), given.Stage(t)}
		if c == last {
			continue
		}
		last = c
		if found := c.firstDifference(ctx); found != nil {
			found.Reason = fmt.Sprintf("at stage %s, %s", own.StageName(t), found.Reason)
			return found
		}
	}
	for s := range own.Model().States() {
		t, ok := given.Model().FindState(own.Model().StateName(s))
		if ok && own.TerminalValue(s).Cmp(given.TerminalValue(t)) != 0 {
			return numberDiffers("the terminal value", own.TerminalValue(s), given.TerminalValue(t)).in(own.Model(), s)
		}
	}
	return nil
}

func horizonOf(p *mdp.Problem) string {
	if p.Criterion() != mdp.Horizon {
		return "infinite"
	}
	return strconv.Itoa(p.Horizon())
}

// firstDifference goes by the certificate's order. It returns nil if ctx ends first.
func (c comparison) firstDifference(ctx context.Context) *Rejection {
	if found := c.inQuestion(); found != nil {
		return found
	}
	if found := c.inStates(); found != nil {
		return found
	}
	for s := 0; s < c.own.States() && ctx.Err() == nil; s++ {
		if found := c.inState(s); found != nil {
			return found
		}
	}
	return nil
}

func (c comparison) inQuestion() *Rejection {
	switch {
	case c.own.Objective() != c.given.Objective():
		return differs("the objective", c.own.Objective(), c.given.Objective())
	case c.own.Discount().Cmp(c.given.Discount()) != 0:
		return numberDiffers("the discount", c.own.Discount(), c.given.Discount())
	case c.own.MustEnd() != c.given.MustEnd():
		return differs("must_end", c.own.MustEnd(), c.given.MustEnd())
	}
	return nil
}

func (c comparison) inStates() *Rejection {
	for s := range c.own.States() {
		if _, ok := c.given.FindState(c.own.StateName(s)); !ok {
			return reject("model", "the given model has no such state").in(c.own, s)
		}
	}
	for s := range c.given.States() {
		if _, ok := c.own.FindState(c.given.StateName(s)); !ok {
			return reject("model", "only the given model has this state").in(c.given, s)
		}
	}
	return nil
}

// inState compares the actions of the certificate's state s, given that the states agree.
func (c comparison) inState(s int) *Rejection {
	t, _ := c.given.FindState(c.own.StateName(s))
	unmatched := map[string]int{}
	for b, end := c.given.ActionRange(t); b < end; b++ {
		unmatched[c.given.ActionName(b)] = b
	}
	for a, end := c.own.ActionRange(s); a < end; a++ {
		b, ok := unmatched[c.own.ActionName(a)]
		if !ok {
			return reject("model", "the given model has no such action").at(c.own, s, a)
		}
		if found := c.inAction(a, b); found != nil {
			return found.at(c.own, s, a)
		}
		delete(unmatched, c.own.ActionName(a))
	}
	if len(unmatched) > 0 {
		b := slices.Min(slices.Collect(maps.Values(unmatched)))
		return reject("model", "only the given model has this action").at(c.given, t, b)
	}
	return nil
}

// inAction takes the probabilities first, since the expected reward may follow from them.
func (c comparison) inAction(a, b int) *Rejection {
	own, given := c.row(c.own, a), c.row(c.given, b)
	successors := slices.AppendSeq(slices.Collect(maps.Keys(own)), maps.Keys(given))
	slices.Sort(successors)
	for _, t := range successors {
		if own[t].Cmp(given[t]) != 0 {
			return numberDiffers(fmt.Sprintf("the probability of state %q", c.own.StateName(t)), own[t], given[t])
		}
	}
	if c.own.Reward(a).Cmp(c.given.Reward(b)) != 0 {
		return numberDiffers("the expected reward", c.own.Reward(a), c.given.Reward(b))
	}
	if c.own.Duration(a).Cmp(c.given.Duration(b)) != 0 {
		return numberDiffers("the duration", c.own.Duration(a), c.given.Duration(b))
	}
	return nil
}

// row returns the probabilities of action a of either model, by the certificate's states.
func (c comparison) row(m *mdp.Model, a int) map[int]rat.Num {
	row := map[int]rat.Num{}
	for k, t := range m.Successors(a) {
		s, _ := c.own.FindState(m.StateName(int(t)))
		row[s] = m.Probability(a, k)
	}
	return row
}

func differs(what string, own, given any) *Rejection {
	return reject("model", "%s is %v in the certificate and %v in the given model", what, own, given)
}

func numberDiffers(what string, own, given rat.Num) *Rejection {
	found := differs(what, own.Brief(), given.Brief())
	if own.Round(12, rat.Nearest).Cmp(given.Round(12, rat.Nearest)) == 0 { // Brief may hide it
		found.Reason += ", a difference of " + own.Sub(given).Abs().Decimal(3, rat.Nearest)
	}
	return found
}
