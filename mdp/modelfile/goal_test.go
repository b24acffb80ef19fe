package modelfile_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

// ask reads with no discount but that of the options.
func ask(t testing.TB, f files, o options) *mdp.Model {
	t.Helper()
	m, err := modelfile.Read(t.Context(), f.inputs(), o)
	require.NoError(t, err)
	return m
}

func notices(m *mdp.Model) string { return strings.Join(m.Notices(), "\n") }

// gamble may win (1), lose (2), or stay in 0. State 3 has no choice.
var gamble = files{
	"m.tra", "4 5 6\n0 0 1 0.5 bet\n0 0 2 0.5 bet\n0 1 0 1 wait\n1 0 1 1\n1 1 0 1 again\n2 0 3 1\n",
	"m.lab", "0=\"init\" 1=\"deadlock\" 2=\"won\" 3=\"lost\" 4=\"over\" 5=\"never\"\n0: 0\n1: 2 4\n2: 3 4\n3: 1\n",
	"m.sta", "(x)\n0:(5)\n1:(10)\n2:(0)\n3:(-1)\n",
}

func gambleWith(more ...string) files { return slices.Concat(gamble, files(more)) }

const steps = "4 3\n0 1\n1 1\n2 1\n"

func TestReach(t *testing.T) {
	const (
		start = "0 bet 0 -> 1:1/2 2:1/2; 0 wait 0 -> 0:1; "
		won   = "1 0 1 -> stop:1; 1 again 1 -> stop:1; "
	)
	m := ask(t, gamble, options{Reach: "won"})
	assert.Equal(t, start+won+"2 0 0 -> 3:1; 3", describe(m))
	assert.True(t, m.Undiscounted())
	assert.False(t, m.MustEnd())
	assert.NotContains(t, notices(m), "reward")
	assert.Equal(t, []string{"won", "over"}, m.Labels(1))
	assert.Equal(t, "x=10", m.Valuation(1))
	assert.Equal(t, "[{0 1}]", fmt.Sprint(m.Initial()))

	minimize := mdp.Options{Minimize: true}
	run(t, []example{
		{name: "avoid", in: gamble, options: options{Reach: "won", Avoid: "lost"},
			want: start + won + "2 0 0 -> stop:1; 3"},
		{name: "a state in both is reached", in: gamble, options: options{Reach: "won", Avoid: "over"},
			want: start + won + "2 0 0 -> stop:1; 3"},
		{name: "a goal with no action", in: gamble, options: options{Reach: "1,3"},
			want: start + won + "2 0 0 -> 3:1; 3 0 1 -> stop:1", notice: `is worth 1: "3"`},
		{name: "an avoided state with no action", in: gamble, options: options{Reach: "won", Avoid: "deadlock"},
			want: start + won + "2 0 0 -> 3:1; 3"},
		{name: "a label of no state", in: gamble, options: options{Reach: "won", Avoid: "never"},
			want: start + won + "2 0 0 -> 3:1; 3", notice: `no state has the label "never"`},
		{name: "several rewards", in: gambleWith("m1.srew", steps, "m2.srew", steps), options: options{Reach: `"won"`},
			want: start + won + "2 0 0 -> 3:1; 3"},
		{name: "least", in: gamble, options: options{Reach: "won", Options: minimize},
			want: "min; " + start + won + "2 0 0 -> 3:1; 3"},
	})
}

