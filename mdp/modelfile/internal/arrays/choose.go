package arrays

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/input/textin"
)

// The usual names of the members, in lower case.
var (
	transitionNames = strings.Fields("p t q transitions transition trans tx tx_mat probs prob probabilities transition_matrix transition_matrices transition_probabilities transition_probs dynamics")
	rewardNames     = strings.Fields("r rewards reward rew r_mat reward_matrix")
	costNames       = strings.Fields("c costs cost cost_matrix")
	discountNames   = strings.Fields("discount beta gamma discount_factor")
	initialNames    = strings.Fields("initial initial_distribution d_0 d0")
)

// called reports whether the member has one of the names, perhaps with other
// words around it, as in "chain_p".
func (m *member) called(names []string, loosely bool) bool {
	name := strings.TrimSuffix(strings.ToLower(m.name), "…")
	if !loosely {
		return slices.Contains(names, name)
	}
	name = "_" + strings.NewReplacer("-", "_", ".", "_", " ", "_").Replace(name) + "_"
	return slices.ContainsFunc(names, func(known string) bool { return strings.Contains(name, "_"+known+"_") })
}

// matching returns the unused members that pass a test.
func (r *reader) matching(test func(*member) bool) (found []*member) {
	for _, m := range r.members {
		if !m.used && test(m) {
			found = append(found, m)
		}
	}
	return found
}

// byNames returns the members that fit and have a usual name: exactly, or else loosely.
func (r *reader) byNames(names []string, fits func(*member) bool) []*member {
	if found := r.matching(func(m *member) bool { return fits(m) && m.called(names, false) }); len(found) > 0 {
		return found
	}
	return r.matching(func(m *member) bool { return fits(m) && m.called(names, true) })
}

// named returns the member that the user named, by its own name or its file's. A
// list of names gives their stack.
func (r *reader) named(list, flag string) (*member, error) {
	var layers []*member
	for name := range strings.SplitSeq(list, ",") {
		found := r.matching(func(m *member) bool { return m.name == name })
		if len(found) == 0 {
			found = r.matching(func(m *member) bool { return m.file == name || filepath.Base(m.file) == name })
		}
		if len(found) != 1 {
			return nil, r.ask(fmt.Sprintf("%d arrays are called %q", len(found), name), flag)
		}
		found[0].used, layers = true, append(layers, found[0])
	}
	return stack(layers)
}

// stack marks members as used, and joins them along a new first axis if there are several.
func stack(layers []*member) (*member, error) {
	first := layers[0]
	for _, m := range layers {
		if m.used = true; len(layers) > 1 && (len(m.shape) != 2 || m.shape[0] != m.shape[1] || m.shape[0] != first.shape[0]) {
			return nil, m.errorf("the shape is %v, and each action needs a square matrix of the same size", m.shape)
		}
	}
	if len(layers) == 1 {
		return first, nil
	}
	name := strings.TrimRight(first.name, "0123456789") + "…"
	return &member{name: name, file: first.file, shape: append([]int{len(layers)}, first.shape...), layers: layers}, nil
}

func (r *reader) ask(problem, flag string) error {
	var list []string
	for _, m := range r.members[:min(len(r.members), 20)] {
		list = append(list, m.String())
	}
	return r.file.Errorf("%s: name one with %s NAME; the arrays are %s", problem, flag, strings.Join(list, ", "))
}

func (r *reader) chooseTransitions() (*member, error) {
	if r.options.Transitions != "" {
		return r.named(r.options.Transitions, "--transitions")
	}
	paid := slices.Concat(rewardNames, costNames)
	fits := func(m *member) bool { return len(m.shape) >= 2 && !m.called(paid, true) }
	found := r.byNames(transitionNames, fits)
	if cubes := slices.DeleteFunc(slices.Clone(found), func(m *member) bool { return len(m.shape) != 3 }); len(cubes) == 1 {
		return stack(cubes) // beside P, a table Q holds action values
	}
	if layers := r.numbered(transitionNames); len(layers) > 1 {
		return stack(layers)
	}
	if len(found) == 0 {
		found = r.matching(func(m *member) bool { return fits(m) && (len(m.shape) == 3 || m.dense == nil) })
	}
	if len(found) != 1 {
		return nil, r.ask("the names do not tell which array holds the transitions", "--transitions")
	}
	return stack(found)
}

// numbered returns matrices such as P0, P1, …, or nil unless their numbers run from 0 without gaps.
func (r *reader) numbered(names []string) []*member {
	stem := func(m *member) string { return strings.TrimRight(m.name, "0123456789") }
	found := r.matching(func(m *member) bool {
		return len(m.shape) == 2 && stem(m) != m.name && (&member{name: stem(m)}).called(names, true)
	})
	ordered := make([]*member, len(found))
	for _, m := range found {
		a, _ := textin.Whole([]byte(m.name[len(stem(m)):]))
		if a >= len(found) || ordered[a] != nil || stem(m) != stem(found[0]) {
			return nil
		}
		ordered[a] = m
	}
	return ordered
}

func (r *reader) chooseRewards() (*member, error) {
	names, fits := slices.Concat(rewardNames, costNames), func(m *member) bool { return len(m.shape) > 0 }
	found, left := r.byNames(names, fits), r.matching(fits)
	switch layers := r.numbered(names); {
	case len(found) == 1:
		return stack(found)
	case len(layers) > 1:
		return stack(layers)
	case len(left) == 0:
		return nil, r.file.Errorf("there is no array of rewards: add one called R, or give its file too")
	case len(left) == 1 && (strings.HasPrefix(left[0].name, "arr_") || left[0].dense != nil && left[0].dense.Name == ""):
		return stack(left) // it came by position, or in a file of its own
	}
	return nil, r.ask("the names do not tell which array holds the rewards", "--reward")
}

// optional returns the dense member of one of these names, or nil.
func (r *reader) optional(names []string, loosely bool, fits func(a *npy.Array) bool) *member {
	found := r.matching(func(m *member) bool { return m.dense != nil && fits(m.dense) && m.called(names, loosely) })
	if len(found) != 1 {
		return nil
	}
	found[0].used = true
	return found[0]
}
