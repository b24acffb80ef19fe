package explore_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/rat"
)

func TestAgreesWithTheNaiveExplorer(t *testing.T) {
	var faults, states int
	for seed := range uint64(200) {
		n, request := randomCase(seed)
		want, faulty := exploreNaively(n, request)
		result, err := explore.Run(t.Context(), n, request)
		if _, refused := errors.AsType[*mdp.InputError](err); faulty && refused {
			faults++
			continue
		}
		if faulty || err != nil {
			t.Fatalf("seed %d: the naive explorer met a fault: %t; the error is %v", seed, faulty, err)
		}
		got := translation{result, request}
		lines := got.lines()
		for i := range max(len(lines), len(want.lines)) {
			if i >= min(len(lines), len(want.lines)) || lines[i] != want.lines[i] {
				t.Fatalf("seed %d: got\n%s\nwant\n%s", seed, lines[i:min(i+1, len(lines))], want.lines[i:min(i+1, len(want.lines))])
			}
		}
		if result.Initial != len(want.initial) || got.name(result.Initial-1) != want.initial[result.Initial-1] {
			t.Fatalf("seed %d: %d initial states, want %q", seed, result.Initial, want.initial)
		}
		states += len(lines)
	}
	if faults < 5 || faults > 75 || states < 2500 {
		t.Errorf("the networks have %d faults and %d states, which tests too little", faults, states)
	}
}

// A translation puts a result in the words of the naive explorer.
type translation struct {
	*explore.Result
	request explore.Request
}

func (x translation) name(s int) string {
	name, _, _ := strings.Cut(x.Model.StateName(s), ",spent")
	var spent rat.Num
	for _, c := range x.request.Counters {
		spent = x.Values[1].At(s)
		if spent.Cmp(c.Limit) > 0 {
			spent = rat.Int(-1)
		}
	}
	return name + " " + spent.String()
}

func (x translation) lines() (lines []string) {
	m := x.Model
	for s := range m.States() {
		var actions []string
		for a, end := m.ActionRange(s); a < end; a++ {
			actions = append(actions, x.action(a))
		}
		lines = append(lines, describe(x.name(s), fmt.Sprint(x.Sets[0][s], x.Sets[1][s], x.Values[0].At(s)), actions))
	}
	slices.Sort(lines)
	return lines
}

// action divides by the duration, which gives rates in continuous time.
func (x translation) action(a int) string {
	m := x.Model
	if m.Mass(a).Sign() == 0 && m.Reward(a).Sign() == 0 {
		return m.ActionName(a)
	}
	action := naiveAction{map[string]rat.Num{}, m.Reward(a).Quo(m.Duration(a))}
	for k, t := range m.Successors(a) {
		action.next[x.name(int(t))] = m.Probability(a, k).Quo(m.Duration(a))
	}
	return action.String()
}
