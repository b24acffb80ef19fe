package answerfile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/audit/answerfile"
	"dmdpcert/internal/family"
	"dmdpcert/rat"
)

func BenchmarkReadTable(b *testing.B) {
	m, err := family.Model(b.Context(), "garnet", 50_000, family.Options{}, rat.New(9, 10))
	require.NoError(b, err)
	var text strings.Builder
	text.WriteString("state,action,value\n")
	for s := range m.States() {
		first, _ := m.ActionRange(s)
		fmt.Fprintf(&text, "%s,%s,%d.25\n", m.StateName(s), m.ActionName(first), s)
	}
	for b.Loop() {
		f, err := answerfile.Read(b.Context(), strings.NewReader(text.String()), answerfile.Options{})
		require.NoError(b, err)
		_, err = f.Policy(m)
		require.NoError(b, err)
		_, err = f.Values(m)
		require.NoError(b, err)
	}
}
