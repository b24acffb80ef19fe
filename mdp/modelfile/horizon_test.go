package modelfile_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

type question = modelfile.Question

// A staging is an input with the problem that it means, or a part of its refusal.
type staging struct {
	name     string
	in       files
	question question
	options  options
	terminal files
	want     string
	notice   string
	refusal  string
}

// describeProblem spells the stages that differ from the one before, and the terminal values.
func describeProblem(p *mdp.Problem) string {
	parts := []string{fmt.Sprint(p.Horizon())}
	for t := range p.Horizon() {
		if t == 0 || describe(p.Stage(t)) != describe(p.Stage(t-1)) {
			parts = append(parts, p.StageName(t)+": "+describe(p.Stage(t)))
		}
	}
	if p.Question().Terminal != nil {
		then := "then"
		for s := range p.Model().States() {
			then += " " + p.TerminalValue(s).Reduce().String()
		}
		parts = append(parts, then)
	}
	return strings.Join(parts, " | ")
}

func runStagings(t *testing.T, stagings []staging) {
	for _, e := range stagings {
		t.Run(e.name, func(t *testing.T) {
			if e.terminal != nil {
				input := e.terminal.inputs()[0]
				e.question.Terminal, e.question.TerminalName = input.Reader, input.Name
			}
			p, err := modelfile.ReadProblem(t.Context(), e.in.inputs(), e.question, e.options)
			if e.refusal != "" {
				require.ErrorContains(t, err, e.refusal)
				require.ErrorAs(t, err, new(*mdp.InputError))
				return
			}
			require.NoError(t, err)
			assert.Equal(t, e.want, describeProblem(p))
			assert.Contains(t, strings.Join(p.Model().Notices(), "\n"), e.notice)
		})
	}
}

const (
	byAge    = "age,state,action,next,probability,reward\n"
	twoAges  = "2 | 9: a go 1 -> b:1; b stay 0 -> b:1 | 10: a go 2 -> a:1; b stay 0 -> b:1"
	twoState = "state,action,next,probability,reward\na,go,b,1,1\nb,stay,b,1,0\n"
	twoSteps = "2 | 0: a go 1 -> b:1; b stay 0 -> b:1"
)

