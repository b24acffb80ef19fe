package textin

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
)

func decoded(t *testing.T, r io.Reader) string {
	text, err := io.ReadAll(Decode(r))
	require.NoError(t, err)
	return string(text)
}

var encodings = map[string]string{
	"é\n\nx\n":                           "é\n\nx\n",
	"\xef\xbb\xbfé\r\n\rx\r":             "é\n\nx\n",
	"\xff\xfe\xe9\x00\r\x00\n\x00":       "é\n",
	"\xfe\xff\x00\xe9\xd8\x3d\xde\x00":   "é😀",
	"a\x00b\x00":                         "ab",
	"\xff\xfe\x00\x00\xe9\x00\x00\x00":   "é",
	"\xe9t\xe9 é \x80 \x81\x8d \xe2\x82": "été é € \u0081\u008d â‚",
	"":                                   "",
}

func TestDecode(t *testing.T) {
	for raw, want := range encodings {
		assert.Equal(t, want, decoded(t, strings.NewReader(raw)))
	}
}

func FuzzDecodeIgnoresHowTheBytesArrive(f *testing.F) {
	for raw := range encodings {
		f.Add(raw)
	}
	f.Fuzz(func(t *testing.T, raw string) {
		text := decoded(t, strings.NewReader(raw))
		require.True(t, utf8.ValidString(text))
		require.NotContains(t, text, "\r")
		require.Equal(t, text, decoded(t, iotest.OneByteReader(strings.NewReader(raw))))
	})
}

func TestLines(t *testing.T) {
	in := NewLines(strings.NewReader("\n a\u00a0 \u22121/2\t7 \n"), "f", mdp.Limits{})
	require.True(t, in.Next())
	require.True(t, in.Next())
	assert.Equal(t, "a  -1/2\t7", string(in.Text()))
	assert.Equal(t, " a  -1/2\t7 ", string(in.Untrimmed()))
	assert.EqualError(t, in.Errorf("a fault"), "f: line 2: a fault")
	assert.False(t, in.Next())
	assert.NoError(t, in.Err())
}
