package rat

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// sameSpelling requires the same numerator and denominator, on which snapping depends.
func sameSpelling(t *testing.T, want, got Num, text string) {
	t.Helper()
	wantN, wantD := want.Ints()
	gotN, gotD := got.Ints()
	if wantN.Cmp(gotN) != 0 || wantD.Cmp(gotD) != 0 {
		t.Fatalf("%s: got %v/%v, want %v/%v", text, gotN, gotD, wantN, wantD)
	}
}

func checkShortest(t *testing.T, f float64, bitSize int) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return
	}
	text := strconv.FormatFloat(f, 'e', -1, bitSize)
	body, negative := cutSign([]byte(text))
	want, err := Limits{}.parseLong(body)
	require.NoError(t, err)
	if negative {
		want = want.Neg()
	}
	got, err := FromFloat(f, bitSize)
	require.NoError(t, err)
	sameSpelling(t, want, got, text)
}

func TestFromFloatAgreesWithStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for exponent := range uint64(2047) {
		for _, fraction := range []uint64{0, 1, 2, 1 << 51, 1<<52 - 1, rng.Uint64N(1 << 52)} {
			checkShortest(t, math.Float64frombits(exponent<<52|fraction), 64)
		}
	}
	for range 20_000 {
		checkShortest(t, math.Float64frombits(rng.Uint64()), 64)
		checkShortest(t, float64(math.Float32frombits(rng.Uint32())), 32)
		short := float64(rng.IntN(2000)-1000) * math.Pow10(rng.IntN(60)-35)
		halves := math.Ldexp(float64(rng.Int64N(1<<rng.IntN(54))), rng.IntN(24)-12)
		for _, f := range []float64{rng.Float64(), short, math.Nextafter(short, 0), halves} {
			checkShortest(t, f, 64)
			checkShortest(t, float64(float32(f)), 32)
		}
	}
}

func TestTheShortParserAgreesWithTheLongOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	pieces := []string{"0", "000", "7", "999999999", "4611686018427387904", ".", ".", "e", "E-", "e-30", "/", "x"}
	accepted := 0
	for range 50_000 {
		var text []byte
		for range rng.IntN(6) {
			text = append(text, pieces[rng.IntN(len(pieces))]...)
		}
		limits := Limits{Digits: 25 * rng.IntN(2), Exponent: 20 * rng.IntN(2)}
		got, ok := limits.parseShort(text)
		if !ok {
			continue
		}
		accepted++
		want, err := limits.parseLong(text)
		require.NoError(t, err, "%s", text)
		sameSpelling(t, want, got, string(text))
	}
	assert.Greater(t, accepted, 5000)
}

func TestDecimalsOfAnySizeDoNotAllocate(t *testing.T) {
	v := NewVector(1)
	text := []byte("-9.999999999999999999e-300")
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		x, _ := Limits{}.Parse(text)
		y, _ := FromFloat(4.147655768732458e-33*float64(x.Sign()), 64)
		v.Set(0, y)
		v.At(0)
	}))
}

func BenchmarkFromFloat(b *testing.B) {
	f := 0.123
	for b.Loop() {
		f += 1e-9
		if _, err := FromFloat(f, 64); err != nil {
			b.Fatal(err)
		}
	}
}

func TestOnlyDigitsAreReadAsDigits(t *testing.T) {
	const digits = "9182736450918273645091"
	for place := range len(digits) {
		for c := range 256 {
			text := []byte(digits)
			text[place] = byte(c)
			length := min(place, 19)
			if '0' <= c && c <= '9' {
				length = 19
			}
			if text[0] == '0' { // which is not significant
				length++
			}
			want, _ := strconv.ParseUint("0"+string(text[:length]), 10, 64)
			got, count := readDigits(0, text)
			require.Equal(t, []any{want, length}, []any{got, count}, "%q", text)
		}
	}
}
