package explore_test

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/marks"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/mdp/modelfile/internal/program/prism"
	"dmdpcert/rat"
)

func read(t testing.TB, text string) (*network.Network, *prism.Scope) {
	t.Helper()
	n, scope, err := prism.Read(prism.File{Name: "m.nm", Text: strings.NewReader(text)}, nil, mdp.Limits{}.WithDefaults())
	require.NoError(t, err)
	return n, scope
}

// run explores a model in the PRISM language, with its first reward.
func run(t testing.TB, text string, r explore.Request) (*explore.Result, error) {
	t.Helper()
	n, _ := read(t, text)
	if len(n.Rewards) > 0 {
		r.Reward = n.Rewards[0]
	}
	return explore.Run(t.Context(), n, r)
}

// actionsOf lists those of state 0.
func actionsOf(m *mdp.Model) (lines []string) {
	for a, end := m.ActionRange(0); a < end; a++ {
		line := fmt.Sprintf("%s earns %s", m.ActionName(a), m.Reward(a))
		if m.Time() != mdp.Discrete {
			line += fmt.Sprintf(" in %s", m.Duration(a))
		}
		for k, t := range m.Successors(a) {
			line += fmt.Sprintf("; %s to %s", m.Probability(a, k), m.StateName(int(t)))
		}
		lines = append(lines, line)
	}
	return lines
}

const twoByTwo = `
module m x : [0..3]; [] x=0 -> (x'=3); [go] x=0 -> (x'=1); [go] x=0 -> (x'=2); [] x>0 -> true; endmodule
module n y : bool; [go] true -> (y'=true); [go] true -> true; endmodule
rewards [go] true : 5; [go] x=0 : 10; true : 1; endrewards`

func TestMeaning(t *testing.T) {
	for name, c := range map[string]struct {
		model   string
		actions []string
		notices []string
	}{
		"each move is an action": {model: "mdp" + twoByTwo, actions: []string{
			"m.1 earns 1; 1 to x=3,y=false", "go#1 earns 16; 1 to x=1,y=true", "go#2 earns 16; 1 to x=1,y=false",
			"go#3 earns 16; 1 to x=2,y=true", "go#4 earns 16; 1 to x=2,y=false",
		}},
		"a chain picks a combination uniformly": {model: "dtmc" + twoByTwo, actions: []string{
			"m.1+go earns 13; 1/5 to x=3,y=false; 1/5 to x=1,y=true; 1/5 to x=1,y=false; 1/5 to x=2,y=true; 1/5 to x=2,y=false",
		}},
		"rates add and multiply": {
			model: `ctmc module m x : [0..1]; [a] true -> 2 : (x'=1); [] true -> 1 : (x'=1) + 3 : true; endmodule
				module n [a] true -> 3 : true; endmodule rewards true : 5; [a] true : 10; endrewards`,
			actions: []string{"a+m.2 earns 13/2 in 1/10; 3/10 to x=0; 7/10 to x=1"},
		},
		"an update of probability 0 is not applied": {
			model:   "mdp module m x : [0..1]; [] true -> x/2 : (x'=5) + 1-x/2 : true; endmodule",
			actions: []string{"m.1 earns 0; 1 to x=0"},
		},
		"a deadlock earns the state's reward alone": {
			model:   "mdp module m x : [0..1]; [] false -> true; endmodule rewards true : 2; [] true : 3; endrewards",
			actions: []string{"deadlock earns 2; 1 to x=0"},
			notices: []string{`1 state has no enabled command`, "in Storm it earns none"},
		},
		"a rate of 0 is no move": {
			model:   "ctmc module m x : [0..1]; [] true -> x : (x'=1); endmodule",
			actions: []string{"deadlock earns 0 in 1; 1 to x=0"},
			notices: []string{"1 state has no enabled command"},
		},
		"an update is exact": {
			model:   "mdp module m x : [0..29];\n[] true -> (x'=x>0 ? x : floor((x+0.29)*100)); endmodule",
			actions: []string{"m.1 earns 0; 1 to x=29"},
			notices: []string{`is evaluated exactly, and in the state "x=0" floats give another result`},
		},
		"a guard that floats get right has no notice": {
			model:   "mdp module m x : [0..1]; [] x/2 < 0.75 -> (x'=1); endmodule",
			actions: []string{"m.1 earns 0; 1 to x=1"},
		},
		"a guard protects what follows it": {
			model:   "mdp module m x : [0..1]; [] x>0 & mod(1,x)=0 -> true; [] x=0 -> (x'=1); endmodule",
			actions: []string{"m.2 earns 0; 1 to x=1"},
		},
		"a wide variable has its whole value": {
			model: `mdp module m x : [-5..99999] init 4091; [] x=4091 -> (x'=-5); [] x=-5 -> (x'=4091); [] x=8187 -> true;
				[] x=135163 -> true; endmodule`,
			actions: []string{"m.1 earns 0; 1 to x=-5"},
		},
		"no variables": {model: "mdp module m [] true -> true; endmodule", actions: []string{"m.1 earns 0; 1 to state"}},
	} {
		t.Run(name, func(t *testing.T) {
			result, err := run(t, c.model, explore.Request{})
			require.NoError(t, err)
			assert.Equal(t, c.actions, actionsOf(result.Model))
			require.Len(t, result.Model.Notices(), len(c.notices), result.Model.Notices())
			for i, notice := range c.notices {
				assert.Contains(t, result.Model.Notices()[i], notice)
			}
		})
	}
}

