package answerfile_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/audit/answerfile"
	"dmdpcert/mdp"
)

// damage drops, repeats or replaces a piece of text.
func damage(rng *rand.Rand, text string) string {
	start := rng.IntN(len(text) + 1)
	end := min(len(text), start+rng.IntN(12))
	marks := []string{"", "", "\n", " ", ",", `"`, "[", "]", "{}", "[]", "()", "0", "-1", "=", ":", "\\", text[start:]}
	return text[:start] + marks[rng.IntN(len(marks))] + text[end:]
}

func TestDamagedFilesGiveAnAnswerOrAnInputError(t *testing.T) {
	written := writtenByTools(t)
	texts := []string{
		storm("Fully defined memoryless randomized", "0: [x=0]    ", " 1    0.5: (0 {go})   +    0.5: (1 {go})\n"),
		"0=0.25:null+0.75:good\n1={1=1.0}\n2=\n",
		"2×2 Matrix{Float64}:\n 1 2\n 3 4\n",
		"1×2 DataFrame\n Row │ state  action\n │ S S\n──┼──\n 1 │ low  go\n",
		"v = sparse(4,1);\nv(1)=2.1;\n",
	}
	for _, name := range slices.Sorted(maps.Keys(written)) {
		texts = append(texts, written[name].text)
	}
	for _, e := range examples() {
		texts = append(texts, e.text)
	}
	rng := rand.New(rand.NewPCG(5, 5))
	options := answerfile.Options{Limits: mdp.Limits{Transitions: 1e5, Bytes: 1 << 20}}
	for trial := range 3 * len(texts) {
		text := damage(rng, damage(rng, texts[trial%len(texts)]))
		require.NotPanics(t, func() {
			f, err := answerfile.Read(t.Context(), strings.NewReader(text), options)
			if err != nil {
				require.ErrorAs(t, err, new(*mdp.InputError))
				return
			}
			for _, m := range []*mdp.Model{numbered, named, checked, square, moves} {
				for _, part := range parts {
					if _, err := part(f, m); err != nil {
						require.ErrorAs(t, err, new(*mdp.InputError))
					}
				}
			}
		}, "%q", text)
	}
}
