package program_test

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/mdp/modelfile/internal/program"
	"dmdpcert/solve"
)

func ask(t *testing.T, name, source, property string) (*mdp.Problem, error) {
	inputs := []modelfile.Input{{Name: name, Reader: strings.NewReader(source)}}
	return modelfile.ReadProblem(t.Context(), inputs, modelfile.Question{Property: property}, modelfile.Options{})
}

func answerOf(t *testing.T, p *mdp.Problem) *certify.Answer {
	result, err := solve.Problem(t.Context(), p, solve.Options{Proof: solve.ProofExact})
	require.NoError(t, err)
	return result.Verdict.Answer()
}

func answer(t *testing.T, source, property string) string {
	p, err := ask(t, "m.prism", source, property)
	require.NoError(t, err, "%s\n%s", property, source)
	return answerOf(t, p).String()
}

// spell returns the values of the initial states as an answer shows them.
func (y *system) spell(v values) string {
	text := func(x *big.Rat) string {
		if x == nil {
			return "inf"
		}
		return x.RatString()
	}
	low, high := v[0], v[y.initial-1]
	if less(high, low) {
		low, high = high, low
	}
	if y.initial == 1 {
		return text(low)
	}
	return "[" + text(low) + ", " + text(high) + "]"
}

func exactly(a *certify.Answer) string {
	text := func(x *certify.Quantity) string {
		if x.Infinity > 0 {
			return "inf"
		}
		return x.Number.Rat().RatString()
	}
	if a.High == nil {
		return text(a.Value)
	}
	return "[" + text(a.Value) + ", " + text(a.High) + "]"
}

// unbounded returns the value of each property that counts no steps, with _ for its direction.
func (y *system) unbounded(least bool) map[string]values {
	best := func(value func(chain) values) values { return y.best(least, value) }
	inGoal := func(s int, _ branch) *big.Rat { return new(big.Rat).Mul(indicator(y.g)[s], y.duration(s)) }
	earned := func(_ int, b branch) *big.Rat { return b.earns }
	return map[string]values{
		`P_=? ["a" U "g"]`: best(func(c chain) values { return c.sum(until(y.a, y.g)) }),
		`P_=? [G "a"]`:     best(func(c chain) values { return c.always(y.a) }),
		`P_=? [X "g"]`:     y.backward(least, 1, nothing, indicator(y.g)),
		`R_=? [F "g"]`:     best(func(c chain) values { return c.rewardUntil(y.g) }),
		`R_=? [C]`:         best(func(c chain) values { return c.sum(earnings) }),
		`R_=? [S]`:         best(func(c chain) values { return y.average(c, earned) }),
		`LRA_=? ["g"]`:     best(func(c chain) values { return y.average(c, inGoal) }),
	}
}

// bounded is unbounded for the properties of discrete time.
func (y *system) bounded(least bool, low, high int) map[string]values {
	n := len(y.moves)
	none := make([]bool, n)
	within := func(steps int) values { return y.backward(least, steps, until(y.a, y.g), indicator(y.g)) }
	atLast := y.best(least, func(c chain) values { return c.sum(until(y.a, y.g)) })
	staying := y.backward(least, high-low, until(y.a, none), indicator(y.a))
	var earns values
	for _, x := range y.earns {
		earns = append(earns, ratio(x, 1))
	}
	f := fmt.Sprintf
	return map[string]values{
		f(`P_=? ["a" U<=%d "g"]`, high):            within(high),
		f(`P_=? ["a" U<%d "g"]`, high+1):           within(high),
		f(`P_=? ["a" U>%d "g"]`, low):              y.backward(least, low+1, until(y.a, none), atLast),
		f(`P_=? ["a" U[%d,%d] "g"]`, low, high):    y.backward(least, low, until(y.a, none), within(high-low)),
		f(`P_=? ["a" U>=%d "g"]`, low):             y.backward(least, low, until(y.a, none), atLast),
		f(`P_=? [G[%d,%d] "a"]`, low, high):        y.backward(least, low, nothing, staying),
		f(`R_=? [C<=%d]`, high):                    y.backward(least, high, earnings, constant(n, 0)),
		f(`R_=? [I=%d]`, high):                     y.backward(least, high, nothing, earns),
		f(`P_=? ["a" U^{rew{"r"}<=%d} "g"]`, high): y.budgeted(least, high+1, func(x int) bool { return x <= high }),
		f(`P_=? ["a" U^{rew{"r"}>%d} "g"]`, high):  y.budgeted(least, high+1, func(x int) bool { return x > high }),
	}
}

