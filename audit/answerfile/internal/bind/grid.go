package bind

import (
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
)

// A grid has one entry for each state. If the states are called (r, c), their names say
// where each stands. Otherwise it lists them row by row, as V.reshape(4, 4) does.

// A point is the two whole numbers in the name of a state.
type point [2]int

// points returns that of each state, or nil unless each has one of its own.
func (b *binder) points() []point {
	points := make([]point, b.m.States())
	seen := map[point]bool{}
	for s := range points {
		first, second, _ := splitPair(b.m.StateName(s))
		row, hasRow := content.Integer(first)
		column, hasColumn := content.Integer(second)
		points[s] = point{row, column}
		if !hasRow || !hasColumn || seen[points[s]] {
			return nil
		}
		seen[points[s]] = true
	}
	return points
}

// isGridNode reports whether n has an entry for each state, in rows of one length.
func (b *binder) isGridNode(n *content.Node) bool {
	if !n.IsMatrix() || len(n.Items)*len(n.Items[0].Items) != b.m.States() {
		return false
	}
	return b.role != content.Q || !n.Items[0].Items[0].IsAtom()
}

// flattenGrid returns a grid as a list in the model's order, and any other node as it is.
func (b *binder) flattenGrid(src source, n *content.Node) (*content.Node, error) {
	if !b.isGridNode(n) {
		return n, nil
	}
	rows, columns := len(n.Items), len(n.Items[0].Items)
	isLabelled := n.Kind == content.Dict || n.Items[0].Kind == content.Dict
	points := b.points()
	switch {
	case isLabelled && (points == nil || src.keyedTree): // pandas' JSON has the columns outside
		return n, nil
	case isLabelled:
		return b.labelledGrid(n, points), nil
	case points != nil && b.StatesFrom == nil:
		return b.gridOfPoints(n, points)
	case min(rows, columns) == 1:
		return rowByRow(n), nil
	case b.FromOne:
		return nil, b.undecided("the grid may list the states row by row, or column by column as MATLAB, " +
			"R and Julia do: save it as one vector")
	}
	b.place = append(b.place, "a grid taken row by row")
	return rowByRow(n), nil
}

func rowByRow(n *content.Node) *content.Node {
	flat := &content.Node{Kind: content.List, Line: n.Line}
	for _, row := range n.Items {
		flat.Items = append(flat.Items, row.Items...)
	}
	return flat
}

const placedByNames = "a grid with the state (r, c) in row r and column c"

func (b *binder) labelledGrid(n *content.Node, points []point) *content.Node {
	placed := byPoints(n, points)
	if placed == nil {
		return n
	}
	b.place = append(b.place, placedByNames)
	return placed
}

// gridOfPoints reads a grid without labels for states that are called (r, c), or perhaps (x, y).
func (b *binder) gridOfPoints(n *content.Node, points []point) (*content.Node, error) {
	rows, columns := len(n.Items), len(n.Items[0].Items)
	inOrder, placed := rowByRow(n), byPoints(n, points)
	isVector := min(rows, columns) == 1
	mayBeInOrder := isVector || !b.FromOne && sweeps(points, columns)
	switch {
	case isVector && placed == nil:
		return inOrder, nil
	case mayBeInOrder && (placed == nil || placed.Spelling() == inOrder.Spelling()):
		b.place = append(b.place, "a grid taken row by row")
		return inOrder, nil
	case !mayBeInOrder && placed != nil:
		b.place = append(b.place, placedByNames)
		return placed, nil
	}
	return nil, b.undecided("the names of the states and the model's order do not agree on where each stands in " +
		"the grid: give --states-from 0 if it lists them row by row in the model's order, " +
		"or label its rows with the first number of the names and its columns with the second")
}

// byPoints returns for each state the entry in the row and the column that it names, or nil if one lacks it.
func byPoints(n *content.Node, points []point) *content.Node {
	rows, columns := places(n, points, 0), places(&n.Items[0], points, 1)
	placed := &content.Node{Kind: content.List, Line: n.Line, Items: make([]content.Node, len(points))}
	for s, p := range points {
		row, hasRow := rows[p[0]]
		column, hasColumn := columns[p[1]]
		if !hasRow || !hasColumn {
			return nil
		}
		placed.Items[s] = content.Keyed("", n.Items[row].Items[column])
	}
	return placed
}

// places returns where each coordinate stands along an axis: by its label, or in increasing order.
func places(axis *content.Node, points []point, k int) map[int]int {
	var coordinates []int
	if axis.Kind == content.Dict {
		for _, key := range axis.Keys() {
			coordinate, ok := content.Integer(key)
			if !ok {
				return nil
			}
			coordinates = append(coordinates, coordinate)
		}
	} else {
		for _, p := range points {
			coordinates = append(coordinates, p[k])
		}
		slices.Sort(coordinates)
		coordinates = slices.Compact(coordinates)
	}
	if len(coordinates) != len(axis.Items) {
		return nil
	}
	placeOf := map[int]int{}
	for place, coordinate := range coordinates {
		placeOf[coordinate] = place
	}
	return placeOf
}

// sweeps reports whether the model's order, cut into rows of some length, draws the
// points in any orientation: one coordinate is constant in each row, and the other in each column.
func sweeps(points []point, length int) bool {
	draws := func(k int) bool {
		for s, p := range points {
			if p[k] != points[s-s%length][k] || p[1-k] != points[s%length][1-k] {
				return false
			}
		}
		return true
	}
	return draws(0) || draws(1)
}
