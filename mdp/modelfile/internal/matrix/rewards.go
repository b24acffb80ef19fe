package matrix

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/source"
)

// Rewards are an array whose axes have been matched with a model's states and actions.
type Rewards struct {
	*Array
	states, actions Axis
	index           map[[MostAxes]int32]int32 // into Cells

	actionsByPosition bool   // though the transitions name them
	unlisted          string // the first place at which a keyed array had nothing
}

// NoRewards returns rewards that are all 0, and of which nothing is reported.
func NoRewards() *Array {
	return &Array{Order: "s", Shape: []int{0}, Keyed: true, Labels: [MostAxes][]string{{}}}
}

// AsRewards matches the array with the states and actions. given is the user's
// order of its axes or "", and transitions is that of the probabilities.
func (a *Array) AsRewards(states, actions *Axis, given, transitions string) (*Rewards, error) {
	if err := a.chooseOrder(*states, *actions, given, transitions); err != nil {
		return nil, err
	}
	if strings.Contains(a.Order, "t") {
		a.gaps = nil // as in a matrix of probabilities, an empty cell is 0
	}
	a.fillGaps()
	byPosition := false
	for axis, letter := range a.Order {
		x := states
		if letter == 'a' {
			x = actions
		}
		labels := a.Labels[axis]
		isNamed := x.Names != nil && !allWhole(x.Names)
		if letter == 'a' && x.Size > 1 && isNamed {
			byPosition = labels == nil || !x.has(labels)
		}
		namesAll := len(labels) == x.Size && counting(labels) == nil
		if x.Borrows && !a.Keyed && namesAll {
			x.Names = labels
			x.Borrows = false
		}
		if err := a.Arrange(axis, *x); err != nil {
			return nil, err
		}
	}
	r := &Rewards{Array: a, states: *states, actions: *actions, actionsByPosition: byPosition}
	r.index = make(map[[MostAxes]int32]int32, len(a.Cells))
	for i, c := range a.Cells {
		k, repeated := r.index[c.At]
		if earlier := a.Cells[k]; repeated && (earlier.Kind != c.Kind || earlier.Value.Cmp(c.Value) != 0) {
			return nil, a.Errorf(c.Line, "%s has another reward on line %d: keep one", r.Describe(&c), earlier.Line)
		}
		r.index[c.At] = int32(i)
	}
	return r, nil
}

// chooseOrder sets a.Order: as the text or the user says, or else by the labels, or else by the shape.
func (a *Array) chooseOrder(states, actions Axis, given, transitions string) error {
	if a.Order != "" {
		if given != "" && given != a.Order {
			return a.Errorf(0, "the rewards are by %s, as their names show: leave out --reward-axes",
				layout.Spell(a.Order))
		}
		return nil
	}
	if a.ByAction && given == "" {
		given = "ast"[:len(a.Shape)]
		if transitions == "ats" && len(a.Shape) == MostAxes {
			given = transitions
		}
	}
	g := layout.NewGrid(states.Size, actions.Size)
	_, err := g.Rewards(a.Shape, given, transitions)
	if err != nil && a.countingTop {
		a.dropTop()
	}
	mayBeOneRow := states.Size <= 1 && actions.Size != 1 // of a single state, by action
	if len(given) == 1 || given == "" && !mayBeOneRow {
		a.Squeeze()
	}
	if given != "" && len(given) != len(a.Shape) {
		return a.Errorf(0, "the shape %v does not fit --reward-axes %s", a.Shape, given)
	}
	a.Order = cmp.Or(given, a.orderByLabels(states, actions, transitions))
	if given == "" && a.mayBeTable(actions) {
		return a.Errorf(0, "the first column counts up, so it may hold the states or the rewards of an action: "+
			"give --reward-columns state,reward for the first, or --reward-axes sa for the second")
	}
	if a.Order != "" {
		return nil
	}
	order, err := g.Rewards(a.Shape, "", transitions)
	if err != nil || len(order) != len(a.Shape) {
		return a.misfit(g, err)
	}
	a.Order = order
	return nil
}

// misfit explains rewards whose shape fits no order.
func (a *Array) misfit(g layout.Grid, cause error) error {
	if cause == nil {
		cause = fmt.Errorf("the shape %v has an axis too many", a.Shape)
	}
	switch {
	case len(a.Shape) != 2:
	case a.Shape[0] == g.States && a.Shape[1] == g.States:
		return a.Errorf(0, "%w. If the rewards are by state and successor, give --reward-axes st", cause)
	case a.Shape[1] <= 4 && a.Labels[1] == nil:
		return a.Errorf(0, "%w. If this is a table, add a header such as state,action,reward, "+
			"or give that list with --reward-columns", cause)
	}
	return a.Errorf(0, "%w", cause)
}

