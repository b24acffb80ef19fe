package enclose

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/rat"
)

// For the tests that need the oracle, which imports this package.
var (
	ScaledBy, EndsOfBall, RequireInBall = scaledBy, endsOfBall, requireInBall
	EdgyWord, EdgyBall                  = edgyWord, edgyBall
)

// scaledBy returns n × 2^exponent.
func scaledBy(n *big.Int, exponent int) rat.Num {
	top := new(big.Int).Lsh(n, uint(max(exponent, 0)))
	return rat.FromInts(top, new(big.Int).Lsh(big.NewInt(1), uint(max(-exponent, 0))))
}

func endsOfBall(x Ball) []rat.Num {
	if x.IsZero() {
		return []rat.Num{{}, {}}
	}
	return []rat.Num{
		scaledBy(big.NewInt(x.center-int64(x.radius)), x.exponent),
		scaledBy(big.NewInt(x.center+int64(x.radius)), x.exponent),
	}
}

func requireInBall(t *testing.T, x Ball, number rat.Num, about string) {
	t.Helper()
	ends := endsOfBall(x)
	if ends[0].Cmp(number) > 0 || ends[1].Cmp(number) < 0 {
		require.Failf(t, about, "%v does not hold %s", x, number.Brief())
	}
	require.True(t, max(x.center, -x.center) <= 1<<centerBits && x.radius <= 1<<radiusBits+1, about)
}

// edgyWord returns a number of so many bits at most, often with all or few of them set.
func edgyWord(rng *rand.Rand, bits int) int64 {
	if rng.IntN(3) == 0 {
		bits = rng.IntN(bits + 1)
	}
	all := int64(1)<<bits - 1
	return []int64{all, all, max(all-rng.Int64N(8), 0), all/2 + 1, rng.Int64() & all, rng.Int64() & all}[rng.IntN(6)]
}

func edgyBall(rng *rand.Rand) Ball {
	if rng.IntN(12) == 0 {
		return Zero()
	}
	center := edgyWord(rng, 62) * (1 - 2*rng.Int64N(2))
	radius := edgyWord(rng, []int{0, 3, 31, 50}[rng.IntN(4)])
	point := rng.IntN([]int{2, 8, 140}[rng.IntN(3)])
	return Around(center, radius, point)
}

func TestABallHoldsTheResultAtEachEnd(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for range 6000 {
		x, y := edgyBall(rng), edgyBall(rng)
		for _, a := range endsOfBall(x) {
			requireInBall(t, x.Neg(), a.Neg(), "Neg")
			require.LessOrEqual(t, a.Cmp(x.Above().Num()), 0, "Above")
			require.True(t, x.IsZero() || a.Abs().Cmp(scaledBy(big.NewInt(1), x.SizeBits())) < 0)
			for _, b := range endsOfBall(y) {
				requireInBall(t, x.Plus(y), a.Add(b), "Plus")
				requireInBall(t, x.Times(y), a.Mul(b), "Times")
				requireInBall(t, x.Hull(y), a, "Hull")
				requireInBall(t, x.Hull(y), b, "Hull")
				requireInBall(t, x.Max(y), map[bool]rat.Num{true: a, false: b}[a.Cmp(b) > 0], "Max")
				require.False(t, x.Below(y) && a.Cmp(b) >= 0)
			}
		}
	}
}

func TestABallKeepsItsNumberInEachForm(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	for range 3000 {
		center, radius, point := edgyWord(rng, 62)*(1-2*rng.Int64N(2)), edgyWord(rng, 40), rng.IntN(200)-100
		x := Around(center, radius, point)
		requireInBall(t, x, scaledBy(big.NewInt(center-radius), -point), "Around")
		requireInBall(t, x, scaledBy(big.NewInt(center+radius), -point), "Around")
		if x.IsZero() {
			continue
		}
		c, r := x.Nums()
		ends := endsOfBall(x)
		require.True(t, c.Sub(r).Cmp(ends[0]) == 0 && c.Add(r).Cmp(ends[1]) == 0)
		require.Negative(t, r.Cmp(scaledBy(big.NewInt(1), x.RadiusBits())))

		point = 61 - x.SizeBits() - rng.IntN(70)
		center, radius = x.On(point)
		require.LessOrEqual(t, scaledBy(big.NewInt(center-radius), -point).Cmp(ends[0]), 0)
		require.GreaterOrEqual(t, scaledBy(big.NewInt(center+radius), -point).Cmp(ends[1]), 0)

		number := rat.FromInts(big.NewInt(center), new(big.Int).Lsh(big.NewInt(1+edgyWord(rng, 62)), uint(rng.IntN(99))))
		requireInBall(t, BallOf(number, new(rat.Frac)), number, "BallOf")
	}
}

