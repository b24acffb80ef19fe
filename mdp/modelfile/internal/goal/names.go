package goal

import (
	"cmp"
	"slices"
	"strings"

	"dmdpcert/mdp/modelfile/internal/source"
)

// split cuts a GOAL at its commas, except those in brackets or double quotes, as in
// (0, 1),"a,b". It drops the blanks around each item, and empty items.
func split(text string) []string {
	var items []string
	start, depth := 0, 0
	quoted := false
	for i, c := range text {
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
		case strings.ContainsRune("([{", c):
			depth++
		case strings.ContainsRune(")]}", c):
			depth = max(depth-1, 0)
		case c == ',' && depth == 0:
			items = append(items, strings.TrimSpace(text[start:i]))
			start = i + 1
		}
	}
	items = append(items, strings.TrimSpace(text[start:]))
	return slices.DeleteFunc(items, func(item string) bool { return item == "" })
}

func unquote(item string) (name string, quoted bool) {
	if len(item) >= 2 && item[0] == '"' && item[len(item)-1] == '"' {
		return item[1 : len(item)-1], true
	}
	return item, false
}

// spellings returns the names that an item may stand for. In quotes it is exact.
// Otherwise a blank after a comma is optional, so that (0,1) finds Python's (0, 1).
func spellings(item string) []string {
	if name, quoted := unquote(item); quoted {
		return []string{name}
	}
	tight := strings.ReplaceAll(item, ", ", ",")
	names := []string{item, tight, strings.ReplaceAll(tight, ",", ", ")}
	slices.Sort(names)
	return slices.Compact(names)
}

// asOneName returns the spellings of a whole GOAL that is also a list, since the name
// of a state may have commas.
func asOneName(text string) []string {
	text = strings.TrimSpace(text)
	if items := split(text); len(items) == 1 && items[0] == text || strings.HasPrefix(text, `"`) {
		return nil
	}
	return spellings(text)
}

// Names returns every name that the goal of --reach or --until may stand for.
//
// It serves the formats that mark a transition as ending the episode, which have no
// labels. Their readers let such a transition go on to a successor with one of these
// names, because it reaches the goal. If that state turns out not to be in the goal,
// [Find] refuses the goal for its two readings.
func Names(q source.Question) map[string]bool {
	if !q.HasGoal() {
		return nil
	}
	text := cmp.Or(q.Reach, q.Until)
	names := map[string]bool{}
	for _, item := range split(text) {
		for _, name := range spellings(item) {
			names[name] = true
		}
	}
	for _, name := range asOneName(text) {
		names[name] = true
	}
	return names
}
