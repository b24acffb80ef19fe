package answerfile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit/answerfile"
	"dmdpcert/internal/oracle"
)

func TestAnAnswerMayBeInALegacyCodePage(t *testing.T) {
	m := oracle.Must("1/2", "да go 1 -> да:1")
	options := answerfile.Options{Encoding: "cp1251"}
	file, err := answerfile.Read(t.Context(), strings.NewReader("state,value\n\xe4\xe0,2\n"), options)
	require.NoError(t, err)
	values, err := file.Values(m)
	require.NoError(t, err)
	assert.Equal(t, "2", values.At(0).String())
}
