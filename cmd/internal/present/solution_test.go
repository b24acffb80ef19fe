package present

import (
	"bytes"
	"context"
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

func TestJSONThatIsCutShortIsStillJSONWithItsVerdict(t *testing.T) {
	m, err := modelfile.Load(t.Context(), []string{"../../../testdata/machine.json"}, modelfile.Options{})
	require.NoError(t, err)
	result, err := solve.Solve(t.Context(), m, solve.Options{})
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var text bytes.Buffer
	assert.ErrorIs(t, NewSolution(m.Problem(), result, 0).JSON(ctx, &text), context.Canceled)
	var document map[string]any
	require.NoError(t, json.Unmarshal(text.Bytes(), &document))
	assert.Equal(t, "optimal", document["claim"])
	assert.Equal(t, true, document["incomplete"])
}

func TestAPrintedNumberIsWithinItsPrintedBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	random := func() rat.Num {
		scale := new(big.Int).Lsh(big.NewInt(1+rng.Int64N(1000)), rng.UintN(200))
		return rat.FromInts(big.NewInt(rng.Int64()>>rng.UintN(64)), scale)
	}
	f := notation{digits: 6}
	for range 3000 {
		x := number{value: random().Sub(random()), distance: random()}
		worst := rat.MustParse(f.full(x)).Sub(x.value).Abs().Add(x.distance)
		require.LessOrEqual(t, worst.Cmp(rat.MustParse(f.errorBound(x))), 0, "%v ± %v", x.value, x.distance)
		nearest, _ := x.value.Rat().Float64()
		require.Equal(t, nearest, x.float())
		require.Zero(t, rat.MustParse(x.quickFraction()).Cmp(x.value))
	}
}