func TestAColumnGivesTheStages(t *testing.T) {
	age := question{Stage: "Age"}
	ages := func(names ...string) files {
		lines := byAge
		for i, name := range names {
			lines += fmt.Sprintf("%s,a,go,a,1,%d\n", name, i)
		}
		return text(lines)
	}
	moves := "age,state,action,next,probability\n10,a,go,a,1\n9,a,go,b,1\n,b,stay,b,1\n"
	runStagings(t, []staging{
		{name: "by number", in: text(byAge + "10.0,a,go,a,1,2\n9,a,go,b,1,1\n,b,stay,b,1,0\n"), question: age, want: twoAges},
		{name: "listed", in: text("a,go,a,1,2,10\na,go,b,1,1,9\nb,stay,b,1,0\n"), question: age,
			options: options{Columns: "state,action,next,probability,reward,Age"}, want: twoAges},
		{name: "wide", in: text("age,state,action,a,b,reward\n10,a,go,1,0,2\n9,a,go,0,1,1\nNA,b,stay,0,1,0\n"),
			question: age, want: twoAges},
		{name: "rewards beside", in: files{"p.csv", moves, "r.csv", "age,state,action,reward\n9,a,go,1\n10,a,go,2\n,b,stay,0\n"},
			question: age, want: twoAges},
		{name: "only the rewards change", question: age,
			in:   files{"p.csv", "state,action,next,probability\na,go,a,1\n", "r.csv", "age,state,reward\n2,a,5\n1,a,4\n"},
			want: "2 | 1: a go 4 -> a:1 | 2: a go 5 -> a:1"},
		{name: "rewards by transition", question: age,
			in:   files{"p.csv", "state,action,next,probability\na,go,a,1\n", "r.csv", "age,state,next,reward\n2,a,a,5\n1,a,a,4\n"},
			want: "2 | 1: a go 4 -> a:1 | 2: a go 5 -> a:1"},
		{name: "rewards beside a matrix", question: age,
			in:   files{"go.csv", ",a,b\na,0,1\nb,0,1\n", "r.csv", "age,state,reward\n2,a,5\n1,a,4\n"},
			want: "2 | 1: a 0 4 -> b:1; b 0 0 -> b:1 | 2: a 0 5 -> b:1; b 0 0 -> b:1"},
		{name: "a reward for an action of one stage", question: age,
			in:   files{"p.csv", "age,state,action,next,probability\n1,a,x,a,1\n2,a,y,a,1\n", "r.csv", "state,action,reward\na,x,1\na,y,2\n"},
			want: "2 | 1: a x 1 -> a:1 | 2: a y 2 -> a:1"},
		{name: "a reward for no action", question: age, refusal: "has the reward 3 and no transitions",
			in: files{"p.csv", moves, "r.csv", "state,action,reward\na,go,1\na,stay,3\n"}},
		{name: "a stage without rewards", in: files{"p.csv", moves, "r.csv", "age,state,action,reward\n9,a,go,1\n"},
			question: age, refusal: "stage 10 is missing"},

		{name: "both kinds of line add up", question: age,
			in:   text(byAge + ",a,go,a,1/2,2\n1,a,go,b,1/2,0\n2,a,go,a,1/2,4\n"),
			want: "2 | 1: a go 1 -> a:1/2 b:1/2; b | 2: a go 3 -> a:1; b"},
		{name: "a stage replaces nothing", in: text(byAge + ",a,go,a,1,2\n1,a,go,b,1,0\n"), question: age,
			options: options{Options: mdp.Options{Rows: mdp.Rescale}}, refusal: `line 3: stage 1, state "a", action "go": it has one distribution`},
		{name: "a row of one stage", in: text(byAge + "1,a,go,a,1,0\n2,a,go,a,0.5,0\n"), question: age,
			refusal: `line 3: stage 2, state "a", action "go": the probabilities sum to`},
		{name: "a state lacks a stage", in: text(byAge + "1,a,go,b,1,0\n2,a,go,b,1,0\n1,b,go,a,1,0\n"), question: age,
			refusal: `state "b" has actions at stage 1 and none at stage 2`},
		{name: "a state rests at a stage", in: text(byAge + "1,a,go,b,1,0\n2,a,,,,\n"), question: age,
			want: "2 | 1: a go 0 -> b:1; b | 2: a; b"},
		{name: "not available at a stage", in: text(byAge + ",a,x,a,1,0\n1,a,y,a,1,-inf\n2,a,y,a,1,3\n"), question: age,
			want: "2 | 1: a x 0 -> a:1 | 2: a x 0 -> a:1; a y 3 -> a:1"},
		{name: "merged cells", in: text(byAge + "1,a,go,a,0.5,0\n,,,b,0.5,0\n"), question: age, refusal: "both empty"},

		{name: "a gap", in: ages("60", "61", "63"), question: age, refusal: "stage 62 is missing"},
		{name: "a gap between two", in: ages("60", "62"), question: age, refusal: "stage 61 is missing"},
		{name: "a gap that is meant", in: ages("60", "62"), question: question{Stage: "age", Horizon: new(2)},
			want: "2 | 60: a go 0 -> a:1 | 62: a go 1 -> a:1"},
		{name: "even steps", in: ages("50", "55", "60"), question: age, notice: "5 apart",
			want: "3 | 50: a go 0 -> a:1 | 55: a go 1 -> a:1 | 60: a go 2 -> a:1"},
		{name: "names", in: ages("w10", "w2"), question: age, want: "2 | w2: a go 1 -> a:1 | w10: a go 0 -> a:1"},
		{name: "months", in: ages("Jan", "Feb"), question: age, refusal: "number the stages"},
		{name: "dates", in: ages("12/2024", "01/2025"), question: age, refusal: "number the stages"},
		{name: "a word among numbers", in: ages("1", "all"), question: age, refusal: `and also "all"`},
		{name: "no stage", in: ages(""), question: age, refusal: "is empty"},
		{name: "another horizon", in: ages("1", "2"), question: question{Stage: "age", Horizon: new(0)},
			refusal: "the horizon is 0, and the model has 2 stages"},
		{name: "no such column", in: text(twoState), question: age, refusal: `there is no column "Age"`},
		{name: "the column is not named", in: ages("1", "2"), question: question{Horizon: new(2)}, refusal: "give --stage age;"},
		{name: "the limits count all stages", in: text(byAge + ",a,x,a,1/2,0\n,a,x,b,1/2,0\n1,a,y,a,1,1\n2,a,y,a,1,2\n"),
			question: age, options: options{Options: mdp.Options{Limits: mdp.Limits{Transitions: 5}}}, refusal: "--max-transitions"},
	})
}

