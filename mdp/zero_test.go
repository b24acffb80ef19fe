package mdp_test

import (
	"context"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// callAll calls every method of value but those named, with zero arguments.
func callAll(t *testing.T, value any, except ...string) {
	receiver := reflect.ValueOf(value)
	for i := range receiver.NumMethod() {
		name, method := receiver.Type().Method(i).Name, receiver.Method(i)
		if slices.Contains(except, name) {
			continue
		}
		arguments := make([]reflect.Value, method.Type().NumIn())
		for k := range arguments {
			arguments[k] = reflect.Zero(method.Type().In(k))
			if method.Type().In(k) == reflect.TypeFor[context.Context]() {
				arguments[k] = reflect.ValueOf(t.Context())
			}
		}
		assert.NotPanics(t, func() { method.Call(arguments) }, name)
	}
}

func TestNilAndZeroModelsHaveNoStates(t *testing.T) {
	needAStateOrAnAction := []string{
		"StateName", "ActionRange", "Terminal", "ActionName", "Duration", "Reward", "Successors", "Probability", "Mass", "MayEnd", "Stop",
		"Expect",
	}
	for _, m := range []*mdp.Model{nil, {}} {
		callAll(t, m, needAStateOrAnAction...)
		assert.Zero(t, m.States()+m.Actions()+m.Transitions())
		_, err := m.Digest(t.Context())
		assert.ErrorContains(t, err, "no model")
	}
}

func TestANilBuilderHasFailed(t *testing.T) {
	var b *mdp.Builder
	callAll(t, b)
	callAll(t, new(mdp.Builder))
	_, err := b.Build(t.Context())
	assert.ErrorContains(t, err, "the builder is nil")
}

func TestAZeroBuilderWorks(t *testing.T) {
	var b mdp.Builder
	b.SetDiscount(rat.New(1, 2))
	s := b.State("s")
	b.Label(s, "start")
	b.Action(s, "a")
	b.NextReward(s, rat.Int(1), rat.Int(3))
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "3", m.Reward(0).String())
	assert.Equal(t, []string{"start"}, m.Labels(0))
}

func TestMemoryDoesNotFollowTheSizeOfANumericName(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(1, 2))})
	for _, name := range []string{"20240102", "33554431", "7", "20240101"} {
		b.Action(b.State(name), name)
		b.Next(b.Numbered(20240101), rat.Int(1))
	}
	m, err := b.Build(t.Context())
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
	assert.Equal(t, []int32{1}, m.Successors(0))
	s, ok := m.FindState("33554431")
	assert.Equal(t, []any{3, true}, []any{s, ok})
}