func TestZeroStaysExactAndSmallBallsStayNarrow(t *testing.T) {
	zero, tiny := Zero(), BallOf(rat.MustParse("1e-400"), new(rat.Frac))
	for _, x := range []Ball{
		zero.Plus(zero), zero.Max(zero), zero.Hull(zero), zero.Times(tiny), tiny.Times(zero), Around(0, 0, 5),
		BallOf(rat.Num{}, new(rat.Frac)), Expect([]Weight{{1, 1, 0}}, []int32{0}, []Ball{zero}),
		zero.Max(tiny.Neg()), tiny.Neg().Max(zero),
	} {
		assert.Equal(t, zero, x)
	}
	assert.Equal(t, []Ball{tiny, tiny}, []Ball{zero.Plus(tiny), tiny.Plus(zero)})
	assert.True(t, zero.Below(tiny) && zero.StartsBelow(tiny) && !tiny.StartsBelow(tiny))
	assert.Equal(t, rat.Dyadic{}, zero.Above())
	assert.Negative(t, tiny.Above().Num().Cmp(rat.MustParse("1.00000000000001e-400")))
	center, radius := zero.On(3)
	assert.Zero(t, center|radius)
	c, r := zero.Nums()
	assert.Zero(t, c.Sign()|r.Sign())

	c, r = Around(3, 0, 1<<30).Nums()
	assert.True(t, c.Sign() == 0 && r.Sign() > 0 && r.BitLen() <= 1<<21+1)
}

// Weights with no error of their own leave only the rounding of the sum, in long rows too.
func TestExpectCountsTheErrorOfEachTerm(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 0))
	for range 1500 {
		n := 1 + rng.IntN([]int{2, 40}[rng.IntN(2)])
		weights, next, balls := make([]Weight, n), make([]int32, n), make([]Ball, n)
		var ends [2]rat.Num
		for k := range n {
			mantissa := 1<<63 | uint64(edgyWord(rng, 62))<<1
			weights[k] = Weight{uint32(mantissa), uint32(mantissa >> 32), int32(-64 - min(k, 1)*rng.IntN(8))}
			next[k] = int32(k)
			balls[k] = edgyBall(rng)
			// Its 11 cuts may have taken 11 parts in 2^63 from a weight.
			truth := new(big.Int).SetUint64(mantissa)
			weight := scaledBy(truth.Add(truth, big.NewInt(11*rng.Int64N(2))), int(weights[k].exponent))
			for i, end := range endsOfBall(balls[k]) {
				ends[i] = ends[i].Add(weight.Mul(end))
			}
		}
		for _, end := range ends {
			requireInBall(t, Expect(weights, next, balls), end, "Expect")
		}
	}
}

func TestBallsAtTheEndsOfTheirWords(t *testing.T) {
	assert.Equal(t, Ball{1<<62 - 1, 1<<31 - 1, 0}, Around(1<<62-1, 1<<31-1, 0))

	largest := Ball{1 << 62, 0, 0}
	requireInBall(t, largest.Plus(largest), scaledBy(big.NewInt(1), 63), "Plus")
	requireInBall(t, shortened(1, 7, 0, 0), scaledBy(big.NewInt(1), 64).Add(rat.Int(7)), "shortened")
	assert.Equal(t, int64(1), Dot([]uint64{3 << 61}, []int32{0}, []int64{1}))
}