func TestUntil(t *testing.T) {
	const (
		start = "0 bet 1 -> 1:1/2 2:1/2; 0 wait 1 -> 0:1; 1 0 0 -> stop:1; 1 again 0 -> stop:1; 2 0 1 -> 3:1; "
		leaky = `{"objective": "min", "states": {"a": {"risk": {"reward": 2, "next": {"g": 0.5}, "stop": 0.5}, ` +
			`"walk": {"reward": 7, "next": {"g": 1}}}, "g": {}}}`
	)
	m := ask(t, gambleWith("m.srew", steps), options{Until: "won"})
	assert.Equal(t, start+"3 0 0 -> 3:1", describe(m))
	assert.True(t, m.MustEnd())
	assert.Contains(t, notices(m), `became a loop (states: 1, the first being "3")`)
	assert.Contains(t, notices(m), "would answer infinity")

	m = ask(t, text(leaky), options{Until: "g"})
	assert.Equal(t, "min; a risk 0 -> a:1; a walk 7 -> g:1; g", describe(m))
	assert.NotContains(t, notices(m), "infinity")

	m = mustRead(t, gambleWith("m.srew", steps), options{Until: "won"})
	assert.Equal(t, start+"3", describe(m), "with a discount it only ends the episode")
	assert.False(t, m.MustEnd())
	assert.NotContains(t, notices(m), "miss")
	assert.Equal(t, "min; a risk 2 -> g:1/2 stop:1/2; a walk 7 -> g:1; g",
		describe(mustRead(t, text(leaky), options{Until: "g"})))
}

func TestReachInEveryFormat(t *testing.T) {
	const (
		rows   = "0 0 0 -> 0:1/2 1:1/2; 1 0 1 -> stop:1"
		header = "state,action,next,probability"
		umb    = `{"format-version":1,"transition-system":{"time":"discrete","#players":1,"#states":2,"#choices":2,"#branches":3,` +
			`"branch-probability-type":{"type":"double"}},"annotations":{"aps":{"none":{}},"rewards":{"a":{},"b":{}}}}`
	)
	for name, in := range map[string]files{
		"json":             text(`{"discount": 1, "objective": "min", "must_end": true, "states": {"0": {"0": {"reward": 5, "next": {"0": 0.5, "1": 0.5}}}, "1": {}}}`),
		"csv, no rewards":  text(header + "\n0,0,0,0.5\n0,0,1,0.5\n"),
		"csv, costs":       text(header + ",cost\n0,0,0,0.5,3\n0,0,1,0.5,3\n"),
		"csv, two columns": text(header + ",revenue,payoff,c\n0,0,0,0.5,1,2,3\n0,0,1,0.5,1,2,3\n"),
		"cassandra":        text("discount: 0.5\nstates: 2\nactions: 1\nT: 0 uniform\nR: * : * : * 4"),
		"drn, two rewards": text("@type: MDP\n@reward_models\nx y\n@nr_states\n2\n@model\nstate 0 [1, 2]\n" +
			"action 0\n0 : 0.5\n1 : 0.5\nstate 1 [1, 2]\n"),
		"storm":              files{"m.tra", "mdp\n0 0 0 0.5\n0 0 1 0.5\n"},
		"gym":                text("{0: {0: [(0.5, 0, 3, False), (0.5, 1, 9, True)]}, 1: {0: [(1.0, 1, 0, True)]}}"),
		"gym, goal unlisted": text("{0: {0: [(0.5, 0, 3, False), (0.5, 1, 9, True)]}}"),
		"planner": text("numStates 2\nnumActions 1\nend 1\ntransition 0 0 0 3 0.5\n" +
			"transition 0 0 1 3 0.5\ndiscount 0.9\n"),
		"umb": text(tarred("index.json", umb, "annotations/aps/none/states/values.bin", packed(uint64(0)),
			"choice-to-branches.bin", packed([]uint64{0, 2, 3}),
			"branch-to-target.bin", packed([]uint64{0, 1, 1}), "branch-to-probability.bin",
			packed([]float64{0.5, 0.5, 1}))),
	} {
		t.Run(name, func(t *testing.T) {
			o := options{Reach: "1"}
			if name == "umb" {
				o.Avoid = "none"
			}
			m := ask(t, in, o)
			assert.Equal(t, rows, describe(m))
			assert.True(t, m.Undiscounted())
			assert.False(t, m.MustEnd())
			assert.NotRegexp(t, "rewards|costs", notices(m))
		})
	}
}

