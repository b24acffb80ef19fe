package matrix

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/phrase"
)

// An Axis is the states or the actions of a model.
type Axis struct {
	What    string // "state" or "action"
	Size    int
	Names   []string // nil if they are numbered from 0
	Ordered bool     // they have an order that an array without names can follow
	Borrows bool     // its names are mere numbers, so a matrix of rewards may lend it better ones
	Idle    []bool   // those that a matrix may leave out, or nil
}

// Name returns the name of member i.
func (x Axis) Name(i int) string {
	if x.Names == nil {
		return strconv.Itoa(i)
	}
	return x.Names[i]
}

// find returns the place of each label on the axis, or -1. On an axis that was
// spelled out in order, a label may differ in case if that leaves one match.
func (x Axis) find(labels []string) []int32 {
	index := make(map[string]int32, x.Size)
	for i := range x.Size {
		index[x.Name(i)] = int32(i)
	}
	var folded map[string][]int32
	places := make([]int32, len(labels))
	for k, label := range labels {
		if i, ok := index[label]; ok {
			places[k] = i
			continue
		}
		if folded == nil {
			folded = x.folded()
		}
		places[k] = -1
		if alike := folded[fold(label)]; len(alike) == 1 {
			places[k] = alike[0]
		}
	}
	return places
}

func (x Axis) folded() map[string][]int32 {
	folded := map[string][]int32{}
	for i, name := range x.Names {
		if x.Ordered {
			folded[fold(name)] = append(folded[fold(name)], int32(i))
		}
	}
	return folded
}

// fold drops what often differs between a heading and the name of a file: go_left is "Go left".
func fold(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", " ")) }

// has reports whether all the labels are names on the axis.
func (x Axis) has(labels []string) bool { return !slices.Contains(x.find(labels), -1) }

// counting returns the place that each label stands for if they are the numbers
// from 0 or from 1, in any order. Otherwise it returns nil.
func counting(labels []string) []int32 {
	first := 1
	if slices.Contains(labels, "0") {
		first = 0
	}
	places := make([]int32, len(labels))
	seen := make([]bool, len(labels))
	for k, label := range labels {
		n, ok := textin.Whole([]byte(label))
		n -= first
		isPlace := ok && 0 <= n && n < len(labels)
		if !isPlace || seen[n] {
			return nil
		}
		seen[n] = true
		places[k] = int32(n)
	}
	return places
}

// Counts reports whether labels are 0, 1, 2, … or 1, 2, 3, ….
func Counts(labels []string) bool {
	places := counting(labels)
	return len(places) > 0 && slices.IsSorted(places)
}

// InOrder returns labels sorted if they are the numbers from 0 or from 1, and else nil.
func InOrder(labels []string) []string {
	places := counting(labels)
	if len(places) == 0 {
		return nil
	}
	sorted := make([]string, len(labels))
	for k, i := range places {
		sorted[i] = labels[k]
	}
	return sorted
}

// Arrange puts one axis of the array in the order of the model's states or actions:
// by name if it has labels, and else by position.
func (a *Array) Arrange(axis int, x Axis) error {
	labels := a.Labels[axis]
	switch {
	case labels == nil && !x.Ordered:
		return a.Errorf(0, "the numbers have no names, and the %ss of the transitions have no order to go by: "+
			"add the name of the %s to each row or column", x.What, x.What)
	case labels == nil && a.Shape[axis] != x.Size:
		return a.Errorf(0, "the shape is %v, and the number of %ss is %d", a.Shape, x.What, x.Size)
	case labels == nil:
		return nil
	}
	places := x.find(labels)
	keysAreNames := a.Keyed && x.Names != nil
	byNumber := x.Ordered && len(labels) == x.Size && !keysAreNames
	if numbers := counting(labels); numbers != nil && byNumber && slices.Contains(places, -1) {
		places = numbers
	}
	if err := a.checkPlaces(axis, places, x); err != nil {
		return err
	}
	if axis == len(a.Shape)-1 && !slices.IsSorted(places) {
		a.fillGaps() // a run of cells is no run in the new order
	}
	a.eachCell(func(c *Cell) { c.At[axis] = places[c.At[axis]] })
	a.Cells = slices.DeleteFunc(a.Cells, func(c Cell) bool { return c.At[axis] < 0 })
	a.Shape[axis] = x.Size
	a.Labels[axis] = x.Names
	return nil
}

// checkPlaces refuses labels that are repeated, unknown or absent. An unknown label
// does no harm if its numbers are all 0 and it cannot be a misspelling of an absent one.
func (a *Array) checkPlaces(axis int, places []int32, x Axis) error {
	labels := a.Labels[axis]
	covered := make([]bool, x.Size)
	for k, i := range places {
		if i < 0 {
			continue
		}
		if covered[i] {
			return a.Errorf(0, "the %s %s is there twice: remove or rename one", x.What, textin.Quote(labels[k]))
		}
		covered[i] = true
	}
	var absent []string
	for i := range x.Size {
		if !covered[i] && (x.Idle == nil || !x.Idle[i]) {
			absent = append(absent, x.Name(i))
		}
	}
	const unknown = "%s is none of the %ss of the transitions"
	if k := slices.Index(places, -1); k >= 0 && len(absent) > 0 {
		return a.Errorf(0, unknown+", and there is nothing here for %s: use the same names everywhere",
			textin.Quote(labels[k]), x.What, phrase.List(absent))
	}
	for _, c := range a.Cells {
		if k := c.At[axis]; places[k] < 0 && c.Value.Sign() != 0 {
			return a.Errorf(c.Line, unknown+": correct the name, or remove it", textin.Quote(labels[k]), x.What)
		}
	}
	if len(absent) > 0 && !a.Keyed {
		return a.Errorf(0, "there is no row or column for the %s %s: add one", x.What, textin.Quote(absent[0]))
	}
	return nil
}

// ErrOpenKeys is the error for keys whose order nothing shows.
var ErrOpenKeys = errors.New("the keys do not show which are states and which actions: " +
	"give --axes sat if the states are outermost, or --axes ast if the actions are")

// SharesSuccessors reports whether some label of an axis is also one of the last, of three.
func (a *Array) SharesSuccessors(axis int) bool {
	successors := Axis{Size: a.Shape[2], Names: a.Labels[2]}
	return slices.ContainsFunc(successors.find(a.Labels[axis]), func(i int32) bool { return i >= 0 })
}

// OrderByLabels returns the order of probabilities with three axes if their labels
// show it, or "". The successor is last, and the states are the axis that shares its names.
func (a *Array) OrderByLabels() string {
	if len(a.Shape) != MostAxes || a.Labels[2] == nil {
		return ""
	}
	first, second := a.SharesSuccessors(0), a.SharesSuccessors(1)
	if first && second { // actions and states are both numbered
		first = a.Shape[0] == a.Shape[2]
		second = a.Shape[1] == a.Shape[2] && (first || !a.mayOmitStates())
	}
	switch {
	case first && !second:
		return "sat"
	case second && !first:
		return "ast"
	}
	return ""
}

// LooksActionFirst reports whether the middle axis alone has as many labels as there are successors.
func (a *Array) LooksActionFirst() bool {
	return a.Shape[0] != a.Shape[2] && a.Shape[1] == a.Shape[2] && a.SharesSuccessors(1)
}

// mayOmitStates reports whether the outermost keys could be the states, though they are not as many as
// the successors: terminal states need no key, and a start need not be a successor.
func (a *Array) mayOmitStates() bool {
	return a.Keyed && 2*a.Shape[0] > a.Shape[2] && len(a.Actions) != a.Shape[0]
}
