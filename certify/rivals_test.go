package certify_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
)

// crowd returns n states that each have two actions with this reward and row.
func crowd(name string, n int, action string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "; %s%d chosen %s; %[1]s%[2]d twin %[3]s", name, i, action)
	}
	return text.String()
}

// everyProof returns certificates of both versions for the first actions, with exact values and with errors.
func everyProof(discount, text string) []*certify.Certificate {
	m := oracle.Must(discount, text)
	exact, rough := proofOf(m), proofOf(m)
	rough.blur(rand.New(rand.NewPCG(1, 1)), rat.MustParse("1e-6"))
	return []*certify.Certificate{
		exact.Certificate, rough.Certificate, asVersion1(exact.Certificate), asVersion1(rough.Certificate),
	}
}

// A rival that is checked last differs from the ties before it in one part of what the checker remembers.
func TestATieThatIsRememberedCoversNoBetterRival(t *testing.T) {
	const (
		ends   = "low a 1 -> stop:1; mid a 2 -> stop:1; top a 3 -> stop:1"
		tie    = "1/2 -> low:1/4 mid:1/2 stop:1/4"
		poorer = "1/3 -> low:1/4 mid:1/2 stop:1/4"
		long   = "0000000000000000000000000000001"
	)
	for _, n := range []int{2, 16} { // each size of class has its own memory
		for part, c := range map[string]struct{ class, rival string }{
			"the reward's numerator":      {tie, "3/2 -> low:1/4 mid:1/2 stop:1/4"},
			"the reward's denominator":    {tie, "1 -> low:1/4 mid:1/2 stop:1/4"},
			"a long reward":               {tie, "0.5" + long + " -> low:1/4 mid:1/2 stop:1/4"},
			"a successor's class":         {tie, "1/2 -> low:1/4 top:1/2 stop:1/4"},
			"a probability":               {tie, "1/2 -> low:1/4 mid:3/4"},
			"a probability's denominator": {tie, "1/2 -> low:1/3 mid:1/2 stop:1/6"},
			"one more successor":          {tie, "1/2 -> low:1/4 mid:1/2 top:1/4"},
			"the state's class":           {poorer, tie},
		} {
			sound := ends + crowd("a", n, tie) + crowd("b", n, c.class)
			for _, proof := range everyProof("1/2", sound) {
				_, err := certify.Verify(t.Context(), proof)
				require.NoError(t, err, part)
			}
			for _, proof := range everyProof("1/2", fmt.Sprintf("%s; b%d rival %s", sound, n-1, c.rival)) {
				_, err := certify.Verify(t.Context(), proof)
				assert.ErrorContains(t, err, `action "rival": it may beat the chosen`, "%s, among %d", part, n)
			}
		}
	}
}

func TestClassZeroHasNoEquationToTieWith(t *testing.T) {
	for _, c := range everyProof("1/2", "s a 1 -> stop:1; zero chosen 0 -> stop:1; zero rival 1 -> stop:1") {
		_, err := certify.Verify(t.Context(), c)
		assert.ErrorContains(t, err, `state "zero", action "rival": it may beat the chosen`)
	}
}

func TestARivalBeforeTheChosenActionIsCalledARival(t *testing.T) {
	c := proofOf(oracle.Must("1/2", "s rival 2 -> stop:1; s chosen 1 -> stop:1"), 1).Certificate
	_, err := certify.Verify(t.Context(), c)
	assert.ErrorContains(t, err, `action "rival": it may beat the chosen "chosen": advantage 1,`)
}

func TestOptimalActionsAreTheProvenTies(t *testing.T) {
	for _, c := range everyProof("1/2", "s a 1 -> s:1; s b 1 -> s:1; s c 0.999999999 -> s:1; s d 0 -> stop:1") {
		optimal, err := certify.OptimalActions(t.Context(), c)
		require.NoError(t, err)
		assert.Equal(t, []bool{true, true, false, false}, optimal)
	}
	for name, want := range map[string]string{
		"reject/suboptimal-policy.json":           "it may beat the chosen",
		"accept/margin-at-equality.json":          "leaves open whether it is optimal",
		"accept/v2-audit-open-action-unused.json": "leaves open whether it is optimal",
	} {
		c, _, _ := check(t, vector(t, name), certify.ReadOptions{})
		_, err := certify.OptimalActions(t.Context(), c)
		assert.ErrorContains(t, err, want, name)
	}
}
