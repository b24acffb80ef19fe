package parse

import (
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
)

// matrix returns rows as a node: a plain list if there is one row or one column.
func matrix(rows []content.Node) content.Node {
	n := content.Node{Kind: content.List, Items: rows}
	switch {
	case len(rows) == 1:
		return rows[0]
	case n.IsMatrix() && len(rows[0].Items) == 1:
		return n.Transposed().Items[0]
	}
	return n
}

// An axis is one dimension of an array. It may have a name for each place.
type axis struct {
	size  int
	names []string
}

// axesOf returns axes without names.
func axesOf(shape []int) []axis {
	axes := make([]axis, len(shape))
	for i, size := range shape {
		axes[i].size = size
	}
	return axes
}

// squeezed leaves out the axes with one place, from the last on, for as long as more than rank remain.
func squeezed(axes []axis, rank int) []axis {
	for i := len(axes) - 1; i >= 0 && len(axes) > rank; i-- {
		if axes[i].size == 1 {
			axes = slices.Delete(axes, i, i+1)
		}
	}
	return axes
}

// byColumns returns the array whose cells are listed with the first axis varying fastest, as
// MATLAB and R list them. The first axis is outermost. There is a cell for each place.
func byColumns(cells []content.Node, axes []axis) content.Node {
	var nest func(axes []axis, first, step int) content.Node
	nest = func(axes []axis, first, step int) content.Node {
		if len(axes) == 0 {
			return cells[first]
		}
		n := content.Node{Kind: content.List, Items: make([]content.Node, axes[0].size)}
		for i := range n.Items {
			n.Items[i] = nest(axes[1:], first+i*step, step*axes[0].size)
		}
		return content.Named(n, axes[0].names)
	}
	return nest(axes, 0, 1)
}

// asEntry returns the one entry of a list that has no more, as MATLAB has no other scalars.
func asEntry(n content.Node) content.Node {
	if n.Kind == content.List && len(n.Items) == 1 {
		return n.Items[0]
	}
	return n
}
