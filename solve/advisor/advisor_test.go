package advisor

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/rat"
)

// corridor returns n states in a row that may stay for 0.001 or walk on, with a slip,
// to a reward of 1 at the end. Howard's method needs a round for each state.
func corridor(n int) *Problem {
	const gamma = 1 - 0x1p-24
	p := &Problem{
		FirstAction: []int32{0},
		FirstNext:   []int32{0},
		Beta:        rat.New(1<<24-1, 1<<24),
		Bits:        20,
	}
	last := int32(n - 1)
	for s := range int32(n) {
		p.Next = append(p.Next, s, s, min(s+1, last))
		p.Weight = append(p.Weight, gamma, gamma/4, 3*gamma/4)
		p.Reward = append(p.Reward, 0.001, float64(s/last))
		p.Leak = append(p.Leak, 1-gamma, 1-gamma)
		p.FirstAction = append(p.FirstAction, 2*s+2)
		p.FirstNext = append(p.FirstNext, 3*s+1, 3*s+3)
	}
	return p
}

func TestPolicySolvesALongCorridorInAnyOrder(t *testing.T) {
	const n = 40_000
	order := make([]int32, n)
	for k, s := range rand.New(rand.NewPCG(1, 1)).Perm(n) {
		order[k] = int32(s)
	}
	straight := corridor(n)
	for scattered, p := range map[bool]*Problem{false: straight, true: straight.renumbered(order)} {
		require.Equal(t, scattered, p.scattered())
		advice, err := Policy{}.Advise(t.Context(), p)
		require.NoError(t, err)
		for s := range n {
			a, advantage := p.Greedy(s, advice.Values)
			require.Equal(t, 1, a%2)
			require.Less(t, math.Abs(advantage), 0x1p-19)
		}
	}
}

func BenchmarkSweeper(b *testing.B) {
	it := newPolicyIteration(corridor(100_000))
	order := it.wavefront(it)
	for b.Loop() {
		it.sweep(it, order, forward)
	}
}

// Slow progress is no rounding error, however near the residual is to a loose target.
func TestPolicyMeetsALooseTarget(t *testing.T) {
	const n = 2000
	for bits := range 12 {
		p := corridor(n)
		p.Bits = bits
		advice, err := Policy{}.Advise(t.Context(), p)
		require.NoError(t, err)
		for s := range n {
			_, advantage := p.Greedy(s, advice.Values)
			require.LessOrEqual(t, math.Abs(advantage), math.Ldexp(1, -bits), "%d bits", bits)
		}
	}
}

// stages returns layers of states with random moves to the next layer. The last layer goes back to
// state 0 with some probability, and ends otherwise.
func stages(rng *rand.Rand, back float64) *Problem {
	const layers, width, gamma = 10, 50, 1 - 0x1p-10
	p := &Problem{FirstAction: []int32{0}, FirstNext: []int32{0}, Beta: rat.New(1023, 1024), Bits: 30}
	for s := range int32(layers * width) {
		for range 2 {
			if next := (s/width + 1) * width; next < layers*width {
				p.Next = append(p.Next, next+rng.Int32N(width), next+rng.Int32N(width))
				p.Weight = append(p.Weight, gamma/2, gamma/2)
				p.Leak = append(p.Leak, 1-gamma)
			} else {
				p.Next = append(p.Next, 0)
				p.Weight = append(p.Weight, gamma*back)
				p.Leak = append(p.Leak, 1-gamma*back)
			}
			p.Reward = append(p.Reward, rng.NormFloat64())
			p.FirstNext = append(p.FirstNext, int32(len(p.Next)))
		}
		p.FirstAction = append(p.FirstAction, int32(len(p.Reward)))
	}
	return p
}

// Sweeps alone are enough where few paths come back. Where all do, policy iteration takes over.
func TestPolicySolvesAShallowModel(t *testing.T) {
	for _, back := range []float64{0, 0.1, 0.6, 1} {
		p := stages(rand.New(rand.NewPCG(1, 1)), back)
		require.NotNil(t, p.downstreamFirst())
		advice, err := Policy{}.Advise(t.Context(), p)
		require.NoError(t, err)
		for s := range p.States() {
			_, advantage := p.Greedy(s, advice.Values)
			require.LessOrEqual(t, math.Abs(advantage), 0x1p-30, "back %v", back)
		}
	}
}

// On a loop that costs little, sweeps would need hundreds of turns to see that the way out is better.
func TestAtDiscountOnePolicyIterationTakesOverFromSlowSweeps(t *testing.T) {
	p := &Problem{FirstAction: []int32{0}, FirstNext: []int32{0}, Beta: rat.Int(1), Bits: 20}
	for s := range int32(40) { // in pairs, that may go to each other or end
		p.Next = append(p.Next, s^1)
		p.Weight = append(p.Weight, 1)
		p.Reward = append(p.Reward, -0x1p-8, -1)
		p.Leak = append(p.Leak, 0, 1)
		p.FirstNext = append(p.FirstNext, s+1, s+1)
		p.FirstAction = append(p.FirstAction, 2*s+2)
	}
	require.NotNil(t, p.downstreamFirst())
	advice, err := Policy{}.Advise(t.Context(), p)
	require.NoError(t, err)
	for _, v := range advice.Values {
		require.InDelta(t, -1, v, 1e-6)
	}
}

func TestAPatchedChainIsTheOneThatIsExtractedAnew(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	// The actions of a state have rows of one length in the first, and of two in the second.
	for _, p := range []*Problem{stages(rng, 0.5), corridor(50)} {
		it := newPolicyIteration(p)
		for range 10 {
			for s := range it.policy {
				it.policy[s] = p.FirstAction[s] + rng.Int32N(2)
				it.gain[s] = rng.Float64()
			}
			var fresh evaluator
			fresh.extract(it)
			it.extract(it)
			require.Equal(t, fresh.chain, it.chain)
			require.Equal(t, fresh.right, it.right)
		}
	}
}