func TestAFaultHasItsPlaceAndItsState(t *testing.T) {
	for command, want := range map[string]string{
		"[] x=1 -> (x'=x+1);":                "x would become 2, which is outside its range [0..1]",
		"[] x=1 -> (x'=-1);":                 "x would become -1",
		"[] x=1 -> 0.9 : true;":              "sum to 9/10, not 1",
		"[] x=1 -> 0.999999*x : true;":       "sum to 1 - 1e-6, not 1",
		"[] x=1 -> 2*x : true + -x : true;":  "the probability is -1",
		"[] 1/(1-x) > 0 -> true;":            "by 0",
		"[] x=1 -> pow(2*x,0.5)/2 : true;":   "irrational",
		"[] x=1 -> (x'=mod(1,x-1));":         "mod",
		"[] x=1 -> 0 : true + 0 : (x'=x+1);": "sum to 0, not 1",
	} {
		_, err := run(t, "mdp module m x : [0..1]; [] true -> (x'=1);\n"+command+" endmodule", explore.Request{})
		require.ErrorContains(t, err, want, command)
		assert.Regexp(t, `^m.nm: line 2: column \d+: .* \(in the state x=1\)$`, err.Error())
	}
}

func TestRowsAreRescaledOnlyOnRequest(t *testing.T) {
	const model = "dtmc module m x : [0..1]; [] true -> 0.333 : true + 0.666 : (x'=1); endmodule"
	result, err := run(t, model, explore.Request{Options: mdp.Options{Rows: mdp.Rescale}})
	require.NoError(t, err)
	assert.Equal(t, []string{"m.1 earns 0; 1/3 to x=0; 2/3 to x=1"}, actionsOf(result.Model))
	assert.Contains(t, result.Model.Notices()[0], "divided by their sum")

	_, err = run(t, model, explore.Request{Options: mdp.Options{Rows: mdp.Snap}})
	assert.ErrorContains(t, err, "--rows snap is for exported numbers")
}

func TestInitialStatesAreNotSoughtInTheWholeProduct(t *testing.T) {
	var variables, terms []string
	for i := range 60 {
		variables = append(variables, fmt.Sprintf("b%d : bool;", i))
		terms = append(terms, fmt.Sprintf("(b%d ? 1 : 0)", i))
	}
	model := "mdp module m x : [0..2000000000]; y : [0..2000000000]; " + strings.Join(variables, " ") +
		" [] true -> true; endmodule init x=y+1 & y<3 & mod(y,2)=0 & " + strings.Join(terms, "+") + "=1 endinit"
	result, err := run(t, model, explore.Request{})
	require.NoError(t, err)
	assert.Equal(t, 2*60, result.Initial)
	assert.Empty(t, result.Model.Initial())
	assert.Equal(t, []string{"init"}, result.Model.Labels(119))

	_, err = run(t, "mdp module m x : [0..9]; endmodule\ninit x*x=2 endinit", explore.Request{})
	assert.ErrorContains(t, err, "line 2")
	assert.ErrorContains(t, err, "no initial state")
}

