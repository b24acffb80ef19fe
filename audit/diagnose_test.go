package audit_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/internal/family"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

func diagnoses(t *testing.T, m *mdp.Model, answer audit.Answer, options audit.Options) []audit.Diagnosis {
	r, err := audit.Judge(t.Context(), m, answer, options)
	require.NoError(t, err)
	return r.Diagnose(t.Context())
}

func garnet(t *testing.T, discount string) *mdp.Model {
	m, err := family.Model(t.Context(), "garnet", 30, family.Options{}, rat.MustParse(discount))
	require.NoError(t, err)
	return m
}

// optimum returns the optimal values of m to so many digits, plus a change for each state.
func optimum(t *testing.T, m *mdp.Model, digits int, change func() rat.Num) *rat.Vector {
	solved, err := solve.Solve(t.Context(), m, solve.Options{})
	require.NoError(t, err)
	values := rat.NewVector(m.States())
	for s := range m.States() {
		values.Set(s, solved.Certificate.Value(s).Add(change()).Round(digits, rat.Nearest))
	}
	return values
}

func unchanged() rat.Num { return rat.Num{} }

func TestValuesMadeAtAnotherDiscountAreDiagnosed(t *testing.T) {
	for _, c := range []struct {
		used, audited, want string
		digits              int
	}{
		{"0.9", "0.99", "--discount 0.9 ", 16},
		{"0.99", "0.95", "--discount 0.99 ", 7},
		{"0.95", "0.9", "--discount 0.95 ", 6},
		{"100/105", "0.95", "--discount 0.95238", 16},
	} {
		answer := audit.Answer{Values: optimum(t, garnet(t, c.used), c.digits, unchanged)}
		found := diagnoses(t, garnet(t, c.audited), answer, audit.Options{})
		require.Len(t, found, 1, c.used)
		assert.Equal(t, audit.OtherDiscount, found[0].Cause)
		assert.Contains(t, found[0].Text, c.want)
	}

	// Here another discount is also exactly a constant offset.
	mixing := oracle.Must("99/100", "0 a 1 -> 0:1/2 1:1/2; 1 a 3 -> 0:1/2 1:1/2")
	for want, answer := range map[audit.Cause]audit.Answer{
		audit.OtherDiscount:  {Q: vector("19 21")},
		audit.ConstantOffset: {Values: vector("2.98 4.98")},
	} {
		found := diagnoses(t, mixing, answer, audit.Options{})
		require.Len(t, found, 1)
		assert.Equal(t, want, found[0].Cause)
	}
}

func TestAnOffsetIsNotTakenForADiscount(t *testing.T) {
	m := garnet(t, "0.95")
	for offset := int64(1); offset <= 12; offset++ {
		values := optimum(t, m, 16, func() rat.Num { return rat.New(-offset*offset, 3) })
		found := diagnoses(t, m, audit.Answer{Values: values}, audit.Options{})
		require.Len(t, found, 1)
		assert.Equal(t, audit.ConstantOffset, found[0].Cause)
	}
	single := oracle.Must("9/10", "0 a 1 -> 0:1")
	assert.Empty(t, diagnoses(t, single, audit.Answer{Values: vector("9.3")}, audit.Options{}))
}

func TestNoiseHasNoDiagnosisAndReadsNoOtherModel(t *testing.T) {
	m := garnet(t, "0.95")
	rng := rand.New(rand.NewPCG(1, 2))
	noisy := optimum(t, m, 16, func() rat.Num { return rat.New(rng.Int64N(2001)-1000, 1e5) })
	var asked []mdp.Rows
	options := audit.Options{Reread: func(_ context.Context, rows mdp.Rows) (*mdp.Model, error) {
		asked = append(asked, rows)
		return m, nil
	}}
	assert.Empty(t, diagnoses(t, m, audit.Answer{Values: noisy}, options))
	assert.Equal(t, []mdp.Rows{mdp.Keep}, asked)
}

func TestAStopDuringTheDiagnosisKeepsTheVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := audit.Options{Reread: func(context.Context, mdp.Rows) (*mdp.Model, error) {
		cancel()
		return nil, ctx.Err()
	}}
	r, err := audit.Run(ctx, oracle.Must("1/2", "0 a 1 -> 0:1"), audit.Answer{Values: vector("5")}, options)
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, "3", r.Findings().Values.MaxError.String())
}

func TestADiagnosisThatNeverEndsIsGivenUp(t *testing.T) {
	options := audit.Options{Reread: func(ctx context.Context, _ mdp.Rows) (*mdp.Model, error) {
		<-ctx.Done()
		return nil, ctx.Err()
	}}
	r := run(t, oracle.Must("1/2", "0 a 1 -> 0:1"), audit.Answer{Values: vector("5.3")}, options)
	assert.False(t, r.Findings().Passed)
}

func TestNilAndZeroValuesDoNotPanic(t *testing.T) {
	m := oracle.Must("1/2", "0 a 1 -> 0:1; 0 b 2 -> 0:1")
	wrong := audit.Answer{Policy: vector("1 0"), Values: vector("7.7")}
	for _, other := range []*mdp.Model{nil, {}, oracle.Must("1/2", "0 a 1 -> 1:1")} {
		options := audit.Options{
			Reread: func(context.Context, mdp.Rows) (*mdp.Model, error) { return other, nil },
			Suppose: func(context.Context, audit.Cause) (*mdp.Model, audit.Answer, error) {
				return other, audit.Answer{}, nil
			},
		}
		assert.False(t, run(t, m, wrong, options).Findings().Passed)
		_, err := audit.Run(t.Context(), other, wrong, audit.Options{})
		assert.Error(t, err)
	}
	for _, r := range []*audit.Report{nil, {}} {
		_, judged := r.PolicyValue(0)
		assert.False(t, judged || r.Judged(0) || r.Findings().Passed)
		assert.Zero(t, r.Optimum(0).Sign())
		assert.Empty(t, r.Diagnose(t.Context()))
	}
	r := run(t, m, wrong, audit.Options{})
	assert.False(t, r.Judged(-1) || r.Judged(1))
}