func TestTerminalValuesComeFromAFile(t *testing.T) {
	with := func(name, content, refusal string) staging {
		return staging{name: name, in: text(twoState), question: question{Horizon: new(2)},
			terminal: files{name, content}, want: twoSteps + " | then 3/2 7", refusal: refusal}
	}
	runStagings(t, []staging{
		with("table.csv", "Terminal values\nNote;Value;State\nx;7;b\n;1,5;a\n", ""),
		with("other-heading.csv", "state,QALY\na,1.5\nb,7\n", ""),
		with("series.csv", ",0\na,1.5\nb,7\n", ""),
		with("bare.csv", "b,7\na,1.5\n", ""),
		with("column.txt", "1.5\n7\n", ""),
		with("row.txt", "1.5 7\n", ""),
		with("object.json", `{"b": 7, "a": "3/2"}`, ""),
		with("list.json", "[1.5, 7]", ""),
		with("array.npy", vector(1.5, 7), ""),
		with("lacks.csv", "state,value\na,1\n", `lacks.csv: state "b" has no terminal value`),
		with("blank.csv", "state,value\na,1\nb,\n", `line 3: state "b" has no terminal value`),
		with("null.json", `{"a": 1, "b": null}`, `state "b" has the terminal value null`),
		with("short.json", "[1]", `state "b" has no terminal value`),
		with("long.npy", vector(1, 2, 3), "3 terminal values for 2 states"),
		with("twice.csv", "state,value\na,1\nb,2\na,1\n", `line 4: state "a" has two`),
		with("unknown.csv", "state,value\na,1\nB,2\n", `"B" has a terminal value, and is not a state`),
		with("sign.csv", "state,cost\na,1\nb,2\n", "called costs"),
		{name: "no horizon", in: text(twoState), terminal: text("1\n2\n"), refusal: "--horizon N"},
		{name: "with reach", in: text(twoState), terminal: text("1\n2\n"), question: question{Horizon: new(2), Reach: "b"},
			refusal: "leave out --terminal"},
		{name: "reach", in: text(twoState), question: question{Horizon: new(2), Reach: "b"},
			want: "2 | 0: a go 0 -> b:1; b stay 1 -> stop:1 | then 0 1"},
		{name: "until", in: text(twoState), terminal: text("1\n2\n"), question: question{Horizon: new(2), Until: "b"},
			want: "2 | 0: a go 1 -> b:1; b stay 0 -> stop:1 | then 1 0"},
	})
}