// counters is a model of (most+1)^3 states, or one with faults in many of them if the range is less than that.
func counters(most, high int) string {
	return fmt.Sprintf(`mdp
		module a x : [0..%[2]d]; [] x<%[1]d -> 1/(x+2) : (x'=x+1) + 1-1/(x+2) : (x'=0);
			[tick] x>0 -> (x'=x-1); [tick] x<2 -> true; endmodule
		module b = a [x=y] endmodule
		module c = a [x=z] endmodule
		rewards [tick] true : x+y; endrewards`, most, high)
}

func TestNothingDependsOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	outcomes := func() (all []any) {
		result, err := run(t, counters(24, 24), explore.Request{})
		require.NoError(t, err)
		table := compact.Of(result.Model)
		all = append(all, table.Next, table.ActionName, table.ActionNames, result.Model.StateName(15_000))
		_, err = run(t, counters(30, 24), explore.Request{})
		all = append(all, err.Error())
		for transitions := 10_000; transitions < 20_000; transitions += 2_000 {
			limits := mdp.Limits{States: 2_400, Transitions: transitions}
			_, err = run(t, counters(30, 24), explore.Request{Options: mdp.Options{Limits: limits}})
			require.ErrorIs(t, err, rat.ErrLimit)
			all = append(all, err.Error())
		}
		return all
	}
	runtime.GOMAXPROCS(1)
	want := outcomes()
	assert.Contains(t, want[5], "--max-transitions")
	assert.Contains(t, want[9], "--max-states")
	runtime.GOMAXPROCS(7)
	assert.Equal(t, want, outcomes())
}

func TestAVastModelIsStopped(t *testing.T) {
	for _, commands := range []string{"[a] true -> 0.5 : true + 0.5 : true;", "[a] true -> true; [a] true -> true;"} {
		model := "mdp"
		for i := range 70 {
			model += fmt.Sprintf(" module m%d %s endmodule", i, commands)
		}
		_, err := run(t, model, explore.Request{})
		require.ErrorIs(t, err, rat.ErrLimit)
	}

	ctx, cancel := context.WithCancel(t.Context())
	n, _ := read(t, counters(1e9, 1e9))
	_, err := explore.Run(ctx, n, explore.Request{Progress: func(text string) {
		assert.Regexp(t, `^exploring: \d+ states`, text)
		cancel()
	}})
	assert.ErrorIs(t, err, context.Canceled)
}

func TestAGoalTakesNoCopyOfTheModel(t *testing.T) {
	n, scope := read(t, counters(3, 3))
	goal, err := scope.Formula("goal", "x=2")
	require.NoError(t, err)
	result, err := explore.Run(t.Context(), n, explore.Request{Stop: goal, Sets: []*expr.Expr{goal}})
	require.NoError(t, err)
	assert.Equal(t, 3*4*4, result.Model.States())
	for _, measure := range []mdp.Measure{mdp.Probability, mdp.Reward} {
		question := mdp.Question{Goal: &mdp.Goal{Measure: measure, States: result.Sets[0]}}
		p, err := mdp.NewProblem(t.Context(), result.Model, question)
		require.NoError(t, err)
		assert.Same(t, &result.Model.Successors(0)[0], &p.Model().Successors(0)[0])
	}
}

func TestAPartKeepsTheVariablesOfItsStates(t *testing.T) {
	result, err := run(t, counters(3, 3), explore.Request{})
	require.NoError(t, err)
	m := result.Model
	assert.Equal(t, m.StateName(9), m.Valuation(9))
	part := marks.Of(m).Pick([]int32{7, 9, 0})
	smaller := part.Pick([]int32{2, 1})
	assert.Equal(t, "x=0,y=0,z=0", smaller.Variables.Spell(0))
	assert.Equal(t, m.StateName(9), smaller.Variables.Spell(1))
}

func TestACounterRefusesWhatItCannotHold(t *testing.T) {
	for model, want := range map[string]string{
		"mdp module m x : bool; endmodule rewards true : -1; endrewards":     "only one that is never negative",
		"mdp module m x : bool; endmodule rewards true : 1e-30; endrewards":  "more than 2^61 times the unit",
		"ctmc module m x : bool; endmodule rewards true : x?1:2; endrewards": "for each unit of time",
	} {
		n, _ := read(t, model)
		counter := explore.Counter{Name: "cost", Reward: n.Rewards[0], Limit: rat.Int(3)}
		_, err := explore.Run(t.Context(), n, explore.Request{Counters: []explore.Counter{counter}})
		assert.ErrorContains(t, err, want)
	}
}
