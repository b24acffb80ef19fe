package certify_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func accepted(t *testing.T, name string) *certify.Certificate {
	c, _, err := check(t, vector(t, "accept/"+name+".json"), certify.ReadOptions{})
	require.NoError(t, err)
	return c
}

func TestShapesThatOnlyAGoCallerCanMakeAreRejected(t *testing.T) {
	for name, damage := range map[string]func(c *certify.Certificate){
		"no model": func(c *certify.Certificate) { c.Model = nil },
		"empty model": func(c *certify.Certificate) {
			c.Model = new(mdp.Model)
			c.Policy = nil
			c.Values = new(rat.Vector)
		},
		"short policy":        func(c *certify.Certificate) { c.Policy = c.Policy[:2] },
		"long policy":         func(c *certify.Certificate) { c.Policy = append(c.Policy, -1) },
		"next state's action": func(c *certify.Certificate) { c.Policy[0] = 2 },
		"last state's action": func(c *certify.Certificate) { c.Policy[1] = 1 },
		"terminal acts":       func(c *certify.Certificate) { c.Policy[2] = 0 },
		"terminal below -1":   func(c *certify.Certificate) { c.Policy[2] = -2 },
		"no values":           func(c *certify.Certificate) { c.Values = nil },
		"short values":        func(c *certify.Certificate) { c.Values = rat.NewVector(2) },
		"long values":         func(c *certify.Certificate) { c.Values.Append(rat.Num{}) },
		"short classes":       func(c *certify.Certificate) { c.Classes = []int{1, 2} },
		"long classes":        func(c *certify.Certificate) { c.Classes = []int{1, 2, 3, 4} },
		"negative class":      func(c *certify.Certificate) { c.Classes = []int{1, 2, -1} },
		"audited policy":      func(c *certify.Certificate) { c.Audit.Policy = rat.NewVector(2) },
		"audited values":      func(c *certify.Certificate) { c.Audit.Values = rat.NewVector(4) },
		"audited Q":           func(c *certify.Certificate) { c.Audit.Q = rat.NewVector(2) },
		"policy values":       func(c *certify.Certificate) { c.Audit.PolicyValues = rat.NewVector(2) },
	} {
		c := accepted(t, "audit-failed")
		damage(c)
		_, err := certify.Verify(t.Context(), c)
		var rejection *certify.Rejection
		require.ErrorAs(t, err, &rejection, name)
		assert.Equal(t, "shape", rejection.Rule, name)
		_, err = certify.Judge(t.Context(), c)
		assert.Error(t, err, name)
		assert.Error(t, certify.Write(t.Context(), io.Discard, c, certify.WriteOptions{}), name)
	}
	_, err := certify.Judge(t.Context(), accepted(t, "exact"))
	assert.ErrorContains(t, err, "no audit")
	wrong, _, _ := check(t, vector(t, "reject/audit-wrong-optimum.json"), certify.ReadOptions{})
	_, err = certify.Judge(t.Context(), wrong)
	assert.ErrorContains(t, err, "may beat the chosen")
	_, err = certify.Bound(t.Context(), &certify.Certificate{})
	assert.ErrorContains(t, err, "no model")
}

func TestReadingErrorsGiveTheFirstCause(t *testing.T) {
	for _, c := range [][4]string{
		{"exact", `"version": 1`, `"version": true`, "expected a number"},
		{"exact", "{", "\xff\xfe{", "UTF-16"},
		{"exact", "{", "\xfe\xff{", "UTF-16"},
		{"exact", `"dmdpcert-certificate"`, "7", "expected a string"},
		{"audit-failed", `"unjudged_states": 0`, `"unjudged_states": "none"`, "is not a number"},
		{"exact", `"2.5"`, `"2"`, "another model (max, discount 9/10, 3 states"},
	} {
		text := bytes.Replace(vector(t, "accept/"+c[0]+".json"), []byte(c[1]), []byte(c[2]), 1)
		_, _, err := check(t, text, certify.ReadOptions{Model: accepted(t, c[0]).Model})
		assert.ErrorContains(t, err, c[3])
	}
}

func TestBoundIsTheLeastEpsilon(t *testing.T) {
	verdict, err := certify.Bound(t.Context(), accepted(t, "within-at-equality"))
	require.NoError(t, err)
	assert.Equal(t, []any{"1", "1/2", false},
		[]any{verdict.LossBound.String(), verdict.ErrorBound.String(), verdict.Exact})
	verdict, err = certify.Bound(t.Context(), accepted(t, "exact"))
	require.NoError(t, err)
	assert.True(t, verdict.Exact)
}

// A fuse is a context that ends for one look, after so many.
type fuse struct {
	context.Context
	left *int
}

