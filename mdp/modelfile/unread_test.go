package modelfile_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
)

// In state 0, action 0 leads to state 1 and action 1 to state 2. Both of those stay, and only state 1 pays.
const forked = "0 0 1 -> 1:1; 0 1 5 -> 2:1; 1 0 2 -> 1:1; 1 1 2 -> 1:1; 2 0 0 -> 2:1; 2 1 0 -> 2:1"

var forkedMoves = array("(3, 2, 3)", 0, 1, 0, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1)

func TestAnUnreadArrayMayNotChangeTheModel(t *testing.T) {
	rewards := array("(3, 2)", 1, 5, 2, 2, 0, 0)
	with := func(more ...string) files { return npz(append([]string{"P", forkedMoves, "R", rewards}, more...)...) }
	const ends, actions = "may end the episode", "which actions are available"
	run(t, []example{
		{name: "terminal", in: with("terminal", npyFile("|b1", "(3,)", "\x00\x01\x00")), refusal: ends},
		{name: "terminal already", in: with("terminal", vector(0, 0, 1)), want: forked, notice: `"terminal"`},
		{name: "all terminal", in: with("done", vector(1, 1, 1)), refusal: ends},
		{name: "nonterminal", in: with("nonterminal_state_vec", vector(1, 0, 1)), refusal: ends},
		{name: "nonterminal already", in: with("nonterminal_state_vec", vector(1, 1, 0)), want: forked},
		{name: "listed", in: with("goal_states", vector(1)), refusal: ends},
		{name: "state 0 listed", in: with("goal_states", vector(0)), refusal: ends},
		{name: "listed already", in: with("goal", array("()", 2), "goal_reward", array("()", 5)), want: forked},
		{name: "done by transition", in: with("done", forkedMoves), refusal: ends},
		{name: "actions", in: with("valid", array("(3, 2)", 1, 0, 1, 1, 1, 1)), refusal: actions},
		{name: "actions first", in: with("mask", array("(2, 3)", 1, 1, 1, 0, 1, 1)), refusal: actions},
		{name: "actions that do not matter", in: with("valid", array("(3, 2)", 1, 1, 1, 1, 1, 0)), want: forked},
		{name: "actions missing already", options: options{EmptyRows: "drop"}, want: "0 1 2 -> 0:1",
			in: npz("P", array("(1, 2, 1)", 0, 1), "R", array("(1, 2)", 0, 2), "legal", array("(1, 2)", 0, 1))},
		{name: "any name", in: with("m", array("(3, 2)", 1, 0, 1, 1, 1, 1)), refusal: "may mark terminal states or"},
		{name: "all are named", in: with("m", vector(0, 1, 0), "time_horizon", array("()", 9)),
			refusal: `give --ignore "m,time_horizon"`},
		{name: "ignored", in: with("m", vector(0, 1, 0), "time_horizon", array("()", 9)),
			options: options{Ignore: "m,time_horizon"}, want: forked},
		{name: "an answer and features", want: forked,
			in: with("policy", vector(0, 1, 0), "final_values", vector(9, 8, 0), "age", vector(1, 2, 3))},
		{name: "more rewards", in: with("holding_cost", vector(1, 2, 3)), refusal: "may add to the rewards"},
		{name: "chosen rewards", in: with("holding_cost", vector(1, 2, 3)), options: options{Reward: "R"}, want: forked},
		{name: "discounts", in: with("gamma", vector(.9, .5, .9)), refusal: "a discount to each state"},
		{name: "sense", in: with("sense", npyFile("|S3", "()", "min")), refusal: "give --minimize"},
		{name: "files", in: files{"P.npy", forkedMoves, "R.npy", rewards, "done.npy", vector(0, 1, 0)},
			refusal: `done.npy: "done" is not read`},
		{name: "a mask is no reward", in: files{"P.npy", forkedMoves, "done.npy", vector(0, 1, 0)},
			refusal: "no array of rewards"},
	})
}

