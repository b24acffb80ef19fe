package answerfile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit/answerfile"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
)

var (
	square = oracle.Must("1/2", "0 0 1 -> 0:1; 0 1 2 -> 1:1; 1 0 3 -> 0:1; 1 1 4 -> 1:1")
	// State 0 lacks the middle column, and state 1 the first.
	gapped = oracle.Must("1/2", "0 0 1 -> 0:1; 0 2 2 -> 1:1; 1 1 3 -> 0:1; 1 2 4 -> 1:1")
	// No state has the first column.
	shifted = oracle.Must("1/2", "0 1 1 -> 0:1; 0 2 2 -> 0:1")
	swapped = oracle.Must("1/2", "x up 1 -> x:1; x down 2 -> y:1; y down 3 -> x:1; y up 4 -> y:1")
	moves   = oracle.Must("1/2", "x (0,1) 1 -> x:1; x (1,0) 2 -> y:1; y (0,1) 3 -> x:1; y (1,0) 4 -> y:1")
	// Nothing is earned from b and c on, though their actions differ.
	trapped = oracle.Must("1/2", "a l 1 -> b:1; a r 2 -> c:1; b l 0 -> b:1; b r 0 -> c:1; c l 0 -> b:1; c r 0 -> c:1")
)

func TestTwoReadingsStopAndEachFlagGivesOne(t *testing.T) {
	type options = answerfile.Options
	for _, c := range []struct {
		m                *mdp.Model
		part, text, flag string
		one, other       options
		want, wantOther  string
	}{
		{square, "q", `{"0": {"0": 1, "1": 2}, "1": {"0": 3, "1": 4}}`, "--answer-axes",
			options{Axes: "sa"}, options{Axes: "as"}, "1 2 3 4", "1 3 2 4"},
		{square, "q", `{"Q": {0: {0: 1, 1: 2}, 1: {0: 3, 1: 4}}}`, "--answer-axes",
			options{Axes: "sa"}, options{Axes: "as"}, "1 2 3 4", "1 3 2 4"},
		{square, "policy", "[1] 1 1\n", "--actions-from",
			options{ActionsFrom: new(0)}, options{ActionsFrom: new(1)}, "0 1 0 1", "1 0 1 0"},
		{square, "policy", "p =\n\n   1\n   1\n", "--actions-from",
			options{ActionsFrom: new(0)}, options{ActionsFrom: new(1)}, "0 1 0 1", "1 0 1 0"},
		{square, "policy", "Dict(1 => 0)", "--states-from",
			options{StatesFrom: new(0)}, options{StatesFrom: new(1)}, "0 0 1 0", "1 0 0 0"},
		{swapped, "policy", "[0, 0]", "--actions-by",
			options{ActionsBy: "position"}, options{ActionsBy: "column"}, "1 0 1 0", "1 0 0 1"},
		{swapped, "q", "[[1, 2], [3, 4]]", "--actions-by",
			options{ActionsBy: "position"}, options{ActionsBy: "column"}, "1 2 3 4", "1 2 4 3"},
		{moves, "policy", `{"x": [0, 1], "y": [0, 1]}`, "--policy-as",
			options{PolicyAs: "actions"}, options{PolicyAs: "probabilities"}, "1 0 1 0", "0 1 0 1"},
		{square, "policy", `{"0": {"0": 1, "1": 0}}`, "--policy-as",
			options{PolicyAs: "actions"}, options{PolicyAs: "probabilities"}, "0 1 1 0", "1 0 0 0"},
		{swapped, "policy", "state,chosen_action,greedy_action\nx,up,down\ny,up,up\n", "--answer",
			options{Member: "chosen_action"}, options{Member: "greedy_action"}, "1 0 0 1", "0 1 0 1"},
		{swapped, "values", "state,cost,U\nx,1,5\ny,2,6\n", "--answer",
			options{Member: "cost"}, options{Member: "U"}, "1 2", "5 6"},
	} {
		_, err := read(t, c.m, c.part, c.text, options{})
		assert.ErrorContains(t, err, c.flag, c.text)
		for want, o := range map[string]options{c.want: c.one, c.wantOther: c.other} {
			got, err := read(t, c.m, c.part, c.text, o)
			assert.NoError(t, err, c.text)
			assert.Equal(t, want, got, c.text)
		}
	}
}

