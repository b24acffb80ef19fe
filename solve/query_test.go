package solve

import (
	"bytes"
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// answered solves p, and returns the result once its certificate has given the same answer from a file.
func answered(t *testing.T, p *mdp.Problem, o Options) *Result {
	r, err := Problem(t.Context(), p, o)
	require.NoError(t, err)
	var text bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &text, r.Certificate, certify.WriteOptions{}))
	require.Contains(t, text.String(), `"answer": `)
	c, err := certify.Read(t.Context(), &text, certify.ReadOptions{Problem: p})
	require.NoError(t, err)
	verdict, err := certify.Verify(t.Context(), c)
	require.NoError(t, err)
	require.Equal(t, r.Verdict.Answer().String(), verdict.Answer().String())
	return r
}

func asking(t *testing.T, p *mdp.Problem, q mdp.Query) *mdp.Problem {
	asked, err := p.WithQuery(&q)
	require.NoError(t, err)
	return asked
}

func requireQuantity(t *testing.T, want *oracle.Extended, got *certify.Quantity, o Options) {
	require.Equal(t, want == nil, got == nil)
	if want == nil {
		return
	}
	require.Equal(t, want.Infinity, got.Infinity)
	distance := rat.FromRat(want.Number).Sub(got.Number).Abs()
	require.LessOrEqual(t, distance.Cmp(got.ErrorBound), 0)
	if o.Epsilon == nil {
		require.LessOrEqual(t, got.ErrorBound.Mul(rat.Int(1e10)).Cmp(got.Number.Abs()), 0)
	}
	require.True(t, o.Proof != ProofExact || got.ErrorBound.Sign() == 0)
}

func TestAnswersAgreeWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(25, 3))
	seen := map[string]int{}
	for trial := range 1500 {
		p := oracle.RandomQuery(rng)
		o := Options{Proof: []Proof{ProofMargin, ProofExact, ProofAuto}[trial%3], NeedsPolicy: trial%7 == 0}
		if trial%6 == 0 {
			o.Epsilon = new(rat.New(1, 10))
		}
		r := answered(t, p, o)
		got, want := r.Verdict.Answer(), oracle.Answer(p)
		require.Equal(t, want.Holds, got.Holds, "trial %d", trial)
		requireQuantity(t, want.Value, got.Value, o)
		requireQuantity(t, want.High, got.High, o)
		require.False(t, o.NeedsPolicy && r.Certificate.Policy == nil)
		seen[string(p.Criterion())]++
		seen[string(r.Verdict.Claim)]++
		if p.Query().EndlessIsInfinite {
			seen[fmt.Sprint(p.Model().MustEnd(), r.Certificate.Doomed != nil)]++
		}
	}
	require.Len(t, seen, 4+3+4)
	for what, count := range seen {
		assert.Greater(t, count, 10, what)
	}
}

// ruin is a walk from 1 that wins at n and loses at 0. It goes up with the probability 1/d.
func ruin(t *testing.T, n, d int) *mdp.Problem {
	lines := []string{fmt.Sprintf("%d win 1 -> stop:1", n)}
	for s := 1; s < n; s++ {
		lines = append(lines, fmt.Sprintf("%d go 0 -> %d:1/%d %d:%d/%d", s, s+1, d, s-1, d-1, d))
	}
	return oracle.Must("1", strings.Join(lines, ";")).Problem()
}

func TestATinyAnswerHasTenDigitsOfItsOwn(t *testing.T) {
	p := asking(t, ruin(t, 101, 1001), mdp.Query{States: []int{1}, Filter: mdp.Single})
	o := Options{Proof: ProofMargin}
	power := new(big.Int).Exp(big.NewInt(1000), big.NewInt(101), nil)
	want := new(big.Rat).SetFrac(big.NewInt(999), power.Sub(power, big.NewInt(1))) // about 1e-300
	requireQuantity(t, &oracle.Extended{Number: want}, answered(t, p, o).Verdict.Answer().Value, o)
}

func TestAThresholdTakesExactValuesOnlyAtEquality(t *testing.T) {
	third := ruin(t, 30, 2) // state 10 is worth 1/3
	hair := rat.FromInts(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), 200))
	for _, bound := range []rat.Num{rat.New(1, 3), rat.New(1, 3).Add(hair)} {
		q := mdp.Query{States: []int{10}, Filter: mdp.Single, Threshold: &mdp.Threshold{Relation: mdp.Below, Bound: bound}}
		r := answered(t, asking(t, third, q), Options{Proof: ProofMargin})
		isEqual := bound.Cmp(rat.New(1, 3)) == 0
		assert.Equal(t, !isEqual, *r.Verdict.Answer().Holds)
		assert.Equal(t, isEqual, r.Verdict.Exact)
	}
}

func TestThresholdsOfZeroAndOneNeedNoValues(t *testing.T) {
	for _, c := range []struct {
		threshold mdp.Threshold
		holds     bool
	}{
		{mdp.Threshold{Relation: mdp.AtLeast, Bound: one}, false},
		{mdp.Threshold{Relation: mdp.Below, Bound: one}, true},
		{mdp.Threshold{Relation: mdp.Above}, true},
		{mdp.Threshold{Relation: mdp.AtMost}, false},
	} {
		for _, complement := range []bool{false, true} {
			q := mdp.Query{States: []int{1, 499}, Filter: mdp.ForAll, Complement: complement, Threshold: &c.threshold}
			r := answered(t, asking(t, ruin(t, 500, 1001), q), Options{})
			assert.Equal(t, certify.Answered, r.Verdict.Claim)
			assert.Equal(t, c.holds, *r.Verdict.Answer().Holds)
		}
	}
}

func TestAStoppedSolveKeepsTheAnswerThatItHas(t *testing.T) {
	m := oracle.Must("9/10", "a go 1 -> a:1/3 b:2/3; b go 2 -> a:1/7 b:6/7")
	p := asking(t, m.Problem(), mdp.Query{States: []int{0}, Filter: mdp.Single})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r, err := Problem(ctx, p, Options{})
	require.ErrorIs(t, err, context.Canceled)
	requireQuantity(t, oracle.Answer(p).Value, r.Verdict.Answer().Value, Options{Epsilon: &one})
}

func TestAnInfiniteMaximumHasNoQValues(t *testing.T) {
	m := oracle.Must("1 must_end", "a stay 0 -> a:1; a go 1 -> stop:1")
	r := answered(t, asking(t, m.Problem(), mdp.Query{States: []int{0}, Filter: mdp.Single, EndlessIsInfinite: true}), Options{})
	assert.Equal(t, "inf", r.Verdict.Answer().String())
	_, err := r.QValues(t.Context(), Options{})
	assert.ErrorContains(t, err, "infinite at some states")
}
