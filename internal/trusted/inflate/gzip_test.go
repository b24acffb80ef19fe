package inflate

import (
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func member(text string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func TestZerosAfterAMemberArePadding(t *testing.T) {
	read := func(file string) (string, error) {
		r, err := Open(t.Context(), strings.NewReader(file), 1<<20)
		require.NoError(t, err)
		text, err := io.ReadAll(r)
		return string(text), err
	}
	zeros := strings.Repeat("\x00", 10240)
	for _, file := range []string{
		member("ab") + "\x00",
		member("ab") + zeros,
		member("a") + member("") + member("b"),
		member("a") + zeros + member("b") + zeros,
	} {
		text, err := read(file)
		require.NoError(t, err)
		assert.Equal(t, "ab", text)
	}
	for _, rest := range []string{zeros + "x", "some other text", member("b")[:12]} {
		_, err := read(member("a") + rest)
		assert.ErrorContains(t, err, "cut short or damaged")
	}
}
