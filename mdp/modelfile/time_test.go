package modelfile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

// describeTimed is describe with "in τ" after the name of each action, if the model has time.
func describeTimed(m *mdp.Model) string {
	if m.Time() == mdp.Discrete {
		return describe(m)
	}
	return describeWith(m, m.StateName, func(_, a int) string { return m.ActionName(a) + " in " + m.Duration(a).String() })
}

var average = modelfile.Question{Average: true}

// runAsking is run for a question.
func runAsking(t *testing.T, question modelfile.Question, examples []example) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			p, err := modelfile.ReadProblem(t.Context(), e.in.inputs(), question, e.options)
			if e.refusal != "" {
				require.ErrorContains(t, err, e.refusal)
				require.ErrorAs(t, err, new(*mdp.InputError))
				return
			}
			require.NoError(t, err)
			assert.Equal(t, e.want, describeTimed(p.Model()))
			assert.Contains(t, strings.Join(p.Model().Notices(), "\n"), e.notice)
		})
	}
}

// lines makes a table of lines with blanks between them.
func lines(name, rows string) files {
	return files{name, strings.Join(strings.Fields(rows), "\n") + "\n"}
}

const (
	rateHeader = "state,action,next,rate,reward,reward_rate "
	queueLines = rateHeader + "0,a,1,3,10,-1 0,a,0,1,2,-1 1,a,0,0.5,0,-4"
	queue      = "0 a in 1/4 31/4 -> 0:1/4 1:3/4; 1 a in 2 -8 -> 0:1"

	durationHeader = "state,action,next,probability,reward,duration "
)

func TestTablesOfRates(t *testing.T) {
	csv := func(rows string) files { return lines("q.csv", rows) }
	mixed := csv("state,action,next,rate,reward,cost_rate 0,a,1,3,10,1 0,a,0,1,2,1 1,a,0,0.5,0,4")
	transitions := csv("state,action,next,rate 0,a,1,4 1,a,0,0.5")
	runAsking(t, average, []example{
		{name: "rewards and their rates", in: csv(queueLines), want: queue},
		{name: "in any order", in: csv(rateHeader + "0,a,0,1,2,-1 1,a,0,0.5,0,-4 0,a,1,3,10,-1.0"), want: queue},
		{name: "quoted", in: csv(rateHeader + `"0","a",1,3,10,"-1" 0,a,0,1,2,-1 1,a,0,0.5,0,-4`), want: queue},
		{name: "filled from above", in: csv(rateHeader + "0,a,1,3,10,-1 ,,0,1,2,-1 1,a,0,0.5,0,-4"), want: queue},
		{name: "listed columns", in: csv("0,a,1,3,10,-1 0,a,0,1,2,-1 1,a,0,0.5,0,-4"),
			options: options{Columns: strings.TrimSpace(rateHeader)}, want: queue},
		{name: "called probabilities", in: csv(strings.Replace(queueLines, ",rate,", ",p,", 1)),
			options: options{Rates: true}, want: queue},
		{name: "records", in: text(`[{"state":0,"action":"a","next":0,"rate":2,"reward_rate":3}]`),
			want: "0 a in 1/2 3/2 -> 0:1"},
		{name: "records under a key",
			in:   text(`{"transitions":[{"state":0,"action":"a","next":0,"rate":2,"cost":3}]}`),
			want: "min; 0 a in 1/2 3 -> 0:1"},
		{name: "all rates 0", in: csv(rateHeader + "0,a,1,0,9,5 1,a,0,2,0,0"),
			want: "0 a in 1 5 -> 0:1; 1 a in 1/2 0 -> 0:1"},
		{name: "costs", in: csv("state,action,next,rate,cost_rate 0,a,0,2,3"), want: "min; 0 a in 1/2 3/2 -> 0:1"},
		{name: "rewards beside costs", in: mixed, refusal: `--reward "reward-cost_rate"`},
		{name: "their difference", in: mixed, options: options{Reward: "reward-cost_rate"}, want: queue},
		{name: "a name picks its rate too", in: csv("state,action,next,rate,reward,cost,cost_rate 0,a,0,2,9,1,3"),
			options: options{Reward: "cost"}, want: "min; 0 a in 1/2 5/2 -> 0:1"},
		{name: "reward rates apart", in: append(transitions, lines("r.csv", "state,action,reward_rate 0,a,2 1,a,3")...),
			want: "0 a in 1/4 1/2 -> 1:1; 1 a in 2 6 -> 0:1", notice: "for each unit of time"},
		{name: "rewards apart", in: append(transitions, lines("r.csv", "state,action,next,reward 0,a,1,2")...),
			want: "0 a in 1/4 2 -> 1:1; 1 a in 2 0 -> 0:1", notice: "when its transition happens"},
		{name: "rewards with two readings", in: append(transitions, lines("r.csv", "state,action,reward 0,a,2")...),
			refusal: `call it "reward_rate"`},
		{name: "negative", in: csv(rateHeader + "0,a,1,3,0,0 0,a,0,-3,0,0"),
			refusal: `line 3: state "0", action "a" has the negative rate -3`},
		{name: "reward rates that disagree", in: csv(rateHeader + "0,a,1,3,0,0 1,a,0,1,0,0 0,a,0,1,0,2"),
			refusal: `line 4: state "0", action "a": the reward rate is 2 here and 0 before`},
		{name: "an empty reward rate", in: csv(rateHeader + "0,a,1,3,0,1 0,a,0,1,0,"),
			refusal: `line 3: the cell "reward_rate" is empty`},
		{name: "a terminal state that earns", in: csv(rateHeader + "0,a,1,3,0,1 1,,,,,4"),
			refusal: "line 3"},
		{name: "with probabilities", in: csv("state,action,next,rate,probability,reward 0,a,0,2,1,0"),
			refusal: `line 1: the table has both "rate" and "probability"`},
		{name: "with durations", in: csv("state,action,next,rate,duration,reward 0,a,0,2,1,0"),
			refusal: `line 1: the table has both "rate" and "duration"`},
	})
}

