package bind

import (
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/trusted/marks"
)

// variablesOf returns what the model knows of the variables of state s.
func (b *binder) variablesOf(s int) map[string]string {
	variables := map[string]string{}
	for name, value := range marks.Of(b.m).Variables.At(s) {
		if value.Kind != marks.Unnamed {
			variables[name] = value.String()
		}
	}
	return variables
}

// plainValue spells the value of a variable in one way. Storm's files differ in that: true
// is also 1, 1 is also 1.0, and 1/3 is rounded, at worst to the six digits of a C++ stream.
// These values only identify a state, and enter no proof.
func (b *binder) plainValue(value string) string {
	if bit, ok := content.Truth(value); ok {
		return strconv.FormatInt(bit, 10)
	}
	if n, ok := content.Integer(value); ok {
		return strconv.Itoa(n)
	}
	x, err := b.Limits.Parse([]byte(value))
	if err != nil {
		return value
	}
	return new(big.Float).SetRat(x.Rat()).Text('g', 6)
}

// hasVariables reports whether some variables agree with what the model knows of state s.
// If both have any, they must have one in common.
func (b *binder) hasVariables(s int, variables map[string]string) bool {
	if len(variables) == 0 || !marks.Of(b.m).Variables.Has(s) {
		return true
	}
	shared := false
	for name, value := range b.variablesOf(s) {
		given, ok := variables[name]
		if ok && given != value && b.plainValue(given) != b.plainValue(value) {
			return false
		}
		shared = shared || ok
	}
	return shared
}

// A variablesIndex finds states by the variables that all of them have. Storm's DRN
// files leave out a transient variable where it is true.
type variablesIndex struct {
	*binder
	names  []string
	states map[string]int // -1 for a key that several have
}

func (b *binder) indexByVariables() *variablesIndex {
	x := &variablesIndex{binder: b, names: slices.Sorted(maps.Keys(b.variablesOf(0))), states: map[string]int{}}
	for s := range b.m.States() {
		variables := b.variablesOf(s)
		x.names = slices.DeleteFunc(x.names, func(name string) bool { return variables[name] == "" })
	}
	for s := range b.m.States() {
		key := x.key(b.variablesOf(s))
		if _, twice := x.states[key]; twice {
			x.states[key] = -1
		} else {
			x.states[key] = s
		}
	}
	return x
}

func (x *variablesIndex) key(variables map[string]string) string {
	values := make([]string, len(x.names))
	for i, name := range x.names {
		values[i] = x.plainValue(variables[name])
	}
	return strings.Join(values, ",")
}
