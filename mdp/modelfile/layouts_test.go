package modelfile_test

import (
	"strings"
	"testing"
)

func TestRecordsUnderKeys(t *testing.T) {
	const (
		named    = "x go 5 -> y:1; y go 6 -> x:1"
		numbered = "0 0 5 -> 1:1; 1 0 6 -> 0:1"
		nested   = `{'x': {'go': {'y': {'prob': 1, 'reward': 5}}}, 'y': {'go': {'x': {'reward': 6, 'prob': 1}}}}`
		square   = `{0: {0: {1: {'p': 1, 'r': 5}}, 1: {0: {'p': 1, 'r': 6}}}, 1: {0: {0: {'p': 1, 'r': 7}}}}`
	)
	run(t, []example{
		{name: "nested", in: text(nested), want: named, notice: "[state, action, successor]"},
		{name: "under a key", in: text(`{'gamma': 0.5, 'transitions': ` + nested + `}`), want: named},
		{name: "far into the file", want: named,
			in: text(`{'P': ` + nested + `, 'note': '` + strings.Repeat("x", 40_000) + `'}`)},
		{name: "rewards apart", want: named,
			in: text(`{"P": {"x,go,y": {"p": 1}, "y,go,x": {"p": 1}}, "R": {"x": 5, "y": 6}}`)},
		{name: "action outermost", want: named,
			in: text(`{'go': {'x': {'y': {'p': 1, 'r': 5}}, 'y': {'x': {'p': 1, 'r': 6}}}}`)},
		{name: "numbers leave the order open", in: text(square), refusal: "--axes sat"},
		{name: "order given", in: text(square), options: options{Axes: "ast"},
			want: "0 0 5 -> 1:1; 0 1 7 -> 0:1; 1 0 6 -> 0:1"},
		{name: "tuples as states", in: text(`{(0, 'R'): {'go': {(0, 'R'): {'prob': 1, 'cost': 2}}}}`),
			want: "min; (0, R) go 2 -> (0, R):1"},
		{name: "tuples as keys", in: text(`{"(0, 0, 1)": {"p": 1, "reward": 5}, "(1, 0, 0)": {"p": 1, "reward": 6}}`),
			want: numbered},
		{name: "printed tuples", want: named,
			in: text(`{"('x', 'go', 'y')": {"p": 1, "r": 5}, "('y', 'go', 'x')": {"p": 1, "r": 6}}`)},
		{name: "successor in the middle", in: text(`{('x', 'y', 'go'): {'p': 1, 'r': 5}}`), refusal: "--axes"},
		{name: "short tuple", in: text(`{(0, 0, 0): {'p': 1, 'r': 5}, (0, 1): {'p': 1}}`), refusal: "has 2 names"},
		{name: "lists", want: "x go 5 -> stop:1; end",
			in: text(`{"end": {}, "x": {"go": [{"next": "x", "prob": 1, "reward": 5, "done": true}]}}`)},
		{name: "lists by pair", want: numbered,
			in: text(`{(0, 0): [{'to': 1, 'p': 1, 'r': 5}], (1, 0): [{'to': 0, 'p': 1, 'r': 6}]}`)},
		{name: "no outcomes", in: text(`{"x": {"stay": {}, "go": {"x": {"p": 1, "r": 1}}}}`),
			refusal: "no probabilities"},
		{name: "a state called p", in: text(`{"R": {"p": {"go": {"p": 2}}}, "P": {"p": {"go": {"p": 1}}}}`),
			want: "p go 2 -> p:1"},
	})
}

func TestStatesAsObjects(t *testing.T) {
	model := func(state string) files {
		return text(`{"states": [` + state + `], "transitions": [{"s": "x", "a": "go", "to": "x", "p": 1, "r": 2}]}`)
	}
	run(t, []example{
		{name: "remarks", in: model(`{"name": "x", "terminal": false, "at": [1, 2]}`), want: "x go 2 -> x:1"},
		{name: "terminal", in: model(`{"name": "x", "terminal": true}`), refusal: `--ignore "terminal"`},
		{name: "reward", in: model(`{"id": "x", "reward": 3}`), refusal: "may change the model"},
		{name: "no name", in: model(`{"at": 1}`), refusal: "has no name"},
	})
}

