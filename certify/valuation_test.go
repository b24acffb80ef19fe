package certify

import (
	"math/big"
	"math/rand/v2"
	"runtime"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// uniform returns zero values on n states, where state s earns 0 and goes to any of the first s + 1.
func uniform(t *testing.T, n int) *valuation {
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(1, 2))})
	for s := range n {
		b.Action(b.State(strconv.Itoa(s)), "a")
		for next := range s + 1 {
			b.Next(next, rat.New(1, int64(s+1)))
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return &valuation{m, rat.NewVector(n), one}
}

func TestThePeakIsTheFirstWhileTheNumberOfCoresChanges(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	const n = 40
	v := uniform(t, n)
	v.scale = rat.FromInts(new(big.Int).Lsh(plusOne, 1<<18), plusOne) // so long that the cores decide the pieces
	for first := range n {
		top, err := v.largest(t.Context(), func(w *workspace, s int) *rat.Frac {
			if s == first {
				runtime.GOMAXPROCS(1 + first%4)
			}
			return w.x.SetNum(rat.Int(int64(1 + min(s, first))))
		})
		require.NoError(t, err)
		require.Equal(t, peak{rat.Int(int64(1 + first)), first}, top)
	}
}

func TestASpreadSumsTheProbabilitiesOfEachClass(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const n, classes = 8, 5
	v := uniform(t, n)
	for range 50 {
		classOf := rng.Perm(n)
		class := func(s int) int { return classOf[s] % classes }
		var z spread
		for range 10 { // some actions come twice in a row
			a := rng.IntN(n)
			want, got := map[int]string{}, map[int]string{}
			members := map[int]int64{}
			for next := range a + 1 {
				members[class(next)]++
				want[class(next)] = rat.New(members[class(next)], int64(a+1)).String()
			}
			delete(want, 0)
			for _, share := range z.of(v, a, class) {
				require.NotContains(t, got, share.class)
				got[share.class] = share.amount.String()
			}
			require.Equal(t, want, got)
		}
	}
}

func TestBoundsAreThoseOfTheGridThatIsAskedFor(t *testing.T) {
	v := uniform(t, 1)
	w := v.workspace(t.Context())
	for _, value := range []int64{1, -1} {
		v.values.Set(0, rat.Int(value))
		grid, err := v.grid(t.Context())
		require.NoError(t, err)
		assert.Equal(t, grid.NewEvaluator().Q(0), w.boundQ(grid, 0))
	}
}
