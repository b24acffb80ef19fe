package mdp_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// withRows builds a model at discount 1 with an action for each row of probabilities.
func withRows(t testing.TB, treatment mdp.Rows, rows [][]string) *mdp.Model {
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.Int(1)), Rows: treatment})
	for a, row := range rows {
		b.Action(b.Numbered(0), strconv.Itoa(a))
		for k, p := range row {
			b.Next(b.State(strconv.Itoa(k)), rat.MustParse(p))
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err, "%v", rows)
	return m
}

func TestSnappingReadsAFileAsAWhole(t *testing.T) {
	const sevenths = "0.4285714285714286 0.5714285714285714; 0.4285714285714286 0.04761904761904762 0.5238095238095238"
	for _, c := range []struct {
		treatment  mdp.Rows
		rows, want string
	}{
		{"", "0.9 0.1 1e-9", "[900000000/1000000001 100000000/1000000001 1/1000000001]"},
		{"", "1 1e-9", "[1000000000/1000000001 1/1000000001]"},
		{"", sevenths, "[3/7 4/7] [3/7 1/21 11/21]"},
		{mdp.Snap, sevenths, "[3/7 4/7] [3/7 1/21 11/21]"},

		// Noise of computation, and every way to print a double.
		{"", "0.3 0.7000000000000001", "[3/10 7/10]"},
		{"", "0.999999999 9.999999717180685e-10", "[999999999/1000000000 1/1000000000]"},
		{"", "5.000000000000000000e-01 3.333333333333333148e-01 1.666666666666666574e-01", "[1/2 1/3 1/6]"},
		{"", "0.333333333333333314829616256247390992939472198486328125 0.66666666666666662965923251249478198587894439697265625",
			"[1/3 2/3]"},
		{"", "0.14285715 0.85714287", "[1/7 6/7]"},

		// A row that sums to 1 moves by more than noise only if that is asked for.
		{"", "0.3333333333 0.6666666667", "[3333333333/10000000000 6666666667/10000000000]"},
		{mdp.Snap, "0.3333333333 0.6666666667", "[1/3 2/3]"},
		{"", "0.333333 0.666667; 0.333333 0.666666", "[333333/1000000 666667/1000000] [1/3 2/3]"},
		{mdp.Snap, "0.333 0.667", "[333/1000 667/1000]"},
		{mdp.Snap, "0.333 0.667; 0.333 0.333 0.333", "[1/3 2/3] [1/3 1/3 1/3]"},
		{mdp.Snap, "0.67 0.17 0.17", "[2/3 1/6 1/6]"},

		// The second row shows that 0.17 is no sixth.
		{mdp.Snap, "0.67 0.17 0.17; 0.17 0.41 0.42", "[67/101 17/101 17/101] [17/100 41/100 21/50]"},
		// The last row keeps its first number, so the second row keeps both of its own.
		{mdp.Snap, "0.142857 0.142857 0.714285; 0.142857 0.857143; 0.857143 0.1 0.042856 0.000001",
			"[1/7 1/7 5/7] [142857/1000000 857143/1000000] [857143/1000000 1/10 5357/125000 1/1000000]"},
	} {
		var rows [][]string
		for row := range strings.SplitSeq(c.rows, ";") {
			rows = append(rows, strings.Fields(row))
		}
		m := withRows(t, c.treatment, rows)
		var got []string
		for a := range rows {
			got = append(got, fmt.Sprint(probabilities(m, a)))
		}
		assert.Equal(t, c.want, strings.Join(got, " "), "%s under %q", c.rows, c.treatment)
	}
}

// printers are the ways in which a probability reaches a file.
var printers = map[string]func(float64) string{
	"float64":    func(p float64) string { return strconv.FormatFloat(p, 'g', -1, 64) },
	"float32":    func(p float64) string { return strconv.FormatFloat(p, 'g', -1, 32) },
	"widened":    func(p float64) string { return strconv.FormatFloat(float64(float32(p)), 'g', -1, 64) },
	"savetxt":    func(p float64) string { return fmt.Sprintf("%.18e", p) },
	"ten digits": func(p float64) string { return fmt.Sprintf("%.10g", p) },
	"six digits": func(p float64) string { return fmt.Sprintf("%.6g", p) },
}

// randomRow has simple fractions, short decimals or arbitrary numbers, and perhaps a rare event,
// which the others may or may not make room for.
func randomRow(rng *rand.Rand) []float64 {
	row := make([]float64, 1+rng.IntN(5))
	kind := rng.IntN(4)
	total, tenths := 0.0, 10
	for k := range row {
		switch {
		case kind == 0:
			row[k] = rng.Float64()
		case kind == 1 && k == len(row)-1:
			row[k] = float64(tenths)
		case kind == 1:
			row[k] = float64(1 + rng.IntN(2))
			tenths -= int(row[k])
		default:
			row[k] = float64(1 + rng.IntN(6))
		}
		total += row[k]
	}
	rare := float64(1+rng.IntN(9)) * math.Pow10(-7-rng.IntN(25))
	withRare := rng.IntN(3) == 0
	if withRare && rng.IntN(2) == 0 {
		total *= 1 + rare
	}
	for k := range row {
		row[k] /= total
	}
	if withRare {
		row = append(row, rare)
	}
	return row
}

func printed(row []float64, print func(float64) string) []string {
	var texts []string
	for _, p := range row {
		texts = append(texts, print(p))
	}
	return texts
}