func direct(property, kind string, least bool) string {
	direction := map[bool]string{true: "min", false: "max"}[least]
	if kind != "mdp" {
		direction = ""
	}
	return strings.Replace(property, "_", direction, 1)
}

func TestPropertiesMeanWhatTheyAreDefinedAs(t *testing.T) {
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 1))
		y := randomSystem(rng, []string{"mdp", "mdp", "mdp", "dtmc", "ctmc"}[seed%5])
		least, low := rng.IntN(2) == 0, rng.IntN(3)
		wanted := y.unbounded(least)
		if y.kind != "ctmc" {
			maps.Copy(wanted, y.bounded(least, low, low+rng.IntN(3)))
		}
		for property, want := range wanted {
			property = direct(property, y.kind, least)
			p, err := ask(t, "m.prism", y.source(), property)
			require.NoError(t, err, "%s\n%s", property, y.source())
			require.Equal(t, y.spell(want), exactly(answerOf(t, p)), "%s\n%s", property, y.source())
		}
	}
}

func TestLayersAgreeWithTheDefinition(t *testing.T) {
	program.TryLayersAbove(t, 4)
	layered := 0
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 2))
		y := randomSystem(rng, "mdp")
		least, bound := rng.IntN(2) == 0, 4+rng.IntN(8)
		relation := []string{fmt.Sprintf("<=%d", bound), fmt.Sprintf("<%d", bound+1), fmt.Sprintf("<%d.5", bound)}[seed%3]
		property := direct(`P_=? ["a" U^{rew{"r"}`+relation+`} "g"]`, y.kind, least)
		want := y.budgeted(least, bound+1, func(x int) bool { return x <= bound })
		p, err := ask(t, "m.prism", y.source(), property)
		require.NoError(t, err)
		require.Equal(t, y.spell(want), exactly(answerOf(t, p)), "%s\n%s", property, y.source())
		if p.Criterion() == mdp.Horizon {
			layered++
		}
	}
	assert.Greater(t, layered, 15)
}

// Each toss costs 1 if it fails and 3 if it succeeds, which is not the same as 2 for sure.
func TestLayersAreNotUsedWhereTheCostIsUncertain(t *testing.T) {
	program.TryLayersAbove(t, 2)
	const model = `{"jani-version": 1, "name": "m", "type": "mdp",
	"variables": [{"name": "x", "type": "bool", "initial-value": false},
		{"name": "c", "type": "int", "transient": true, "initial-value": 0}],
	"automata": [{"name": "a", "locations": [{"name": "l"}], "initial-locations": ["l"], "edges": [
		{"location": "l", "destinations": [
			{"location": "l", "probability": {"exp": 0.5}, "assignments": [{"ref": "x", "value": true}, {"ref": "c", "value": %d}]},
			{"location": "l", "probability": {"exp": 0.5}, "assignments": [{"ref": "x", "value": false}, {"ref": "c", "value": %d}]}]}]}],
	"system": {"elements": [{"automaton": "a"}]}}`
	for costs, want := range map[[2]int]string{{3, 1}: "total 127/128", {2, 2}: "horizon 15/16"} {
		p, err := ask(t, "m.jani", fmt.Sprintf(model, costs[0], costs[1]), `Pmax=? [F^{rew{"c"}<=9} x]`)
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprint(p.Criterion(), " ", exactly(answerOf(t, p))))
	}
}

// From x, the least and the greatest probability of x=3 are: 0: 1/4 and 1/2; 1: 1/2 and 1; 2: 0; 3: 1; 4: 0.
const ladder = `mdp
module m
	x : [0..4];
	[] x=0 -> 1/2:(x'=1) + 1/2:(x'=2);
	[] x=1 -> 1/2:(x'=3) + 1/2:(x'=2);
	[] x=1 -> (x'=3);
	[] x=3 -> (x'=4);
endmodule
init x<=1 endinit`

