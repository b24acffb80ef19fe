package mdp_test

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func probabilities(m *mdp.Model, a int) []rat.Num {
	var row []rat.Num
	for k := range m.Successors(a) {
		row = append(row, m.Probability(a, k))
	}
	return row
}

func TestRowsAtDiscountOne(t *testing.T) {
	const gymnasium = "0:0.33333333333333337 1:0.3333333333333333 2:0.33333333333333337"
	for _, c := range []struct {
		rows                mdp.Rows
		row, want, mentions string
	}{
		{"", gymnasium, "[1/3 1/3 1/3]", "1 snapped"},
		{"", "0:0.33333334 1:0.33333334 2:0.33333334", "[1/3 1/3 1/3]", "1 snapped"},
		{"", "0:0.6666667 1:0.33333334", "[2/3 1/3]", "1 snapped"},
		{"", "0:0.5 1:0.49998", "", "not 1"},
		{mdp.Snap, "0:0.20 1:0.60", "[1/4 3/4]", "1 rescaled"},
		{mdp.Keep, "0:0.5 1:0.49999", "[1/2 49999/100000]", "solved as written"},
		{mdp.Keep, gymnasium, "", "no row may exceed 1"},
	} {
		m, err := oracle.Parse("1", "0 a 1 -> "+c.row+"; 1 a 0 -> 1:1; 2 a 0 -> 2:1", mdp.Options{Rows: c.rows})
		if c.want == "" {
			assert.ErrorContains(t, err, c.mentions, c.row)
			continue
		}
		require.NoError(t, err, c.row)
		assert.Equal(t, c.want, fmt.Sprint(probabilities(m, 0)))
		assert.Contains(t, m.Notices()[0], c.mentions)
		assert.True(t, m.Undiscounted())
		assert.Equal(t, "1", m.Beta().String())
	}
}

func TestDenseFloatRowsSumToOneAtDiscountOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		weights := make([]float64, 50)
		total := 0.0
		for k := range weights {
			weights[k] = rng.Float64()
			total += weights[k]
		}
		var row strings.Builder
		for k, w := range weights {
			fmt.Fprintf(&row, " %d:%v", k, w/total)
		}
		m := oracle.Must("1", "0 a 1 ->"+row.String())
		assert.Len(t, m.Successors(0), len(weights))
		assert.Equal(t, "1", rat.Sum(probabilities(m, 0)).String())
		assert.Equal(t, "1", m.Mass(0).String())
	}
}

func TestMustEndCountsOnlyAtDiscountOne(t *testing.T) {
	for discount, head := range map[string]string{"1": "1/1 must_end", "1/2": "1/2"} {
		b := mdp.NewBuilder(mdp.Options{Discount: new(rat.MustParse(discount))})
		b.SetMustEnd(true)
		b.State("s")
		m, err := b.Build(t.Context())
		require.NoError(t, err)
		assert.Equal(t, discount == "1", m.MustEnd())
		form := "dmdpcert-model 1 max " + head + "\ns 1:s\n"
		assert.Equal(t, fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(form))), digest(t, m))
	}
}
