package mdp_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/solve"
)

// From s, "bold" reaches the goal by way of the swamp, and "shy" may end on the way.
const crossing = "s bold 2 -> swamp:1; s shy 1 -> goal:1/2 stop:1/2; swamp wade 3 -> goal:1; goal stay 7 -> goal:1"

func TestAGoalIsBuiltIntoTheModel(t *testing.T) {
	m := oracle.Must("1", crossing)
	goal, swamp := []bool{false, false, true}, []bool{false, true, false}
	for want, g := range map[string]mdp.Goal{
		"1":   {Measure: mdp.Probability, States: goal},
		"1/2": {Measure: mdp.Probability, States: goal, Avoid: swamp},
		"0":   {Measure: mdp.Probability, States: goal, Avoid: swamp, Minimize: true},
		"5":   {Measure: mdp.Reward, States: goal, Minimize: true}, // shy is cheaper, but may miss
	} {
		p, err := mdp.NewProblem(t.Context(), m, mdp.Question{Goal: &g})
		require.NoError(t, err)
		assert.Equal(t, mdp.Total, p.Criterion())
		assert.Equal(t, m.Actions(), p.Model().Actions())
		result, err := solve.Problem(t.Context(), p, solve.Options{Proof: solve.ProofExact})
		require.NoError(t, err)
		assert.Equal(t, want, result.Certificate.Value(0).String())
	}
}

func TestAProblemKeepsItsOwnGoal(t *testing.T) {
	goal := &mdp.Goal{Measure: mdp.Reward, States: []bool{false, false, true}}
	p, err := mdp.NewProblem(t.Context(), oracle.Must("1/2", crossing), mdp.Question{Goal: goal})
	require.NoError(t, err)
	goal.States[0] = true
	assert.Equal(t, []bool{false, false, true}, p.Question().Goal.States)
	assert.Equal(t, mdp.Discounted, p.Criterion())
}

func TestQuestionsThatDoNotFitAreRefused(t *testing.T) {
	m, states := oracle.Must("1/2", crossing), make([]bool, 3)
	for want, q := range map[string]mdp.Question{
		"does not fit":   {Criterion: mdp.Total},
		`"median"`:       {Criterion: "median"},
		"for each state": {Goal: &mdp.Goal{Measure: mdp.Reward, States: states[:2]}},
		"a goal asks":    {Goal: &mdp.Goal{States: states}},
		"to avoid":       {Goal: &mdp.Goal{Measure: mdp.Reward, States: states, Avoid: states}},
	} {
		_, err := mdp.NewProblem(t.Context(), m, q)
		assert.ErrorContains(t, err, want)
	}
	_, err := mdp.NewProblem(t.Context(), nil, mdp.Question{})
	assert.ErrorContains(t, err, "no model")
	_, err = solve.Problem(t.Context(), nil, solve.Options{})
	assert.ErrorContains(t, err, "no model")
}
