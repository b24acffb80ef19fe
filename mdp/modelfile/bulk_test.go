package modelfile_test

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

// A floatModel is a list of pairs with compressed rows, as QuantEcon has it.
type floatModel struct {
	states           int
	state, action    []int64
	reward           []float64
	starts, next     []int64
	probability      []float64
	firstPairOfState []int64
}

// drawFloatModel returns enough actions for several blocks. Some rows repeat and some do not.
// They have numbers of every size, zeros, and successors that repeat or are out of order.
func drawFloatModel(rng *rand.Rand) *floatModel {
	m := &floatModel{states: 1500, starts: []int64{0}}
	var row []float64
	for s := range m.states {
		m.firstPairOfState = append(m.firstPairOfState, int64(len(m.state)))
		for a := range 1 + rng.IntN(24) {
			if row == nil || rng.IntN(40) == 0 {
				row = drawFloatRow(rng)
			}
			m.state = append(m.state, int64(s))
			m.action = append(m.action, int64(a))
			m.reward = append(m.reward, rng.NormFloat64()*math.Pow10(rng.IntN(9)-6))
			for range row {
				m.next = append(m.next, rng.Int64N(int64(m.states)))
			}
			m.probability = append(m.probability, row...)
			m.starts = append(m.starts, int64(len(m.next)))
		}
	}
	m.firstPairOfState = append(m.firstPairOfState, int64(len(m.state)))
	return m
}

func drawFloatRow(rng *rand.Rand) []float64 {
	row := []float64{1}
	total := 1.0
	for range rng.IntN(5) {
		weight := []float64{0, 1, 1, rng.Float64(), 1e-40 * rng.Float64(), 5e-320}[rng.IntN(6)]
		row = append(row, weight)
		total += weight
	}
	for k := range row {
		row[k] /= total
	}
	return row
}

func (m *floatModel) npz() string {
	integers := func(x []int64) string { return npyFile("<i8", fmt.Sprintf("(%d,)", len(x)), packed(x)) }
	return zipped("s_indices.npy", integers(m.state), "a_indices.npy", integers(m.action), "R.npy", vector(m.reward...),
		"Q_data.npy", vector(m.probability...), "Q_indices.npy", integers(m.next), "Q_indptr.npy", integers(m.starts),
		"Q_shape.npy", integers([]int64{int64(len(m.state)), int64(m.states)}))
}

func (m *floatModel) umb() string {
	index := fmt.Sprintf(`{"format-version": 1, "transition-system": {"time": "discrete", "#players": 1,
		"#states": %d, "#choices": %d, "#branches": %d, "branch-probability-type": {"type": "double"}},
		"annotations": {"rewards": {"r": {"applies-to": ["choices"], "type": {"type": "double"}}}}}`,
		m.states, len(m.state), len(m.next))
	return tarred("index.json", index,
		"state-to-choices.bin", packed(m.firstPairOfState),
		"choice-to-branches.bin", packed(m.starts),
		"branch-to-target.bin", packed(m.next),
		"branch-to-probability.bin", packed(m.probability),
		"annotations/rewards/r/choices/values.bin", packed(m.reward))
}

// printed gives the builder each number as strconv prints it, from the last action to the first,
// so that other rows share a block.
func (m *floatModel) printed(t *testing.T, options mdp.Options) *mdp.Model {
	number := func(f float64) rat.Num { return rat.MustParse(strconv.FormatFloat(f, 'g', -1, 64)) }
	b := mdp.NewBuilder(options)
	for pair := len(m.state) - 1; pair >= 0; pair-- {
		b.Action(b.Numbered(int(m.state[pair])), strconv.Itoa(int(m.action[pair])))
		b.Reward(number(m.reward[pair]))
		for i := m.starts[pair]; i < m.starts[pair+1]; i++ {
			b.Next(b.Numbered(int(m.next[i])), number(m.probability[i]))
		}
	}
	built, err := b.Build(t.Context())
	require.NoError(t, err)
	return built
}

func TestLargeArraysOfFloatsGiveTheModelOfTheirDecimals(t *testing.T) {
	floats := drawFloatModel(rand.New(rand.NewPCG(1, 1)))
	archive, umb := floats.npz(), floats.umb()
	for _, rows := range []mdp.Rows{mdp.Keep, mdp.Rescale, mdp.Snap, mdp.StopShort} {
		options := mdp.Options{Discount: new(rat.New(9, 10)), Rows: rows}
		want := floats.printed(t, options)
		for name, r := range map[string]io.Reader{
			"file.npz":   strings.NewReader(archive),
			"stream.npz": io.MultiReader(strings.NewReader(archive)),
			"model.umb":  strings.NewReader(umb),
		} {
			inputs := []modelfile.Input{{Name: name, Reader: r}}
			got, err := modelfile.Read(t.Context(), inputs, modelfile.Options{Options: options})
			require.NoError(t, err, name)
			require.Equal(t, digest(t, want), digest(t, got), "%s, %s", name, rows)
			require.Equal(t, want.MissedRows(), got.MissedRows())
			require.Zero(t, want.Beta().Cmp(got.Beta()))
		}
	}
}

func TestPairsInAnyOrder(t *testing.T) {
	q := array("(3, 2)", 0, 1, 1, 0, 0.5, 0.5)
	pairs := func(s, a, r string) files { return npz("s_indices", s, "a_indices", a, "R", r, "Q", q) }
	run(t, []example{
		{name: "shuffled", in: pairs(vector(1, 0, 0), vector(0, 7, 2), vector(1, 2, 3)),
			want: "0 2 3 -> 0:1/2 1:1/2; 0 7 2 -> 0:1; 1 0 1 -> 1:1"},
		{name: "huge action", in: pairs(vector(0, 0, 1), vector(1e12, 2, 0), vector(1, 2, 3)),
			want: "0 2 2 -> 0:1; 0 1000000000000 1 -> 1:1; 1 0 3 -> 0:1/2 1:1/2"},
		{name: "twice", in: pairs(vector(0, 1, 0), vector(0, 0, 0), vector(1, 2, 3)), refusal: "defined twice"},
		{name: "twice, once missing", in: pairs(vector(0, 1, 0), vector(0, 0, 0), vector(math.Inf(-1), 2, 3)),
			want: "0 0 3 -> 0:1/2 1:1/2; 1 0 2 -> 0:1"},
	})
}