func TestTablesOfDurations(t *testing.T) {
	csv := func(rows string) files { return lines("d.csv", durationHeader+rows) }
	runAsking(t, average, []example{
		{name: "one for each action", in: csv("0,a,0,0.5,4,3 0,a,1,0.5,0,3 1,a,0,1,1,0.5"),
			want: "0 a in 3 2 -> 0:1/2 1:1/2; 1 a in 1/2 1 -> 0:1"},
		{name: "by successor", in: csv("0,a,2,0.333333,0,6 0,a,1,0.333333,0,3 0,a,0,0.333333,0,3"),
			want: "0 a in 4 0 -> 0:1/3 1:1/3 2:1/3; 1; 2"},
		{name: "with a reward rate", in: lines("d.csv", "state,action,next,p,reward,reward_rate,duration 0,a,0,1,1,2,3"),
			want: "0 a in 3 7 -> 0:1"},
		{name: "zero", in: csv("0,a,0,1,4,1 0,b,0,1,4,0"), refusal: `line 3: state "0", action "b" has the duration 0`},
		{name: "negative", in: csv("0,a,0,1,4,-2"), refusal: `line 2: state "0", action "a" has the duration -2`},
		{name: "among the rewards", refusal: "only from one table", in: append(
			lines("p.csv", "state,action,next,p 0,a,0,1"), lines("r.csv", "state,action,reward,duration 0,a,1,2")...)},
		{name: "in a wide table", in: lines("w.csv", "state,action,x,y,reward,duration x,a,1,0,1,2 y,a,1,0,1,2"),
			refusal: "only from one table"},
		{name: "in an array of their own", refusal: `"tau" is not read`,
			in: npz("P", array("(1, 2, 2)", 1, 0, 0, 1), "R", vector(1, 2), "tau", vector(2, 3))},
	})
}

func TestADiscountForEachStepLeavesColumnsAboutTimeUnread(t *testing.T) {
	const header = "state,action,next,probability,reward,"
	discounted := options{Options: mdp.Options{Discount: new(rat.New(1, 2))}}
	const want = "0 a 3 -> 0:1"
	runAsking(t, modelfile.Question{}, []example{
		{name: "duration", in: lines("m.csv", header+"duration 0,a,0,1,3,long"), options: discounted,
			want: want, notice: `"duration" plays no part`},
		{name: "rate", in: lines("m.csv", header+"rate,reward_rate 0,a,0,1,3,-2,5"), options: discounted, want: want},
		{name: "in a column", in: lines("m.csv", header+"duration,discount 0,a,0,1,3,2,0.5"), want: want},
		{name: "under a key", want: want, in: text(
			`{"transitions":[{"state":0,"action":"a","next":0,"p":1,"reward":3,"duration":2}],"discount":0.5}`)},
		{name: "among the rewards", options: discounted, want: want, in: append(
			lines("p.csv", "state,action,next,p 0,a,0,1"), lines("r.csv", "state,action,next,reward,rate 0,a,0,3,2")...)},
		{name: "but not rates alone", in: lines("q.csv", queueLines), options: discounted, refusal: "--discount-rate"},
		{name: "and no question is none", in: lines("q.csv", queueLines), refusal: "--average"},
	})
}