func TestArraysHaveAnAxisForTheStage(t *testing.T) {
	const (
		stay, swap = "[[[1, 0], [0, 1]]]", "[[[0, 1], [1, 0]]]" // one action
		both       = "3 | 0: 0 0 1 -> 0:1; 1 0 2 -> 1:1 | 1: 0 0 3 -> 1:1; 1 0 4 -> 0:1"
		paid       = "3 | 0: 0 0 1 -> 1:1; 1 0 2 -> 0:1 | 1: 0 0 3 -> 1:1; 1 0 4 -> 0:1"
	)
	moves := array("(3, 1, 2, 2)", 1, 0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0)
	swaps := array("(1, 2, 2)", 0, 1, 1, 0)
	pay := array("(3, 2, 1)", 1, 2, 3, 4, 3, 4)
	square := array("(2, 2, 1)", 1, 2, 3, 4)
	runStagings(t, []staging{
		{name: "both", in: files{"P.npy", moves, "R.npy", pay}, want: both},
		{name: "rewards", in: files{"P.npy", swaps, "R.npy", pay}, want: paid},
		{name: "an action comes and goes", want: "3 | 0: 0 0 1 -> 0:1 | 1: 0 0 2 -> 0:1; 0 1 3 -> 0:1 | 2: 0 0 4 -> 0:1",
			in: files{"P.npy", array("(2, 1, 1)", 1, 1), "R.npy", array("(3, 1, 2)", 1, math.Inf(-1), 2, 3, 4, math.Inf(-1))}},
		{name: "transitions", in: files{"P.npy", moves, "R.npy", vector(1, 2)},
			want: "3 | 0: 0 0 1 -> 0:1; 1 0 2 -> 1:1 | 1: 0 0 1 -> 1:1; 1 0 2 -> 0:1"},
		{name: "last", in: files{"P.npy", swaps, "R.npy", array("(2, 3)", 1, 3, 3, 2, 4, 4)},
			options: options{RewardAxes: "sn"}, want: paid},
		{name: "in JSON", in: text(`{"P": [` + stay + "," + swap + "," + swap + `], "R": [[1, 2], [3, 4], [3, 4]]}`), want: both},
		{name: "a file's horizon", want: paid + " | then 5 6",
			in: text(`{"terminal_values": [5, 6], "P": ` + swap + `, "R": [[1, 2], [3, 4], [3, 4]], "horizon": 3}`)},
		{name: "as long as the states", in: files{"P.npy", swaps, "R.npy", square}, question: question{Horizon: new(2)},
			refusal: "give --reward-axes sta or nsa"},
		{name: "as the user says", in: files{"P.npy", swaps, "R.npy", square}, options: options{RewardAxes: "nsa"},
			want: "2" + paid[1:]},
		{name: "too few", in: files{"P.npy", moves, "R.npy", pay}, question: question{Horizon: new(4)},
			refusal: "stage 3 is missing"},
		{name: "a row of one stage", refusal: `stage 1, state "0"`,
			in: files{"P.npy", array("(2, 1, 2, 2)", 1, 0, 0, 1, 0.5, 0, 0, 1), "R.npy", vector(1, 2)}},
		{name: "a header is no stage", question: question{Horizon: new(3)}, options: options{Axes: "ast"},
			in:   files{"P.json", "[[[1, 0], [0, 1]], [[1, 0], [0, 1]]]", "R.csv", "0,1\n5,6\n7,8\n"},
			want: "3 | 0: 0 0 5 -> 0:1; 0 1 6 -> 0:1; 1 0 7 -> 1:1; 1 1 8 -> 1:1"},
		{name: "a member", in: files{"P.npy", swaps, "R.npy", vector(1, 2), "horizon.npy", array("()", 7)},
			want: "7 | 0: 0 0 1 -> 1:1; 1 0 2 -> 0:1"},
		{name: "a member that is not whole", in: files{"P.npy", swaps, "R.npy", vector(1, 2), "horizon.npy", array("()", 2.5)},
			refusal: "the horizon 5/2 is not a whole number"},
		{name: "a letter", in: text(`{"P": ` + swap + `, "R": [1, 2], "gamma": 0.5, "N": 9}`), want: "0", notice: "give --horizon 9"},
		{name: "another name", in: text(`{"P": ` + swap + `, "R": [1, 2], "gamma": 0.5, "time_horizon": 9}`),
			refusal: "give --horizon 9"},
		{name: "terminal values by another name", in: text(`{"P": ` + swap + `, "R": [1, 2], "horizon": 2, "h": [3, 4]}`),
			refusal: "call it terminal_values"},
	})
}

