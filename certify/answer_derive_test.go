package certify

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func TestAFilterStopsWhereAPartOfItPassesTheBudget(t *testing.T) {
	b := mdp.NewBuilder(mdp.Options{Discount: &one})
	for _, name := range []string{"a", "b", "c", "d"} {
		b.State(name)
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	long := rat.FromInts(new(big.Int).Lsh(big.NewInt(1), 8*60), big.NewInt(1)) // two ends of it take 120 bytes
	for _, first := range []int{0, 2} {
		values := rat.NewVector(4)
		values.Set(first, long)
		values.Set(first+1, long)
		q := &inquiry{
			Query:   &mdp.Query{States: []int{0, 1, 2, 3}, Filter: mdp.Min},
			verdict: &Verdict{proven: &record{checked: Certificate{Model: m, Values: values}}},
			budget:  new(budget),
		}
		assert.NoError(t, q.budget.hold(freeBytes-100))
		_, err := q.answer(t.Context())
		assert.ErrorIs(t, err, rat.ErrLimit)
	}
}