func parsed(texts []string) (row []rat.Num) {
	for _, text := range texts {
		row = append(row, rat.MustParse(text))
	}
	return row
}

// forRandomFiles gives check many small files of each printer.
func forRandomFiles(t *testing.T, check func(t *testing.T, rows [][]string)) {
	for name, print := range printers {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, uint64(len(name))))
			for range 300 {
				rows := make([][]string, 1+rng.IntN(12))
				for a := range rows {
					rows[a] = printed(randomRow(rng), print)
				}
				check(t, rows)
			}
		})
	}
}

func TestTheDefaultRepairStaysWithinTheGapOfEachRow(t *testing.T) {
	one, noise := rat.Int(1), rat.MustParse("5e-16")
	forRandomFiles(t, func(t *testing.T, rows [][]string) {
		m := withRows(t, "", rows)
		var greatest, rowGap rat.Num
		for a, texts := range rows {
			written, got := parsed(texts), probabilities(m, a)
			require.Len(t, got, len(written), "no probability becomes 0: %v", texts)
			require.Zero(t, rat.Sum(got).Cmp(one))
			gap := rat.Sum(written).Sub(one).Abs()
			var total rat.Num
			for k, p := range written {
				change := got[k].Sub(p).Abs()
				require.True(t, change.Cmp(gap.Add(gap)) <= 0 || change.Cmp(noise) <= 0, "%v became %v", texts, got)
				require.Negative(t, change.Cmp(p.Quo(rat.Int(1000))), "%v became %v", texts, got)
				greatest = greater(greatest, change)
				total = total.Add(change)
			}
			rowGap = greater(rowGap, total)
		}
		require.Zero(t, m.RowGap().Cmp(rowGap))
		if greatest.Sign() > 0 {
			require.Contains(t, m.Notices()[0], "the greatest change of a probability is "+greatest.Decimal(3, rat.Up)+",")
		}
	})
}

func greater(x, y rat.Num) rat.Num {
	if x.Cmp(y) > 0 {
		return x
	}
	return y
}

func TestOneSpellingIsOneNumberOutsideRescaledRows(t *testing.T) {
	moved := 0
	forRandomFiles(t, func(t *testing.T, rows [][]string) {
		for _, treatment := range []mdp.Rows{"", mdp.Snap} {
			m := withRows(t, treatment, rows)
			meaning := map[string]string{}
			for a, texts := range rows {
				written, got := parsed(texts), probabilities(m, a)
				require.Len(t, got, len(written))
				if isRescaled(written, got) {
					continue
				}
				for k, text := range texts {
					if earlier, ok := meaning[text]; ok {
						require.Equal(t, earlier, got[k].String(), "%s in %v", text, rows)
						moved += got[k].Sub(written[k]).Abs().Sign()
					}
					meaning[text] = got[k].String()
				}
			}
		}
	})
	assert.Greater(t, moved, 1000, "snapped spellings should recur")
}

func isRescaled(written, got []rat.Num) bool {
	sum := rat.Sum(written)
	for k, p := range written {
		if got[k].Mul(sum).Cmp(p) != 0 {
			return false
		}
	}
	return sum.Cmp(rat.Int(1)) != 0
}

func TestSnappingRecoversAFileOfFractions(t *testing.T) {
	for name, most := range map[string]int{"float64": 100_000, "savetxt": 100_000, "ten digits": 1000, "float32": 25, "six digits": 10} {
		rng := rand.New(rand.NewPCG(2, uint64(most)))
		var want [][]rat.Num
		var rows [][]string
		for range 300 {
			var fractions []rat.Num
			var row []float64
			for _, w := range []int{1 + rng.IntN(most), 1 + rng.IntN(most), 1 + rng.IntN(most)} {
				fractions = append(fractions, rat.Int(int64(w)))
			}
			total := rat.Sum(fractions)
			for k := range fractions {
				fractions[k] = fractions[k].Quo(total)
				p, _ := new(big.Rat).SetFrac(fractions[k].Ints()).Float64()
				row = append(row, p)
			}
			want = append(want, fractions)
			rows = append(rows, printed(row, printers[name]))
		}
		m := withRows(t, mdp.Snap, rows)
		for a := range rows {
			require.Equal(t, fmt.Sprint(want[a]), fmt.Sprint(probabilities(m, a)), "%s: %v", name, rows[a])
		}
	}
}

func TestTheStartIsSnappedWithTheRows(t *testing.T) {
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.Int(1))})
	s, u := b.State("s"), b.State("u")
	b.Initial(s, rat.MustParse("0.4285714285714286"))
	b.Initial(u, rat.MustParse("0.5714285714285714"))
	b.Action(s, "a")
	b.Next(s, rat.MustParse("0.4285714285714286"))
	b.Next(u, rat.MustParse("0.5714285714285715"))
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "[{0 3/7} {1 4/7}]", fmt.Sprint(m.Initial()))
}

func BenchmarkRepair(b *testing.B) {
	for _, name := range []string{"float64", "float32", "six digits"} {
		rng := rand.New(rand.NewPCG(3, 3))
		rows := make([][]string, 50_000)
		for a := range rows {
			rows[a] = printed(randomRow(rng), printers[name])
		}
		for _, treatment := range []mdp.Rows{mdp.Rescale, mdp.Snap} {
			b.Run(name+"/"+string(treatment), func(b *testing.B) {
				for b.Loop() {
					withRows(b, treatment, rows)
				}
			})
		}
	}
}
