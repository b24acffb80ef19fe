package jani_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/jani"
	"dmdpcert/mdp/modelfile/internal/program/prism"
)

// The tests write JSON with single quotes.
func read(t *testing.T, text string, given map[string]string) (*jani.Model, error) {
	f := prism.File{Name: "m.jani", Text: strings.NewReader(strings.ReplaceAll(text, "'", `"`))}
	return jani.Read(t.Context(), f, given, mdp.Limits{})
}

func mustRead(t *testing.T, text string) *jani.Model {
	t.Helper()
	m, err := read(t, text, nil)
	require.NoError(t, err)
	return m
}

func list(items ...string) string { return "[" + strings.Join(items, ",") + "]" }

// model has the actions a and b, and the integer x from 0 to 3. Its members may go on with "variables".
func model(kind string, variables []string, members ...string) string {
	variables = append([]string{stored("x", upTo3, "0")}, variables...)
	return fmt.Sprintf(`{'jani-version':1,'type':'%s','actions':[{'name':'a'},{'name':'b'}],'variables':%s,%s}`,
		kind, list(variables...), strings.Join(members, ","))
}

// alone returns the members for a system of the automaton A, which has the one location l.
func alone(edges ...string) string {
	return `'automata':` + list(automaton("A", edges...)) + `,'system':{'elements':[{'automaton':'A'}]}`
}

func automaton(name string, edges ...string) string {
	return fmt.Sprintf(`{'name':'%s','locations':[{'name':'l'}],'initial-locations':['l'],'edges':%s}`,
		name, list(edges...))
}

func edge(guard string, assignments ...string) string {
	return fmt.Sprintf(`{'location':'l','guard':{'exp':%s},'destinations':[{'location':'l','assignments':%s}]}`,
		guard, list(assignments...))
}

// with adds members to an object.
func with(object, members string) string { return "{" + members + "," + object[1:] }

const (
	upTo3 = `{'kind':'bounded','base':'int','lower-bound':0,'upper-bound':3}`
	ints  = `{'kind':'array','base':'int'}`
	atX0  = `{'op':'=','left':'x','right':0}`
)

func stored(name, dataType, initial string) string {
	return fmt.Sprintf(`{'name':'%s','type':%s,'initial-value':%s}`, name, dataType, initial)
}

func transient(name, dataType, initial string) string {
	return with(stored(name, dataType, initial), `'transient':true`)
}

func set(ref, value string) string { return fmt.Sprintf(`{'ref':%s,'value':%s}`, ref, value) }

func binary(left, op, right string) string {
	return fmt.Sprintf(`{'op':'%s','left':%s,'right':%s}`, op, left, right)
}

func unary(op, exp string) string { return fmt.Sprintf(`{'op':'%s','exp':%s}`, op, exp) }

func ite(condition, then, otherwise string) string {
	return fmt.Sprintf(`{'op':'ite','if':%s,'then':%s,'else':%s}`, condition, then, otherwise)
}

func array(elements ...string) string { return `{'op':'av','elements':` + list(elements...) + "}" }

func at(array, index string) string { return with(unary("aa", array), `'index':`+index) }

func call(name string, args ...string) string {
	return fmt.Sprintf(`{'op':'call','function':'%s','args':%s}`, name, list(args...))
}

func property(expression string) string {
	return `'properties':[{'name':'p','expression':` + expression + "}]"
}
