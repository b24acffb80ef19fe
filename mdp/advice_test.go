package mdp_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// buildRow builds one action with these probabilities, and the reward 10 on each transition.
func buildRow(t *testing.T, rows mdp.Rows, probabilities string) (*mdp.Model, error) {
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(1, 2)), Rows: rows})
	b.AllowImplicitTerminals()
	b.Action(b.Numbered(0), "a")
	for next, p := range strings.Fields(probabilities) {
		b.NextReward(b.Numbered(next), rat.MustParse(p), rat.Int(10))
	}
	return b.Build(t.Context())
}

func TestWhatAShortRowLacksEndsTheEpisode(t *testing.T) {
	for row, want := range map[string][2]string{
		"0.997":         {"3/1000", "997/100"},
		"0.25 0.25":     {"1/2", "5"},
		"":              {"1", "0"},
		"0.5 0.5":       {"0", "10"},
		"0.5 0.5000001": {"0", "10000001/1000000"},
	} {
		m, err := buildRow(t, mdp.StopShort, row)
		require.NoError(t, err, row)
		assert.Equal(t, want, [2]string{m.Stop(0).String(), m.Reward(0).String()}, row)
	}
	_, err := buildRow(t, mdp.StopShort, "0.7 0.7")
	assert.ErrorContains(t, err, "sum to 7/5")
}

func TestATreatmentIsSuggestedOnlyWhereItFits(t *testing.T) {
	for row, want := range map[string]string{
		"0.33 0.33 0.33": "--rows rescale --rows stop",
		"0.67 0.34":      "--rows rescale",
		"70.5 29.5":      "--rows rescale",
		"3 12":           "--rows rescale",
		"0.7":            "",
		"0.5 0.9":        "",
		"1 1":            "",
		"10":             "",
	} {
		_, err := buildRow(t, mdp.Keep, row)
		require.Error(t, err, row)
		flags := regexp.MustCompile(`--rows \w+`).FindAllString(err.Error(), -1)
		assert.Equal(t, want, strings.Join(flags, " "), row)
	}
}
