package enclose

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// fromFloat returns the shortest decimal of f, or now and then its own value.
func fromFloat(rng *rand.Rand, f float64) rat.Num {
	if rng.IntN(8) == 0 {
		return rat.FromRat(new(big.Rat).SetFloat64(f))
	}
	x, err := rat.FromFloat(f, 64)
	if err != nil {
		panic(err)
	}
	return x
}

// drawNumber returns a number of about 2^exponent, or one at an edge of what floats hold.
func drawNumber(rng *rand.Rand, exponent int, edges bool) rat.Num {
	f := math.Ldexp(rng.Float64(), exponent)
	switch rng.IntN(12) {
	case 0:
		return rat.Num{}
	case 1: // all ones, so that every cut drops the most
		ones := new(big.Int).Lsh(big.NewInt(1), 200)
		almostOne := rat.FromInts(new(big.Int).Sub(ones, big.NewInt(1)), ones)
		return almostOne.Mul(rat.FromRat(new(big.Rat).SetFloat64(math.Ldexp(1, exponent))))
	case 2:
		return rat.New(rng.Int64N(100)-50, 1+rng.Int64N(1<<rng.IntN(62))).Mul(fromFloat(rng, f))
	case 3:
		if edges {
			f = []float64{math.SmallestNonzeroFloat64, 0x1p-1022, math.MaxFloat64, 0x1p-1060}[rng.IntN(4)]
		}
	}
	if rng.IntN(2) == 0 {
		f = -f
	}
	return fromFloat(rng, f)
}

// drawRow returns probabilities that sum to about 1, or under Rescale to anything.
func drawRow(rng *rand.Rand, rows mdp.Rows) []rat.Num {
	weights := make([]float64, 1+rng.IntN([]int{3, 200}[rng.IntN(2)]))
	total := 0.0
	for k := range weights {
		weights[k] = math.Ldexp(1+rng.Float64(), -[]int{0, 0, 0, 10, 130, 1070}[rng.IntN(6)]*min(k, 1))
		total += weights[k]
	}
	if rows == mdp.Rescale {
		total *= math.Ldexp(1, rng.IntN(80)-70)
	}
	row := make([]rat.Num, len(weights))
	inFractions := rng.IntN(4) == 0
	for k, w := range weights {
		row[k] = fromFloat(rng, w/total)
		if inFractions {
			row[k] = rat.New(1, int64(len(row)))
		}
	}
	return row
}