func TestOneReadingIsTaken(t *testing.T) {
	requireRead(t, []example{
		{square, "policy", "0 1 1 0", "2\n1\n"},
		{square, "policy", "1 0 1 0", "state,action,probability\n0,0,1\n1,0,1\n"},
		{square, "policy", "0 1 0 1", `{"0": {"1": 1}, "1": {"1": 1}}`},
		{square, "policy", "1 0 1 0", `{"0": {"0": 1.0}, "1": {"0": 1.0}}`},
		{square, "policy", "1 0 1 0", `{(0, 0): 1, (1, 0): 1}`},
		{square, "policy", "1/2 1/2 0 1", `{"V": {"0": 5, "1": 6}, "policy": {"0": [0.5, 0.5], "1": [0, 1]}}`},
		{square, "values", "5 6", "state,value\n2,6\n1,5\n"},
		{square, "q", "1 2 2 4", `{"0": {"0": 1, "1": 2}, "1": {"0": 2, "1": 4}}`},
		{numbered, "q", q, "[[1, null, 4, 0], [2, 3, 5.5, 0]]"},
		{numbered, "q", q, "0,1,2,3\n1,,4,0\n2,3,5.5,0\n"},
		{numbered, "q", q, "Final Q (rounded):\n[[1 2]\n [0 3]\n [4 5.5]\n [0 0]]"},
		{numbered, "q", q, "stay,leave\n1,2\n0,3\n4,5.5\n0,0\n"},
		{numbered, "q", q, "0 0 1\n0 1 2\n1 1 3\n2 0 4\n2 1 5.5\n"},
		{numbered, "policy", mixed,
			`{"0": {"0": 0.25, "1": 0, "2": 1, "3": 0}, "1": {"0": 0.75, "1": 1, "2": 0, "3": 0}}`},
		{named, "q", q, ", wait, go\nlow, 1, 2\nmid, 0, 3\nhigh, 4, 5.5\n"},
		{named, "q", q, "[[1, 2], [0, 3], [4, 5.5], [0, 0]]"},
		{named, "policy", policy, "state,note,best\nlow,a,go\nmid,b,go\nhigh,c,wait\n"},
		{named, "policy", policy, "state,policy,chosen action\nlow,greedy,go\nmid,greedy,go\nhigh,greedy,wait\n"},
		{moves, "policy", "1 0 0 1", "[(0, 1), (1, 0)]"},
		{moves, "policy", "1/2 1/2 0 1", `{"x": [0.5, 0.5], "y": [0, 1]}`},
		{moves, "q", "1 2 3 4", "{('x', (0, 1)): 1, ('x', (1, 0)): 2, ('y', (0, 1)): 3, ('y', (1, 0)): 4}"},
		{trapped, "policy", "0 1 0 0 0 0", "[[0, 1], [0, 0], [nan, nan]]"},
		{trapped, "policy", "0 1 0 0 0 0", "[1, -1, -1]"},
		{trapped, "q", "1 2 0 0 0 0", `{"a": [1, 2]}`},
		{trapped, "values", "2 0 0", `{"a": 2}`},
	})
	requireRefused(t, []example{
		{trapped, "policy", "sum to 0", "[[0, 0], [1, 0], [1, 0]]"},
		{trapped, "values", "is missing", `{"b": 0}`},
		{moves, "policy", "has no action", "[(0, 1), (0.5, 0.5)]"},
		{named, "policy", `no action "og"`, "state,action,best_move\nlow,go,go\nmid,og,go\nhigh,wait,wait\n"},
		{named, "policy", "length of the policy", "lwo go\nmid go\nhigh wait\n"},
		{numbered, "values", "as one vector", "[2.1 1000; -0.5 0]"},
	})
}

func TestNumbersFromOneAreColumnsAlsoWhereAStateLacksAnAction(t *testing.T) {
	fromOne := answerfile.Options{ActionsFrom: new(1)}
	for text, want := range map[string]string{"[3, 2]": "0 1 1 0", "[1, 3]": "1 0 0 1"} {
		got, err := read(t, gapped, "policy", text, fromOne)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	got, err := read(t, gapped, "policy", "[2, 1]", fromOne) // only positions fit
	require.NoError(t, err)
	assert.Equal(t, "0 1 1 0", got)

	_, err = read(t, gapped, "policy", "[1, 2]", fromOne)
	assert.ErrorContains(t, err, "--actions-by column or --actions-by position")
	for text, want := range map[string]string{"[1, 2]": "1 0 1 0", "[2, 1]": "0 1 1 0"} {
		got, err = read(t, gapped, "policy", text, answerfile.Options{ActionsFrom: new(1), FromArrays: true})
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}

	_, err = read(t, shifted, "policy", "[2]", fromOne)
	assert.ErrorContains(t, err, "--actions-by column or --actions-by name")
	got, err = read(t, shifted, "policy", "[3]", fromOne)
	require.NoError(t, err)
	assert.Equal(t, "0 1", got)
}

func TestAFlagIsSuggestedOnlyIfTheFileThenFits(t *testing.T) {
	for _, text := range []string{"[0, 2]", "[7, 1]", `{"0": 1, "2": 1}`} {
		_, err := read(t, square, "policy", text, answerfile.Options{})
		require.Error(t, err)
		assert.NotContains(t, err.Error(), "--", text)
	}
}

func TestReadingSaysHowAPartWasRead(t *testing.T) {
	for text, want := range map[string]string{
		"state,action\n1,2\n2,1\n": `column "action", states numbered from 1, actions numbered from 1`,
		`{"run": {"pi": [1, 0]}}`:  `member "run.pi", states in the model's order, actions numbered from 0`,
		"[1] 2 1":                  "R's printout, states in the model's order, actions numbered from 1",
		"[[0.5, 0.5], [0.25, 0.75]]": "probabilities for each state, states in the model's order, " +
			"actions in the order of their numbers",
	} {
		f, err := answerfile.Read(t.Context(), strings.NewReader(text), answerfile.Options{})
		require.NoError(t, err)
		_, err = f.Policy(square)
		require.NoError(t, err)
		assert.Equal(t, want, f.Reading())
	}
}

func TestNilAndZeroValuesAreErrors(t *testing.T) {
	_, err := answerfile.Read(t.Context(), nil, answerfile.Options{})
	assert.Error(t, err)
	_, err = answerfile.Read(t.Context(), strings.NewReader("[1]"), answerfile.Options{Axes: "xy"})
	assert.ErrorContains(t, err, "Axes")
	parsed, err := answerfile.Read(t.Context(), strings.NewReader("[1]"), answerfile.Options{})
	require.NoError(t, err)
	for _, part := range parts {
		for _, f := range []*answerfile.File{nil, {}} {
			_, err := part(f, square)
			assert.Error(t, err)
			assert.Empty(t, f.Notices())
			assert.Empty(t, f.Reading())
			assert.False(t, f.UsedMember())
		}
		for _, m := range []*mdp.Model{nil, {}} {
			_, err := part(parsed, m)
			assert.Error(t, err)
		}
	}
}
