package answerfile

import (
	"cmp"
	"strconv"
	"strings"

	"dmdpcert/internal/table"
	"dmdpcert/internal/textin"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A binding finds a model's states and actions by what a file calls them.
type binding struct {
	*File
	m *mdp.Model

	numberedStates, numberedActions bool // all names are integers
	leastAction, mostAction         int  // of those integers
	byTuple                         map[string]int

	actionsOf int // the state whose actions are in byName
	byName    map[string]int
}

func (f *File) bind(m *mdp.Model) *binding {
	b := &binding{File: f, m: m, numberedStates: true, numberedActions: true, actionsOf: -1}
	for s := 0; s < m.States() && b.numberedStates; s++ {
		_, err := strconv.Atoi(m.StateName(s))
		b.numberedStates = err == nil
	}
	for a := 0; a < m.Actions() && b.numberedActions; a++ {
		id, err := strconv.Atoi(m.ActionName(a))
		if b.numberedActions = err == nil; a == 0 {
			b.leastAction, b.mostAction = id, id
		}
		b.leastAction, b.mostAction = min(b.leastAction, id), max(b.mostAction, id)
	}
	return b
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

// resolve finds a name among count things: by position if from says so, else by
// name, else by position from 0 if the names are not all numbers.
func resolve(text string, count int, from *int, numbered bool, byName func(string) (int, bool)) (int, bool) {
	n, isInteger := integer(text)
	if isInteger && from != nil {
		return n - *from, *from <= n && n-*from < count
	}
	if i, ok := byName(text); ok {
		return i, true
	}
	if !isInteger {
		return byName(string(table.Name([]byte(text))))
	}
	if numbered {
		return byName(strconv.Itoa(n))
	}
	return n, 0 <= n && n < count
}

func (b *binding) findState(text string) (int, bool) {
	if s, ok := resolve(text, b.m.States(), b.options.StatesFrom, b.numberedStates, b.m.FindState); ok || !strings.HasPrefix(text, "(") {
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
	k, ok := resolve(text, end-first, b.options.ActionsFrom, b.numberedActions, func(name string) (int, bool) {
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
