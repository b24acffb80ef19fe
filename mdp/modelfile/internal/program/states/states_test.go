package states_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/mdp/modelfile/internal/program/states"
)

var kinds = []network.Variable{
	{Type: expr.Bool, High: 1},
	{Type: expr.Int, Low: 7, High: 7},
	{Type: expr.Int, Low: -12, High: 12},
	{Type: expr.Int, Low: 0, High: 1000},
	{Type: expr.Int, Low: math.MinInt64, High: math.MaxInt64},
	{Type: expr.Int, High: 5, Words: []string{"a", "a,b", `"a"`, "", "a b", "'é'"}},
	{Type: expr.Real, Role: network.Transient},
}

// randomNames also returns the number that each name got when its state was added.
func randomNames(t *testing.T, random *rand.Rand) (*states.Names, map[string]int) {
	variables := make([]network.Variable, random.IntN(25))
	for i := range variables {
		variables[i] = kinds[random.IntN(len(kinds))]
		variables[i].Name = fmt.Sprint("v", i)
	}
	layout := states.NewLayout(variables)
	set, speller := states.NewSet(layout.Words), states.NewNames(layout, states.List{})
	numbers := map[string]int{}
	state := make([]uint64, layout.Words)
	for range 1000 {
		if len(layout.Stored) > 0 {
			f := &layout.Fields[layout.Stored[random.IntN(len(layout.Stored))]]
			x := f.Low + int64(random.Uint64N(min(f.Span, 1500)+1))
			f.Set(state, x)
			require.Equal(t, x, f.Get(state))
		}
		name := speller.Spell(state)
		if _, known := numbers[name]; !known {
			numbers[name] = len(numbers)
		}
		require.EqualValues(t, numbers[name], set.Add(state, states.Hash(state)))
	}
	return states.NewNames(layout, set.List), numbers
}

func TestNamesAreFoundAndOrderedAsTexts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 12 {
		names, numbers := randomNames(t, random)
		for name, want := range numbers {
			s, ok := names.Find(name)
			require.True(t, ok && s == want && names.Name(s) == name, name)
			for _, other := range []string{name + ",", name[1:], name[:len(name)/2], strings.Replace(name, "=", "=0", 1)} {
				_, ok := names.Find(other)
				_, known := numbers[other]
				require.Equal(t, known, ok, other)
			}
		}
		order, err := names.Order(t.Context())
		require.NoError(t, err)
		var ordered []string
		for _, name := range names.Each(order) {
			ordered = append(ordered, string(name))
		}
		assert.True(t, slices.IsSortedFunc(ordered, func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }))
		assert.Len(t, slices.Compact(ordered), len(numbers))
	}
}

func TestANameShowsEachKindOfVariable(t *testing.T) {
	variables := []network.Variable{kinds[0], kinds[2], kinds[6], kinds[5]}
	for i, name := range []string{"done", "x", "cost", "at"} {
		variables[i].Name = name
	}
	layout := states.NewLayout(variables)
	state := make([]uint64, layout.Words)
	layout.Fields[3].Set(state, 1)
	assert.Equal(t, `done=false,x=-12,at="a,b"`, states.NewNames(layout, states.List{}).Spell(state))
}
