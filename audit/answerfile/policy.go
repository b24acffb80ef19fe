package answerfile

import (
	"slices"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// sumTolerance is how far from 1 a state's probabilities may sum, from rounding.
var sumTolerance = rat.New(1, 100_000)

var truth = map[string]int64{"true": 1, "false": 0}

type policyBinding struct {
	*binding
	shares   *rat.Vector
	rescaled int
}

// Policy returns the probability of each action of m. At a state that the file
// leaves out, all are 0.
func (f *File) Policy(m *mdp.Model) (*rat.Vector, error) {
	b := &policyBinding{binding: f.bind(m), shares: rat.NewVector(m.Actions())}
	var err error
	if f.sheet != nil && f.sheet.isInducedModel() {
		err = b.inducedModel()
	} else if n, _, partErr := b.part(policyRole); partErr != nil {
		err = partErr
	} else if isScheduler(n) {
		err = b.scheduler(n)
	} else {
		err = b.eachState(b.flatten(b.nestPairs(n)), policyRole, true, b.choice)
	}
	if err != nil {
		return nil, err
	}
	if b.noticePositions(); b.rescaled > 0 {
		f.notice("the policy's probabilities miss 1 by rounding at %d states, and were divided by their sum", b.rescaled)
	}
	return b.shares, nil
}

// undecided reports whether text is what some tool writes where it chose nothing.
func undecided(text string) bool {
	return slices.Contains([]string{"", "-", "?", "*", "null", "none", "nan", "na", "undefined", "(terminal)"}, strings.ToLower(text))
}

// choice reads the entry of state s: an action, or a probability for each.
func (b *policyBinding) choice(s int, entry *node) error {
	if entry.kind == pylit.List && len(entry.items) == 1 && isName(&entry.items[0]) {
		entry = &entry.items[0]
	}
	if entry.kind != pylit.Atom {
		err := b.eachAction(s, entry, func(a int, share *node) error { return b.share(s, a, share) })
		if err != nil {
			return err
		}
		return b.normalize(s, entry)
	}
	a, ok := b.findAction(s, entry.text)
	if ok {
		b.shares.Set(a, rat.Int(1))
		return nil
	}
	// Many tools give a terminal state some number, as their arrays need one.
	if _, isInteger := integer(entry.text); undecided(entry.text) || (isInteger || entry.wasNumber) && b.m.Terminal(s) {
		return nil
	}
	_, err := b.action(entry, s, entry.text)
	return err
}

func (b *policyBinding) share(s, a int, entry *node) error {
	if b.m.Terminal(s) || a < 0 && unavailable(entry) {
		return nil
	}
	p, err := b.number(entry)
	if chosen, is := truth[strings.ToLower(entry.text)]; is {
		p, err = rat.Int(chosen), nil
	}
	switch {
	case err != nil:
		return err
	case p.Sign() < 0:
		return b.errorf(entry, "state %q has the negative probability %s: if these are Q-values, give them with --q", b.m.StateName(s), p.Brief())
	case a >= 0:
		b.shares.Set(a, p)
	case p.Sign() > 0:
		return b.errorf(entry, "state %q has the probability %s on an action that it does not have", b.m.StateName(s), p.Brief())
	}
	return nil
}

// normalize makes the probabilities of state s sum to 1, if only rounding is in the way.
func (b *policyBinding) normalize(s int, at *node) error {
	first, end := b.m.ActionRange(s)
	var shares []rat.Num
	for a := first; a < end; a++ {
		shares = append(shares, b.shares.At(a))
	}
	sum := rat.Sum(shares)
	switch miss := sum.Sub(rat.Int(1)).Abs(); {
	case miss.Sign() == 0 || first == end:
		return nil
	case miss.Cmp(sumTolerance) > 0:
		return b.errorf(at, "the probabilities of state %q sum to %s, not 1: mend them, or give Q-values with --q", b.m.StateName(s), sum.Brief())
	}
	for k, share := range shares {
		b.shares.Set(first+k, share.Quo(sum).Reduce())
	}
	b.rescaled++
	return nil
}
