package tables

import (
	"cmp"
	"slices"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A role is what the name of a part says that it holds.
type role int

const (
	unknown role = iota
	transitions
	rewards
	costs
)

func (r role) pays() bool { return r == rewards || r == costs }

func roleOfWord(word string) role {
	switch {
	case slices.Contains(layout.RewardNames, word) || word == "payoff" || word == "payoffs":
		return rewards
	case slices.Contains(layout.CostNames, word):
		return costs
	case slices.Contains(layout.TransitionNames, word) || word == "probability" || word == "tpm":
		return transitions
	}
	return unknown
}

// roleOf reads a name such as P_run, pump_R or TransitionRewards. Its first word with
// a role decides, except that the whole word reward or cost decides wherever it is.
func roleOf(name string) role {
	found := unknown
	for _, word := range source.Words(name) {
		role := roleOfWord(word)
		if role.pays() && len(word) > 1 {
			return role
		}
		found = cmp.Or(found, role)
	}
	return found
}

// calledAlike reports whether two names differ only as those of two actions do.
func calledAlike(name, other string) bool {
	if roleOf(name) != roleOf(other) {
		return false
	}
	for _, n := range []string{name, other} {
		if roleOf(n) != unknown && len(source.Words(n)) < 2 {
			return false
		}
	}
	return true
}

// byAction returns parts with one for each action, and the names of those actions:
// run for P_run. Numbered parts are sorted, since a shell lists P10 before P2.
func byAction(parts []*part) (ordered []*part, actions []string) {
	if len(parts) == 1 {
		return parts, []string{"0"}
	}
	stem := func(p *part) string { return strings.Join(slices.DeleteFunc(source.Words(p.name), isNumber), " ") }
	number := func(p *part) int {
		words := slices.DeleteFunc(source.Words(p.name), func(word string) bool { return !isNumber(word) })
		n, _ := textin.Whole([]byte(strings.Join(words, "")))
		return n
	}
	ordered = slices.Clone(parts)
	if !slices.ContainsFunc(parts, func(p *part) bool { return p.placed || stem(p) != stem(parts[0]) }) {
		slices.SortStableFunc(ordered, func(p, q *part) int { return cmp.Compare(number(p), number(q)) })
	}
	for _, p := range ordered {
		actions = append(actions, p.name)
	}
	return ordered, withoutRoles(actions)
}

func isNumber(word string) bool {
	_, ok := textin.Whole([]byte(word))
	return ok
}

// withoutRoles removes the words at the start and the end that all names share, as
// far as the last that only says what the part is: pump_P_go_left gives go_left.
func withoutRoles(names []string) []string {
	spans := make([][][2]int, len(names))
	for i, name := range names {
		spans[i] = source.WordSpans(name)
	}
	// shared returns word k of all names, from the end if k is negative, or "" if they differ there.
	shared := func(k int) (word string) {
		for i, name := range names {
			if max(k+1, -k) >= len(spans[i]) { // one word must stay
				return ""
			}
			span := spans[i][(k+len(spans[i]))%len(spans[i])]
			own := strings.ToLower(name[span[0]:span[1]])
			if i > 0 && own != word {
				return ""
			}
			word = own
		}
		return word
	}
	before, after := 0, 0
	for k := 0; shared(k) != ""; k++ {
		if namesRole(shared(k)) {
			before = k + 1
		}
	}
	for k := 1; shared(-k) != ""; k++ {
		if namesRole(shared(-k)) {
			after = k
		}
	}
	short := slices.Clone(names)
	for i, name := range names {
		if before+after > 0 && before+after < len(spans[i]) {
			short[i] = name[spans[i][before][0]:spans[i][len(spans[i])-1-after][1]]
		}
	}
	return short
}

func namesRole(word string) bool {
	return roleOfWord(word) != unknown || slices.Contains([]string{"matrix", "mat", "action"}, word)
}
