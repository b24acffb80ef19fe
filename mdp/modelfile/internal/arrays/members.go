package arrays

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/internal/input/matfile"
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
	format     string                // of the parts, once it is known
	layers     []*member
	mat        *matfile.Matrix // if it comes from a MAT-file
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

func isSparsePart(name string) bool {
	return slices.ContainsFunc(sparseParts, func(part string) bool { return strings.HasSuffix(name, part) })
}

// open adds the arrays of the files. A .npy file, and a matrix from
// scipy.sparse.save_npz, are called by the name of the file.
func (r *reader) open(files []source.File) error {
	var loose []*member
	for _, file := range files {
		in := bufio.NewReader(file)
		file.Reader = in
		head, _ := in.Peek(len(matfile.Magic))
		var err error
		switch {
		case string(head) == matfile.Magic:
			err = r.openMat(file)
		case strings.HasPrefix(string(head), npy.ArchiveMagic):
			err = r.openArchive(file)
		default:
			var m *member
			m, err = r.openArray(file)
			loose = append(loose, m)
		}
		if err != nil {
			return err
		}
	}
	return r.addJoined(loose)
}

func (r *reader) openArray(file source.File) (*member, error) {
	a, err := npy.Open(file, r.b.Limits())
	if err != nil {
		return nil, file.Errorf("%w", err)
	}
	return &member{name: source.Stem(file.Name), file: file.Name, shape: a.Shape, dense: a}, nil
}

func (r *reader) openArchive(file source.File) (err error) {
	var arrays []*npy.Array
	if file.Whole != nil {
		arrays, err = npy.OpenArchiveAt(file.Whole, file.Whole.Size(), r.b.Limits())
	} else {
		arrays, err = npy.OpenArchive(file, r.b.Limits())
	}
	if err != nil {
		return file.Errorf("%w", err)
	}
	var members []*member
	for _, a := range arrays {
		members = append(members, &member{name: a.Name, file: file.Name, shape: a.Shape, dense: a})
	}
	return r.addJoined(members)
}

// addJoined adds dense members, after joining those that are the parts of a sparse matrix.
// Files in different folders may share any other name, since their paths tell them apart.
func (r *reader) addJoined(members []*member) error {
	byName := map[string]*npy.Array{}
	for _, m := range members {
		if byName[m.name] != nil && (m.dense.Name != "" || isSparsePart(m.name)) {
			return m.errorf("two arrays have this name: rename one")
		}
		byName[m.name] = m.dense
	}
	for _, m := range members {
		prefix, isData := strings.CutSuffix(m.name, "data")
		if !isData || byName[prefix+"shape"] == nil && byName[prefix+"indptr"] == nil {
			continue
		}
		if err := r.addSparse(m.file, prefix, byName); err != nil {
			return err
		}
	}
	for _, m := range members {
		if byName[m.name] != nil {
			r.members = append(r.members, m)
		}
	}
	return nil
}

// addSparse takes the parts of a sparse matrix, such as Q_data and Q_indptr, out of byName.
func (r *reader) addSparse(file, prefix string, byName map[string]*npy.Array) (err error) {
	name := cmp.Or(strings.TrimRight(prefix, "_.-"), source.Stem(file))
	m := &member{name: name, file: file, parts: map[string]*npy.Array{}}
	for _, part := range sparseParts {
		m.parts[part] = byName[prefix+part]
		delete(byName, prefix+part)
	}
	if m.parts["shape"] == nil {
		return m.errorf("the sparse matrix has no shape: save that too, as %sshape", prefix)
	}
	if m.parts["data"] == nil {
		return m.errorf("its parts are shared with another sparse matrix: rename them")
	}
	axes := 2
	if m.parts["coords"] != nil {
		axes = max(1, min(m.parts["shape"].Len(), 3))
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