func TestALayoutThatIsNotReadGetsAnExample(t *testing.T) {
	var examples []example
	for _, layout := range []string{
		`{"x": {"go": {"y": 1}}}`,
		`{0: {0: {1: 1}}}`,
		`{"x": {"go": {"next": "y", "prob": 1}}}`,
		`{"model": {"edges": 3}}`,
		`{"transitions": {"(0, 0, 0)": 1}, "rewards": [1]}`,
		`{"transitions": {"x": {"go": [[1, "x", 2, false]]}}}`,
		`{"transitions": {"x": {"go": "x"}}}`,
		`{"rewards": {"x": 1}, "edges": []}`,
	} {
		examples = append(examples, example{name: layout, in: text(layout), refusal: "Layouts that are read"})
	}
	run(t, examples)
}

// Three listed states and a terminal one have as many actions as there are successors.
func TestNumberedKeysAreNotTakenForActionsByTheirCount(t *testing.T) {
	const moves = `{0: {0: 1}, 1: {1: 1}, 2: {2: 1}, 3: {3: 1}}`
	run(t, []example{
		{name: "open", in: text(`{'P': {0: ` + moves + `, 1: ` + moves + `, 2: ` + moves + `}, 'R': {0: 1}}`),
			refusal: "--axes sat"},
		{name: "few actions", in: text(`{'P': {0: ` + moves + `}, 'R': {0: 1}}`),
			want: "0 0 1 -> 0:1; 1 0 0 -> 1:1; 2 0 0 -> 2:1; 3 0 0 -> 3:1"},
	})
}

func TestADictionaryCanFollowTheAdviceOnATerminalReward(t *testing.T) {
	model := func(end string) files {
		return text(`{'transitions': {'a': {'go': {'end': 1}}, 'end': ` + end + `}, 'rewards': {'a': 1, 'end': 10}}`)
	}
	run(t, []example{
		{name: "refused", in: model(`{}`), refusal: `give --reward-axes t; if this one is earned once`},
		{name: "on arrival", in: model(`{}`), options: options{RewardAxes: "t"}, want: "a go 10 -> end:1; end"},
		{name: "once", in: model(`{"stop": {"over": 1}}`), want: "a go 1 -> end:1; end stop 10 -> over:1; over"},
	})
}

func TestWhatADictionaryLeavesOpen(t *testing.T) {
	hollow := text(`{"P": {"x": {"go": {"x": 1}, "quit": {}}}, "R": {"x": -1}}`)
	run(t, []example{
		{name: "no successors", in: hollow, want: "x go -1 -> x:1", notice: "--empty-rows stop"},
		{name: "they stop", in: hollow, options: options{EmptyRows: "stop"}, want: "x go -1 -> x:1; x quit -1 -> stop:1"},
		{name: "no state", refusal: "object 2 of the list",
			in: text(`[{"s": 0, "a": 0, "to": 0, "p": 1, "r": 1}, {"a": 1, "to": 0, "p": 1, "r": 2}]`)},
		{name: "greatest cost", in: text(`{"objective": "max", "P": [[1]], "cost": [2]}`),
			refusal: "costs are minimised"},
	})
}

// Two actions of three states may also be two states, and a terminal one, of three actions.
func TestTheRewardsMayShowThatNumberedActionsAreOutermost(t *testing.T) {
	model := func(rewards string) files {
		return text(`{'P': {0: {0: {0: 1}, 1: {1: 1}, 2: {2: 1}}, 1: {0: {1: 1}, 1: {2: 1}, 2: {0: 1}}}, 'R': ` +
			rewards + `}`)
	}
	const byPair = "0 0 1 -> 0:1; 0 1 2 -> 1:1; 1 0 3 -> 1:1; 1 1 4 -> 2:1; 2 0 5 -> 2:1; 2 1 6 -> 0:1"
	const byState = "0 0 1 -> 0:1; 0 1 1 -> 1:1; 1 0 2 -> 1:1; 1 1 2 -> 2:1; 2 0 3 -> 2:1; 2 1 3 -> 0:1"
	run(t, []example{
		{name: "keys by state", in: model(`{0: 1, 1: 2, 2: 3}`), want: byState, notice: "[action, state, successor]"},
		{name: "list by state", in: model(`[1, 2, 3]`), want: byState},
		{name: "keys by pair", in: model(`{0: {0: 1, 1: 2}, 1: {0: 3, 1: 4}, 2: {0: 5, 1: 6}}`), want: byPair},
		{name: "lists by pair", in: model(`[[1, 2], [3, 4], [5, 6]]`), want: byPair},
		{name: "lists by action", in: model(`[[1, 3, 5], [2, 4, 6]]`), want: byPair},
		{name: "both fit", in: model(`{0: {0: 1, 1: 3, 2: 5}, 1: {0: 2, 1: 4, 2: 6}}`), refusal: "--axes ast"},
	})
}
