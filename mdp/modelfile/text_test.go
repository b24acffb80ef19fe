package modelfile_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"dmdpcert/mdp"
)

func TestCassandra(t *testing.T) {
	const (
		top   = "discount: 0.9 values: reward states: x y actions: a\n"
		seen  = top + "observations: u v\nT: a identity\n"
		loops = "x a 0 -> x:1; y a 0 -> y:1"
	)
	run(t, []example{
		{name: "later replaces",
			in:   text(top + "T:a:x:y 1\nT:*:*:* 0.5\nT:a:y:x 0 T:a:1:1 1\nR:a:x:x 8 R:*:*:* 2 R:*:*:y - 4"),
			want: "x a -1 -> x:1/2 y:1/2; y a -4 -> y:1"},
		{name: "a row erases cells", in: text(top + "T:a:*:y 1\nT:a:x\n1 0\nR:a:x:x 5\nR:a\n0 1\n2 3"),
			want: "x a 0 -> x:1; y a 3 -> y:1"},
		{name: "cells over identity", in: text(top + "T:a identity T:a:x:x .5 T:a:x:y 5e-1"),
			want: "x a 0 -> x:1/2 y:1/2; y a 0 -> y:1"},
		{name: "reset", in: text(top + "start: y\nT:a uniform\nT:a:x reset"),
			want: "x a 0 -> y:1; y a 0 -> x:1/2 y:1/2"},
		{name: "reset without start", in: text(top + "T:a:* reset"), refusal: "reset needs a start"},
		{name: "keywords as names",
			in: text("values: cost\nstates: start R\nactions: reset\nstart: start\nT: reset : * : R 1\n" +
				"R: reset : start : R 2"), want: "min; start reset 2 -> R:1; R reset 0 -> R:1"},
		{name: "four fields in an MDP",
			in:   text("values: rewards\nstates: 1\nactions: 1\nT : 0 : 0 : 0 1\nR : 0 : 0 : 0 : * -.1"),
			want: "0 0 -1/10 -> 0:1"},
		{name: "no values", in: text("states: x y actions: a T:a identity"), want: loops, notice: "taken as rewards"},
		{name: "observed rewards", in: text(seen + "O:a\n.25 .75\n1 0\nR:a:*:*:* 1\nR:a:x:*:v 5\nR:a:y\n0 0\n7 9"),
			want: "x a 4 -> x:1; y a 7 -> y:1", notice: "POMDP"},
		{name: "idle O", in: text(seen + "O:a:*\n.5 .6"), want: loops},
		{name: "bad O", in: text(seen + "O:a:*\n.5 .7\nR:a:*:*:u 12"), refusal: "line 5: O of action"},
		{name: "rescaled O", in: text(seen + "O:a:*\n.5 .7\nR:a:*:*:u 12"),
			options: options{Options: mdp.Options{Rows: mdp.Rescale}}, want: "x a 5 -> x:1; y a 5 -> y:1",
			notice: "rows of O"},
		{name: "O in an MDP", in: text(top + "O:a uniform"), refusal: "before observations"},
		{name: "too few", in: text(top + "T:a identity\nR: a : x 5\n"),
			refusal: "line 3: expected one number for each of the 2 states, and found 1"},
		{name: "too many", in: text(top + "T:a:x\n1 0 0\n"), refusal: "too many numbers"},
		{name: "unknown state", in: text(top + "T:a:x:z 1"), refusal: `line 2: expected one of the 2 states`},
		{name: "missing row", in: text(top + "T:a:x:x 1"), refusal: `state "y", action "a" has no transitions`},
		{name: "negative", in: text(top + "T:a:*\n1.5 -0.5"), refusal: "negative"},
		{name: "far start", in: text(top + "start: .5 .4\nT:a identity"), want: loops,
			notice: "sums to 9/10, so it was left out"},
		{name: "twice", in: text(top + "states: 3"), refusal: "states is given twice"},
		{name: "unknown item", in: text(top + "horizon: 3"), refusal: `"horizon" is not a keyword`},
	})
}

func TestCassandraStart(t *testing.T) {
	for start, want := range map[string]string{
		"start: 2": "[{2 1}]", "start: y": "[{1 1}]", "start: 0 .5 .5": "[{1 1/2} {2 1/2}]", "start: 0 0 1": "[{2 1}]",
		"start: uniform": "[{0 1/3} {1 1/3} {2 1/3}]", "start include: z 0": "[{0 1/2} {2 1/2}]",
		"start exclude: y": "[{0 1/2} {2 1/2}]", "": "[]",
	} {
		m := mustRead(t, text("states: x y z\nactions: 1\nobservations: 1\n"+start+"\nT: 0 identity\n"), options{})
		assert.Equal(t, want, fmt.Sprint(m.Initial()), start)
	}
}

