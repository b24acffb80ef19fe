package countdown_test

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

func TestAStoppedHorizonClaimsNothing(t *testing.T) {
	ways := []solve.Options{{}, {Proof: solve.ProofMargin}, {Proof: solve.ProofMargin, Epsilon: new(rat.MustParse("1e-30"))}}
	stops := 0
	for seed := range uint64(18) {
		p := oracle.RandomHorizon(rand.New(rand.NewPCG(seed, 0)))
		stops += requireSameOrStopped(t, fmt.Sprint("seed ", seed), func(ctx context.Context) (string, error) {
			r, err := solve.Problem(ctx, p, ways[seed%3])
			if err != nil {
				assert.Nil(t, r)
				return "", err
			}
			var text bytes.Buffer
			if err := certify.Write(ctx, &text, r.Certificate, certify.WriteOptions{}); err != nil {
				return "", err
			}
			c, err := certify.Read(ctx, bytes.NewReader(text.Bytes()), certify.ReadOptions{})
			if err != nil {
				return "", err
			}
			verdict, err := certify.Verify(ctx, c)
			if err != nil {
				return "", err
			}
			err = verdict.Stages(ctx, func(st *certify.Stage) error {
				value, bound := st.Value(0)
				fmt.Fprintln(&text, value, bound)
				return nil
			})
			return text.String(), err
		})
	}
	assert.Greater(t, stops, 500)
}
