package induction_test

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/internal/trusted/chance"
	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func TestMarksAgreeWithExactValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(25, 4))
	for trial := range 1000 {
		p, level := oracle.ChancesInStages(rng), chance.Level(trial%2)
		marked, err := induction.Marks(t.Context(), p, level, 0)
		require.NoError(t, err)
		for s, value := range oracle.Induce(p)[0] {
			require.Equal(t, value.Cmp(big.NewRat(int64(level), 1)) != 0, marked[s], "trial %d", trial)
		}
	}
}

func TestMarksStopAtTheLimitAndWithTheContext(t *testing.T) {
	m := oracle.Must("1", "s a 0 -> s:1")
	_, err := induction.Marks(t.Context(), oracle.HorizonProblem(m, mdp.MaxHorizon), chance.One, 0)
	assert.ErrorIs(t, err, rat.ErrLimit)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	_, err = induction.Marks(stopped, oracle.HorizonProblem(m, 1), chance.One, 0)
	assert.ErrorIs(t, err, context.Canceled)
}
