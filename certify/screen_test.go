package certify_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// withRival returns a certificate on one state, whose chosen action is worth 2 × size, and
// whose stated value is too high by E = size/4. Its other action earns reward and stops.
func withRival(t *testing.T, size, reward rat.Num, version int) *certify.Certificate {
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(1, 2))})
	s := b.State("s")
	b.Action(s, "chosen")
	b.Reward(size)
	b.Next(s, rat.Int(1))
	b.Action(s, "rival")
	b.Reward(reward)
	b.Next(mdp.Stop, rat.Int(1))
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	c := &certify.Certificate{Claim: certify.Optimal, Model: m, Policy: []int{0}, Values: rat.NewVector(1)}
	c.Values.Set(0, size.Mul(rat.New(9, 4)))
	if version == 2 {
		c.Leaders = []int{0}
		c.Errors = rat.NewVector(1)
		c.Errors.Set(0, size.Mul(rat.New(1, 4)))
	}
	return c
}

func TestBoundsNeverMoveTheEdgeOfARule(t *testing.T) {
	// In version 1 the rival must be 2βE below q(s,π(s)) = 17/8, and in version 2, E below v(s).
	edges := map[int]rat.Num{1: rat.New(15, 8), 2: rat.Int(2)}
	for _, text := range []string{"1", "5e-324", "1.7976931348623157e308", "1/3"} {
		size := rat.MustParse(text)
		for version, edge := range edges {
			for bits := uint(4); bits < 70; bits++ {
				hair := rat.FromInts(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), bits))
				_, err := certify.Verify(t.Context(), withRival(t, size, edge.Sub(hair).Mul(size), version))
				assert.NoError(t, err, "version %d, size %s, %d bits below", version, text, bits)
				_, err = certify.Verify(t.Context(), withRival(t, size, edge.Add(hair).Mul(size), version))
				assert.ErrorAs(t, err, new(*certify.Rejection), "version %d, size %s, %d bits above", version, text,
					bits)
			}
		}
	}
}

func TestTheRoundingOfALongRowHidesNoBetterRival(t *testing.T) {
	for _, n := range []int{1000, 1001, 1003} {
		// Each successor is worth 0.99, so the rival is worth 0.495, and the chosen action 2^-55 less.
		worth := rat.New(495, 1000).Sub(rat.New(1, 1<<55))
		text := fmt.Sprintf("s chosen %v -> stop:1; s rival 0 ->", worth)
		var successors string
		c := &certify.Certificate{Claim: certify.Optimal, Policy: []int{0}, Values: new(rat.Vector)}
		c.Values.Append(worth)
		for k := range n {
			text += fmt.Sprintf(" %d:1/%d", k, n)
			successors += fmt.Sprintf("; %d a 0.99 -> stop:1", k)
			c.Policy = append(c.Policy, 2+k)
			c.Values.Append(rat.New(99, 100))
		}
		c.Model = oracle.Must("1/2", text+successors)
		_, err := certify.Verify(t.Context(), c)
		assert.ErrorContains(t, err, `state "s", action "rival": it may beat`, n)
	}
}

func TestABoundTakesTheBestOfActionsThatTheScreenCannotTellApart(t *testing.T) {
	hair := strings.Repeat("0", 40)
	for _, rewards := range [][3]int{{3, 2, 1}, {1, 3, 2}, {2, 1, 3}} {
		text := "s chosen 1 -> stop:1"
		for a, reward := range rewards {
			text += fmt.Sprintf("; s %d 2.%s%d -> stop:1", a, hair, reward)
		}
		verdict, err := certify.Bound(t.Context(), proofOf(oracle.Must("0", text)).Certificate)
		require.NoError(t, err)
		assert.Equal(t, rat.MustParse("1."+hair+"3").String(), verdict.LossBound.String(), rewards)
	}
}

func TestAnActionThatLosesByLessThanTheScreenSeesIsNotOptimal(t *testing.T) {
	m := oracle.Must("1/2", "0 a 1 -> 0:1; 0 b 1 -> 0:1; 0 c 0."+strings.Repeat("9", 80)+" -> 0:1")
	values := rat.NewVector(1)
	values.Set(0, rat.Int(2))
	c := &certify.Certificate{Claim: certify.Optimal, Model: m, Policy: []int{0}, Values: values}
	optimal, err := certify.OptimalActions(t.Context(), c)
	require.NoError(t, err)
	require.Equal(t, []bool{true, true, false}, optimal)
}