// orderByLabels returns the first order in which every label is known, or "".
// If there is none, a keyed array takes the usual order, whose errors name the label.
func (a *Array) orderByLabels(states, actions Axis, transitions string) string {
	if !slices.ContainsFunc(a.Labels[:], func(labels []string) bool { return labels != nil }) {
		return ""
	}
	orders := [][]string{{"s", "a"}, {"sa", "as", "st"}, {transitions, "sat", "ast"}}[len(a.Shape)-1]
	fits := func(order string) bool {
		for axis, letter := range order {
			x := states
			if letter == 'a' {
				x = actions
			}
			labels := a.Labels[axis]
			byPosition := labels == nil || !a.Keyed && Counts(labels)
			matches := a.Shape[axis] == x.Size
			if !byPosition {
				matches = x.has(labels)
			}
			if !matches {
				return false
			}
		}
		return true
	}
	for _, order := range orders {
		// Numbers alone do not show that an axis is for the successor, or that the only one is for the action.
		needsNames := order == "st" || order == "a"
		last := a.Labels[len(order)-1]
		hasNames := last != nil && counting(last) == nil
		if fits(order) && (!needsNames || hasNames) {
			return order
		}
	}
	if a.Keyed || a.Labels[0] != nil && !states.Ordered {
		return orders[0]
	}
	return ""
}

// mayBeTable reports whether a matrix of two columns could as well be a list of states and their rewards.
func (a *Array) mayBeTable(actions Axis) bool {
	hasTwoColumns := len(a.Shape) == 2 && a.Shape[1] == 2
	if !hasTwoColumns || a.Shape[0] < 3 || a.Labels[0] != nil {
		return false
	}
	if a.Labels[1] != nil && actions.has(a.Labels[1]) {
		return false
	}
	column := slices.Repeat([]string{"0"}, a.Shape[0])
	for _, c := range a.Cells {
		if c.At[1] == 0 {
			column[c.At[0]] = c.Value.Brief()
		}
	}
	return Counts(column)
}

// ByTransition reports whether a reward depends on the successor.
func (r *Rewards) ByTransition() bool { return strings.Contains(r.Order, "t") }

// At returns the place in Cells of the reward of a state, an action and a successor,
// or -1 if it is 0. Whichever of the three the rewards do not depend on is ignored.
func (r *Rewards) At(s, a, t int) int {
	var c Cell
	for axis, letter := range r.Order {
		c.At[axis] = int32([...]int{s, a, t}[strings.IndexRune("sat", letter)])
	}
	if i, ok := r.index[c.At]; ok {
		return int(i)
	}
	if r.Keyed && r.unlisted == "" {
		r.unlisted = r.Describe(&c)
	}
	return -1
}

// HasUnlisted reports whether At has been asked for a reward that a table does not list.
func (r *Rewards) HasUnlisted() bool { return r.unlisted != "" }

// Place returns what At returns for the place of a cell, which the text may repeat.
func (r *Rewards) Place(c *Cell) int { return int(r.index[c.At]) }

// Describe names the place of a cell, as in `state "low", action "wait"`.
func (r *Rewards) Describe(c *Cell) string {
	var parts []string
	for axis, letter := range r.Order {
		i := int(c.At[axis])
		switch letter {
		case 's':
			parts = append(parts, fmt.Sprintf("state %q", r.states.Name(i)))
		case 'a':
			parts = append(parts, fmt.Sprintf("action %q", r.actions.Name(i)))
		default:
			parts = append(parts, fmt.Sprintf("successor %q", r.states.Name(i)))
		}
	}
	return strings.Join(parts, ", ")
}

// NotFinite returns the error for a cell that is needed and holds no finite number.
func (r *Rewards) NotFinite(c *Cell) error {
	return r.Errorf(c.Line, "%s has transitions, and its reward is empty or not a finite number: write a number, "+
		"or mark an action that is not available with the reward -inf or the cost inf", r.Describe(c))
}

// Report says how the rewards were read. Call it after the last At.
func (r *Rewards) Report(b *mdp.Builder, options source.Options) {
	if r.File == "" {
		return
	}
	what := "rewards"
	if (options.Minimize || r.Costs) && options.TellsObjective() {
		what = "costs, which are minimised,"
	}
	b.Notice(fmt.Sprintf("the %s were read by %s from %s", what, layout.Spell(r.Order), r.File))
	if r.actionsByPosition {
		b.Notice(fmt.Sprintf("%s does not name the actions, so they were taken in the order %s",
			r.File, phrase.List(r.actions.Names)))
	}
	if r.unlisted != "" {
		b.Notice(fmt.Sprintf("what %s does not list earns 0, such as %s", r.File, r.unlisted))
	}
}
