// The checker never runs this file: a certificate has no labels.

package marks

import "slices"

// Labels are those of all states. A state has the number of its list of labels, which takes
// a few bits. A bit set for each label would lose their order within a state, and would
// take states × labels bits where each state has a label of its own.
type Labels struct {
	names   []string
	numbers map[string]int // by name: its place in names

	listOf packed       // by state: 1 + a place in lists, or 0 for no label
	lists  []list       // each comes after the one that it extends
	known  map[list]int // 1 + its place in lists
}

// A list is a shorter one, numbered as in listOf, and one more label.
type list struct{ rest, last int }

// Declare makes a label known, even if no state gets it, and returns its number.
func (l *Labels) Declare(name string) (label int) {
	label, ok := l.numbers[name]
	if ok {
		return label
	}
	if l.numbers == nil {
		l.numbers = map[string]int{}
		l.known = map[list]int{}
	}
	l.numbers[name] = len(l.names)
	l.names = append(l.names, name)
	return len(l.names) - 1
}

// Add gives state s the label with this number.
func (l *Labels) Add(s, label int) {
	longer := list{rest: int(l.listOf.at(s)), last: label}
	number, ok := l.known[longer]
	if !ok {
		l.lists = append(l.lists, longer)
		number = len(l.lists)
		l.known[longer] = number
	}
	l.listOf.set(s, uint64(number))
}

// Names returns all labels that were declared, sorted.
func (l *Labels) Names() []string { return slices.Sorted(slices.Values(l.names)) }

// At returns the labels of state s, in the order in which it got them.
func (l *Labels) At(s int) (names []string) {
	for number := int(l.listOf.at(s)); number > 0; number = l.lists[number-1].rest {
		names = append(names, l.names[l.lists[number-1].last])
	}
	slices.Reverse(names)
	return names
}

// Holds tells for each of so many states whether it has a label. It returns nil if that was never declared.
func (l *Labels) Holds(name string, states int) []bool {
	label, ok := l.numbers[name]
	if !ok {
		return nil
	}
	inList := make([]bool, 1+len(l.lists))
	for i, list := range l.lists {
		inList[1+i] = list.last == label || inList[list.rest]
	}
	holds := make([]bool, states)
	for s := range holds {
		holds[s] = inList[l.listOf.at(s)]
	}
	return holds
}
