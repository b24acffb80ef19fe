package bind

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
)

// An actionIndex finds a model's actions by what a file calls them.
type actionIndex struct {
	m *mdp.Model

	// The names of all actions, as an array with a row for each state would have them
	// for columns: numbers in increasing order, and others in the order of the state with the most.
	columns  []string
	columnOf map[string]int
	widest   int // the most actions that a state has

	numbered        bool // all names are integers
	numbersAreNames bool // all names are integers, or some name is one other than its position
	someNumbered    bool
	uniform         bool // each state that has actions has all, in the order of the columns
	least, most     int  // of the names, if numbered

	tuples map[string]string // the names that are tuples, by their compact spelling

	cachedState int // the state whose actions are in byName
	byName      map[string]int
}

// newActionIndex takes the models of all stages, or just one. It is about the first.
// With namedColumns, the model lists the names of its actions in the order of the columns.
func newActionIndex(models []*mdp.Model, namedColumns bool) *actionIndex {
	x := &actionIndex{columnOf: map[string]int{}, tuples: map[string]string{}, uniform: true}
	widestModel, widestState := models[0], 0
	for _, m := range models {
		for s := range m.States() {
			if first, end := m.ActionRange(s); end-first > x.widest {
				x.widest = end - first
				widestModel, widestState = m, s
			}
		}
	}
	if namedColumns {
		for _, name := range compact.Of(models[0]).ActionNames {
			x.addColumn(name)
		}
	}
	x.addColumns(widestModel, widestState, widestState+1)
	for _, m := range models {
		x.addColumns(m, 0, m.States())
	}
	x.sortNumbers()
	for _, m := range models {
		x.comparePositions(m)
	}
	return x.of(models[0])
}

// of returns the index for one of its models.
func (x *actionIndex) of(m *mdp.Model) *actionIndex {
	one := *x
	one.m = m
	one.cachedState = -1
	return &one
}

// namesOf returns, for each action of state s, the place of its name among all names.
func namesOf(m *mdp.Model, s int) []int32 {
	first, end := m.ActionRange(s)
	return compact.Of(m).ActionName[first:end]
}

// addColumns adds the actions of the states from lo up to hi.
func (x *actionIndex) addColumns(m *mdp.Model, lo, hi int) {
	names := compact.Of(m).ActionNames
	seen := make([]bool, len(names))
	for s := lo; s < hi; s++ {
		for _, place := range namesOf(m, s) {
			if !seen[place] {
				seen[place] = true
				x.addColumn(names[place])
			}
		}
	}
}

func (x *actionIndex) addColumn(name string) {
	if _, known := x.columnOf[name]; known {
		return
	}
	x.columnOf[name] = len(x.columns)
	x.columns = append(x.columns, name)
	if strings.HasPrefix(name, "(") {
		x.tuples[compactTuple(name)] = name
	}
}

// comparePositions finds whether the position of each action in its state is that of
// its column, and is the number that its name spells.
func (x *actionIndex) comparePositions(m *mdp.Model) {
	type facts struct {
		column, number int
		isNumber       bool
	}
	names := compact.Of(m).ActionNames
	byName := make([]facts, len(names))
	for place, name := range names {
		number, isNumber := plainInteger(name)
		byName[place] = facts{x.columnOf[name], number, isNumber}
	}
	for s := range m.States() {
		own := namesOf(m, s)
		x.uniform = x.uniform && (len(own) == 0 || len(own) == len(x.columns))
		for position, place := range own {
			name := &byName[place]
			x.uniform = x.uniform && name.column == position
			x.numbersAreNames = x.numbersAreNames || name.isNumber && name.number != position
		}
	}
}

// sortNumbers puts the columns in increasing order, if all names are integers.
func (x *actionIndex) sortNumbers() {
	ids := map[string]int{}
	for _, name := range x.columns {
		if id, ok := plainInteger(name); ok {
			ids[name] = id
		}
	}
	x.someNumbered = len(ids) > 0
	x.numbered = x.someNumbered && len(ids) == len(x.columns)
	if !x.numbered {
		return
	}
	x.numbersAreNames = true
	slices.SortFunc(x.columns, func(p, q string) int { return cmp.Compare(ids[p], ids[q]) })
	for k, name := range x.columns {
		x.columnOf[name] = k
	}
	x.least = ids[x.columns[0]]
	x.most = ids[x.columns[len(x.columns)-1]]
}

// spell returns the model's spelling of a name, if some state has such an action.
func (x *actionIndex) spell(text string) (string, bool) {
	if _, ok := x.columnOf[text]; ok {
		return text, true
	}
	if name, ok := x.tuples[compactTuple(text)]; ok {
		return name, true
	}
	name := string(table.Name([]byte(text)))
	_, ok := x.columnOf[name]
	return name, ok
}

// has reports whether some state has an action of this name.
func (x *actionIndex) has(text string) bool {
	_, ok := x.spell(text)
	return ok
}

// named returns the action of state s that the model calls so.
func (x *actionIndex) named(s int, name string) (int, bool) {
	first, end := x.m.ActionRange(s)
	if end-first <= 16 {
		return x.m.FindAction(s, name)
	}
	if x.uniform {
		k, ok := x.columnOf[name]
		return first + k, ok
	}
	if x.cachedState != s {
		x.cachedState = s
		x.byName = nil
		return x.m.FindAction(s, name) // most files name one action of a state
	}
	if x.byName == nil {
		x.byName = make(map[string]int, end-first)
		for a := first; a < end; a++ {
			x.byName[x.m.ActionName(a)] = a
		}
	}
	a, ok := x.byName[name]
	return a, ok
}

// numberedAction returns the action of state s that a number stands for. exists says
// whether it stands for one in any state.
func (x *actionIndex) numberedAction(s, number int, n numbering) (a int, ok, exists bool) {
	k := number - n.from
	switch n.by {
	case ByName:
		name := strconv.Itoa(k)
		a, ok = x.named(s, name)
		return a, ok, ok || x.has(name)
	case ByColumn:
		if k < 0 || k >= len(x.columns) {
			return 0, false, false
		}
		a, ok = x.named(s, x.columns[k])
		return a, ok, true
	}
	first, end := x.m.ActionRange(s)
	return first + k, 0 <= k && k < end-first, 0 <= k && k < x.widest
}

// label returns the label that a model checker gave an action of state s. The readers
// of their models call the choice at position k "k" if it has none, and "label#k" if
// another choice has the same.
func (x *actionIndex) label(s, a int) string {
	first, _ := x.m.ActionRange(s)
	name, position := x.m.ActionName(a), strconv.Itoa(a-first)
	if name == position {
		return ""
	}
	return strings.TrimSuffix(name, "#"+position)
}

// labelled returns the actions of state s that have a label.
func (x *actionIndex) labelled(s int, label string) []int {
	var found []int
	for a, end := x.m.ActionRange(s); a < end; a++ {
		if x.label(s, a) == label {
			found = append(found, a)
		}
	}
	return found
}

// listed returns the names of the actions of state s, for a message.
func (x *actionIndex) listed(s int) string {
	var names []string
	for a, end := x.m.ActionRange(s); a < end; a++ {
		names = append(names, x.m.ActionName(a))
	}
	return cmp.Or(phrase.List(names), "none")
}
