package arrays

import (
	"slices"
	"strconv"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp/modelfile/internal/unread"
)

// setAside takes the arrays that the user asked to leave out.
func (r *reader) setAside() error {
	r.members = slices.DeleteFunc(r.members, func(m *member) bool { return unread.Ignored(m.name, r.options) })
	return nil
}

// reviewUnread lists the arrays that were not read, and has the model checked against them.
func (r *reader) reviewUnread() error {
	set := unread.Set{States: r.stateLabels.names, Actions: r.actionLabels.names}
	for _, m := range r.matching(func(*member) bool { return true }) {
		described, err := r.describeUnread(m)
		if err != nil {
			return m.blame(err)
		}
		set.Members = append(set.Members, described)
	}
	set.Notice(r.b, "arrays", r.options)
	r.review = set.Review(r.review, r.options)
	return nil
}

// describeUnread looks into an array unless it is larger than any mask by state and action.
func (r *reader) describeUnread(m *member) (unread.Member, error) {
	described := unread.Member{Name: m.name, File: m.file, Shape: m.shape, Empty: slices.Contains(m.shape, 0)}
	if m.mat != nil && len(m.mat.Lines) == 1 {
		described.Single = true
		described.Items = m.mat.Lines
	}
	a := m.dense
	if a == nil || a.Len() > max(r.Rows, r.States*r.actionNumbers()) {
		return described, nil
	}
	described.Single = a.Len() == 1
	if a.Numeric() != nil {
		if len(a.Shape) <= 1 {
			described.Items, _ = a.Strings(r.ctx) // anything but a list of text is judged by its name
		}
		return described, nil
	}
	if err := r.b.CheckSize(0, a.Len()); err != nil {
		return described, err
	}
	values, err := a.Load(r.ctx)
	if err != nil {
		return described, err
	}
	described.Marks = marksOf(&values)
	hasItems := described.Single
	if unread.NamesEnds(m.name) {
		hasItems = len(m.shape) < 2 && m.mat == nil // in a MAT-file, states may count from 0 or from 1
	}
	if hasItems {
		for i := range values.Len() {
			described.Items = append(described.Items, strconv.FormatFloat(values.At(i).Float64(), 'f', -1, 64))
		}
	}
	return described, nil
}

// marksOf returns the values as marks, or nil unless they are all 0 or 1.
func marksOf(values *npy.List) (marks []bool) {
	for i := range values.Len() {
		x := values.At(i).Float64()
		if x != 0 && x != 1 {
			return nil
		}
		marks = append(marks, x == 1)
	}
	return marks
}
