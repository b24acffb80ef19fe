package certify

import (
	"context"
	"encoding/binary"
	"sync"

	"dmdpcert/rat"
)

// checkAdvantages applies the rule advantage, and returns the standing of each action.
func (p *version2) checkAdvantages(ctx context.Context) ([]standing, error) {
	standings := make([]standing, p.m.Actions())
	err := p.sweep(ctx, func(w *workspace, _ int) func(s int) error {
		d := &decider{version2: p, w: w, recent: map[string]standing{}}
		return func(s int) error { return d.checkState(s, standings) }
	})
	return standings, err
}

// A decider finds the standings of actions, for one goroutine.
type decider struct {
	*version2
	w *workspace

	key    []byte
	recent map[string]standing // by the key of a question

	center, radius rat.Frac // the range that was computed last
	form, next     sum
}

func (d *decider) checkState(s int, standings []standing) error {
	for a := range d.w.actions(s) {
		found, err := d.standingOf(s, a)
		if err != nil {
			return err
		}
		if found == unknown || a == d.Policy[s] && found != tied {
			return d.rejectAdvantage(s, a)
		}
		standings[a] = found
	}
	if d.m.Terminal(s) {
		return d.checkTerminal(s)
	}
	return nil
}

// checkTerminal applies the rule to the one action that a terminal state counts as
// having: its class must be worth exactly 0.
func (d *decider) checkTerminal(s int) error {
	found, err := d.standingOf(s, noAction)
	if err == nil && found != tied {
		return d.rejectAdvantage(s, noAction)
	}
	return err
}

func (d *decider) standingOf(s, a int) (standing, error) {
	switch {
	case d.doomed(s): // no choice matters
		return tied, nil
	case !d.safe(a):
		return worse, nil
	case d.leads(s) && a == d.Policy[s]: // this is the equation itself, so F_0 = 0
		return tied, nil
	case a == noAction && d.classOf(s) == 0: // 0 - 0
		return tied, nil
	case !d.crowded[d.classOf(s)]:
		return d.decide(s, a)
	}

	// The states of a class ask the same few questions again and again.
	const mostRecent = 1 << 16
	d.setKey(s, a)
	if found, ok := d.recent[string(d.key)]; ok {
		return found, nil
	}
	found, err := d.decide(s, a)
	if len(d.recent) == mostRecent {
		clear(d.recent)
	}
	d.recent[string(d.key)] = found
	return found, err
}

// decide tries a cheap range first, and forms only if that leaves the matter open.
func (d *decider) decide(s, a int) (standing, error) {
	d.setRoughRange(s, a)
	if found := d.standingOfRange(); found == worse || found == tied {
		return found, nil
	}
	if !d.crowded[d.classOf(s)] {
		return d.decideByForms(s, a)
	}
	stored, _ := d.answers.LoadOrStore(string(d.key), new(answer))
	shared := stored.(*answer)
	shared.once.Do(func() { shared.standing, shared.err = d.decideByForms(s, a) })
	return shared.standing, shared.err
}

// An answer is worked out once, for all the goroutines that ask its question.
type answer struct {
	once     sync.Once
	standing standing
	err      error
}

// setRoughRange sets the range to that of R(a) - x_class(s) before like terms are
// collected, which contains the range after.
func (d *decider) setRoughRange(s, a int) {
	w := d.w

	// q(s,a) - v(s) ± (γ Σ p(t) e(t) + e(s))
	w.q(&d.center, a).Sub(w.v(&w.y, s))
	w.ahead(&d.radius, a, d.errors).Add(w.y.SetAt(d.errors, s))
}

// standingOfRange returns what follows from an advantage in center ± radius.
func (d *decider) standingOfRange() standing {
	end := d.w.y.Set(&d.center).Add(&d.radius)
	switch {
	case end.Sign() > 0:
		return unknown
	case end.Sign() < 0:
		return worse
	case d.radius.Sign() == 0:
		return tied
	}
	return noBetter
}

// setKey spells the question that action a of state s asks: its class, its reward
// and its spread. The standing depends on nothing else.
func (d *decider) setKey(s, a int) {
	key := binary.AppendUvarint(d.key[:0], uint64(d.classOf(s)))
	key = appendKey(key, d.gain(a))
	for _, share := range d.w.spreads[0].of(&d.valuation, a, d.classOf) {
		key = binary.AppendUvarint(key, uint64(share.class))
		key = appendKey(key, share.p)
	}
	d.key = key
}

// appendKey spells x so that its end can be told, and no other number is spelled alike.
func appendKey(key []byte, x rat.Num) []byte {
	if n, d, ok := x.Words(); ok {
		key = binary.AppendUvarint(key, uint64(d)) // never begins with 0
		return binary.AppendVarint(key, n)
	}
	key = append(key, 0)
	key = x.Append(key)
	return append(key, 0)
}

func (d *decider) rejectAdvantage(s, a int) error {
	d.setRoughRange(s, a)
	advantage := d.estimate(&d.center, &d.radius)
	if a != d.Policy[s] {
		return d.mayBeat(s, a, advantage)
	}
	return reject("advantage", "the policy's value here may differ from that of the class: "+
		"difference %s, error allowance %s", advantage.center.Brief(), advantage.radius.Brief()).at(d.m, s, a)
}