func TestTheNativeFormHoldsAHorizon(t *testing.T) {
	const states = `"states": {"a": {"go": {"next": {"a": 1}}}}`
	with := func(members string) files { return text("{" + members + ", " + states + "}") }
	runStagings(t, []staging{
		{name: "stages", want: "2 | 60: a go 2 -> a:1 | 1: a go 0 -> a:1 | then 5",
			in: with(`"terminal": {"a": 5}, "stages": [{"states": {"a": {"go": {"reward": 2}}}, "name": 60}, {}]`)},
		{name: "the flag's horizon", in: with(`"horizon": 5`), question: question{Horizon: new(1)},
			want: "1 | 0: a go 0 -> a:1", notice: "the horizon 1 replaces the file's 5"},
		{name: "negative", in: with(`"horizon": -1`), refusal: "the horizon -1 is negative"},
		{name: "too few stages", in: with(`"horizon": 2, "stages": [{}]`), refusal: "the model has 1 stage"},
		{name: "one name twice", in: with(`"stages": [{"name": 1}, {}]`), refusal: `two stages are called "1"`},
		{name: "an action twice", in: with(`"stages": [{"states": {"a": {"go": {}, "go": {}}}}]`), refusal: "defined twice"},
		{name: "a reward for no action", in: with(`"stages": [{"states": {"a": {"og": {"reward": 1}}}}]`),
			refusal: `stage 0, state "a", action "og"`},
		{name: "a new state", in: with(`"stages": [{"states": {"b": {}}}]`), refusal: `a stage has the state "b"`},
		{name: "an average", in: with(`"horizon": 2`), question: question{Average: true}, refusal: "leave out --average"},
		{name: "a missing terminal value", in: text(`{"horizon": 1, "terminal": {"a": 1}, "states": {"a": {}, "b": {}}}`),
			refusal: `state "b" has no terminal value`},
	})
	_, err := modelfile.Read(t.Context(), with(`"horizon": 2`).inputs(), options{})
	assert.ErrorContains(t, err, "ReadProblem")
}

// randomStages returns a problem in which each action changes its row, its reward, or nothing, or comes and goes.
func randomStages(t *testing.T, random *rand.Rand) *mdp.Problem {
	const states, actions = 3, 3
	horizon := 1 + random.IntN(4)
	seed := random.Uint64()
	q := mdp.Question{}
	for stage := range horizon {
		b := mdp.NewBuilder(mdp.Options{Criterion: mdp.Horizon})
		fixed := rand.New(rand.NewPCG(seed, 0))
		for s := range states * actions {
			from := b.State(fmt.Sprint(s / actions))
			kind, next, reward := fixed.IntN(4), fixed.IntN(states+1)-1, fixed.IntN(3)
			switch kind {
			case 1:
				reward = random.IntN(3)
			case 2:
				next = random.IntN(states)
			}
			if kind == 3 && random.IntN(3) > 0 {
				continue
			}
			b.Action(from, fmt.Sprint(s%actions))
			b.Reward(rat.Int(int64(reward)))
			b.Next(from, rat.New(1, 3))
			if next != mdp.Stop {
				next = b.Numbered(next)
			}
			b.Next(next, rat.New(2, 3))
		}
		m, err := b.Build(t.Context())
		require.NoError(t, err)
		q.Stages = append(q.Stages, mdp.Stage{Name: fmt.Sprint(60 + stage), Model: m})
	}
	p, err := mdp.NewProblem(t.Context(), nil, q)
	require.NoError(t, err)
	return p
}

func TestAProblemThatIsWrittenIsReadBack(t *testing.T) {
	random := rand.New(rand.NewPCG(23, 0))
	for range 300 {
		p := randomStages(t, random)
		want, err := p.Digest(t.Context())
		require.NoError(t, err)
		for format, asked := range map[string]question{"json": {}, "csv": {Stage: "stage"}} {
			var out strings.Builder
			require.NoError(t, modelfile.WriteProblem(t.Context(), &out, p, format))
			back, err := modelfile.ReadProblem(t.Context(), files{"m." + format, out.String()}.inputs(), asked, options{})
			require.NoError(t, err, out.String())
			got, err := back.Digest(t.Context())
			require.NoError(t, err)
			require.Equal(t, want, got, out.String())
			require.Equal(t, "60", back.StageName(0))
		}
	}
}
