package answerfile

import (
	"slices"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Values returns a value for each state of m. A terminal state that is left out counts as 0.
func (f *File) Values(m *mdp.Model) (*rat.Vector, error) {
	b := f.bind(m)
	n, parent, err := b.part(valuesRole)
	if err != nil {
		return nil, err
	}
	denominator := rat.Int(1)
	if parent != nil && parent.member("denominator") != nil { // as in a certificate
		if denominator, err = f.number(parent.member("denominator")); err != nil {
			return nil, err
		}
		if denominator.Sign() <= 0 {
			return nil, f.errorf(parent.member("denominator"), "the denominator is not positive")
		}
	}
	values := rat.NewVector(m.States())
	err = b.eachState(b.flatten(n), valuesRole, false, func(s int, entry *node) error {
		x, err := f.number(entry)
		values.Set(s, x.Quo(denominator))
		return err
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}

// Q returns a Q-value for each action of m. Entries for actions that m lacks are passed over.
func (f *File) Q(m *mdp.Model) (*rat.Vector, error) {
	b := f.bind(m)
	n, _, err := b.part(qRole)
	if err != nil {
		return nil, err
	}
	q, given := rat.NewVector(m.Actions()), make([]bool, m.Actions())
	set := func(a int, entry *node) error {
		if a < 0 {
			return nil
		}
		x, err := f.number(entry)
		q.Set(a, x)
		given[a] = true
		return err
	}
	if n.kind == pylit.List && len(n.items) == m.Actions() && m.Actions() > 0 && n.items[0].kind == pylit.Atom {
		for a := 0; a < len(n.items) && err == nil; a++ { // one for each state-action pair
			err = set(a, &n.items[a])
		}
	} else {
		err = b.eachState(b.nestPairs(n), qRole, false, func(s int, row *node) error { return b.eachAction(s, row, set) })
	}
	if err != nil {
		return nil, err
	}
	for s := range m.States() {
		first, end := m.ActionRange(s)
		if k := slices.Index(given[first:end], false); k >= 0 {
			return nil, f.errorf(nil, "state %q, action %q has no Q-value: give one for every action", m.StateName(s), m.ActionName(first+k))
		}
	}
	b.noticePositions()
	return q, nil
}