func TestTerminatedOutcomesReachOrMiss(t *testing.T) {
	// From 0, "safe" ends in the goal 2, and "fast" may end in the hole 1. Both go on
	// in the table, as the goal of CliffWalking does.
	for _, in := range []files{
		text("{0: {'safe': [(1.0, 2, -3, True)], 'fast': [(0.5, 2, -1, True), (0.5, 1, -1, True)]}, " +
			"1: {'on': [(1.0, 2, -1, False)]}, 2: {'on': [(1.0, 0, -1, False)]}}"),
		text("state,action,next,probability,reward,terminated\n0,safe,2,1,-3,true\n0,fast,2.0,0.5,-1,true\n" +
			"0,fast,1,0.5,-1,true\n1,on,2,1,-1,false\n2,on,0,1,-1,false\n"),
	} {
		assert.Equal(t, "0 safe 0 -> 2:1; 0 fast 0 -> 2:1/2 stop:1/2; 1 on 0 -> 2:1; 2 on 1 -> stop:1",
			describe(ask(t, in, options{Reach: "2"})))
		assert.Equal(t, "0 safe -3 -> 2:1; 0 fast 0 -> 0:1; 1 on -1 -> 2:1; 2 on 0 -> stop:1",
			describe(ask(t, in, options{Until: "2"})))
		assert.Equal(t, "0 safe -3 -> 2:1; 0 fast -1 -> 1:1/2 2:1/2; 1 on -1 -> 2:1; 2 on 0 -> stop:1",
			describe(ask(t, in, options{Until: "2", IgnoreTerminated: true})))
	}
}

func TestHowAGoalIsNamed(t *testing.T) {
	named := text(`{"states": {"a": {}, "b": {}, "a,b": {}, "c,d": {}, "(0, 1)": {}, "(1, 1)": {}, "(1,1)": {}, "x y": {}}}`)
	for goal, want := range map[string]string{
		"a": "a", " b , x y ": "b|x y", "a,": "a", `"a,b"`: "a,b", `"a","b"`: "a|b", "c,d": "c,d",
		"(0, 1)": "(0, 1)", "(0,1),a": "a|(0, 1)", `"(1,1)"`: "(1,1)",
	} {
		m := ask(t, named, options{Reach: goal})
		var got []string
		for a := range m.Actions() {
			got = append(got, m.StateName(m.StateOf(a)))
		}
		assert.Equal(t, want, strings.Join(got, "|"), goal)
	}
	numeric := files{"m.tra", "2 0 0\n", "m.lab", "0=\"1\" 1=\"0\"\n0: 0 1\n"}
	const labels = `The labels are "deadlock", "init", "lost", "never", "over", "won"`
	run(t, []example{
		{name: "unknown", in: gamble, options: options{Reach: "win"},
			refusal: `m.tra: --reach "win": the model has no such label or state: give a label, ` +
				`a formula of labels and variables, or names of states with commas. ` + labels},
		{name: "unknown to avoid", in: gamble, options: options{Reach: "won", Avoid: "4"}, refusal: `--avoid "4"`},
		{name: "one unknown state", in: gamble, options: options{Until: "1,9"}, refusal: `no state "9"`},
		{name: "two labels", in: gamble, options: options{Reach: "won,lost"}, refusal: labels},
		{name: "only commas", in: gamble, options: options{Reach: ","}, refusal: labels},
		{name: "no labels", in: gamble[:2], options: options{Reach: "won"}, refusal: ".lab file"},
		{name: "one state or two", in: named, options: options{Reach: "a,b"}, refusal: "two readings"},
		{name: "two spellings", in: named, options: options{Reach: "(1,1)"}, refusal: "two readings"},
		{name: "a label or a state", in: numeric, options: options{Reach: "1"},
			refusal: `both a label and the name of a state: add a comma at the end for the state, or rename the label. The labels are "0", "1"`},
		{name: "the state", in: numeric, options: options{Reach: "1,"}, want: "0; 1 0 1 -> stop:1"},
		{name: "both say the same", in: numeric, options: options{Reach: "0"}, want: "0 0 1 -> stop:1; 1"},
		{name: "two questions", in: gamble, options: options{Reach: "won", Until: "won"}, refusal: "give one of them"},
		{name: "avoid alone", in: gamble, options: options{Until: "won", Avoid: "lost"}, refusal: "only with --reach"},
	})
}

