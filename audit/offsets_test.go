package audit_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

func TestMistakesOfAnyMagnitudeAreFoundWithFewDigits(t *testing.T) {
	const rungs = 2000 // each is worth about a ninth of the next
	table := "state,action,next,probability,reward\n"
	for i := range rungs {
		table += fmt.Sprintf("%d,rest,%d,1,0\n", i, i)
		table += fmt.Sprintf("%d,climb,%d,0.1,%d\n", i, i+1, (i+1)/rungs)
		table += fmt.Sprintf("%d,climb,%d,0.9,0\n", i, i-1)
	}
	input := modelfile.Input{Name: "m.csv", Reader: strings.NewReader(table)}
	options := modelfile.Options{Options: mdp.Options{Discount: new(rat.MustParse("0.99"))}}
	m, err := modelfile.Read(t.Context(), []modelfile.Input{input}, options)
	require.NoError(t, err)
	resting := rat.NewVector(m.Actions())
	for a := range m.Actions() {
		if m.ActionName(a) == "rest" {
			resting.Set(a, rat.Int(1))
		}
	}

	r := run(t, m, audit.Answer{Policy: resting}, audit.Options{})
	require.NotNil(t, r.Certificate.Offsets)
	require.Len(t, r.Mistakes, rungs)
	require.Equal(t, fmt.Sprint(rungs-1), m.StateName(r.Mistakes[0].State))
	requireTight(t, r.Mistakes[0].Lost)
	require.False(t, r.Certificate.Audit.Findings.Passed)
	reread(t, r.Certificate)
}
