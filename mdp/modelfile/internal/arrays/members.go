package arrays

import (
	"bufio"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"dmdpcert/internal/npy"
	"dmdpcert/internal/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A member is a dense array, or a sparse matrix made of several arrays.
type member struct {
	name, file string
	shape      []int
	dense      *npy.Array
	parts      map[string]*npy.Array // by SciPy's names
	used       bool
}

func (m *member) errorf(format string, args ...any) error {
	return &mdp.InputError{File: m.file, Err: fmt.Errorf("array %q: %w", m.name, fmt.Errorf(format, args...))}
}

// blame names the member in an error that has no place yet.
func (m *member) blame(err error) error {
	if _, placed := err.(*mdp.InputError); placed || err == nil {
		return err
	}
	return m.errorf("%w", err)
}

func (m *member) String() string { return fmt.Sprintf("%q %v", m.name, m.shape) }

var sparseParts = []string{"data", "shape", "format", "indices", "indptr", "row", "col", "coords", "offsets", "_is_array"}

// open adds the arrays of a file. A .npy file, and a matrix from
// scipy.sparse.save_npz, are called by the name of the file.
func (r *reader) open(file source.File) error {
	stem := filepath.Base(source.Unpacked(file.Name))
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	in := bufio.NewReader(file)
	if magic, _ := in.Peek(2); string(magic) != npy.ArchiveMagic[:2] {
		a, err := npy.Open(in, r.b.Limits())
		if err != nil {
			return file.Errorf("%w", err)
		}
		r.members = append(r.members, &member{name: stem, file: file.Name, shape: a.Shape, dense: a})
		return nil
	}
	arrays, err := npy.OpenArchive(in, r.b.Limits())
	if err != nil {
		return file.Errorf("%w", err)
	}
	byName := map[string]*npy.Array{}
	for _, a := range arrays {
		if byName[a.Name] != nil {
			return file.Errorf("two arrays are called %q: rename one", a.Name)
		}
		byName[a.Name] = a
	}
	for _, a := range arrays {
		if prefix, ok := strings.CutSuffix(a.Name, "data"); ok && byName[prefix+"shape"] != nil {
			if err := r.addSparse(file.Name, stem, prefix, byName); err != nil {
				return err
			}
		}
	}
	for _, a := range arrays {
		if byName[a.Name] != nil {
			r.members = append(r.members, &member{name: a.Name, file: file.Name, shape: a.Shape, dense: a})
		}
	}
	return nil
}

// addSparse takes the parts of a sparse matrix, such as Q_data and Q_indptr, out of byName.
func (r *reader) addSparse(file, stem, prefix string, byName map[string]*npy.Array) (err error) {
	m := &member{name: strings.TrimRight(prefix, "_.-"), file: file, parts: map[string]*npy.Array{}}
	if m.name == "" {
		m.name = stem
	}
	for _, part := range sparseParts {
		m.parts[part] = byName[prefix+part]
		delete(byName, prefix+part)
	}
	if m.parts["data"] == nil {
		return m.errorf("its parts are shared with another sparse matrix: rename them")
	}
	if m.shape, err = r.integers(m.parts["shape"], 2, 1<<40); err != nil {
		return m.errorf("its shape: %w", err)
	}
	if cells := float64(m.shape[0]) * float64(m.shape[1]); cells > 1<<62 {
		return m.errorf("the shape %v is impossibly large", m.shape)
	}
	r.members = append(r.members, m)
	return nil
}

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
	name := strings.ToLower(m.name)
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

// named returns the member that the user named, by its own name or its file's.
func (r *reader) named(name, flag string) (*member, error) {
	found := r.matching(func(m *member) bool { return m.name == name })
	if len(found) == 0 {
		found = r.matching(func(m *member) bool { return m.file == name || filepath.Base(m.file) == name })
	}
	if len(found) != 1 {
		return nil, r.ask(fmt.Sprintf("%d arrays are called %q", len(found), name), flag)
	}
	found[0].used = true
	return found[0], nil
}

func (r *reader) ask(problem, flag string) error {
	var list []string
	for _, m := range r.members[:min(len(r.members), 20)] {
		list = append(list, m.String())
	}
	return r.file.Errorf("%s: name one with %s NAME; the arrays are %s", problem, flag, strings.Join(list, ", "))
}

// chooseTransitions returns the array of probabilities, or one matrix for each action.
func (r *reader) chooseTransitions() (chosen []*member, err error) {
	if r.options.Transitions != "" {
		for name := range strings.SplitSeq(r.options.Transitions, ",") {
			m, err := r.named(name, "--transitions")
			if err != nil {
				return nil, err
			}
			chosen = append(chosen, m)
		}
		return chosen, nil
	}
	paid := slices.Concat(rewardNames, costNames)
	fits := func(m *member) bool { return len(m.shape) >= 2 && !m.called(paid, true) }
	chosen = r.byNames(transitionNames, fits)
	if cubes := slices.DeleteFunc(slices.Clone(chosen), func(m *member) bool { return len(m.shape) != 3 }); len(cubes) == 1 {
		chosen = cubes // beside P, a table Q holds action values
	}
	if len(chosen) == 0 {
		chosen = r.matching(func(m *member) bool { return fits(m) && (len(m.shape) == 3 || m.dense == nil) })
	}
	if numbered := r.numbered(); len(numbered) > 1 && (len(chosen) != 1 || len(chosen[0].shape) == 2) {
		chosen = numbered
	} else if len(chosen) != 1 {
		return nil, r.ask("the names do not tell which array holds the transitions", "--transitions")
	}
	for _, m := range chosen {
		m.used = true
	}
	return chosen, nil
}

// numbered returns the matrices P0, P1, …, or nil unless their numbers run from 0 without gaps.
func (r *reader) numbered() []*member {
	stem := func(m *member) *member { return &member{name: strings.TrimRight(m.name, "0123456789")} }
	found := r.matching(func(m *member) bool {
		return len(m.shape) == 2 && stem(m).name != m.name && stem(m).called(transitionNames, true)
	})
	ordered := make([]*member, len(found))
	for _, m := range found {
		a, _ := textin.Whole([]byte(m.name[len(stem(m).name):]))
		if a >= len(found) || ordered[a] != nil || stem(m).name != stem(found[0]).name {
			return nil
		}
		ordered[a] = m
	}
	return ordered
}

func (r *reader) chooseRewards() (*member, error) {
	found := r.byNames(slices.Concat(rewardNames, costNames), func(m *member) bool { return len(m.shape) > 0 })
	left := r.matching(func(m *member) bool { return len(m.shape) > 0 })
	if len(found) == 0 && len(left) == 1 && (strings.HasPrefix(left[0].name, "arr_") || left[0].dense != nil && left[0].dense.Name == "") {
		found = left // it came by position, or in a file of its own
	}
	switch {
	case len(left) == 0:
		return nil, r.file.Errorf("there is no array of rewards: add one called R, or give its file too")
	case len(found) == 1:
		found[0].used = true
		return found[0], nil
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
