package rat

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// boundaryInt draws integers around the sizes where the representation changes.
func boundaryInt(rng *rand.Rand) *big.Int {
	n := new(big.Int).Lsh(big.NewInt(1), []uint{0, 2, 7, 31, 61, 62, 63, 64, 128, 300, 4200}[rng.IntN(11)])
	switch rng.IntN(3) {
	case 0:
		n.Mul(n, big.NewInt(rng.Int64N(1000)))
	case 1:
		n = powerOfTen(rng.IntN(22))
	default:
		n.Add(n, big.NewInt(rng.Int64N(3)-1))
	}
	return n
}

// randomDecimal draws digits and places around the sizes where the representation changes.
func randomDecimal(rng *rand.Rand) (Num, *big.Rat) {
	digits := []uint64{0, 1, rng.Uint64N(1e17), wordLimit - 1, wordLimit, math.MaxUint64}[rng.IntN(6)]
	places := []int{0, 18, 19, 30, 31, 57, 290, 400, 401}[rng.IntN(9)]
	x := FromDigits(digits, places)
	want := new(big.Rat).SetFrac(new(big.Int).SetUint64(digits), powerOfTen(places))
	if rng.IntN(2) == 0 {
		return x.Neg(), want.Neg(want)
	}
	return x, want
}

func randomNum(rng *rand.Rand) (Num, *big.Rat) {
	if rng.IntN(4) == 0 {
		return randomDecimal(rng)
	}
	n, d := boundaryInt(rng), boundaryInt(rng)
	if d.Sign() == 0 {
		d.SetInt64(1)
	}
	if rng.IntN(2) == 0 {
		n.Neg(n)
	}
	return FromInts(n, d), new(big.Rat).SetFrac(n, d)
}

