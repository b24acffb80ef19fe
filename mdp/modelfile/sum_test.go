package modelfile_test

import (
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

const (
	care  = "state,action,next,probability,QALY,Cost\n0,0,0,1,1,3\n0,1,0,1,2,5\n"
	moves = "state,action,next,probability\n0,0,0,1\n0,1,0,1\n"
	net   = "0 0 7 -> 0:1; 0 1 15 -> 0:1" // 10*QALY - Cost
)

func TestASumHasOneReading(t *testing.T) {
	in := text("state,action,next,probability,u,v,w,u-v,v-w,x y,u*2\n0,0,0,1,1,10,100,1000,2000,3000,4000\n")
	for reward, want := range map[string]string{
		"u+v": "11", " - u + 2 * w ": "199", "1e-1*v-1e+1*u": "-9", "w/8": "25/2", "1/4*w": "25", "w*2": "200",
		"u-v": "1000", `"u"-"v"`: "-9", `"u-v" - w`: "900", "2*x y - u": "5999", "u*2": "4000", `2*"u"`: "2",
		"u - v": "-9", "-W": "-100", "0*u": "0",
	} {
		assert.Equal(t, "0 0 "+want+" -> 0:1", describe(mustRead(t, in, options{Reward: reward})), reward)
	}
	for reward, want := range map[string]string{
		"u-v-w":   "--reward may be",
		"w + u*2": `--reward may be "w" + "u*2" or "w" + 2*"u"`,
		"u + 7":   `"7" is neither the name of a reward`,
		"w - d":   `"d" is neither the name of a reward, nor a number times one as in 0.5*NAME: the names are`,
		"u*w":     `"u*w" is neither`,
		"w/0":     `"w/0" is neither`,
		"w -":     `"" is neither`,
		"w + w":   `has "w" twice`,
	} {
		_, err := read(t, in, options{Reward: reward})
		assert.ErrorContains(t, err, want, reward)
	}
}

func TestEveryFormatAddsUpItsRewards(t *testing.T) {
	const head = "state,action,"
	stay := array("(2, 1, 1)", 1, 1)
	drn := "@type: MDP\n@parameters\n\n@reward_models\nQALY Cost\n@nr_states\n1\n@nr_choices\n2\n@model\n" +
		"state 0 [1, 1] init\n\taction 0 [0, 2]\n\t\t0 : 1\n\taction 1 [1, 4]\n\t\t0 : 1\n"
	trew := func(name, first, second string) string {
		return "# Reward structure \"" + name + "\"\n# Transition rewards\n1 2 2\n0 0 0 " + first + "\n0 1 0 " + second + "\n"
	}
	for name, in := range map[string]files{
		"columns":         text(care),
		"a table of them": {"p.csv", moves, "r.csv", head + "QALY,Cost\n0,0,1,3\n0,1,2,5\n"},
		"a table for each": {"p.csv", moves,
			"QALY.csv", head + "reward\n0,0,1\n0,1,2\n", "Cost.csv", head + "cost\n0,0,3\n0,1,5\n"},
		"keys":   text(`{"P": [[[1]], [[1]]], "QALY": [[1, 2]], "Cost": [[3, 5]]}`),
		"sheets": book("Moves", sheet(moves), "QALY", sheet("1,2"), "Cost", sheet("3,5")),
		"wide":   text(head + "0,QALY,Cost\n0,0,1,1,3\n0,1,1,2,5\n"),
		"arrays": npz("P", stay, "QALY", array("(1, 2)", 1, 2), "Cost", array("(1, 2)", 3, 5)),
		"drn":    {"m.drn", drn},
		"explicit": {"m.tra", "1 2 2\n0 0 0 1\n0 1 0 1\n",
			"m1.trew", trew("QALY", "1", "2"), "m2.trew", trew("Cost", "3", "5")},
	} {
		m := mustRead(t, in, options{Reward: "10*QALY - Cost"})
		assert.Equal(t, net, describe(m), name)
		for _, notice := range m.Notices() {
			assert.NotRegexp(t, "not read|minimised", notice, name)
		}
	}
}

func TestASumIsLinearInARealExport(t *testing.T) {
	for _, name := range []string{"m.drn", "m.umb"} {
		in := trouble(t, "reward-position", name)
		first, second := mustRead(t, in, options{Reward: "1"}), mustRead(t, in, options{Reward: "2"})
		sum := mustRead(t, in, options{Reward: `3*"1" - "2"`})
		for a := range sum.Actions() {
			assert.Zero(t, sum.Reward(a).Cmp(first.Reward(a).Mul(rat.Int(3)).Sub(second.Reward(a))), name)
		}
	}
}

func TestTheObjectiveAndTheActionsOfASum(t *testing.T) {
	minimize := mdp.Options{Minimize: true}
	timed := "state,action,next,probability,reward,duration\n0,0,0,1,1,3\n"
	run(t, []example{
		{name: "costs", in: text(care), options: options{Reward: "2*Cost"},
			want: "min; 0 0 6 -> 0:1; 0 1 10 -> 0:1", notice: "sum of costs"},
		{name: "costs and gains", in: text(care), options: options{Reward: "Cost + QALY"}, refusal: "give --minimize if"},
		{name: "net costs", in: text(care), options: options{Reward: "Cost - QALY", Options: minimize},
			want: "min; 0 0 2 -> 0:1; 0 1 3 -> 0:1"},
		{name: "net costs, maximised", in: text(care), options: options{Reward: "Cost - QALY"},
			want: "0 0 2 -> 0:1; 0 1 3 -> 0:1", notice: "is maximised"},
		{name: "the file's objective", in: text(`{"objective": "min", "P": [[[1]]], "u": [[1]], "w": [[3]]}`),
			options: options{Reward: "u - w"}, want: "min; 0 0 -2 -> 0:1"},
		{name: "not available", in: text(care + "0,2,0,1,-inf,\n"), options: options{Reward: "10*QALY-Cost"}, want: net},
		{name: "too dear", in: text(care + "0,2,0,1,9,inf\n"), options: options{Reward: "10*QALY-Cost"}, want: net},
		{name: "best of all", in: text(care + "0,2,0,1,-inf,0\n"), options: options{Reward: "-QALY"}, refusal: "best of all"},
		{name: "marks in both", in: text(care + "0,2,0,1,9,inf\n0,3,0,1,-inf,9\n"), options: options{Reward: "QALY-Cost"},
			refusal: "mark all the actions that are not available in one"},
	})
	_, err := modelfile.ReadProblem(t.Context(), text(timed).inputs(), modelfile.Question{Average: true},
		options{Reward: "reward - duration"})
	assert.ErrorContains(t, err, "give no column two roles")
}

func TestReadWeightStepsOneTermAtEveryStage(t *testing.T) {
	const staged = "age,state,action,next,probability,QALY,Cost\n1,0,0,0,1,1,3\n2,0,0,0,1,2,5\n"
	readWeight := func(reward, name string) (modelfile.Weight, error) {
		pipe := func(content string) io.Reader { return io.MultiReader(text(content).inputs()[0].Reader) }
		question := modelfile.Question{Stage: "age", Terminal: pipe("state,value\n0,4\n")}
		inputs := []modelfile.Input{{Name: "in", Reader: pipe(staged)}}
		return modelfile.ReadWeight(t.Context(), inputs, question, options{Reward: reward}, name)
	}
	w, err := readWeight("10*QALY - Cost", "Cost")
	require.NoError(t, err)
	assert.Equal(t, "-1", w.Value.String())
	assert.Equal(t, "0 0 15 -> 0:1", describe(w.Given.Stage(1)))
	assert.Equal(t, "0 0 20 -> 0:1", describe(w.Next.Stage(1)))
	assert.Equal(t, "4", w.Next.TerminalValue(0).String())

	w, err = readWeight("", "Cost")
	require.NoError(t, err)
	assert.Equal(t, "min; 0 0 6 -> 0:1", describe(w.Next.Stage(0)))
	_, err = readWeight("", "QALY")
	assert.ErrorContains(t, err, `the model's rewards are not "QALY"`)
	_, err = readWeight("Cost", "QALY")
	assert.ErrorContains(t, err, "no term of --reward")
}
