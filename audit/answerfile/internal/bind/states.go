package bind

import (
	"slices"
	"strconv"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/marks"
	"dmdpcert/mdp"
)

// A stateIndex finds a model's states by what a file calls them.
type stateIndex struct {
	m *mdp.Model
	// Some name is an integer other than its position, so a number in a file is a name.
	numbersAreNames bool
	byTuple         map[string]int // made on first use; -1 for a tuple that several states have
}

func newStateIndex(m *mdp.Model) *stateIndex {
	x := &stateIndex{m: m}
	for s := range m.States() {
		if id, ok := plainInteger(m.StateName(s)); ok && id != s {
			x.numbersAreNames = true
		}
	}
	return x
}

// plainInteger returns the integer that a name in a model spells.
func plainInteger(name string) (int, bool) {
	if !content.SpelledWhole(name) { // far quicker than a failing Atoi
		return 0, false
	}
	id, err := strconv.Atoi(name)
	return id, err == nil
}

// find returns a state by its name, its number or its variables. If from is not
// nil, a number is a position that counts from it.
func (x *stateIndex) find(text string, from *int) (int, bool) {
	number, isInteger := content.Integer(text)
	if isInteger && from != nil {
		return x.at(number - *from)
	}
	if s, ok := x.m.FindState(text); ok {
		return s, true
	}
	switch {
	case isInteger && x.numbersAreNames:
		return x.m.FindState(strconv.Itoa(number))
	case isInteger:
		return x.at(number)
	}
	if s, ok := x.m.FindState(string(table.Name([]byte(text)))); ok {
		return s, true
	}
	if index, values, ok := strings.Cut(text, ":("); ok && content.SpelledWhole(index) { // as PRISM prints
		s, ok := x.find(index, from)
		return s, ok && (!marks.Of(x.m).Variables.Has(s) || x.tupleOf(s) == "("+values)
	}
	return x.findTuple(text)
}

func (x *stateIndex) at(position int) (int, bool) {
	return position, 0 <= position && position < x.m.States()
}

// tupleOf returns the values of a state's variables, or else its name, as "(0,true)".
func (x *stateIndex) tupleOf(s int) string {
	var values []string
	for _, value := range marks.Of(x.m).Variables.At(s) {
		values = append(values, value.String())
	}
	if values == nil {
		return compactTuple(x.m.StateName(s))
	}
	return "(" + strings.Join(values, ",") + ")"
}

var tupleSpelling = strings.NewReplacer(" ", "", "'", "")

// compactTuple spells "('a', 1)" as "(a,1)".
func compactTuple(text string) string { return tupleSpelling.Replace(text) }

func (x *stateIndex) findTuple(text string) (int, bool) {
	if !strings.HasPrefix(text, "(") {
		return 0, false
	}
	if x.byTuple == nil {
		x.byTuple = map[string]int{}
		for s := range x.m.States() {
			tuple := x.tupleOf(s)
			if _, twice := x.byTuple[tuple]; twice {
				x.byTuple[tuple] = -1
			} else {
				x.byTuple[tuple] = s
			}
		}
	}
	s, ok := x.byTuple[compactTuple(text)]
	return s, ok && s >= 0
}

// isState reports whether text names a state, with numbers as the options or the model say.
func (b *binder) isState(text string) bool {
	_, ok := b.states.find(text, b.StatesFrom)
	return ok
}

// mayCountStatesFromOne reports whether the file's form allows that, and no option settles it.
// The keys that Python and JSON give count from 0.
func (b *binder) mayCountStatesFromOne() bool {
	return b.StatesFrom == nil && (b.FromOne || b.Table != nil)
}

// areStates reports whether all keys name states, in one way of counting or the other.
func (b *binder) areStates(keys []string) bool {
	return b.allFound(keys, b.StatesFrom) || b.mayCountStatesFromOne() && b.allFound(keys, new(1))
}

func (b *binder) allFound(keys []string, from *int) bool {
	return all(keys, func(key string) bool {
		_, ok := b.states.find(key, from)
		return ok
	})
}

// decideStates returns what the numbers among the keys count from, or nil for the default.
func (b *binder) decideStates(keys []string) (*int, error) {
	fromOne := new(1)
	if !b.mayCountStatesFromOne() || !slices.ContainsFunc(keys, content.IsInteger) || !b.allFound(keys, fromOne) {
		return b.StatesFrom, nil
	}
	if !b.allFound(keys, nil) {
		if b.FromOne || len(keys) == b.m.States() {
			return fromOne, nil
		}
		return nil, nil
	}
	differs := func(key string) bool {
		s, _ := b.states.find(key, nil)
		t, _ := b.states.find(key, fromOne)
		return s != t
	}
	if b.FromOne && slices.ContainsFunc(keys, differs) {
		return nil, b.undecided("the states fit the model whether they are numbered from 0 or from 1: " +
			"give --states-from 0 or --states-from 1")
	}
	return nil, nil
}

// noState returns the error for a key that is no state. It suggests a flag only if all keys then are.
func (b *binder) noState(at *content.Node, text string, keys []string) error {
	remedy := "check the name, and that the answer is for this model"
	isInteger := content.IsInteger(text)
	switch {
	case isInteger && b.allFound(keys, new(1)):
		remedy = "add --states-from 1 if the solver numbers the states from 1"
	case isInteger && b.allFound(keys, new(0)):
		remedy = "add --states-from 0 if the solver numbers the states from 0"
	case isInteger:
		remedy = "check that the answer is for this model"
	case strings.HasPrefix(text, "(") && b.Prism && b.m.Valuation(0) == "":
		remedy = "give the model's .sta file too, or export the strategy with states=false"
	}
	return b.Errorf(at, "the model has no state %s (its states are %q to %q): %s",
		textin.Quote(text), b.m.StateName(0), b.m.StateName(b.m.States()-1), remedy)
}
