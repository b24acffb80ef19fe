package answerfile_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit/answerfile"
	"dmdpcert/mdp"
)

// endless repeats a text.
type endless struct {
	text string
	at   int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.text[e.at%len(e.text)]
		e.at++
	}
	return len(p), nil
}

func TestAnAnswerFarLongerThanTheModelIsRefusedEarly(t *testing.T) {
	const rHeader = "X\n\x00\x00\x00\x02\x00\x04\x02\x02\x00\x02\x03\x00"
	row := "[" + strings.Repeat("0,", 999) + "0],"
	for _, c := range []struct{ start, piece string }{
		{"[", "0,"},
		{"[", row},
		{"[[", "0,"},
		{"{", `"a":0,`},
		{"", `{"state":0,"value":0}` + "\n"},
		{"", "0\n"},
		{"state,value\n", "0,0\n"},
		{"", "0=1\n"},
		{"", "Result: 1.0 (exact)\n"},
		{"", "0.5 [0.5, 0.5]\n"},
		{"", "In state 0 the value is 1\n"},
		{"[1 2;\n", "3 4;\n"},
		{"9-element Vector{Int64}:\n", " 1\n"},
		{"   a  b\n", "0  1  2\n"},
		{strings.TrimRight(storm("Fully defined memoryless deterministic"), "_\n") + "\n", " 0    1\n"},
		{array("<f8", "(9000000,)", 0.0), "\x00"},
		{rHeader + "\x00\x00\x00\x0e\x01\x00\x00\x00", "\x00"},
	} {
		// Reading on would meet the limit on bytes.
		options := answerfile.Options{Model: numbered, Limits: mdp.Limits{Bytes: 1 << 27}}
		rest := &endless{text: c.piece}
		f, err := answerfile.Read(t.Context(), io.MultiReader(strings.NewReader(c.start), rest), options)
		if err == nil {
			_, err = f.Values(numbered)
		}
		assert.ErrorContains(t, err, "far more entries than the model", "%q", c.start+c.piece)
		assert.Less(t, rest.at, 1<<22, "%q", c.start+c.piece)
	}
}

func TestALongMemberIsRefusedOnlyIfItIsWanted(t *testing.T) {
	const length = 40_000
	for _, text := range []string{
		`{"V": [` + strings.Repeat("0,", length) + `0], "policy": [1, 1, 0, 0]}`,
		"V =\n" + strings.Repeat(" 0\n", length) + "policy =\n 2 2 1 1\n",
		archive("V", array("|u1", "(40000,)", make([]byte, length)), "policy", policyArray),
	} {
		options := answerfile.Options{Model: numbered}
		got, err := read(t, numbered, "policy", text, options)
		require.NoError(t, err)
		assert.Equal(t, policy, got)
		_, err = read(t, numbered, "values", text, options)
		assert.ErrorContains(t, err, `"V" has far more entries`)
	}
}
