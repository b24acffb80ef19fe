// Package layout tells what the axes of a model's arrays mean, from their shapes
// and the user's options. It never looks at a number.
//
// An order of axes has a letter for each: s for the state, a for the action, t for
// the successor, and l for QuantEcon's list of state-action pairs. Where a user adds n for
// the stage, that axis is taken off first.
package layout

import (
	"fmt"
	"slices"
	"strings"
)

// ParseAxes reads an option such as "ast", or "A,S,S" with the successor last.
func ParseAxes(text, flag string) (string, error) {
	order := strings.Map(func(c rune) rune {
		if strings.ContainsRune(", []()'x", c) {
			return -1
		}
		return c
	}, strings.ToLower(text))
	if i := strings.LastIndexByte(order, 's'); i > strings.IndexByte(order, 's') {
		order = order[:i] + "t" + order[i+1:]
	}
	for i, c := range order {
		if !strings.ContainsRune("satn", c) || strings.ContainsRune(order[:i], c) {
			return "", fmt.Errorf("%s is %q: give one letter for each axis, with s for the state, "+
				"a for the action and t for the successor, as in ast; n is for a stage", flag, text)
		}
	}
	return order, nil
}

// Spell writes an order for a message, as "[state, action]".
func Spell(order string) string {
	words := map[rune]string{'s': "state", 'a': "action", 't': "successor", 'l': "pair", 'n': "stage"}
	var axes []string
	for _, c := range order {
		axes = append(axes, words[c])
	}
	return "[" + strings.Join(axes, ", ") + "]"
}

// A Grid numbers the rows of a model: row s × Actions + a or, if Actions is 0, one
// row for each pair of a list.
type Grid struct {
	States, Actions, Rows int
}

// NewGrid returns the grid in which every state has every action.
func NewGrid(states, actions int) Grid {
	const most = 1 << 31 // keeps the product in a word, and over any limit
	return Grid{states, actions, min(states, most) * min(actions, most)}
}

// Size returns the length of an axis.
func (g Grid) Size(axis byte) int {
	switch axis {
	case 'a':
		return g.Actions
	case 'l':
		return g.Rows
	}
	return g.States
}

// Fits reports whether an array in this order has this shape.
func (g Grid) Fits(order string, shape []int) bool {
	if len(order) != len(shape) {
		return false
	}
	for i, n := range shape {
		if g.Size(order[i]) != n {
			return false
		}
	}
	return len(shape) > 0
}

// Split returns the row and the successor of a place in an array, counted in C
// order. An axis that the order lacks counts as 0.
func (g Grid) Split(order string, flat int) (row, t int) {
	for i := len(order) - 1; i >= 0; i-- {
		n := g.Size(order[i])
		index := flat % n
		switch order[i] {
		case 's':
			row += index * g.Actions
		case 't':
			t = index
		default:
			row += index
		}
		flat /= n
	}
	return row, t
}

// Join undoes Split for an order of s, a and t.
func (g Grid) Join(order string, row, t int) (flat int) {
	for i := range len(order) {
		flat *= g.Size(order[i])
		switch order[i] {
		case 's':
			flat += row / g.Actions
		case 'a':
			flat += row % g.Actions
		default:
			flat += t
		}
	}
	return flat
}

// Rewards returns the order of rewards of a shape. Where the shape allows several,
// they follow the transitions, or are [state, action] as in pymdptoolbox and QuantEcon.
func (g Grid) Rewards(shape []int, given, transitions string) (string, error) {
	orders := []string{"s", "sa", "as", transitions, "ast", "sat", "sta"}
	if given != "" {
		orders = []string{given}
	} else if g.Actions == 0 {
		orders = []string{"l", "lt"}
	}
	// A column [n, 1] is a vector too.
	for _, shape := range [][]int{shape, Squeezed(shape)} {
		for _, order := range orders {
			if g.Fits(order, shape) {
				return order, nil
			}
		}
	}
	switch {
	case g.Actions == 0:
		return "", fmt.Errorf("the shape %v does not fit the %d state-action pairs: give one reward for each",
			shape, g.Rows)
	case given != "":
		return "", fmt.Errorf("the shape %v does not fit rewards by %s, with S = %d states and A = %d actions",
			shape, Spell(given), g.States, g.Actions)
	}
	return "", fmt.Errorf("the shape %v does not fit rewards for S = %d states and A = %d actions: "+
		"give [S], [S, A] or the shape of the transitions", shape, g.States, g.Actions)
}

// Squeezed returns a shape without its axes of length 1.
func Squeezed(shape []int) []int {
	return slices.DeleteFunc(slices.Clone(shape), func(n int) bool { return n == 1 })
}