func TestArraysOfRates(t *testing.T) {
	rates := options{Rates: true}
	q := func(entries ...float64) files { return npz("Q", array("(1, 2, 2)", entries...), "R", vector(8, 1)) }
	const want = "0 0 in 1/4 2 -> 1:1; 1 0 in 2 2 -> 0:1"
	runAsking(t, average, []example{
		{name: "a generator", in: q(-4, 4, 0.5, -0.5), options: rates, want: want, notice: "each unit of time"},
		{name: "no diagonal", in: q(0, 4, 0.5, 0), options: rates, want: want},
		{name: "a rounded diagonal", in: q(-4.000000000000001, 4, 0.5, -0.5), options: rates, want: want},
		{name: "as text", in: append(lines("Q.csv", "-4,4 0.5,-0.5"), lines("R.csv", "8 1")...), options: rates,
			want: want},
		{name: "with names", options: rates, want: "x 0 in 1/4 2 -> y:1; y 0 in 2 2 -> x:1",
			in: append(lines("Q.csv", ",x,y x,-4,4 y,0.5,-0.5"), lines("R.csv", "state,reward_rate x,8 y,1")...)},
		{name: "rewards by successor", options: rates,
			in:   npz("Q", array("(1, 2, 2)", 1, 3, 2, -2), "R", array("(1, 2, 2)", 4, 8, 1, 9)),
			want: "0 0 in 1/4 7 -> 0:1/4 1:3/4; 1 0 in 1/2 1 -> 0:1"},
		{name: "both kinds of reward", options: rates, want: "0 0 in 1/4 7 -> 1:1; 1 0 in 2 8 -> 0:1",
			in: npz("rates", array("(2, 2)", -4, 4, 0.5, -0.5), "reward", vector(5, 6), "reward_rate", vector(8, 1))},
		{name: "in JSON", in: text(`{"rates": [[[-4, 4], [0.5, -0.5]]], "rewards": [8, 1]}`), options: rates, want: want},
		{name: "in a wide table", in: lines("w.csv", "state,action,x,y,reward_rate x,0,-4,4,8 y,0,0.5,-0.5,1"),
			options: rates, want: "x 0 in 1/4 2 -> y:1; y 0 in 2 2 -> x:1"},
		{name: "wrong in a wide table", in: lines("w.csv", "state,action,x,y,reward_rate x,0,-4,4,8 y,0,0.5,-5,1"),
			options: rates, refusal: `line 3: state "y", action "0" has the diagonal -5`},
		{name: "an empty row", in: q(-4, 4, 0, 0), options: rates,
			want: "0 0 in 1/4 2 -> 1:1; 1 0 in 1 1 -> 1:1", notice: "stays for ever"},
		{name: "transposed", in: q(-4, 0.5, 4, -0.5), options: rates, refusal: "has the diagonal -4"},
		{name: "negative elsewhere", in: q(4, -4, 0.5, 0), options: rates, refusal: "negative rate -4 to state 1"},
		{name: "without the flag", in: q(-4, 4, 0.5, -0.5), refusal: "give --rates"},
	})
}

func TestCTMCs(t *testing.T) {
	const tra = "2 3\n0 0 1\n0 1 3\n1 0 0.5\n"
	explicit := func(title string) files {
		return files{"m.tra", title + tra, "m.srew", "2 2\n0 -1\n1 -4\n", "m.trew", "2 2\n0 0 2\n0 1 10\n"}
	}
	drn := func(state string) files {
		return text("@type: CTMC\n@reward_models\nr\n@nr_states\n1\n@model\nstate 0 " + state + "\n")
	}
	want := strings.ReplaceAll(queue, " a ", " 0 ")
	runAsking(t, average, []example{
		{name: "titled", in: explicit("# Transitions (CTMC)\n"), want: want, notice: "continuous-time"},
		{name: "untitled", in: explicit(""), options: options{Rates: true}, want: want},
		{name: "untitled without the flag", in: explicit(""), refusal: "give --rates"},
		{name: "titled otherwise", in: files{"m.tra", "# Transitions (DTMC)\n1 1\n0 0 1\n"},
			options: options{Rates: true}, refusal: "--rates does not fit"},
		{name: "Storm's", in: files{"m.tra", "ctmc\n0 1 4\n1 1 0\n", "m.state.rew", "0 2\n1 3\n"},
			want: "0 0 in 1/4 1/2 -> 1:1; 1 0 in 1 3 -> 1:1"},
		{name: "a deadlock that earns", in: files{"m.tra", "# Transitions (CTMC)\n2 1\n0 1 4\n", "m.srew", "2 1\n1 3\n"},
			want: "0 0 in 1/4 0 -> 1:1; 1 0 in 1 3 -> 1:1"},
		{name: "a negative rate", in: files{"m.tra", "ctmc\n0 1 4\n0 0 -4\n"}, refusal: "line 3: the transition has the negative"},
		{name: "DRN", in: drn("!4 [2]\naction 0 [3]\n0 : 4"), want: "0 0 in 1/4 7/2 -> 0:1"},
		{name: "DRN with another exit rate", in: drn("!4 [2]\naction 0 [3]\n0 : 1"), refusal: "exit rate is 4"},
	})
}

