package unread

import (
	"slices"
	"strconv"

	"dmdpcert/mdp/modelfile/internal/layout"
)

// A mask changes nothing if it gives the same mark to every action that matters, whichever
// of its two marks means "on". The actions of a state that has ended already do not matter.

// hasEnded reports whether state s earns nothing, and stays, stops or moves to a state that does so.
// A question may put its goal in such a state, so then a move matters.
func (j *judge) hasEnded(s int) bool {
	stays := func(s int) bool { return j.isIdle(s, func(t int) bool { return t == s }) }
	if j.options.Question.HasGoal() {
		return stays(s)
	}
	return j.isIdle(s, stays)
}

// isIdle reports whether the actions of s earn nothing, and all their successors pass a test.
func (j *judge) isIdle(s int, test func(t int) bool) bool {
	fails := func(t int32) bool { return !test(int(t)) }
	for a, end := j.m.ActionRange(s); a < end; a++ {
		earns := j.m.Reward(a).Sign() != 0 && !j.options.DropsRewards()
		if earns || slices.ContainsFunc(j.m.Successors(a), fails) {
			return false
		}
	}
	return true
}

// agreesOnEnds reports whether the states that a member may call terminal have ended already.
func (j *judge) agreesOnEnds(member Member) bool {
	goesOn := hasWord(member.Name, "nonterminal", "non", "not")
	if seen, fits := j.marksInUse(member); fits {
		return !seen[!goesOn]
	}
	if member.Items == nil || goesOn {
		return false
	}
	return !slices.ContainsFunc(member.Items, func(name string) bool {
		s, ok := j.m.FindState(name)
		return !ok || !j.hasEnded(s)
	})
}

// agreesOnActions reports whether a member rules out none of the actions that matter.
func (j *judge) agreesOnActions(member Member) bool {
	if member.Lists != nil {
		return j.listsEveryAction(member.Lists)
	}
	seen, fits := j.marksInUse(member)
	return fits && len(seen) < 2
}

func (j *judge) listsEveryAction(lists map[string][]string) bool {
	for s := range j.m.States() {
		listed, ok := lists[j.m.StateName(s)]
		for a, end := j.m.ActionRange(s); a < end && ok; a++ {
			if !slices.Contains(listed, j.m.ActionName(a)) && !j.hasEnded(s) {
				return false
			}
		}
	}
	return true
}

// isMask reports whether a member whose name tells nothing has the form of a mask.
func (j *judge) isMask(member Member) bool {
	shape := layout.Squeezed(member.Shape)
	switch {
	case member.Lists != nil:
		return hasWord(member.Name, "action", "actions")
	case member.Marks == nil || len(shape) == 0:
		return false
	case len(shape) == 1 && shape[0] == 2 && hasWord(member.Name, "states", "actions"):
		return false // their numbers, 0 and 1
	case len(shape) == 1:
		return shape[0] == j.m.States() || shape[0] == j.m.Actions()
	}
	return j.placer(member.Shape) != nil
}

// marksInUse returns the marks of the actions that matter. It fails unless each of those has one.
func (j *judge) marksInUse(member Member) (seen map[bool]bool, fits bool) {
	if member.Marks == nil || member.Single {
		return nil, false
	}
	place := j.placer(member.Shape)
	if len(member.Marks) == j.m.States() {
		place = func(state, _ int) int { return state }
	}
	if place == nil {
		isConstant := !slices.Contains(member.Marks, !member.Marks[0])
		isList := len(layout.Squeezed(member.Shape)) < 2 && len(member.Marks) < j.m.States() // of states, such as [0]
		return map[bool]bool{member.Marks[0]: true}, isConstant && !isList
	}
	stateAt, actionAt := positions(j.States), positions(j.Actions)
	seen = map[bool]bool{}
	for s := range j.m.States() {
		if j.hasEnded(s) {
			continue
		}
		for a, end := j.m.ActionRange(s); a < end; a++ {
			state := stateAt(j.m.StateName(s))
			i := place(state, actionAt(j.m.ActionName(a)))
			if state < 0 || i < 0 || i >= len(member.Marks) {
				return nil, false
			}
			seen[member.Marks[i]] = true
		}
	}
	return seen, true
}

// placer returns the place of a pair in a matrix by state and action, which is
// negative for an unknown action. It returns nil for any other shape.
func (j *judge) placer(shape []int) func(state, action int) int {
	states, actions := j.m.States(), j.countActions()
	var byState, byAction int
	switch {
	case slices.Equal(shape, []int{states, actions}):
		byState, byAction = actions, 1
	case slices.Equal(shape, []int{actions, states}):
		byState, byAction = 1, states
	default:
		return nil
	}
	return func(state, action int) int {
		if action < 0 {
			return -1
		}
		return state*byState + action*byAction
	}
}

func (j *judge) countActions() int {
	if j.Actions != nil {
		return len(j.Actions)
	}
	names := map[string]bool{}
	count := 0
	for a := range j.m.Actions() {
		name := j.m.ActionName(a)
		names[name] = true
		count = max(count, len(names), number(name)+1)
	}
	return count
}

// positions returns a function that gives the position of a name, or -1.
func positions(names []string) func(name string) int {
	if names == nil {
		return number
	}
	after := make(map[string]int, len(names))
	for i, name := range names {
		after[name] = i + 1
	}
	return func(name string) int { return after[name] - 1 }
}

func number(name string) int {
	n, err := strconv.ParseUint(name, 10, 30)
	if err != nil {
		return -1
	}
	return int(n)
}