func TestDRN(t *testing.T) {
	drn := func(items, body string) files { return text("@type: MDP\n" + items + "@nr_states\n2\n@model\n" + body) }
	const (
		two  = "@reward_models\ntime energy \n"
		body = "state 0 [1, 2] init\naction a [10, 20]\n1 : 0.5\n1 : 0.5\nstate 1 init\naction 0\n1 : 1\n"
	)
	run(t, []example{
		{name: "two rewards", in: drn(two, body), refusal: `("time", "energy"): pick one with --reward`},
		{name: "picked", in: drn(two, body), options: options{Reward: "energy"}, want: "0 a 22 -> 1:1; 1 0 0 -> 1:1",
			notice: "2 initial states"},
		{name: "by position", in: drn("@reward_models\n \n", body), options: options{Reward: "1"},
			want: "0 a 11 -> 1:1; 1 0 0 -> 1:1"},
		{name: "unknown reward", in: drn(two, body), options: options{Reward: "fuel"},
			refusal: `no reward model "fuel"`},
		{name: "wrong count", in: drn("@reward_models\ntime\n", body), refusal: "line 7: the bracket has 2"},
		{name: "names", in: drn("",
			"state 0\naction a\n0 : 1\naction __NOLABEL__\n0 : 1\naction a\n0 : 1\nstate 1\naction 1\n0 : 1\n"+
				"action\n0 : 1\n"),
			want: "0 a#0 0 -> 0:1; 0 1 0 -> 0:1; 0 a#2 0 -> 0:1; 1 1#0 0 -> 0:1; 1 1 0 -> 0:1", notice: "no rewards"},
		{name: "choices keep their order", in: drn("", "state 0\naction 1\n0 : 1\naction 0\n1 : 1\nstate 1\n"),
			want: "0 1 0 -> 0:1; 0 0 0 -> 1:1; 1", notice: `lack of rows: "1"`},
		{name: "placeholders",
			in: drn("@placeholders\n$p : 1/4\n$q : (3)/(4)\n@reward_models\nr\n",
				"state 0 {3} [$p]\naction a\n0 : $p\n1 : $q\nstate 1 [2]\n"),
			want: "0 a 1/4 -> 0:1/4 1:3/4; 1 0 2 -> 1:1", notice: "self-loop"},
		{name: "parametric", in: drn("@parameters\np q\n", body), refusal: "parametric"},
		{name: "interval", in: drn("", "state 0\naction a\n0 : [0.1, 0.9]\n"), refusal: "interval"},
		{name: "interval type", in: drn("@value_type: double-interval\n", body), refusal: "interval"},
		{name: "continuous", in: text("@type: Markov Automaton\n"), refusal: "Markov automaton"},
		{name: "cut", in: drn("", "state 0\naction a\n0 : 1\n"), refusal: "declares 2 states and has 1"},
		{name: "cut choices", in: drn("@nr_choices\n3\n", "state 0\naction a\n0 : 1\nstate 1\n"),
			refusal: "declares 3 choices"},
		{name: "far target", in: drn("", "state 0\naction a\n2 : 1\n"), refusal: "line 7: there is no state 2"},
		{name: "gap", in: drn("", "state 1\n"), refusal: "without gaps"},
	})
}

