package present

import (
	"strconv"
	"unicode/utf8"

	"dmdpcert/cmd/internal/tables"
	"dmdpcert/mdp"
)

// wholeName returns the number that a name spells in the usual way, as "7" does and "07" does not.
func wholeName(name string) (n int, ok bool) {
	n, err := strconv.Atoi(name)
	var buf [20]byte
	return n, err == nil && string(strconv.AppendInt(buf[:0], int64(n), 10)) == name
}

// addNames adds so many names: as integers if they all are, and else as text.
func addNames(archive *tables.Archive, member string, count int, name func(i int) string) {
	numbers := make([]int, count)
	for i := range numbers {
		n, ok := wholeName(name(i))
		if !ok {
			archive.Strings(member, count, name)
			return
		}
		numbers[i] = n
	}
	archive.Ints(member, count, func(i int) int { return numbers[i] })
}

// actionNames are those of all stages of a problem.
type actionNames struct {
	names     []string // each once
	place     map[string]int
	longest   int  // in characters
	areCounts bool // all are numbers from 0
}

func actionNamesOf(p *mdp.Problem) *actionNames {
	all := &actionNames{place: map[string]int{}, areCounts: true}
	all.add(p.Model())
	for t := 1; p.Staged() && t < p.Horizon(); t++ {
		if p.Stage(t) != p.Stage(t-1) {
			all.add(p.Stage(t))
		}
	}
	return all
}

func (all *actionNames) add(m *mdp.Model) {
	for a := range m.Actions() {
		name := m.ActionName(a)
		if _, seen := all.place[name]; !seen {
			all.place[name] = len(all.names)
			all.names = append(all.names, name)
			all.longest = max(all.longest, utf8.RuneCountInString(name))
			all.areCounts = all.areCounts && isCount(name)
		}
	}
}

// column returns the number that stands for action a of state s in an array, as an audit reads it back: its
// name if all actions are named by numbers from 0, and else its position in its state. No action is -1.
func (all *actionNames) column(m *mdp.Model, s, a int) int {
	switch {
	case a < 0:
		return -1
	case all.areCounts:
		n, _ := strconv.Atoi(m.ActionName(a))
		return n
	}
	first, _ := m.ActionRange(s)
	return a - first
}

func (all *actionNames) addTo(archive *tables.Archive) {
	archive.Strings("action_names", len(all.names), func(i int) string { return all.names[i] })
}

// isCount reports whether a name is a number from 0, of up to nine digits and with no zero in front.
func isCount(name string) bool {
	_, err := strconv.ParseUint(name, 10, 32)
	hasLeadingZero := len(name) > 1 && name[0] == '0'
	return err == nil && len(name) <= 9 && !hasLeadingZero
}
