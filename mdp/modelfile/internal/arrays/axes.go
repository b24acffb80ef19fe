package arrays

import (
	"fmt"
	"slices"
	"strings"
)

// An order of axes has a letter for each: s for the state, a for the action, t for
// the successor, and l for QuantEcon's list of state-action pairs.

// parseAxes reads an option such as "ast", or "A,S,S" with the successor last.
func parseAxes(text, flag string) (string, error) {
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
		if !strings.ContainsRune("sat", c) || strings.ContainsRune(order[:i], c) {
			return "", fmt.Errorf("%s is %q: give one letter for each axis, with s for the state, a for the action and t for the successor, as in ast", flag, text)
		}
	}
	return order, nil
}

// A grid numbers the rows of a model: row s × actions + a, or one for each pair.
type grid struct {
	states, actions, rows int
}

func (g grid) size(axis byte) int {
	switch axis {
	case 'a':
		return g.actions
	case 'l':
		return g.rows
	}
	return g.states
}

func (g grid) fits(order string, shape []int) bool {
	for i := range shape {
		if len(order) != len(shape) || g.size(order[i]) != shape[i] {
			return false
		}
	}
	return len(shape) > 0
}

// split returns the row and the successor of a place in an array. An axis that
// the order lacks counts as 0.
func (g grid) split(order string, flat int) (row, t int) {
	for i := len(order) - 1; i >= 0; i-- {
		n := g.size(order[i])
		switch index := flat % n; order[i] {
		case 's':
			row += index * g.actions
		case 't':
			t = index
		default:
			row += index
		}
		flat /= n
	}
	return row, t
}

func gridOf(order string, shape []int) grid {
	return newGrid(shape[strings.IndexByte(order, 's')], shape[strings.IndexByte(order, 'a')])
}

func newGrid(states, actions int) grid {
	const most = 1 << 31 // keeps the product in a word, and over any limit
	return grid{states, actions, min(states, most) * min(actions, most)}
}

// cubeOrder returns the order of an array of probabilities with three axes.
func cubeOrder(m *member, given string) (string, error) {
	orders := []string{"ast", "sat", "sta"}
	if given != "" {
		orders = []string{given}
	}
	orders = slices.DeleteFunc(orders, func(order string) bool { return !gridOf(order, m.shape).fits(order, m.shape) })
	switch {
	case len(orders) == 0 && given != "":
		return "", m.errorf("the shape %v does not fit --axes %s: the axes s and t must have the same length", m.shape, given)
	case len(orders) == 0:
		return "", m.errorf("the shape %v has no two axes of one length, for the state and the successor: check --transitions", m.shape)
	case len(orders) > 1 && m.shape[0] > 1:
		return "", m.errorf("the shape %v leaves the order of the axes open: give --axes ast for [action, state, successor] as in pymdptoolbox, or --axes sat for [state, action, successor] as in QuantEcon", m.shape)
	}
	return orders[0], nil
}

// rewardOrder returns the order of the rewards. Where the shape allows several,
// they follow the probabilities, or are [state, action] as in both libraries.
func rewardOrder(m *member, g grid, given, transitions string) (string, error) {
	orders := []string{"s", "sa", "as", transitions, "ast", "sat", "sta"}
	if given != "" {
		orders = []string{given}
	} else if m.layers != nil {
		orders = []string{"ast"}
	} else if g.actions == 0 {
		orders = []string{"l", "lt"}
	}
	// A column [n, 1] is a vector too.
	for _, shape := range [][]int{m.shape, slices.DeleteFunc(slices.Clone(m.shape), func(n int) bool { return n == 1 })} {
		if i := slices.IndexFunc(orders, func(order string) bool { return g.fits(order, shape) }); i >= 0 {
			return orders[i], nil
		}
	}
	if g.actions == 0 {
		return "", m.errorf("the shape %v does not fit the %d state-action pairs: give one reward for each", m.shape, g.rows)
	}
	return "", m.errorf("the shape %v does not fit rewards for %d states and %d actions: give [S], [S, A] or the shape of the transitions; see --reward and --reward-axes", m.shape, g.states, g.actions)
}

// spell writes an order for a notice.
func spell(order string) string {
	var axes []string
	for _, c := range order {
		axes = append(axes, map[rune]string{'s': "state", 'a': "action", 't': "successor", 'l': "pair"}[c])
	}
	return "[" + strings.Join(axes, ", ") + "]"
}