func TestExplicitFiles(t *testing.T) {
	const tra = "2 2 3\n0 0 0 0.5 a\n0 0 1 0.499999 a\n1 0 1 1\n"
	with := func(more ...string) files { return append(files{"m.tra", tra}, more...) }
	paying := func(first, second string) string {
		return "0 a " + first + " -> 0:1/2 1:499999/1000000; 1 0 " + second + " -> 1:1"
	}
	run(t, []example{
		{name: "a choice's reward counts once", in: with("m.trew", "2 2 2\n0 0 0 4\n0 0 1 4\n"),
			want: paying("4", "0")},
		{name: "uneven rewards", in: with("m.trew", "2 2 1\n0 0 0 4\n"), want: paying("2", "0"),
			notice: "differ between the successors"},
		{name: "numbered apart", in: with("m1.srew", "2 1\n1 3\n", "m2.trew", "2 2 1\n1 0 1 4\n"),
			refusal: `("m1", "m2")`},
		{name: "picked", in: with("m1.srew", "2 1\n1 3\n", "m2.trew", "2 2 1\n1 0 1 4\n"),
			options: options{Reward: "2"}, want: paying("0", "4")},
		{name: "two halves", in: with("a.srew", "2 1\n1 3\n", "b.trew", "2 2 1\n1 0 1 4\n"), want: paying("0", "7")},
		{name: "named with a colon",
			in:      with("m1.srew", "# Reward structure: \"t\"\n# State rewards\n2 1\n1 3\n", "m2.srew", "2 0\n"),
			options: options{Reward: "t"}, want: paying("0", "3")},
		{name: "given twice", in: with("m.srew", "2 1\n1 3\n", "m.srew", "2 1\n1 3\n"), refusal: "given twice"},
		{name: "repeated line", in: with("m.srew", "2 2\n1 3\n1 4\n"), refusal: "gives this reward too"},
		{name: "another export", in: with("m.trew", "2 2 1\n1 0 0 4\n"),
			refusal: "m.trew: line 2: the choice does not lead to state 0"},
		{name: "another model", in: with("m.srew", "3 1\n1 3\n"), refusal: "do not fit the model"},
		{name: "cut rewards", in: with("m.srew", "2 2\n1 3\n"), refusal: "declares 2 rewards and has 1"},
		{name: "empty rewards", in: with("m.srew", ""), refusal: "empty or cut short"},
		{name: "two models", in: with("n.tra", tra), refusal: "second model"},
		{name: "rewards alone", in: files{"m.srew", "2 0\n"}, refusal: "give the model's .tra"},
		{name: "cut", in: files{"m.tra", "2 2 2\n0 0 0 1\n"}, refusal: "declares 2 transitions and has 1"},
		{name: "control characters", in: files{"m.tra", "1 1 1\n\x00\n0 0 0 1\n\x1a"}, want: "0 0 0 -> 0:1"},
		{name: "unsorted", in: files{"m.tra", "2 3 4\n0 0 1 0.5 a\n1 0 0 1\n0 1 0 1 b\n0 0 0 0.5 a\n",
			"m.trew", "2 3 1\n0 1 0 7\n"}, want: "0 a 0 -> 0:1/2 1:1/2; 0 b 7 -> 0:1; 1 0 0 -> 0:1"},
		{name: "unsorted chain", in: files{"m.tra", "dtmc\n1 0 1\n0 1 0.5\n2 2 1\n0 2 0.5\n"},
			want: "0 0 0 -> 1:1/2 2:1/2; 1 0 0 -> 0:1; 2 0 0 -> 2:1"},
		{name: "unsorted commands", refusal: "which of them earn",
			in: files{"m.tra", "2 3\n0 1 0.5 b\n1 1 1\n0 1 0.5 a\n", "m.trew", "2 1\n0 1 10\n"}},
		{name: "unsorted rows", in: files{"m.tra", "2 2 2\n1 1:0\n0 1:0\n"}, refusal: "sort them by state"},
		{name: "gap", in: files{"m.tra", "1 1 1\n0 1 0 1\n"}, refusal: "line 2: state 0 has a choice 1 and none"},
		{name: "deadlocks", in: files{"m.tra", "3 1 1\n1 0 0 1\n", "m.srew", "3 1\n2 5\n"},
			want: "0; 1 0 0 -> 0:1; 2 0 5 -> 2:1", notice: `lack of rows: "0"`},
		{name: "chain", in: files{"m.tra", "2 3\n0 0 0.5\n0 1 0.5\n1 1 1\n", "m.trew", "2 1\n0 1 4\n"},
			want: "0 0 2 -> 0:1/2 1:1/2; 1 0 0 -> 1:1", notice: "Markov chain"},
		{name: "POMDP", in: files{"m.tra", "1 1 1 1\n- - 0 - 0\n0 0 0 1 0 go\n"}, want: "0 go 0 -> 0:1",
			notice: "POMDP"},
		{name: "interval", in: files{"m.tra", "1 1 1\n0 0 0 [0.5,1] a\n"}, refusal: "interval"},
		{name: "CTMC", in: files{"m.tra", "# Transitions (CTMC)\n1 1\n0 0 1\n"}, refusal: "--discount-rate"},
		{name: "Storm's rewards are weighted", in: files{"m.tra", "mdp\n0 0 0 0.5\n0 0 2 0.5\n", "m.rew", "0 0 2 4\n"},
			want: "0 0 2 -> 0:1/2 2:1/2; 1; 2"},
		{name: "Storm's empty rewards", in: files{"m.tra", "mdp\n0 0 0 1\n", "m.rew", ""}, want: "0 0 0 -> 0:1",
			notice: "m.rew holds no rewards"},
		{name: "PRISM's rewards with Storm", in: files{"m.tra", "mdp\n0 0 1 1\n1 0 2 1\n", "m.srew", "3 1\n0 4\n"},
			refusal: "no state 3"},
		{name: "unknown label", in: with("m.lab", "0=\"init\"\n0: 1\n"), refusal: "not declared"},
	})
}

