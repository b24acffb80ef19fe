package certify_test

import (
	"bytes"
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// split returns a certificate of version 2, and one that has the same values and errors by way of offsets.
// The errors of c are first rounded up to multiples of a power of two.
func split(rng *rand.Rand, c certify.Certificate) (plain, withOffsets *certify.Certificate) {
	exponent := -rng.IntN(40)
	unit := rat.New(1, 1<<-exponent)
	values, errors := rat.NewVector(c.Model.States()), rat.NewVector(len(c.Leaders))
	for s := range values.Len() {
		values.Set(s, c.Value(s))
	}
	plain, withOffsets = new(c), new(c)
	plain.Values, plain.Errors, plain.Denominator = values, errors, nil
	withOffsets.Values, withOffsets.Errors = rat.NewVector(values.Len()), rat.NewVector(errors.Len())
	withOffsets.Denominator, withOffsets.Offsets = nil, make([]certify.Offset, values.Len())
	for i, leader := range c.Leaders {
		n, d := c.Errors.At(i).Quo(*c.Denominator).Quo(unit).Ints()
		radius := new(big.Int).Neg(n)
		radius.Neg(radius.Div(radius, d))
		errors.Set(i, rat.FromInts(radius, big.NewInt(1)).Mul(unit))
		center := rng.Int64N(5) - 2
		withOffsets.Errors.Set(i, errors.At(i).Add(rat.Int(center).Abs().Mul(unit)))
		for s := range values.Len() {
			if s == leader || c.Classes != nil && c.Classes[s] == c.Classes[leader] {
				withOffsets.Values.Set(s, values.At(s).Sub(rat.Int(center).Mul(unit)))
				withOffsets.Offsets[s] = certify.Offset{Center: big.NewInt(center), Radius: radius, Exponent: exponent}
			}
		}
	}
	for s := range values.Len() {
		if withOffsets.Offsets[s].Center == nil {
			withOffsets.Values.Set(s, values.At(s))
		}
	}
	return plain, withOffsets
}

func brokenRule(err error) string {
	if rejection, ok := errors.AsType[*certify.Rejection](err); ok {
		return rejection.Rule
	}
	return ""
}

func TestOffsetsHaveTheVerdictOfTheirWrittenOutNumbers(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	rules := map[string]int{}
	for range 1500 {
		plain, withOffsets := split(rng, *forgeVersion2(rng))
		_, want := certify.Verify(t.Context(), plain)
		verdict, got := certify.Verify(t.Context(), withOffsets)
		require.Equal(t, want == nil, got == nil, "%v; %v", want, got)
		require.Equal(t, brokenRule(want), brokenRule(got), "%v; %v", want, got)
		rules[brokenRule(got)]++
		if got != nil {
			continue
		}
		requireTrue(t, withOffsets, verdict)
		wantActions, want := certify.OptimalActions(t.Context(), plain)
		gotActions, got := certify.OptimalActions(t.Context(), withOffsets)
		require.Equal(t, want == nil, got == nil)
		require.Equal(t, wantActions, gotActions)
	}
	for _, rule := range []string{"", "error", "advantage", "rest"} {
		require.Greater(t, rules[rule], 5, rule)
	}
}

func honestOffsets(t testing.TB, rng *rand.Rand) []byte {
	for {
		_, c := split(rng, *forgeVersion2(rng))
		if _, err := certify.Verify(t.Context(), c); err == nil {
			var text bytes.Buffer
			require.NoError(t, certify.Write(t.Context(), &text, c, certify.WriteOptions{}))
			return text.Bytes()
		}
	}
}

func TestNoAlteredCertificateWithOffsetsPassesWithAFalseClaim(t *testing.T) {
	requireAlterationsTrue(t, trials(40), honestOffsets)
}

func TestOffsetsNeedTheirShape(t *testing.T) {
	for name, spoil := range map[string]func(c *certify.Certificate){
		"too few":       func(c *certify.Certificate) { c.Offsets = c.Offsets[1:] },
		"too many":      func(c *certify.Certificate) { c.Offsets = append(c.Offsets, certify.Offset{}) },
		"a denominator": func(c *certify.Certificate) { c.Denominator = new(rat.Int(1)) },
		"no leaders":    func(c *certify.Certificate) { c.Leaders, c.Errors = nil, nil },
	} {
		c, _, err := check(t, vector(t, "accept/offsets-tiny.json"), certify.ReadOptions{})
		require.NoError(t, err)
		spoil(c)
		_, err = certify.Verify(t.Context(), c)
		require.Equal(t, "shape", brokenRule(err), name)
	}
}

func TestTheOffsetsOfAClassAreEqualInEachPart(t *testing.T) {
	for _, change := range []int64{-1, 1} {
		for _, spoil := range []func(o *certify.Offset){
			func(o *certify.Offset) { o.Center.Add(o.Center, big.NewInt(change)) },
			func(o *certify.Offset) { o.Radius.Add(o.Radius, big.NewInt(change)) },
			func(o *certify.Offset) { o.Exponent += int(change) },
		} {
			c, _, err := check(t, vector(t, "accept/offsets-class.json"), certify.ReadOptions{})
			require.NoError(t, err)
			follower, _ := c.Model.FindState("u")
			spoil(&c.Offsets[follower])
			_, err = certify.Verify(t.Context(), c)
			require.Equal(t, "class", brokenRule(err))
		}
	}
}

func TestAnOffsetMayHaveTheLastExponents(t *testing.T) {
	for _, exponent := range []int{-1 << 26, 1 << 26} {
		c, _, err := check(t, vector(t, "accept/offsets-class-zero.json"), certify.ReadOptions{})
		require.NoError(t, err)
		terminal, _ := c.Model.FindState("u")
		c.Offsets[terminal].Exponent = exponent
		_, err = certify.Verify(t.Context(), c)
		require.NoError(t, err)
	}
}

func TestNoOtherRuleLetsOffsetsPassUnchecked(t *testing.T) {
	c, _, err := check(t, vector(t, "accept/offsets-tiny.json"), certify.ReadOptions{})
	require.NoError(t, err)
	_, err = certify.Bound(t.Context(), c)
	require.Equal(t, "shape", brokenRule(err))

	c, _, err = check(t, vector(t, "accept/query-induction-rounded.json"), certify.ReadOptions{})
	require.NoError(t, err)
	c.Offsets = make([]certify.Offset, c.Model.States())
	_, err = certify.Verify(t.Context(), c)
	require.Equal(t, "shape", brokenRule(err))
}
