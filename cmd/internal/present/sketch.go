package present

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"dmdpcert/cmd/internal/pattern"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
)

// A layout is how the states of a model lie.
type layout struct {
	line pattern.Line
	grid *pattern.Grid // or nil
}

// layoutOf goes by the variables of the states if they show a pattern, and else by their names.
func layoutOf(m *mdp.Model) layout {
	if m.Valuation(0) != "" {
		if line, grid := pattern.Arrange(m.States(), m.Valuation); line.Sorted || grid != nil {
			return layout{line, grid}
		}
	}
	line, grid := pattern.Arrange(m.States(), m.StateName)
	return layout{line, grid}
}

// What stands for the action of a state that has none.
const (
	terminalMark = "(terminal)"
	doomedMark   = "(doomed)"
)

// actionsOf returns the name of what each state takes under a policy. doomed may be nil.
func actionsOf(m *mdp.Model, policy []int, doomed []bool) func(s int) string {
	return func(s int) string {
		switch {
		case policy[s] >= 0:
			return m.ActionName(policy[s])
		case doomed != nil && doomed[s]:
			return doomedMark
		}
		return terminalMark
	}
}

// A sketch is one action for each state, in a form whose size does not grow with the model.
type sketch struct {
	layout
	action func(s int) string
	groups []pattern.Group
}

func (l layout) sketch(action func(s int) string) sketch {
	return sketch{l, action, pattern.Groups(l.line, action)}
}

// screenWidth is that of a usual terminal, less an indent.
const screenWidth = 76

// lines returns the policy as a map or as runs of states, in about so many lines for the runs.
func (k sketch) lines(most int) []string {
	const fewRows = 8
	switch {
	case k.grid == nil || len(k.groups) == 1:
		return runLines(k.groups, most)
	case len(k.grid.Columns.Labels) > mapColumns && len(k.grid.Rows.Labels) <= fewRows:
		return append(k.rowLines(), k.outsideLines()...)
	}
	return append(k.mapLines(), k.outsideLines()...)
}

// runLines returns "keep: 0 to 73; replace: 74 to 89", or a line for each of some actions if that is too long.
func runLines(groups []pattern.Group, most int) (lines []string) {
	shown, rest := pattern.Pick(groups, most)
	for _, g := range shown {
		lines = append(lines, actionLabel(g.Action)+": "+g.Spell(screenWidth/2, name))
	}
	if rest.Count > 0 {
		lines = append(lines, describeRest(rest)+trend(groups))
	}
	if joined := strings.Join(lines, "; "); len([]rune(joined)) <= screenWidth {
		return []string{joined}
	}
	return lines
}

// trend says that the actions are numbers which only rise along the line, or only fall, if they do.
func trend(groups []pattern.Group) string {
	rises, falls := true, true
	for k, g := range groups {
		if g.Count > 1 {
			return ""
		}
		if k > 0 {
			step := actionNumber(g.Action) - actionNumber(groups[k-1].Action)
			rises = rises && step > 0
			falls = falls && step < 0
		}
	}
	switch {
	case rises:
		return "; the action rises with the state"
	case falls:
		return "; the action falls with the state"
	}
	return ""
}

// actionLabel keeps a number from being read as a state.
func actionLabel(action string) string {
	if math.IsNaN(actionNumber(action)) {
		return name(action)
	}
	return "action " + name(action)
}

func describeRest(rest pattern.Group) string {
	return fmt.Sprintf("%s, in %s", phrase.Count(rest.Count, "other action"), phrase.Count(rest.States, "state"))
}

// brief returns the policy in one line. Of a grid, which has no runs, it gives the number of states of each action.
func (k sketch) brief() string {
	const fewActions = 3
	if k.grid == nil {
		return strings.Join(runLines(k.groups, fewActions), "; ")
	}
	var parts []string
	shown, rest := pattern.Largest(k.groups, fewActions+1)
	for _, g := range shown {
		parts = append(parts, actionLabel(g.Action)+": "+phrase.Count(g.States, "state"))
	}
	if rest.Count > 0 {
		parts = append(parts, describeRest(rest))
	}
	return strings.Join(parts, "; ")
}

func axisName(a pattern.Axis) string {
	if a.Second {
		return name(cmp.Or(a.Name, "second part of the name"))
	}
	return name(cmp.Or(a.Name, "first part of the name"))
}

func (k sketch) axesLine() string {
	return fmt.Sprintf("down: %s; across: %s", axisName(k.grid.Rows), axisName(k.grid.Columns))
}

// rowLines gives the runs of each row, where a map would lose the thresholds.
func (k sketch) rowLines() []string {
	lines := []string{k.axesLine()}
	for row, label := range k.grid.Rows.Labels {
		own := sketch{groups: pattern.Groups(k.grid.Row(row), k.action)}
		lines = append(lines, name(label)+"  "+own.brief())
	}
	return lines
}

func (k sketch) outsideLines() []string {
	outside := k.grid.Outside
	if outside == nil {
		return nil
	}
	describe := func(s int) string { return name(k.line.Label(s)) + ": " + name(k.action(s)) }
	return []string{"not on the map: " + phrase.First(3, outside, describe)}
}