func TestThresholdsAndFilters(t *testing.T) {
	for property, want := range map[string]string{
		`P>=1/4 [F x=3]`: "true", `P>1/4 [F x=3]`: "false", `P<=1/2 [F x=3]`: "false", `P<=1 [F x=3]`: "true",
		`P<=3/4 [G x!=3]`: "true", `P<3/4 [G x!=3]`: "false", `P>0 [G x!=3]`: "false",
		`filter(max, Pmin=? [F x=3], "init")`:          "1/2",
		`filter(min, Pmax=? [G x!=3], "init")`:         "1/2",
		`filter(sum, Pmin=? [F x=3])`:                  "7/4",
		`filter(avg, Pmax=? [F x=3], x!=1)`:            "3/8",
		`filter(count, P>0 [F x=3])`:                   "3",
		`filter(exists, P>=1/2 [F x=3], "init")`:       "true",
		`filter(forall, P>=1/2 [F x=3], "init" & x>0)`: "true",
		`filter(state, Pmax=? [F x=3], x=4)`:           "0",
		`filter(first, Pmin=? [F x=4], x=3 | x=2)`:     "0",
		`filter(first, Pmin=? [F<=1 x=3], x>0)`:        "1/2",
		`filter(max, Pmin=? [F x=3], "init") < 0.5`:    "false",
		`filter(count, "deadlock")`:                    "2",
		`filter(max, 2*x)`:                             "8",
		`x=1 => P>=1/2 [F x=3]`:                        "true",
		`x=2 => P>=1/2 [F x=3]`:                        "true",
		`filter(forall, x=2 => P>=1/2 [F x=3])`:        "false",
		`x<=1`:                                         "true",
		`filter(min, Tmin=? [F x>1], "init")`:          "1",
		`filter(max, Pmax=? [F>=1 "init"], "init")`:    "1/2",
	} {
		p, err := ask(t, "m.prism", ladder, property)
		require.NoError(t, err, property)
		a := answerOf(t, p)
		got := a.String()
		if a.Holds == nil {
			got = exactly(a)
		}
		assert.Equal(t, want, got, property)
	}
}

func TestWhatHasNoAnswerIsRefused(t *testing.T) {
	for property, want := range map[string]string{
		`filter(state, Pmax=? [F x=3], x<2)`:  "needs one state, and 2 satisfy it",
		`filter(max, Pmax=? [F x=3], x>9)`:    "no reachable state satisfies the filter",
		`filter(max, Pmax=? [F>=1 x=3], x=3)`: "not supported: a bound on a reward, or a lower bound",
		`Pmax=? [F[1,100000000] x=3]`:         "it can end at 10000000",
		`Pmax=? [F G x=3]`:                    "not supported",
		`c3`:                                  "there is no property c3",
	} {
		_, err := ask(t, "m.prism", ladder, property)
		assert.ErrorContains(t, err, want, property)
		assert.Equal(t, strings.HasPrefix(want, "not supported"), errors.Is(err, errors.ErrUnsupported), property)
	}
}

func TestNegativeRewards(t *testing.T) {
	const model = `mdp module m x : [0..1];
	[stay] x=0 -> true; [go] x=0 -> (x'=1); endmodule
	rewards "loss" [stay] true : -1; [go] true : -5; endrewards
	rewards "refund" [go] true : -5; endrewards`
	for property, want := range map[string]string{
		`R{"loss"}max=? [C]`: "-5", `R{"loss"}max=? [F x=1]`: "inf", `R{"refund"}min=? [F x=1]`: "-5",
		`R{"refund"}max=? [C]`: "0", `R{"loss"}min=? [C<=3]`: "-7",
	} {
		assert.Equal(t, want, answer(t, model, property), property)
	}
	p, err := ask(t, "m.prism", model, `R{"loss"}min=? [F x=1]`)
	require.NoError(t, err)
	_, err = solve.Problem(t.Context(), p, solve.Options{})
	assert.ErrorIs(t, err, solve.ErrNoOptimum)
}

func TestGoalStatesAreNotExpanded(t *testing.T) {
	const endless = "dtmc module m x : [0..1000000000]; [] true -> (x'=x+1); endmodule"
	p, err := ask(t, "m.prism", endless, "T=? [F x=3]")
	require.NoError(t, err)
	assert.Equal(t, 4, p.Model().States())
}