func same(t *testing.T, want *big.Rat, got Num) {
	t.Helper()
	if want.Cmp(got.Rat()) != 0 {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestArithmeticAgreesWithBigRat(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 10000 {
		x, a := randomNum(rng)
		y, b := randomNum(rng)
		same(t, new(big.Rat).Add(a, b), x.Add(y))
		same(t, new(big.Rat).Sub(a, b), x.Sub(y))
		same(t, new(big.Rat).Mul(a, b), x.Mul(y))
		same(t, new(big.Rat).Sub(a, b), new(Frac).SetNum(x).Sub(new(Frac).SetNum(y)).Num())
		if b.Sign() != 0 {
			same(t, new(big.Rat).Quo(a, b), x.Quo(y))
		}
		require.Equal(t, a.Cmp(b), x.Cmp(y))
		require.Equal(t, a.Cmp(b), new(Frac).SetNum(x).Cmp(new(Frac).SetNum(y)))
		require.Equal(t, a.RatString(), x.String())
		same(t, a, MustParse(string(x.Append(nil))))
		if f, _ := a.Float64(); math.Abs(f) > 0x1p-1022 && !math.IsInf(f, 0) {
			require.InEpsilon(t, f, x.Float64(), 1e-15)
		}
	}
}

func TestDotSumAndAlignAgreeWithBigRat(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var z Frac
	for range 1000 {
		n := rng.IntN(24)
		ps, vs := make([]Num, n), make([]Num, n)
		index := make([]int32, n)
		dot, sum := new(big.Rat), new(big.Rat)
		for k := range n {
			ps[k], _ = randomNum(rng)
			vs[k], _ = randomNum(rng)
			if n%2 == 0 { // word-sized runs, whose sum overflows 128 bits
				ps[k], vs[k] = New(wordLimit-1-rng.Int64N(9), 1+rng.Int64N(2)), Int((wordLimit-1)*int64(n%4-1))
			}
			index[k] = int32(rng.IntN(n))
		}
		for k := range n {
			dot.Add(dot, new(big.Rat).Mul(ps[k].Rat(), vs[index[k]].Rat()))
			sum.Add(sum, ps[k].Rat())
		}
		if rng.IntN(2) == 0 {
			Align(ps)
		}
		p, v := NewVector(1), NewVector(n)
		for k := range n {
			p.Append(ps[k])
			v.Set(k, vs[k])
		}
		same(t, sum, Sum(ps))
		same(t, dot, z.Dot(p, 1, index, v).Num())
		for k := range n { // reading changed nothing
			same(t, vs[k].Rat(), v.At(k))
			same(t, ps[k].Rat(), z.SetAt(p, k+1).Num())
		}
	}
}

func TestDotOfLongValuesThatAreMostlyAlike(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	rarely := func(usual, other int64) int64 { return map[bool]int64{true: other, false: usual}[rng.IntN(15) == 0] }
	var z Frac
	for trial := range 1000 {
		var p, v Vector
		var index []int32
		want, sign := new(big.Rat), int64(trial%2*2-1)
		for k := range rng.IntN(14) {
			// All ones, or nearly, so that every carry is at its largest.
			n := new(big.Int).Lsh(big.NewInt(1), uint(64*rarely(int64(1+trial%70), 2)))
			n.Sub(n, big.NewInt(1+rng.Int64N(2)*rng.Int64N(1<<62)))
			x := New(rarely(sign, -sign)*rarely(wordLimit-1, wordLimit+rng.Int64N(3)-2), rarely(3, 5))
			y := FromInts(n, big.NewInt(rarely(7, -11)))
			p.Append(x)
			v.Append(y)
			index = append(index, int32(k))
			want.Add(want, new(big.Rat).Mul(x.Rat(), y.Rat()))
		}
		same(t, want, z.Dot(&p, 0, index, &v).Num())
	}
}

func TestDotDoesNotAllocate(t *testing.T) {
	var p, v Vector
	for _, text := range []string{"3", "-1e30", "1e300"} {
		p.Append(New(1, 3))
		v.Append(MustParse(text))
	}
	var z Frac
	index := []int32{0, 1, 2}
	assert.Zero(t, testing.AllocsPerRun(100, func() { z.Dot(&p, 0, index, &v) }))
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"0.1": "1/10", "-.5": "-1/2", "+5.": "5", "007": "7", "1e3": "1000", "2.5E-2": "1/40", "6/4": "3/2",
		"-0x1f": "-31", "0X1e/0x4": "15/2", "010/0x10": "5/8", "4611686018427387904": "4611686018427387904",
		"0.0000000000000000001": "1/10000000000000000000", strings.Repeat("12", 500): strings.Repeat("12", 500),
	} {
		assert.Equal(t, want, MustParse(text).String(), text)
	}
	for _, text := range []string{"", ".", "-", "--1", "1/0", "1/-2", "1.5/2", "1e", "e5", "0x", "0x1.8", "0x-1",
		"1_000", " 1", "NaN", "inf", "1/2/3", "1..", "1e1.5"} {
		_, err := Parse(text)
		assert.Error(t, err, text)
		assert.NotErrorIs(t, err, ErrLimit, text)
	}
	for _, text := range []string{"1e999999999", "1e-99999999999999999999999", strings.Repeat("1", DefaultDigits+1)} {
		_, err := Parse(text)
		assert.ErrorIs(t, err, ErrLimit)
	}
	_, err := Limits{Digits: 3}.Parse([]byte("1234"))
	assert.ErrorIs(t, err, ErrLimit)
}

func TestDecimal(t *testing.T) {
	for _, c := range []struct{ x, nearest, up, down string }{
		{"0", "0", "0", "0"},
		{"2/3", "0.6667", "0.6667", "0.6666"},
		{"-2/3", "-0.6667", "-0.6666", "-0.6667"},
		{"499", "499", "499", "499"},
		{"99999", "100000", "100000", "99990"},
		{"1/30000000", "3.333e-8", "3.334e-8", "3.333e-8"},
		{"-1e400", "-1e400", "-1e400", "-1e400"},
	} {
		x := MustParse(c.x)
		assert.Equal(t, []string{c.nearest, c.up, c.down},
			[]string{x.Decimal(4, Nearest), x.Decimal(4, Up), x.Decimal(4, Down)})
	}
}

func TestRoundingBracketsTheNumber(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 3000 {
		x, _ := randomNum(rng)
		lo, hi := x.Round(5, Down), x.Round(5, Up)
		require.True(t, lo.Cmp(x) <= 0 && x.Cmp(hi) <= 0)
		require.LessOrEqual(t, hi.Sub(lo).Cmp(x.Abs().Mul(New(1, 10000))), 0)
		require.Zero(t, MustParse(x.Decimal(5, Up)).Cmp(hi))
	}
}

func TestFromFloatTakesTheShortestDecimal(t *testing.T) {
	x, err := FromFloat(float64(float32(0.1)), 32)
	require.NoError(t, err)
	assert.Equal(t, "1/10", x.String())
	_, err = FromFloat(math.NaN(), 64)
	assert.Error(t, err)
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"0.1", "-0x1f/3", "1e-20", "123456789012345678901234567890.5"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		x, err := Parse(text)
		if err != nil {
			return
		}
		same(t, x.Rat(), MustParse(x.String()))
		same(t, x.Rat(), MustParse(string(x.Append(nil))))
		if !strings.ContainsAny(text, "/xX") { // big.Rat reads 010/1 as octal
			want, ok := new(big.Rat).SetString(text)
			require.True(t, ok)
			same(t, want, x)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	text := []byte("0.12345678901234567")
	for b.Loop() {
		if _, err := (Limits{}).Parse(text); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkDot(b *testing.B) {
	for _, value := range []string{"1e17", "1e90", "1e8000"} {
		b.Run(value, func(b *testing.B) {
			var p, v Vector
			for range 5 {
				p.Append(New(20, 100))
				v.Append(MustParse(value))
			}
			var z Frac
			for b.Loop() {
				z.Dot(&p, 0, []int32{0, 1, 2, 3, 4}, &v)
			}
		})
	}
}
