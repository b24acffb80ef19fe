package answerfile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/audit/answerfile"
	"dmdpcert/internal/oracle"
)

var episodes = oracle.Must("1", "0 a 1 -> 2:1; 0 b 0 -> 1:1; 1 a -1 -> 1:1")

func parsed(t *testing.T, text string) *answerfile.File {
	file, err := answerfile.Read(t.Context(), strings.NewReader(text), answerfile.Options{Name: "answer"})
	require.NoError(t, err, text)
	return file
}

func TestInfiniteEntriesAreMarkedAndNeverTakenForZero(t *testing.T) {
	for _, text := range []string{
		"1\n-Infinity\n0\n",
		"[1, -inf, 0]",
		"state,value\n0,1\n1,-Inf\n",
		"[1]    1 -Inf    0",
	} {
		var answer audit.Answer
		require.NoError(t, parsed(t, text).AddValues(episodes, &answer), text)
		require.NoError(t, parsed(t, "state,action,q\n0,a,1\n0,b,-inf\n1,a,inf\n").AddQ(episodes, &answer))
		assert.Equal(t, []int8{0, -1, 0}, answer.Infinite.Values)
		assert.Equal(t, []int8{0, -1, 1}, answer.Infinite.Q)

		_, err := parsed(t, text).Values(episodes)
		assert.ErrorContains(t, err, "AddValues")
	}
}

func TestAResultIsReadFromALog(t *testing.T) {
	for _, text := range []string{
		"Result: 0.25",
		"\ufeffResult: 2.5E-1 (exact floating point)\r\n",
		"PRISM\r\n=====\r\n\r\nVersion: 4.10\r\n\r\nResult: 1/4 (exact)\r\n\r\nNote: There was 1 warning.\r\n",
		"Storm 1.9\n\nModel checking ...\nResult (for initial states): 0.25\nTime: 0s.\n",
		"Exporting strategy as actions below:\n0=a\n\nResult: 0.25\n",
	} {
		var answer audit.Answer
		require.NoError(t, parsed(t, text).AddValues(episodes, &answer), text)
		assert.Equal(t, "1/4", answer.Result.String())
		assert.Nil(t, answer.Values)
	}
}

func TestALongNumberIsReadAlikeEachTime(t *testing.T) {
	long := "1" + strings.Repeat("0", 70) + "/3" + strings.Repeat("0", 70)
	values, err := parsed(t, "state,value\n0,"+long+"\n1,-"+long+"\n2,"+long+"\n").Values(episodes)
	require.NoError(t, err)
	for s, want := range []string{"1/3", "-1/3", "1/3"} {
		assert.Equal(t, want, values.At(s).String())
	}
}
