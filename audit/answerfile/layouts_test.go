package answerfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit/answerfile"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
)

// withStates returns a model with these states in order, each with the actions l and r.
func withStates(names string) *mdp.Model {
	var actions []string
	for name := range strings.FieldsSeq(names) {
		actions = append(actions, fmt.Sprintf("%[1]s l 1 -> %[1]s:1; %[1]s r 2 -> %[1]s:1", name))
	}
	return oracle.Must("1/2", strings.Join(actions, "; "))
}

func TestAGridFollowsTheNamesOfItsStates(t *testing.T) {
	shuffled := withStates("(2,1) (1,1) (1,2) (2,2)")
	byColumns := withStates("(0,0) (1,0) (0,1) (1,1)")
	drawn := withStates("(0,1) (1,1) (2,1) (0,0) (1,0) (2,0)") // as (x, y), with y upwards
	requireRead(t, []example{
		{shuffled, "values", "3 1 2 4", "1 2\n3 4\n"},
		{shuffled, "values", "3 1 2 4", "[1 2; 3 4]"},
		{shuffled, "values", "3 1 2 4", ",2,1\n2,4,3\n1,2,1\n"},
		{shuffled, "policy", "0 1 1 0 1 0 1 0", ",1,2\n1,l,l\n2,r,l\n"},
		{shuffled, "q", "5 6 1 2 3 4 7 8", "[[[1, 2], [3, 4]], [[5, 6], [7, 8]]]"},
		{byColumns, "values", "1 3 2 4", ",0,1\n0,1,2\n1,3,4\n"},
		{drawn, "values", "1 2 3 4 5 6", "1 2 3\n4 5 6\n"},
	})
	requireRefused(t, []example{
		{byColumns, "values", "--states-from 0", "[[1, 2], [3, 4]]"},
		{withStates("a b c d"), "policy", "a grid of actions", "1,0\n0,0\n"},
	})
	got, err := read(t, byColumns, "values", "[[1, 2], [3, 4]]", answerfile.Options{StatesFrom: new(0)})
	require.NoError(t, err)
	assert.Equal(t, "1 2 3 4", got)
}

func TestAFlatListOfQValuesFromRHasTwoOrders(t *testing.T) {
	const text = "[1] 1 2 3 4\n"
	requireRefused(t, []example{{square, "q", "--answer-axes", text}})
	for axes, want := range map[string]string{"sa": "1 2 3 4", "as": "1 3 2 4"} {
		got, err := read(t, square, "q", text, answerfile.Options{Axes: axes})
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestNamesSettleWhatNumbersLeaveOpen(t *testing.T) {
	fromOne := oracle.Must("1/2", "1 0 1 -> 1:1; 1 1 2 -> 2:1; 2 0 3 -> 1:1; 2 1 4 -> 2:1")
	spaced := oracle.Must("1/2", "x 0 1 -> x:1; x 1 2 -> y:1; y 0 3 -> x:1; y 1 4 -> y:1")
	letters := oracle.Must("1/2", "t a 1 -> t:1; t b 2 -> s:1; s a 3 -> t:1; s b 4 -> s:1")
	requireRead(t, []example{
		{fromOne, "policy", "0 1 0 1", ",0\n1,1\n2,1\n"},
		{spaced, "q", "1 2 3 4", "{'x': {0: 1, 1: 2}, 'y': {0: 3, 1: 4}}"},
		{letters, "policy", "0 1 1 0", "t,b\ns,a\n"},
		{letters, "policy", "0 1 1 0", "My policy\ns,a\nt,b\n\"s\",a\n"},
	})
}

func TestWhatPrintWritesIsRead(t *testing.T) {
	const both = "iterations: 12\nOptimal policy:\n[1 1 0 0]\nValue function: (2.1, -0.5,\n 1000, 0)\n"
	const sentences = "State 0: action 1, value is 2.1.\nState 1: action 1, value is -0.5.\n" +
		"State 2: action 0, value is 1000.\n"
	requireRead(t, []example{
		{numbered, "policy", policy, both},
		{numbered, "values", values, both},
		{numbered, "policy", policy, sentences},
		{numbered, "values", values, sentences},
		{named, "policy", policy, "Grid: (2, 2)\nSeed: 1\nstate,action\nlow,go\nmid,go\nhigh,wait\n"},
		{numbered, "policy", policy, strings.ReplaceAll(sentences, " ", "\u00a0")},
		{named, "q", q, "Run 1\nq,Var2,Var1\n1,wait,low\n4,wait,high\n2,go,low\n3,go,mid\n5.5,go,high\n"},
		{named, "q", q, "low: [1, 2]\nmid: [3]\nhigh: [4, 5.5]\n"},
	})
	requireRefused(t, []example{
		{numbered, "policy", "line 4", sentences + "State 3: not action 0, value is 0.\n"},
		{numbered, "values", `"nan" at state "1"`, "[1, nan, 2, 0]"},
		{named, "q", `state "mid", action "go"`, "[[1, 2], [None], [4, 5.5], []]"},
	})
}

func TestWhatStormpyPrintsIsRead(t *testing.T) {
	requireRead(t, []example{
		{numbered, "values", values, "{2.1. Solution bounds: [2, 3]., -0.5. Exact solution., " +
			"1000 (approx. 1000). Exact solution., 0. Exact solution.}\n"},
		{numbered, "values", values, "21/10 [2, 3]\n-1/2 [-1, 0]\n1e+03 [0, inf]\n0 [0, 0]\n"},
		{numbered, "values", values, "[BoundedValue(<Rational  (gmp)21/10>, lower=<Rational  (gmp)2>, upper=inf), " +
			"<Rational  (gmp)-1/2>, BoundedValue(1000.0, lower=None, upper=None), 0.0]\n"},
		{named, "values", values, `[{"s": {"on": false, "x": 1.0}, "v": 1000}, {"s": {"on": 1, "x": 0.0}, "v": -0.5},
			{"s": {"on": false, "x": 0, "transient": true}, "v": 2.1}]`},
	})
	requireRefused(t, []example{{numbered, "values", "get_value_vector", "[0, 1] (range). Exact solution.\n"}})
}
