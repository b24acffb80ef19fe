package present

import (
	"strconv"

	"dmdpcert/cmd/internal/tables"
	"dmdpcert/mdp"
)

// wholeName returns the number that a name spells in the usual way, as "7" does and "07" does not.
func wholeName(name string) (n int, ok bool) {
	n, err := strconv.Atoi(name)
	var buf [20]byte
	return n, err == nil && string(strconv.AppendInt(buf[:0], int64(n), 10)) == name
}

// addStates adds the names of the states: as integers if they all are, and else as text.
func addStates(archive *tables.Archive, m *mdp.Model) {
	numbers := make([]int, m.States())
	for s := range numbers {
		n, ok := wholeName(m.StateName(s))
		if !ok {
			archive.Strings("states", m.States(), m.StateName)
			return
		}
		numbers[s] = n
	}
	archive.Ints("states", len(numbers), func(s int) int { return numbers[s] })
}

// actionColumns returns the number that stands for an action in an array, as an audit
// reads it back: its name if all actions are named by numbers from 0, and else its
// position in its state.
func actionColumns(m *mdp.Model) func(s, a int) int {
	position := func(s, a int) int {
		first, _ := m.ActionRange(s)
		return a - first
	}
	for a := range m.Actions() {
		if !isCount(m.ActionName(a)) {
			return position
		}
	}
	return func(_, a int) int {
		n, _ := strconv.Atoi(m.ActionName(a))
		return n
	}
}

// isCount reports whether a name is a number from 0, of up to nine digits and with no zero in front.
func isCount(name string) bool {
	_, err := strconv.ParseUint(name, 10, 32)
	hasLeadingZero := len(name) > 1 && name[0] == '0'
	return err == nil && len(name) <= 9 && !hasLeadingZero
}
