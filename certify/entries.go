package certify

import (
	"slices"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// An entry is a member of an object that is keyed by state or by action.
type entry[T any] struct {
	name  string
	value T
}

// readEntries reads such an object. The result is not nil. Binding refuses duplicates.
func readEntries[T any](r *jsonstream.Reader, read func() (T, error)) ([]entry[T], error) {
	entries := []entry[T]{}
	err := r.Object(func(name []byte) (err error) {
		next := entry[T]{name: string(name)}
		next.value, err = read()
		entries = append(entries, next)
		return err
	})
	return entries, err
}

// bindEntries calls set on the state of each entry. It refuses unknown and
// repeated states, and missing ones if all are needed.
func bindEntries[T any](m *mdp.Model, member string, entries []entry[T], all bool, set func(s int, value T) error) error {
	seen := make([]bool, m.States())
	for _, e := range entries {
		s, ok := m.FindState(e.name)
		if !ok {
			return reject("shape", "%q names the state %q, which the model does not have", member, e.name)
		}
		if seen[s] {
			return reject("shape", "it is given twice in %q", member).at(m, s, -1)
		}
		seen[s] = true
		if err := set(s, e.value); err != nil {
			return err
		}
	}
	if s := slices.Index(seen, false); all && s >= 0 {
		return reject("shape", "it is missing from %q", member).at(m, s, -1)
	}
	return nil
}

// bindVector binds a number for every state. It gives nil for a member that was absent.
func bindVector(m *mdp.Model, member string, entries []entry[rat.Num]) (*rat.Vector, error) {
	if entries == nil {
		return nil, nil
	}
	v := rat.NewVector(m.States())
	return v, bindEntries(m, member, entries, true, func(s int, x rat.Num) error {
		v.Set(s, x)
		return nil
	})
}

func findAction(m *mdp.Model, s int, name string) (int, error) {
	a, ok := m.FindAction(s, name)
	if !ok {
		return 0, reject("shape", "it has no action %q", name).at(m, s, -1)
	}
	return a, nil
}
