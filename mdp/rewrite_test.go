package mdp_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func TestRewriteGivesWhatABuilderWould(t *testing.T) {
	half := rat.New(1, 2)
	b := mdp.NewBuilder(mdp.Options{Discount: &half})
	x, y := b.State("x"), b.State("y")
	b.State("z")
	for _, name := range []string{"kept", "stops"} {
		b.Action(x, name)
		b.Next(y, half)
		b.Next(mdp.Stop, half)
	}
	b.Label(y, "end")
	m, err := b.Build(t.Context())
	require.NoError(t, err)

	got, err := m.Rewrite(t.Context(), mdp.Rewrite{Minimize: true, MustEnd: true,
		Action: func(s, a int) (rat.Num, int) {
			switch {
			case a == 1:
				return rat.Int(2), mdp.Stop
			case s == y:
				return rat.Int(3), x
			}
			return rat.Int(1), mdp.Unchanged
		}})
	require.NoError(t, err)

	b = mdp.NewBuilder(mdp.Options{Discount: &half, Minimize: true})
	x, y = b.State("x"), b.State("y")
	b.State("z")
	b.Action(x, "kept")
	b.Reward(rat.Int(1))
	b.Next(y, half)
	b.Next(mdp.Stop, half)
	b.Action(x, "stops")
	b.Reward(rat.Int(2))
	b.Next(mdp.Stop, rat.Int(1))
	b.Action(y, "0")
	b.Reward(rat.Int(3))
	b.Next(x, rat.Int(1))
	want, err := b.Build(t.Context())
	require.NoError(t, err)

	wantDigest, err := want.Digest(t.Context())
	require.NoError(t, err)
	gotDigest, err := got.Digest(t.Context())
	require.NoError(t, err)
	assert.Equal(t, wantDigest, gotDigest)
	assert.Zero(t, want.Beta().Cmp(got.Beta()))
	for a := range want.Actions() {
		assert.Zero(t, want.Mass(a).Cmp(got.Mass(a)))
		assert.Zero(t, want.Stop(a).Cmp(got.Stop(a)))
	}
	assert.Equal(t, []string{"end"}, got.Labels(1))
	assert.Equal(t, "1/4", m.Beta().String(), "the first model stays as it was")

	astray := mdp.Rewrite{Action: func(_, _ int) (rat.Num, int) { return half, 3 }}
	_, err = m.Rewrite(t.Context(), astray)
	assert.ErrorContains(t, err, "not a state")
	_, err = m.Rewrite(t.Context(), mdp.Rewrite{})
	assert.ErrorContains(t, err, "no Action")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = m.Rewrite(cancelled, astray)
	assert.ErrorIs(t, err, context.Canceled)
}