func TestAnUnreadKeyOrSheetMayNotChangeTheModel(t *testing.T) {
	const (
		lists = `{"P": [[[0,1,0],[0,0,1]], [[0,1,0],[0,1,0]], [[0,0,1],[0,0,1]]], "R": [[1,5],[2,2],[0,0]], `
		keys  = `{'P': {(0, 0): {'go': {(0, 1): 1}, 'wait': {(0, 0): 1}}, (0, 1): {}}, 'R': {(0, 0): 1}, `
		named = "(0, 0) go 1 -> (0, 1):1; (0, 0) wait 1 -> (0, 0):1; (0, 1)"
	)
	run(t, []example{
		{name: "done", in: text(lists + `"done": [false, true, false]}`), refusal: "may end the episode"},
		{name: "done already", in: text(lists + `"done": [false, false, true]}`), want: forked},
		{name: "nothing", in: text(lists + `"terminal": [], "horizon": null, "goal": {}}`), want: forked},
		{name: "mask", in: text(lists + `"ok": [[1,0],[1,1],[1,1]]}`), refusal: "may mark"},
		{name: "ignored", in: text(lists + `"ok": [[1,0],[1,1],[1,1]]}`), options: options{Ignore: "ok"}, want: forked},
		{name: "uneven lists", in: text(lists + `"allowed": [[0],[0,1],[0,1]]}`), refusal: "which actions"},
		{name: "maximize", in: text(lists + `"maximize": false}`), refusal: "give --minimize"},
		{name: "remarks", in: text(lists + `"name": "min", "meta": {"a": [1, [2]]}, "x": [1, [2], []]}`), want: forked},
		{name: "tuples", in: text(keys + `'terminals': [(0, 0)]}`), refusal: "may end the episode"},
		{name: "tuples already", in: text(keys + `'terminals': [(0, 1)]}`), want: named},
		{name: "actions by state", in: text(keys + `'actions': {(0, 0): ['go']}}`), refusal: "available actions"},
		{name: "all actions", in: text(keys + `'actions': {(0, 0): ['wait', 'go'], (0, 1): []}}`), want: named},
		{name: "sheet", in: book("P", sheet("1"), "R", sheet("2"), "Terminal", sheet("1")),
			refusal: "may end the episode"},
		{name: "sheet ignored", in: book("P", sheet("1"), "R", sheet("2"), "Terminal", sheet("1")),
			options: options{Ignore: "Terminal"}, want: "0 0 2 -> 0:1"},
	})
	_, err := modelfile.Read(t.Context(), text(lists+`"gamma": 0.9, "beta": 0.5}`).inputs(), options{})
	require.ErrorContains(t, err, "may be another discount")
	_, err = modelfile.Read(t.Context(), text(lists+`"gamma": 0.9, "beta": 0.90}`).inputs(), options{})
	require.NoError(t, err)
}

func TestOnlyTheInfinityThatIsNeverChosenMarksAMissingAction(t *testing.T) {
	for word, x := range map[string]float64{"inf": math.Inf(1), "-inf": math.Inf(-1)} {
		for name, in := range map[string]files{
			"arrays":        npz("P", array("(1, 2, 1)", 1, 1), "R", array("(1, 2)", x, 2)),
			"by transition": npz("P", array("(1, 2, 1)", 1, 1), "R", array("(1, 2, 1)", x, 2)),
			"no row":        npz("P", array("(1, 2, 1)", 0, 1), "R", array("(1, 2)", x, 2)),
			"JSON":          text(`{"P": [[[1], [1]]], "R": [[` + word + `, 2]]}`),
			"dictionaries": text(`{"P": {"x": {"u": {"x": 1}, "v": {"x": 1}}}, ` +
				`"R": {"x": {"u": ` + word + `, "v": 2}}}`),
			"matrices": {"P0.csv", "1", "P1.csv", "1", "R.csv", word + ",2"},
			"table":    text(header + "0,0,0,1," + word + "\n0,1,0,1,2\n"),
			"wide":     text("state,action,reward,x\nx,u," + word + ",0\nx,v,2,1\n"),
		} {
			for _, minimize := range []bool{false, true} {
				m, err := read(t, in, options{Options: mdp.Options{Minimize: minimize}})
				if minimize != (x > 0) {
					assert.Error(t, err, "%s in %s", word, name)
					continue
				}
				require.NoError(t, err, "%s in %s", word, name)
				assert.Equal(t, 1, m.Actions())
			}
		}
	}
}
