package pylit

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func reader(text string) *Reader { return NewReader(strings.NewReader(text), "", mdp.Limits{}) }

func TestValuesAreReadThroughTheirWrappers(t *testing.T) {
	for text, want := range map[string]string{
		"v = array([1., 2.5], dtype=float32) # done": "(1, 2.5)",
		"(np.int64(3), [4,],)":                       "(3, (4))",
		`'a\'\x41\n'`:                                "a'A\n",
		"array(7, dtype='int8')":                     "7",
		"\u22121":                                    "-1",
	} {
		r := reader(text)
		name, err := r.Name()
		require.NoError(t, err, text)
		assert.Equal(t, want, name)
		assert.NoError(t, r.End())
	}
}

func TestFaultsAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"[1,\n2":      "line 2: expected",
		"[1, ..., 2]": "shortened",
		"['a]":        "not closed",
		"[1)":         `found ")"`,
		"{1 2}":       `expected ":"`,
		"f(1, 2)":     "one value",
	} {
		assert.ErrorContains(t, reader(text).Skip(), want, text)
	}
	assert.ErrorIs(t, reader(strings.Repeat("[", 1000)).Skip(), rat.ErrLimit)
}

func FuzzJSONIsReadAsJSONIs(f *testing.F) {
	f.Add(`{"a": [1e3, true, null, {}]}`)
	f.Add(`"\ud83d\ude00\/\u00e9"`)
	f.Fuzz(func(t *testing.T, text string) {
		r := reader(text)
		err := r.Skip()
		if !json.Valid([]byte(text)) || len(text) > 200 {
			return
		}
		require.NoError(t, err)
		require.NoError(t, r.End())
		var want string
		if json.Unmarshal([]byte(text), &want) == nil && strings.Contains(text, `"`) &&
			!strings.ContainsRune(want, '\ufffd') {
			got, _ := reader(text).Name()
			require.Equal(t, want, got)
		}
	})
}
