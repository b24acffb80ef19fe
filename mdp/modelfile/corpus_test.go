package modelfile_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// corpus holds public model files, which are not part of the project.
var corpus = filepath.Join("..", "..", "..", "shared", "corpus")

func TestPublicModelsHaveTheirKnownValues(t *testing.T) {
	listing, err := os.ReadFile(filepath.Join(corpus, "expected.tsv"))
	if err != nil {
		t.Skip("there is no corpus beside the project")
	}
	for _, line := range strings.Split(strings.TrimSpace(string(listing)), "\n")[1:] {
		row := strings.Split(line, "\t") // files, options, and the least, mean and greatest value
		t.Run(row[0], func(t *testing.T) {
			var o options
			if row[1] != "" {
				discount, ok := strings.CutPrefix(row[1], "--discount ")
				require.True(t, ok, row[1])
				o.Discount = new(rat.MustParse(discount))
			}
			var paths []string
			for name := range strings.FieldsSeq(row[0]) {
				paths = append(paths, filepath.Join(corpus, name))
			}
			m, err := modelfile.Load(t.Context(), paths, o)
			require.NoError(t, err)
			roundTrip(t, m)
			result, err := solve.Solve(t.Context(), m, solve.Options{}) // which verifies its certificate
			require.NoError(t, err)
			values, sum := make([]float64, m.States()), 0.0
			for s := range values {
				values[s] = result.Certificate.Value(s).Float64()
				sum += values[s]
			}
			for i, got := range []float64{slices.Min(values), sum / float64(len(values)), slices.Max(values)} {
				want, err := strconv.ParseFloat(row[2+i], 64)
				require.NoError(t, err)
				assert.InDelta(t, want, got, 1e-8*max(1, math.Abs(want)))
			}
		})
	}
}