// Both files are Storm's exports of one model, the first with fractions and the second with doubles.
func TestUMBGivesTheRatesThatItHoldsAsQuotients(t *testing.T) {
	var models [2]*mdp.Model
	for i, name := range []string{"repair.drn", "repair.umb"} {
		var err error
		models[i], err = modelfile.Read(t.Context(), fixture(t, name).inputs(), options{})
		require.NoError(t, err)
	}
	exact, doubles := models[0], models[1]
	require.Equal(t, 4, doubles.Actions())
	for a := range exact.Actions() {
		assert.Equal(t, exact.Duration(a).String(), doubles.Duration(a).String())
		assert.Equal(t, exact.Probability(a, 0).String(), doubles.Probability(a, 0).String())
		assert.InDelta(t, exact.Reward(a).Float64(), doubles.Reward(a).Float64(), 1e-14)
	}
}

func TestTimeInNativeJSON(t *testing.T) {
	action := func(members string) files { return text(`{"states":{"0":{"a":{` + members + "}}}}") }
	runAsking(t, average, []example{
		{name: "rates", in: action(`"reward":1,"reward_rate":8,"rates":{"0":3},"stop":1`),
			want: "0 a in 1/4 3 -> 0:3/4 stop:1/4"},
		{name: "no rates", in: action(`"reward_rate":8,"rates":{}`), want: "0 a in 1 8 -> 0:1"},
		{name: "a duration", in: action(`"next":{"0":1},"duration":"1/3","reward":2`), want: "0 a in 1/3 2 -> 0:1"},
		{name: "rates and probabilities", in: action(`"next":{"0":1},"rates":{"0":1}`), refusal: "line 1: the model has both"},
		{name: "rates and a duration", in: action(`"duration":2,"rates":{"0":1}`), refusal: "both rates and durations"},
		{name: "a discount", in: text(`{"discount":0.5,"states":{"0":{"a":{"next":{"0":1}}}}}`),
			want: "0 a 0 -> 0:1", notice: "discount 1/2 is set aside"},
	})
}

func TestAModelWithTimeIsReadBackAsItWasWritten(t *testing.T) {
	for _, rows := range []string{
		queueLines + " 2,,,,,",
		"state,action,next,rate,cost_rate,terminated 0,a,0,1/3,2,false 0,a,0,0.7,2,true 0,b,0,0,5,false",
		durationHeader + "0,a,0,0.5,4,3 0,a,1,0.5,0,1/7 1,a,0,1,1,1 2,,,,,",
	} {
		m, err := modelfile.Read(t.Context(), lines("m.csv", rows).inputs(), options{})
		require.NoError(t, err)
		for _, format := range []string{"json", "csv"} {
			again, err := modelfile.Read(t.Context(), files{"m." + format, write(t, m, format)}.inputs(), options{})
			require.NoError(t, err)
			assert.Equal(t, describeTimed(m), describeTimed(again))
			assert.Equal(t, m.Time(), again.Time())
			assert.Equal(t, digest(t, m), digest(t, again))
		}
		assert.ErrorContains(t, modelfile.Write(t.Context(), new(strings.Builder), m, "lp"), "use json or csv")
	}
}

func TestTheAverageIsAQuestionOfEveryFormat(t *testing.T) {
	for _, names := range allFixtures {
		p, err := modelfile.ReadProblem(t.Context(), fixture(t, names).inputs(), average, options{})
		require.NoError(t, err, names)
		assert.Equal(t, mdp.Average, p.Criterion(), names)
		assert.Equal(t, pump, byPosition(p.Model()), names)
	}
}
