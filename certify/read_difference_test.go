package certify_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/solve"
)

func TestAnotherModelIsRejectedAtItsFirstDifference(t *testing.T) {
	own := oracle.Must("1", "s a 1 -> t:1/2 stop:1/2; s b 1/3 -> t:1; t a 2 -> stop:1")
	result, err := solve.Solve(t.Context(), own, solve.Options{})
	require.NoError(t, err)
	var text bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &text, result.Certificate, certify.WriteOptions{}))

	const reordered = "t a 2 -> stop:1; s b 1/3 -> t:1; s a 1 -> stop:0.5 t:0.5"
	with := func(old, new string) *mdp.Model { return oracle.Must("1", strings.Replace(reordered, old, new, 1)) }
	costs, err := oracle.Parse("1", reordered, mdp.Options{Minimize: true})
	require.NoError(t, err)
	for _, c := range []struct {
		given *mdp.Model
		want  string
	}{
		{costs, `the objective is max in the certificate and min in the given model`},
		{oracle.Must("0.9", reordered), `the discount is 1 in the certificate and 9/10 in the given model`},
		{oracle.Must("1 must_end", reordered), `must_end is false in the certificate and true in the given model`},
		{oracle.Must("1", "s a 1 -> stop:1"), `state "t": the given model has no such state`},
		{with("stop:1", "u:1"), `state "u": only the given model has this state`},
		{with("s b", "s c"), `state "s", action "b": the given model has no such action`},
		{with("t a", "t c 0 -> s:1; t b 0 -> s:1; t a"), `state "t", action "c": only the given model has this action`},
		{with("t a 2", "t a 2.5"),
			`state "t", action "a": the expected reward is 2 in the certificate and 5/2 in the given model`},
		{with("1 -> stop:0.5 t:0.5", "7 -> stop:0.6 t:0.4"),
			`state "s", action "a": the probability of state "t" is 1/2 in the certificate and 2/5 in the given model`},
		{with("stop:1", "s:1"),
			`state "t", action "a": the probability of state "s" is 0 in the certificate and 1 in the given model`},
		{with("1/3 -> t:1", "1/3 -> stop:1"),
			`state "s", action "b": the probability of state "t" is 1 in the certificate and 0 in the given model`},
		{with("1/3", "0."+strings.Repeat("3", 30)), `state "s", action "b": the expected reward is 1/3 in the certificate ` +
			`and ≈0.333333333333 in the given model, a difference of 3.33e-31`},
	} {
		_, _, err := check(t, text.Bytes(), certify.ReadOptions{Model: c.given})
		_, rule := outcome(err)
		require.Equal(t, "model", rule, err)
		place, _, _ := strings.Cut(err.Error(), ", so the certificate is about another model (max, discount 1, 2 states")
		assert.Equal(t, c.want, place)
	}
	_, _, err = check(t, text.Bytes(), certify.ReadOptions{Model: with("", "")})
	assert.NoError(t, err)
}

func TestAnotherModelIsRejectedThoughNoPlaceCanBeNamed(t *testing.T) {
	other := certify.ReadOptions{Model: oracle.Must("1/7", "s a 1 -> stop:1")}
	_, _, err := check(t, vector(t, "accept/given-model-detached.json"), other)
	assert.Regexp(t, `^the certificate is about another model \("sha256:`, err)

	text := vector(t, "accept/exact.json")
	other.Model = accepted(t, "exact").Model
	text = bytes.Replace(text, []byte(`"2.5"`), []byte(`"2"`), 1)
	for looks, left := 0, -1; left < 0; looks++ {
		left = looks
		_, err := certify.Read(fuse{t.Context(), &left}, bytes.NewReader(text), other)
		require.Error(t, err, "stopped after %d looks", looks)
	}
}