func drawModel(t *testing.T, rng *rand.Rand, states, exponent int) *mdp.Model {
	discount := rat.MustParse([]string{"0", "2/3", "0.99", "0.999999999999", "1"}[rng.IntN(5)])
	rows := []mdp.Rows{"", mdp.Rescale, mdp.Snap}[rng.IntN(3)]
	b := mdp.NewBuilder(mdp.Options{Discount: &discount, Rows: rows, Minimize: rng.IntN(2) == 0})
	for s := range states {
		b.State(strconv.Itoa(s))
	}
	var row []rat.Num
	for a := range 6 {
		if a%2 == 0 {
			row = drawRow(rng, rows)
		}
		b.Action(0, strconv.Itoa(a))
		reward, onEach := drawNumber(rng, exponent+rng.IntN(8)-3, true), rat.Num{}
		if rng.IntN(2) == 0 {
			reward, onEach = onEach, reward
		}
		b.Reward(reward)
		for k, p := range row {
			b.NextReward((k+a/2)%(states+1)-1, p, onEach)
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

// holds requires x × 2^point to be in the interval.
func holds(t *testing.T, g *Grid, in Interval, x *big.Rat) {
	t.Helper()
	unit := new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(max(g.point, -g.point))))
	if g.point < 0 {
		unit.Inv(unit)
	}
	units := new(big.Rat).Mul(x, unit)
	above := in.lo == -infinity || units.Cmp(big.NewRat(in.lo, 1)) >= 0
	below := in.hi == infinity || units.Cmp(big.NewRat(in.hi, 1)) <= 0
	if !above || !below {
		t.Fatalf("%s is not in %v", units.FloatString(2), in)
	}
}

func TestEveryIntervalHoldsTheExactNumber(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const states = 100
	for trial := range 150 {
		exponent := []int{0, 5, -1040, 1000}[trial%4]
		m := drawModel(t, rng, states, exponent)
		signed := func(x rat.Num) rat.Num {
			if m.Minimize() {
				return x.Neg()
			}
			return x
		}
		scale := rat.MustParse([]string{"1", "1099511627776", "7e40", "3/7"}[rng.IntN(4)])
		v := make([]rat.Num, states)
		values := rat.NewVector(states)
		for s := range v {
			v[s] = drawNumber(rng, exponent, trial%10 == 0)
			if trial%3 == 0 { // so that the errors of the weights all add up
				v[s] = v[s].Abs().Neg()
			}
			values.Set(s, v[s].Mul(scale))
		}
		g, err := NewGrid(t.Context(), m, values, scale)
		require.NoError(t, err)
		for s := range v {
			holds(t, g, g.Value(s), signed(v[s]).Rat())
			holds(t, g, g.Scaled(values.At(s)), v[s].Rat())
			holds(t, g, g.Element(values, s), signed(values.At(s)).Rat())
		}
		e := g.NewEvaluator()
		for a := range m.Actions() {
			var terms []rat.Num
			for k, next := range m.Successors(a) {
				terms = append(terms, m.Probability(a, k).Mul(v[next]))
			}
			q := signed(rat.Sum(terms).Mul(m.Discount()).Add(m.Reward(a)))
			holds(t, g, e.Q(a), q.Rat())
			time := m.Reward(a).Abs()
			holds(t, g, e.Times(time, values, a), signed(time.Mul(v[a])).Rat())
			holds(t, g, e.Q(a).Minus(g.Value(a)).Abs(), q.Sub(signed(v[a])).Abs().Rat())
		}
	}
}

func TestAMarginOfOneUnitInTheLastPlaceIsNeverMisjudged(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 2000 {
		r := math.Ldexp(1+rng.Float64(), []int{0, -1022, -1074, 1022}[trial%4])
		b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(1, 2))})
		s := b.State("s")
		for a, reward := range []float64{r, r, math.Nextafter(r, math.Inf(1))} {
			x, err := rat.FromFloat(reward, 64)
			require.NoError(t, err)
			b.Action(s, strconv.Itoa(a))
			b.Reward(x)
			b.Next(mdp.Stop, rat.Int(1))
		}
		m, err := b.Build(t.Context())
		require.NoError(t, err)
		values := rat.NewVector(1)
		values.Set(0, m.Reward(2))
		g, err := NewGrid(t.Context(), m, values, rat.Int(1))
		require.NoError(t, err)

		e := g.NewEvaluator()
		require.False(t, e.Q(0).Below(e.Q(1)), "a tie, at %v", r)
		require.False(t, e.Q(2).Below(e.Q(0)), "the better action, at %v", r)
		require.False(t, e.Q(2).Below(g.Value(0)), "the value itself, at %v", r)
	}
}

func TestIntervalsAreNarrowEnoughToHelp(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 50 {
		m := drawModel(t, rng, 100, 0)
		values := rat.NewVector(m.States())
		values.Set(1, rat.Int(100))
		g, err := NewGrid(t.Context(), m, values, rat.Int(1))
		require.NoError(t, err)
		for a := range m.Actions() {
			if q := g.NewEvaluator().Q(a); m.Reward(a).Abs().Cmp(rat.Int(100)) < 0 {
				require.Less(t, math.Ldexp(float64(q.hi-q.lo), -g.point), 100*0x1p-50)
			}
		}
	}
}

func TestEachStepOfAnApproximationMakesOneCut(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	word := func() uint64 { return []uint64{1, 1 << 63, 1<<63 + 1, math.MaxUint64, rng.Uint64() | 1}[rng.IntN(5)] }
	exact := func(x approximation) *big.Float {
		return new(big.Float).SetMantExp(new(big.Float).SetUint64(x.mantissa), x.exponent)
	}
	cut := func() *big.Float { return new(big.Float).SetPrec(64).SetMode(big.ToZero) }
	for range 5000 {
		x, y := ofWord(word()), ofWord(word())
		require.Zero(t, cut().Mul(exact(x), exact(y)).Cmp(exact(x.times(y))))
		require.Zero(t, cut().Quo(exact(x), exact(y)).Cmp(exact(x.over(y))))
		n := new(big.Int).SetBits([]big.Word{big.Word(word()), big.Word(word()), big.Word(word())})
		n.Rsh(n, uint(rng.IntN(128)))
		require.Zero(t, cut().SetInt(n).Cmp(exact(ofInteger(n))))
	}
}

func TestASieveKeepsAllThatMayBeHighest(t *testing.T) {
	intervals := []Interval{{0, 9}, {0, 4}, {5, 6}, {2, 5}, Anything(), {-infinity, -farthest}}
	var sieve Sieve
	require.Equal(t, []int{2, 3, 4}, sieve.Highest(1, 6, func(i int) Interval { return intervals[i] }))
	require.Empty(t, sieve.Highest(3, 3, nil))
}
