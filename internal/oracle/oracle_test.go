package oracle_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"dmdpcert/internal/oracle"
)

func TestValuesAtDiscountOneAreThoseWorkedOutByHand(t *testing.T) {
	for _, c := range []struct{ discount, model, optimum string }{
		{"1", "s a 1 -> s:1/2 stop:1/2", "[2/1]"},
		{"1", "s idle 0 -> s:1; s quit -1 -> stop:1", "[0/1]"},
		{"1 must_end", "s idle 0 -> s:1; s quit -1 -> stop:1", "[-1/1]"},
		{"1", "s a 5 -> t:1/2 stop:1/2; t a -1 -> t:1", "[<nil> <nil>]"},
		{"1", "s a 1 -> t:1; t back -1 -> s:1; t quit 3 -> stop:1", "[4/1 3/1]"},
	} {
		m := oracle.Must(c.discount, c.model)
		assert.Equal(t, c.optimum, fmt.Sprint(oracle.Optimum(m)), c.model)
		assert.True(t, oracle.Certifiable(m), c.model)
	}
}

func TestModelsWithoutACertificateAreToldApart(t *testing.T) {
	for _, c := range []struct {
		discount, model      string
		unbounded, mixedTrap bool
	}{
		{"1", "s a 2 -> t:1; t back -1 -> s:1; t quit 0 -> stop:1", true, false},
		{"1 must_end", "s a 2 -> t:1; t back -1 -> s:1; t quit 0 -> stop:1", true, false},
		{"1", "s a 1 -> s:1", true, true},
		{"1 must_end", "s a 1 -> s:1", false, false},
		{"1", "s a 1 -> t:1; t a -2 -> s:1", false, true},
		{"0.9", "s a 1 -> s:1", false, false},
	} {
		m := oracle.Must(c.discount, c.model)
		assert.Equal(t, c.unbounded, oracle.Unbounded(m), c)
		assert.Equal(t, c.mixedTrap, oracle.MixedTrap(m), c)
	}
}

func TestTheGeneratorsGiveWhatTheyPromise(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	seen := map[string]int{}
	note := func(what string, holds bool) {
		if holds {
			seen[what]++
		}
	}
	for range 200 {
		note("tie", len(oracle.OptimalPolicies(oracle.Tied(rng, []string{"0.9"}))) > 1)
		m := oracle.Undiscounted(rng)
		note("must end", m.MustEnd())
		note("unbounded", oracle.Unbounded(m))
		note("doomed", oracle.Certifiable(m) && slices.Contains(oracle.Optimum(m), nil))
	}
	assert.Greater(t, seen["tie"], 180)
	assert.Greater(t, min(seen["must end"], seen["unbounded"], seen["doomed"]), 10, seen)
}