func TestWritingAQuestion(t *testing.T) {
	until := ask(t, gambleWith("m.srew", steps), options{Until: "won"})
	assert.Equal(t, digest(t, until), digest(t, ask(t, text(write(t, until, "json")), options{})))
	assert.ErrorContains(t, modelfile.Write(t.Context(), io.Discard, until, "csv"), "every episode must end")

	reach := ask(t, gamble, options{Reach: "won"})
	undiscounted := mdp.Options{Discount: new(rat.Int(1))}
	assert.Equal(t, digest(t, reach), digest(t, ask(t, text(write(t, reach, "csv")), options{Options: undiscounted})))
	assert.ErrorContains(t, modelfile.Write(t.Context(), io.Discard, reach, "lp"), "at discount 1")

	undiscounted.Rows = mdp.Keep
	short := ask(t, files{"m.tra", "1 1 1\n0 0 0 0.999999\n"}, options{Options: undiscounted})
	assert.ErrorContains(t, modelfile.Write(t.Context(), io.Discard, short, "csv"), "does not sum to 1")
}

// The oracle tries every policy: one misses the goal if it can get, outside the goal,
// to an end or to a state from which it has no path to the goal.
func TestTheNoticeOfInfinityAgreesWithEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(14, 2))
	const n, end = 5, 5 // the goal is state n-1
	warned := 0
	for range 1500 {
		var next [n][2][2]int
		csv := "state,action,next,probability,reward,terminated\n"
		for s := range n {
			for a := range 2 {
				for k := range 2 {
					next[s][a][k] = min(random.IntN(n+1), n-1)
					if random.IntN(40) == 0 {
						next[s][a][k] = end
					}
					csv += fmt.Sprintf("%d,%d,%d,0.5,1,%t\n", s, a, next[s][a][k], next[s][a][k] == end)
				}
			}
		}
		misses := false
		for policy := range 1 << n {
			reachable := func(from int) []int {
				seen := []int{from}
				for i := 0; i < len(seen); i++ {
					for k := 0; k < 2 && seen[i] < n-1; k++ {
						if t := next[seen[i]][policy>>seen[i]&1][k]; !slices.Contains(seen, t) {
							seen = append(seen, t)
						}
					}
				}
				return seen
			}
			cutOff := func(s int) bool { return !slices.Contains(reachable(s), n-1) }
			misses = misses || slices.ContainsFunc(reachable(0), cutOff)
		}
		json := write(t, mustRead(t, text(csv), options{}), "json")
		m := ask(t, text(strings.Replace(json, "{", `{"initial": "0",`, 1)), options{Until: fmt.Sprint(n - 1)})
		require.Equal(t, misses,
			strings.Contains(notices(m), "from the start, so PRISM and Storm would answer infinity"), csv)
		if misses {
			warned++
		}
	}
	assert.InDelta(t, 750, warned, 500, "both answers are common")
}

func TestArraysNeedNoRewardsToReach(t *testing.T) {
	const want = "0 0 0 -> 0:1/2 1:1/2; 1 0 1 -> stop:1"
	chain := npyFile("<f8", "(2, 2)", packed([]float64{0.5, 0.5, 0, 1}))
	paid := npyFile("<f8", "(2,)", packed([]float64{3, 4}))
	reach := options{Reach: "1"}
	run(t, []example{
		{name: "none", in: npz("P", chain), options: reach, want: want},
		{name: "costs", in: npz("P", chain, "cost", paid), options: reach, want: want},
		{name: "several", in: npz("P", chain, "fuel", paid, "time", paid), options: reach, want: want,
			notice: "every action was taken as available"},
		{name: "integers", in: npz("P", npyFile("<i8", "(2, 2)", packed([]int64{0, 1, 1, 0}))), options: reach,
			refusal: "successors or probabilities"},
		{name: "integer probabilities", in: npz("P", npyFile("<i8", "(2, 2)", packed([]int64{0, 1, 1, 0}))),
			options: options{Reach: "1", Axes: "sat"}, want: "0 0 0 -> 1:1; 1 0 1 -> stop:1"},
		{name: "a matrix in text", in: files{"P.csv", "0.5,0.5\n0,1\n"}, options: reach, want: want},
	})
}

