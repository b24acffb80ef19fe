package answerfile

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A binding finds a model's states and actions by what a file calls them.
type binding struct {
	*File
	m *mdp.Model

	states, actions         naming
	leastAction, mostAction int // of the actions' names, if all are integers
	byTuple                 map[string]int

	actionsOf int // the state whose actions are in byName
	byName    map[string]int
}

// A naming says what a number in a file means among a model's states or actions.
type naming struct {
	from       *int // if not nil, a number is a position counted from this
	numbered   bool // all names are integers
	misleading bool // some name is an integer other than its position, so a number is a name
	byPosition bool // a number has been taken for a position without being asked
}

func (n *naming) note(name string, position int) int {
	id, err := strconv.Atoi(name)
	n.numbered, n.misleading = n.numbered && err == nil, n.misleading || err == nil && id != position
	return id
}

func (f *File) bind(m *mdp.Model) *binding {
	b := &binding{File: f, m: m, actionsOf: -1, leastAction: math.MaxInt, mostAction: math.MinInt}
	b.states, b.actions = naming{from: f.options.StatesFrom, numbered: true}, naming{from: f.options.ActionsFrom, numbered: true}
	for s := range m.States() {
		b.states.note(m.StateName(s), s)
		first, end := m.ActionRange(s)
		for a := first; a < end; a++ {
			id := b.actions.note(m.ActionName(a), a-first)
			b.leastAction, b.mostAction = min(b.leastAction, id), max(b.mostAction, id)
		}
	}
	return b
}

// noticePositions warns if actions were taken by position, and that is not the same in every state.
func (b *binding) noticePositions() {
	positions := map[string]int{}
	for a := 0; a < b.m.Actions() && b.actions.byPosition; a++ {
		first, _ := b.m.ActionRange(b.m.StateOf(a))
		if known, ok := positions[b.m.ActionName(a)]; ok && known != a-first {
			b.notice("actions are taken by their position in each state, and that of %q is not the same in all: name them if the solver numbers them in another way", b.m.ActionName(a))
			return
		}
		positions[b.m.ActionName(a)] = a - first
	}
}

// integer reads 3, and also 3.0 and 3e+00, as float arrays have it.
func integer(text string) (int, bool) {
	if n, err := strconv.Atoi(text); err == nil || text == "" || text[0] > '9' || len(text) > 40 || strings.Contains(text, "/") {
		return n, err == nil
	}
	x, err := rat.Limits{Exponent: 30}.Parse([]byte(text))
	n, d, ok := x.Reduce().Words()
	return int(n), err == nil && ok && d == 1
}

// resolve finds one of count things by its name or its position.
func (n *naming) resolve(text string, count int, byName func(string) (int, bool)) (int, bool) {
	number, isInteger := integer(text)
	if isInteger && n.from != nil {
		return number - *n.from, *n.from <= number && number-*n.from < count
	}
	if i, ok := byName(text); ok {
		return i, true
	}
	if !isInteger {
		return byName(string(table.Name([]byte(text))))
	}
	if n.numbered || n.misleading {
		return byName(strconv.Itoa(number))
	}
	n.byPosition = true
	return number, 0 <= number && number < count
}

func (b *binding) findState(text string) (int, bool) {
	if s, ok := b.states.resolve(text, b.m.States(), b.m.FindState); ok || !strings.HasPrefix(text, "(") {
		return s, ok
	}
	if b.byTuple == nil {
		b.byTuple = map[string]int{}
		for s := range b.m.States() {
			var values []string
			for pair := range strings.SplitSeq(b.m.Valuation(s), ",") {
				values = append(values, pair[strings.IndexByte(pair, '=')+1:])
			}
			if tuple := "(" + strings.Join(values, ",") + ")"; tuple != "()" {
				if _, twice := b.byTuple[tuple]; twice {
					s = -1
				}
				b.byTuple[tuple] = s
			}
		}
	}
	s, ok := b.byTuple[strings.ReplaceAll(text, " ", "")]
	return s, ok && s >= 0
}

func (b *binding) state(at *node, text string) (int, error) {
	s, ok := b.findState(text)
	if ok {
		return s, nil
	}
	mend := "mend the name"
	if _, isInteger := integer(text); isInteger {
		mend = "check that the answer is for this model, and give --states-from 0 or 1 if it counts the states in another way"
	} else if strings.HasPrefix(text, "(") {
		mend = "give the model's .sta file too, so that its states have variables"
	}
	return 0, b.errorf(at, "the model has no state %s (its %d are %q to %q): %s", textin.Quote(text), b.m.States(), b.m.StateName(0), b.m.StateName(b.m.States()-1), mend)
}

func (b *binding) findAction(s int, text string) (int, bool) {
	first, end := b.m.ActionRange(s)
	k, ok := b.actions.resolve(text, end-first, func(name string) (int, bool) {
		if end-first <= 16 {
			a, ok := b.m.FindAction(s, name)
			return a - first, ok
		}
		if b.actionsOf != s {
			b.actionsOf, b.byName = s, make(map[string]int, end-first)
			for a := first; a < end; a++ {
				b.byName[b.m.ActionName(a)] = a - first
			}
		}
		k, ok := b.byName[name]
		return k, ok
	})
	return first + k, ok
}

func (b *binding) action(at *node, s int, text string) (int, error) {
	if a, ok := b.findAction(s, text); ok {
		return a, nil
	}
	var own []node
	for a, end := b.m.ActionRange(s); a < end; a++ {
		own = append(own, node{key: b.m.ActionName(a)})
	}
	mend := "mend the name"
	if n, isInteger := integer(text); isInteger && n == 0 && b.options.ActionsFrom == nil {
		mend = "if the solver's actions are counted from 0, add --actions-from 0"
	} else if isInteger && n > 0 && b.options.ActionsFrom == nil {
		mend = "if the solver's actions are counted from 1, add --actions-from 1"
	} else if isInteger {
		mend = "check that the answer is for this model"
	}
	return 0, b.errorf(at, "state %q has no action %s (it has %s): %s", b.m.StateName(s), textin.Quote(text), cmp.Or(listKeys(own), "none"), mend)
}
