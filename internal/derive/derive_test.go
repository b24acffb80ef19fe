package derive

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// model has the states x, 7 and 3, and one row that is rescaled. Nothing leads to x.
func model(t *testing.T) *mdp.Model {
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(1, 2)), Rows: mdp.Rescale})
	x, seven, three := b.State("x"), b.State("7"), b.State("3")
	b.Label(x, "away")
	b.Label(three, "end")
	b.Valuation(seven, "n=7")
	b.Initial(seven, one)
	b.Action(seven, "go")
	b.Reward(rat.Int(4))
	b.Next(three, rat.New(99, 100))
	b.Action(seven, "skipped")
	b.Next(seven, one)
	b.Action(seven, "try")
	b.Next(three, rat.New(1, 2))
	b.Next(mdp.Stop, rat.New(1, 2))
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

func TestAPartKeepsWhatIsKnownOfItsStatesAndRows(t *testing.T) {
	part, err := Model(t.Context(), model(t), Changes{States: []bool{false, true, true}})
	require.NoError(t, err)
	assert.Equal(t, "3", part.StateName(0), "states that are all numbered go by number")
	assert.Equal(t, []string{"end"}, part.Labels(0))
	assert.Equal(t, "n=7", part.Valuation(1))
	assert.Equal(t, 1, part.Initial()[0].State)
	assert.Equal(t, []int32{0}, part.Successors(0))
	assert.Zero(t, part.RowGap().Cmp(rat.New(1, 100)))
}

func TestAChainMixesTheActionsOfAState(t *testing.T) {
	shares := []rat.Num{rat.New(1, 4), {}, rat.New(3, 4)}
	chain, err := Model(t.Context(), model(t), Changes{Policy: func(_, a int) rat.Num { return shares[a] }})
	require.NoError(t, err)
	require.Equal(t, 1, chain.Actions())
	assert.Equal(t, []int32{2}, chain.Successors(0))
	assert.Zero(t, chain.Probability(0, 0).Cmp(rat.New(5, 8)))
	assert.Zero(t, chain.Stop(0).Cmp(rat.New(3, 8)))
	assert.Zero(t, chain.Reward(0).Cmp(one))
}