func TestGym(t *testing.T) {
	const ends = "{0: {0: [(0.5, 0, 2, False), (0.25, 1, 4, True), (0.25, 1, 0, True)]}, 1: {0: [(1.0, 0, -1, False)]}}"
	run(t, []example{
		{name: "terminated", in: text(ends), want: "0 0 2 -> 0:1/2 stop:1/2; 1 0 -1 -> 0:1"},
		{name: "ignored", in: text(ends), options: options{IgnoreTerminated: true},
			want: "0 0 2 -> 0:1/2 1:1/2; 1 0 -1 -> 0:1", notice: "go on"},
		{name: "keys are numbers", in: text(`{"10": {"10": [[1, 9, 0, false]], "9": [[1, 9.0, "1", false]]}, "9": {}}`),
			want: "9; 10 9 1 -> 9:1; 10 10 0 -> 9:1"},
		{name: "NumPy scalars",
			in: text("# dump\nP = defaultdict(<class 'dict'>, {np.int64(0): {0: [(np.float64(1.0), array(0, " +
				"dtype=int8), -1, np.False_),],}})"), want: "0 0 -1 -> 0:1"},
		{name: "lists", in: text("[[[[1, 0, 3, false]]]]"), want: "0 0 3 -> 0:1"},
		{name: "tuples and strings", in: text(`{(0, 1): {'up\u00e9': [(1, [0,1], 3, False)]}}`),
			want: "(0, 1) upé 3 -> (0, 1):1"},
		{name: "unknown successor", in: text("{0: {0:\n[(1, 7, 0, False)]}}"), refusal: `line 2: "7" is not a state`},
		{name: "state twice", in: text("{0: {}, 0: {}}"), refusal: "defined twice"},
		{name: "action twice", in: text("{0: {0: [(1, 0, 0, False)], 0: [(1, 0, 0, False)]}}"),
			refusal: "defined twice"},
		{name: "three fields", in: text(`{"c": {"go": [[0.5, "c", 4], [0.5, "d", 0]]}, "d": {}}`),
			want: "c go 2 -> c:1/2 d:1/2; d"},
		{name: "numbered triples", in: text("{0: {0: [(1, 1, 0.0)]}, 1: {}}"), want: "0 0 0 -> 1:1; 1"},
		{name: "triples in either order", in: text("{0: {0: [(1, 1, 0)]}, 1: {}}"), refusal: "give --format gym"},
		{name: "triples in Gymnasium's order", in: text("{0: {0: [(1, 1, 0)]}, 1: {}}"),
			options: options{Format: "gym"}, want: "0 0 0 -> 1:1; 1"},
		{name: "successor first", in: text("{'x': {'go': [('x', 1, 0)]}}"), refusal: "A table that is read"},
		{name: "two fields", in: text("{0: {0: [(1, 0)]}}"), refusal: "A table that is read"},
		{name: "no outcomes", in: text("{0: {0: []}}"), refusal: "--empty-rows"},
		{name: "dropped", in: text("{0: {0: []}}"), options: options{EmptyRows: "drop"}, want: "0"},
		{name: "shortened", in: text("{0: {0: [(1, 0, 0, False)]}, ...}"), refusal: "shortened"},
		{name: "cut", in: text(ends[:40]), refusal: "cut short"},
		{name: "trailing text", in: text(ends + " {}"), refusal: "after the end"},
	})
}

func TestPlanner(t *testing.T) {
	const top = "numStates 3\nnumActions 2\n"
	run(t, []example{
		{name: "reward first", in: text(top + "end 1 2\ntransitions 0 1 1 4 0.25\ntransition 0 1 2 0 0.75\n"),
			want: "0 1 1 -> 1:1/4 2:3/4; 1; 2", notice: "not available there: 1 of 2"},
		{name: "end states are worth 0", in: text(top + "end 0 1\ntransition 1 0 1 4 1\n"), want: "0; 1; 2",
			notice: "leave them were not used: 1"},
		{name: "states without lines", in: text(top + "end 0 1\n"), want: "0; 1; 2", notice: `lack of rows: "2"`},
		{name: "late end", in: text(top + "transition 1 0 1 4 1\nend 1\n"), refusal: "move this line"},
		{name: "far action", in: text(top + "transition 0 2 1 4 1\n"), refusal: "line 3: there is no action 2"},
		{name: "short line", in: text(top + "transition 0 0 1 1\n"), refusal: "five numbers"},
		{name: "unknown keyword", in: text(top + "transtion 0 0 1 1 1\n"), refusal: "not a keyword"},
	})
}
