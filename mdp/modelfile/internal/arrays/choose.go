package arrays

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/unread"
)

// choose finds the arrays of the transitions and of the rewards.
func (r *reader) choose() (err error) {
	if err := r.options.ParseAxes(); err != nil {
		return r.file.Errorf("%w", err)
	}
	if r.options.Reward != "" {
		r.rewards, err = r.namedRewards()
		if err != nil {
			return err
		}
	}
	r.transitions, err = r.chooseTransitions()
	if err != nil {
		return cmp.Or(r.unreadableTransitions(), err)
	}
	if err := r.readPairs(); err != nil {
		return err
	}
	if r.rewards == nil {
		r.rewards, err = r.chooseRewards()
		if err != nil {
			return err
		}
	}
	for _, m := range []*member{r.transitions, r.rewards} {
		if m.mat != nil && m.shape == nil {
			return m.errorf("it is %s of the size %v: give a matrix, or a cell array with a square matrix "+
				"for each action", m.mat.What, m.mat.Shape)
		}
		if m.dense != nil && m.dense.Numeric() != nil {
			return m.blame(m.dense.Numeric())
		}
	}
	r.setObjective(r.rewards.called(layout.CostNames, true) && !r.rewards.called(layout.RewardNames, true))
	return nil
}

// unreadableTransitions returns the fault of an array that would be the transitions
// if it held numbers. A list of sparse matrices, for one, is saved as a pickle.
func (r *reader) unreadableTransitions() error {
	for _, m := range r.matching(func(m *member) bool { return m.dense != nil && m.dense.Numeric() != nil }) {
		if m.called(layout.TransitionNames, true) || len(r.members) == 1 {
			return m.blame(m.dense.Numeric())
		}
	}
	return nil
}

// called reports whether the member has one of the names, perhaps with other
// words around it, as in "chain_p".
func (m *member) called(names []string, loosely bool) bool {
	name := strings.TrimSuffix(strings.ToLower(m.name), "…")
	if m.mat != nil {
		name = name[strings.LastIndexByte(name, '.')+1:] // the field of a structure
	}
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
		found := r.allCalled(name)
		if len(found) != 1 {
			return nil, r.ask(fmt.Sprintf("%d arrays are called %q", len(found), name), flag)
		}
		found[0].used = true
		layers = append(layers, found[0])
	}
	return stack(layers)
}

// allCalled returns the unused members with this name, or else those in a file of this name.
func (r *reader) allCalled(name string) []*member {
	if found := r.matching(func(m *member) bool { return m.name == name }); len(found) > 0 {
		return found
	}
	return r.matching(func(m *member) bool { return m.file == name || filepath.Base(m.file) == name })
}

// namedRewards returns the member that --reward names, and sets aside the other terms of a weighted sum.
func (r *reader) namedRewards() (*member, error) {
	has := func(list string) bool {
		return !slices.ContainsFunc(strings.Split(list, ","), func(name string) bool { return r.allCalled(name) == nil })
	}
	if err := r.options.FindSum(has, r.memberList()); err != nil {
		return nil, r.file.Errorf("%w", err)
	}
	rewards, err := r.named(r.options.Reward, "--reward")
	for _, name := range r.options.RewardNames() {
		for _, other := range r.allCalled(name) {
			other.used = true
		}
	}
	return rewards, err
}

// stack marks members as used, and joins them along a new first axis if there are several.
func stack(layers []*member) (*member, error) {
	first := layers[0]
	for _, m := range layers {
		m.used = true
		isSquare := len(m.shape) == 2 && m.shape[0] == m.shape[1]
		if len(layers) > 1 && !(isSquare && slices.Equal(m.shape, first.shape)) {
			return nil, m.errorf("the shape is %v, and each action needs a square matrix of the same size", m.shape)
		}
	}
	if len(layers) == 1 {
		return first, nil
	}
	name := strings.TrimRight(first.name, "0123456789") + "…"
	shape := append([]int{len(layers)}, first.shape...)
	return &member{name: name, file: first.file, shape: shape, layers: layers, byAction: true}, nil
}

func (r *reader) memberList() string {
	var list []string
	for _, m := range r.members[:min(len(r.members), 20)] {
		list = append(list, m.String())
	}
	return strings.Join(list, ", ")
}

func (r *reader) ask(problem, flag string) error {
	return r.file.Errorf("%s: name one with %s NAME, or a matrix for each action with commas between them; "+
		"the arrays are %s", problem, flag, r.memberList())
}

func (r *reader) chooseTransitions() (*member, error) {
	if r.options.Transitions != "" {
		return r.named(r.options.Transitions, "--transitions")
	}
	paid := slices.Concat(layout.RewardNames, layout.CostNames)
	fits := func(m *member) bool { return len(m.shape) >= 2 && !m.called(paid, true) }
	found := r.byNames(layout.TransitionNames, fits)
	if r.options.Rates && len(found) == 0 {
		found = r.byNames(layout.RateNames, fits)
	}
	cubes := slices.DeleteFunc(slices.Clone(found), func(m *member) bool { return len(m.shape) != 3 })
	if len(cubes) == 1 {
		return stack(cubes) // beside P, a table Q holds action values
	}
	if layers := r.numbered(calledBy(layout.TransitionNames)); len(layers) > 1 {
		return stack(layers)
	}
	if len(found) == 0 {
		found = r.matching(func(m *member) bool { return fits(m) && (len(m.shape) == 3 || m.dense == nil) })
	}
	if len(found) == 1 {
		return stack(found)
	}
	isAnyOther := func(stem *member) bool { return stem.name != "arr_" && !stem.called(paid, true) }
	if layers := r.numbered(isAnyOther); len(layers) > 1 && len(cubes) == 0 {
		return stack(layers) // such as action_0, action_1, …
	}
	return nil, r.ask("the names do not tell which array holds the transitions", "--transitions")
}

func calledBy(names []string) func(*member) bool {
	return func(m *member) bool { return m.called(names, true) }
}

// numbered returns matrices such as P0, P1, …, or nil unless their numbers run from 0 without gaps.
func (r *reader) numbered(fitsStem func(*member) bool) []*member {
	stem := func(m *member) string { return strings.TrimRight(m.name, "0123456789") }
	found := r.matching(func(m *member) bool {
		return len(m.shape) == 2 && stem(m) != m.name && fitsStem(&member{name: stem(m)})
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
	names := slices.Concat(layout.RewardNames, layout.CostNames)
	fits := func(m *member) bool { return len(m.shape) > 0 && !unread.NamesMask(m.name) }
	found := r.byNames(names, fits)
	layers := r.numbered(calledBy(names))
	left := r.matching(fits)
	switch {
	case len(found) == 1:
		return stack(found)
	case len(layers) > 1:
		return stack(layers)
	case len(left) == 1 && left[0].isNameless():
		return stack(left)
	case r.options.DropsRewards():
		if len(left) > 0 {
			r.b.Notice("every action was taken as available: if an array marks some as missing, name it with --reward")
		}
		return &member{file: r.file.Name, absent: true}, nil
	case len(left) == 0:
		return nil, r.file.Errorf("there is no array of rewards: add one called R, or give its file too")
	}
	return nil, r.ask("the names do not tell which array holds the rewards", "--reward")
}

// isNameless reports whether an array came by position, or in a file of its own.
func (m *member) isNameless() bool {
	hasOwnFile := m.dense != nil && m.dense.Name == ""
	return hasOwnFile || strings.HasPrefix(m.name, "arr_")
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