func (f fuse) Err() error {
	if *f.left--; *f.left == -1 {
		return context.Canceled
	}
	return nil
}

func TestACheckThatWasCutShortNeverPasses(t *testing.T) {
	for _, name := range []string{"tie-by-classes", "within-at-equality", "audit-failed", "v2-depth-3",
		"v2-audit-loss"} {
		c := accepted(t, name)
		checks := []func(ctx context.Context) error{
			func(ctx context.Context) error { _, err := certify.Verify(ctx, c); return err },
			func(ctx context.Context) error { _, err := certify.Bound(ctx, c); return err },
			func(ctx context.Context) error { _, err := certify.OptimalActions(ctx, c); return err },
		}
		text := vector(t, "accept/"+name+".json")
		checks = append(checks, func(ctx context.Context) error {
			_, err := certify.Read(ctx, bytes.NewReader(text), certify.ReadOptions{Model: accepted(t, name).Model})
			return err
		})
		for _, check := range checks {
			for looks, left := 0, -1; left < 0; looks++ {
				left = looks
				if err := check(fuse{t.Context(), &left}); left < 0 {
					require.ErrorIs(t, err, context.Canceled, "%s, after %d looks", name, looks)
				}
			}
		}
	}
}

func TestACheckCanStopAtEachActionOfAState(t *testing.T) {
	const actions = 100
	var lines []string
	for a := range actions {
		lines = append(lines, fmt.Sprintf("s %d 1 -> stop:1", a))
	}
	version2 := proofOf(oracle.Must("1/2", strings.Join(lines, ";")), 0).Certificate
	for _, c := range []*certify.Certificate{version2, asVersion1(version2)} {
		left := actions - 1
		_, err := certify.Verify(fuse{t.Context(), &left}, c)
		assert.ErrorIs(t, err, context.Canceled)
	}
}

func TestEveryPieceOfALargeModelIsChecked(t *testing.T) {
	const n = 30_000
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(1, 2))})
	c := &certify.Certificate{Claim: certify.Optimal, Values: new(rat.Vector)}
	for s := range n {
		b.Action(b.Numbered(s), "stay")
		b.NextReward(s, rat.Int(1), rat.Int(1))
		b.Action(s, "quit")
		b.NextReward(mdp.Stop, rat.Int(1), rat.Int(1))
		c.Policy = append(c.Policy, 2*s)
		c.Values.Append(rat.Int(2))
	}
	var err error
	c.Model, err = b.Build(t.Context())
	require.NoError(t, err)
	for _, s := range []int{0, n / 2, n - 1} {
		c.Values.Set(s, rat.New(21, 10))
		verdict, err := certify.Verify(t.Context(), c)
		require.NoError(t, err)
		assert.Equal(t, "1/10", verdict.ErrorBound.String())

		c.Policy[s]++
		c.Values.Set(s, rat.Int(1))
		_, err = certify.Verify(t.Context(), c)
		assert.ErrorContains(t, err, "state \""+c.Model.StateName(s)+"\"")
		c.Policy[s]--
		c.Values.Set(s, rat.Int(2))
	}
}

func TestGzipIsReadAndBounded(t *testing.T) {
	pack := func(text []byte) []byte {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		w.Write(text)
		w.Close()
		return packed.Bytes()
	}
	packed := pack(vector(t, "accept/exact.json"))
	_, _, err := check(t, packed, certify.ReadOptions{})
	assert.NoError(t, err)
	for _, cut := range []int{3, len(packed) / 2, len(packed) - 1} {
		_, _, err = check(t, packed[:cut], certify.ReadOptions{})
		assert.ErrorContains(t, err, "cut short")
	}
	_, _, err = check(t, packed, certify.ReadOptions{Limits: mdp.Limits{Bytes: int64(len(packed))}})
	assert.ErrorIs(t, err, rat.ErrLimit)
	_, _, err = check(t, pack(bytes.Repeat([]byte(" "), 20<<20)), certify.ReadOptions{})
	assert.ErrorIs(t, err, rat.ErrLimit)
}

func TestACheckAtDiscountOneThatWasCutShortNeverPasses(t *testing.T) {
	for _, name := range []string{"v2-audit-greedy-loop", "v2-audit-policy-errors", "v2-audit-infinite-values",
		"v2-audit-result"} {
		c := accepted(t, name)
		for looks, left := 0, -1; left < 0; looks++ {
			left = looks
			if _, err := certify.Verify(fuse{t.Context(), &left}, c); left < 0 {
				require.ErrorIs(t, err, context.Canceled, "%s, after %d looks", name, looks)
			}
		}
	}
}
