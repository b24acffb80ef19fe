package arrays

import (
	"bufio"
	"fmt"
	"strings"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A member is a dense array, a sparse matrix made of several arrays, a stack of
// matrices with one for each action, or an array that was written as text.
type member struct {
	name, file string
	shape      []int
	dense      *npy.Array
	parts      map[string]*npy.Array // by SciPy's names
	layers     []*member
	written    *matrix.Array

	byAction bool // the first axis is known to be the action
	used     bool
	absent   bool            // it stands for rewards of 0, where the question needs none
	matched  *matrix.Rewards // of written rewards, once their labels are matched
}

func (m *member) errorf(format string, args ...any) error {
	if m.written != nil {
		return m.written.Errorf(0, format, args...)
	}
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

var sparseParts = strings.Fields("data shape format indices indptr row col coords offsets _is_array")

// open adds the arrays of a file. A .npy file, and a matrix from
// scipy.sparse.save_npz, are called by the name of the file.
func (r *reader) open(file source.File) error {
	if file.Whole != nil {
		arrays, err := npy.OpenArchiveAt(file.Whole, file.Whole.Size(), r.b.Limits())
		if err != nil {
			return file.Errorf("%w", err)
		}
		return r.addArchive(file, arrays)
	}
	in := bufio.NewReader(file)
	if magic, _ := in.Peek(2); string(magic) != npy.ArchiveMagic[:2] {
		a, err := npy.Open(in, r.b.Limits())
		if err != nil {
			return file.Errorf("%w", err)
		}
		r.members = append(r.members, &member{name: source.Stem(file.Name), file: file.Name, shape: a.Shape, dense: a})
		return nil
	}
	arrays, err := npy.OpenArchive(in, r.b.Limits())
	if err != nil {
		return file.Errorf("%w", err)
	}
	return r.addArchive(file, arrays)
}

func (r *reader) addArchive(file source.File, arrays []*npy.Array) error {
	byName := map[string]*npy.Array{}
	for _, a := range arrays {
		if byName[a.Name] != nil {
			return file.Errorf("two arrays are called %q: rename one", a.Name)
		}
		byName[a.Name] = a
	}
	for _, a := range arrays {
		if prefix, ok := strings.CutSuffix(a.Name, "data"); ok && byName[prefix+"shape"] != nil {
			if err := r.addSparse(file.Name, source.Stem(file.Name), prefix, byName); err != nil {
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
	axes := 2
	if shape := m.parts["shape"]; shape != nil && m.parts["coords"] != nil {
		axes = max(1, min(shape.Len(), 3))
	}
	m.shape, err = r.integers(m.parts["shape"], axes, 1<<40)
	if err != nil {
		return m.errorf("its shape: %w", err)
	}
	cells := 1.0
	for _, n := range m.shape {
		cells *= float64(n)
	}
	if cells > 1<<62 {
		return m.errorf("the shape %v is impossibly large", m.shape)
	}
	r.members = append(r.members, m)
	return nil
}
