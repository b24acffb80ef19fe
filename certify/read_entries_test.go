package certify_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

func TestALongNumberIsTakenForAnEarlierOneOnlyIfAllOfItIsTheSame(t *testing.T) {
	const frame = `{"format": "dmdpcert-certificate", "version": 1, "claim": "optimal", "policy": {},
	 "model": {"discount": 0.5, "states": {"a": {}, "b": {}, "c": {}, "d": {}}},
	 "values": {"a": %[1]q, "b": %[2]q, "c": %[3]q, "d": %[2]q},
	 "classes": {"a": %[1]q, "b": %[2]q, "c": %[3]q, "d": %[2]q}}`
	for _, length := range []int{30, 300} { // a longer text is remembered by its hash
		middle := strings.Repeat("7", length)
		texts := []any{"1" + middle + "1", "1" + middle + "2", "2" + middle + "1"}
		c, err := certify.Read(t.Context(), strings.NewReader(fmt.Sprintf(frame, texts...)), certify.ReadOptions{})
		require.NoError(t, err)
		for s, text := range append(texts, texts[1]) {
			require.Zero(t, c.Value(s).Cmp(rat.MustParse(text.(string))), s)
		}
		require.Equal(t, []int{1, 2, 3, 2}, c.Classes)
	}
}

func TestAnEntryIsReadAsTheKindOfNumberThatItMustBe(t *testing.T) {
	const frame = `{"format": "dmdpcert-certificate", "version": 2, "claim": "optimal", "policy": {}, "leaders": {},
	 "model": {"discount": 0.5, "states": {"a": {}, "b": {}}},
	 "values": {"a": 0, "b": %s}, "classes": {"a": 4000000000000000000, "b": %s}, "depth": %s}`
	read := func(value, class, depth string) (*certify.Certificate, error) {
		return certify.Read(t.Context(), strings.NewReader(fmt.Sprintf(frame, value, class, depth)), certify.ReadOptions{})
	}
	hair := "0." + strings.Repeat("0", 30) + "1"
	for _, c := range [][4]string{
		{"true", "0", "0", "expected a number"},
		{"0", "true", "0", "expected a number"},
		{"0", "0", hair, "is not a count"},
		{"0", "0", "-" + hair, "is not a count"},
	} {
		_, err := read(c[0], c[1], c[2])
		require.ErrorContains(t, err, c[3], c)
	}
	c, err := read("0", `"12000000000000000000/3"`, "0")
	require.NoError(t, err)
	require.Equal(t, []int{1, 1}, c.Classes)
}
