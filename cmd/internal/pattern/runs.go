package pattern

import (
	"fmt"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
)

// keptRuns is how many of its runs a [Group] lists.
const keptRuns = 20

// A Group is the states of a line that take the action of one name.
type Group struct {
	Action string `json:"action"`
	States int    `json:"states"`
	Count  int    `json:"run_count"`
	Runs   []Run  `json:"runs"` // the first few
}

// A Run is neighbours on a line.
type Run struct {
	From   string `json:"from"`
	To     string `json:"to"`
	States int    `json:"states"`
}

// Groups returns the policy on a line, in the order in which its actions first occur.
func Groups(line Line, action func(s int) string) (groups []Group) {
	index := map[string]int{}
	for place := 0; place < line.Len; {
		if line.State(place) < 0 {
			place++
			continue
		}
		name := action(line.State(place))
		end := place + 1
		for end < line.Len-line.Apart && line.State(end) >= 0 && action(line.State(end)) == name {
			end++
		}
		if _, isKnown := index[name]; !isKnown {
			index[name] = len(groups)
			groups = append(groups, Group{Action: name})
		}
		groups[index[name]].add(line, place, end)
		place = end
	}
	return groups
}

// add lists a few names that are no numbers one by one, since "a to c" would hide b.
func (g *Group) add(line Line, first, end int) {
	const fewNames = 4
	if !line.Sorted && end-first > 1 && end-first <= fewNames {
		for place := first; place < end; place++ {
			g.add(line, place, place+1)
		}
		return
	}
	g.States += end - first
	g.Count++
	if len(g.Runs) < keptRuns {
		g.Runs = append(g.Runs, Run{line.Label(first), line.Label(end - 1), end - first})
	}
}

// Merge returns groups that only count states: those given, and one more state for each of some actions.
func Merge(groups []Group, actions []string) (merged []Group) {
	index := map[string]int{}
	count := func(action string, states int) {
		if _, isKnown := index[action]; !isKnown {
			index[action] = len(merged)
			merged = append(merged, Group{Action: action})
		}
		merged[index[action]].States += states
	}
	for _, g := range groups {
		count(g.Action, g.States)
	}
	for _, action := range actions {
		count(action, 1)
	}
	return merged
}

// Largest returns the n groups with the most states, in their order, and one for the rest, which has no action.
func Largest(groups []Group, n int) (largest []Group, rest Group) {
	if len(groups) <= n {
		return groups, rest
	}
	bySize := slices.Clone(groups)
	slices.SortStableFunc(bySize, func(g, h Group) int { return h.States - g.States })
	for _, g := range groups {
		if slices.ContainsFunc(bySize[:n], func(h Group) bool { return h.Action == g.Action }) {
			largest = append(largest, g)
		} else {
			rest.States += g.States
			rest.Count++
		}
	}
	return largest, rest
}

// Pick is [Largest], unless those hold less than half of the states. It then spreads its groups from first to last.
func Pick(groups []Group, n int) (picked []Group, rest Group) {
	if len(groups) <= n+1 { // to tell of one other group takes as much room as to show it
		return groups, rest
	}
	picked, rest = Largest(groups, n)
	all := rest.States + statesOf(picked)
	if 2*rest.States <= all {
		return picked, rest
	}
	picked = nil
	for _, k := range Sample(len(groups), n) {
		picked = append(picked, groups[k])
	}
	rest.States = all - statesOf(picked)
	return picked, rest
}

func statesOf(groups []Group) (states int) {
	for _, g := range groups {
		states += g.States
	}
	return states
}

// Spell returns "0 to 73, 80", with as many runs as fit a width, and at least one. safe makes a name fit to show.
func (g Group) Spell(width int, safe func(string) string) string {
	var parts []string
	length := 0
	for _, r := range g.Runs {
		text := safe(r.From)
		if r.States > 1 {
			text += " to " + safe(r.To)
		}
		length += len([]rune(text)) + len(", ")
		if length > width && parts != nil {
			break
		}
		parts = append(parts, text)
	}
	if len(parts) < g.Count {
		parts = append(parts, fmt.Sprintf("… (%s in %d runs)", phrase.Count(g.States, "state"), g.Count))
	}
	return strings.Join(parts, ", ")
}

// Sample returns at most n of the places below size, evenly spaced from the first to the last.
func Sample(size, n int) []int {
	places := make([]int, min(size, n))
	for k := 1; k < len(places); k++ {
		places[k] = k * (size - 1) / (len(places) - 1)
	}
	return places
}