// With --reach, --minimize is about the probability, and does not turn rewards into costs.
func TestAnInfiniteRewardMarksAMissingActionWhicheverWayReachIsAsked(t *testing.T) {
	const (
		pairs = "state,action,next,probability\n0,0,1,1\n0,1,0,1\n1,0,1,1\n"
		want  = "0 0 0 -> 1:1; 1 0 1 -> stop:1"
	)
	table := func(column, mark string) files {
		return text("state,action,next,probability," + column + "\n0,0,1,1,3\n0,1,0,1," + mark + "\n1,0,1,1,0\n")
	}
	joined := func(column, mark string) files {
		return files{"p.csv", pairs, "r.csv", "state,action," + column + "\n0,0,3\n0,1," + mark + "\n1,0,0\n"}
	}
	matrices := files{"P0.csv", "0,1\n0,1\n", "P1.csv", "1,0\n1,0\n", "R.csv", "3,-inf\n0,-inf\n"}
	greatest := options{Reach: "1"}
	least := options{Reach: "1", Options: mdp.Options{Minimize: true}}
	for _, in := range []files{
		table("reward", "-inf"), table("cost", "inf"), joined("reward", "-inf"), joined("cost", "inf"), matrices,
	} {
		assert.Equal(t, want, describe(ask(t, in, greatest)), in)
		m := ask(t, in, least)
		assert.Equal(t, "min; "+want, describe(m), in)
		assert.NotContains(t, notices(m), "minimised", in)
	}
	run(t, []example{
		{name: "the best of costs", in: table("cost", "-inf"), options: least, refusal: "the best of all"},
		{name: "the best of listed costs", in: joined("cost", "-inf"), options: least, refusal: "not a finite number"},
		{name: "the best of rewards", in: table("reward", "inf"), options: greatest, refusal: "the best of all"},
	})
}

// Storm's JSON counts the choices over the whole model, so a question must move none.
func TestAQuestionKeepsTheNumberOfEachChoice(t *testing.T) {
	in := gambleWith("m.srew", steps)
	plain := mustRead(t, in, options{})
	for _, o := range []options{{Reach: "won", Avoid: "lost"}, {Until: "won"}} {
		m := ask(t, in, o)
		for a := range plain.Actions() {
			assert.Equal(t, plain.StateOf(a), m.StateOf(a))
			assert.Equal(t, plain.ActionName(a), m.ActionName(a))
		}
	}
}

func TestAGoalMayBeAFormulaOfLabels(t *testing.T) {
	for formula, states := range map[string]string{
		"over&won":                 "1,",
		`"over" & !"won"`:          "2,",
		"init | over & lost":       "0,2",
		"!(init|over)":             "3,",
		"!!won | (lost & (!init))": "1,2",
	} {
		want := describe(ask(t, gamble, options{Reach: states}))
		assert.Equal(t, want, describe(ask(t, gamble, options{Reach: formula})), formula)
	}
	assert.Contains(t, notices(ask(t, gamble, options{Reach: "won&lost"})), "no state satisfies")
	for formula, refusal := range map[string]string{
		"won&":       "expected",
		"won&&lost":  "&",
		"!(won":      `")"`,
		"!won lost":  "an operator",
		"y=3 & over": `"y" is not a variable`,
	} {
		_, err := read(t, gamble, options{Reach: formula})
		assert.ErrorContains(t, err, refusal, formula)
	}
}
