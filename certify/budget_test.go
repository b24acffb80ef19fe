package certify_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// object returns a JSON object of n entries. The entry may use its number as #.
func object(n int, entry string) string {
	entries := make([]string, n)
	for i := range entries {
		entries[i] = strings.ReplaceAll(entry, "#", fmt.Sprint(i))
	}
	return "{" + strings.Join(entries, ",") + "}"
}

func packed(members ...string) []byte {
	var file bytes.Buffer
	w, _ := gzip.NewWriterLevel(&file, gzip.BestSpeed)
	fmt.Fprintf(w, `{"format": "dmdpcert-certificate", "version": 1, "claim": "optimal", %s}`, strings.Join(members, ","))
	w.Close()
	return file.Bytes()
}

func modelOf(n int, state string) string {
	return `"model": {"discount": 0, "states": ` + object(n, state) + "}"
}

func TestASmallFileCannotFillTheMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("it unpacks some 200 MB")
	}
	zeros := strings.Repeat("0", 900_000)
	terminals := func(n int) string { return modelOf(n, `"#": {}`) }
	for name, file := range map[string][]byte{
		"exponents in values":  packed(terminals(9000), `"policy": {}`, `"values": `+object(9000, `"#": "#e9999"`)),
		"exponents in rewards": packed(modelOf(9000, `"#": {"a": {"reward": 1e9999, "stop": 1}}`)),
		"long values":          packed(terminals(90), `"values": `+object(90, `"#": "0x1`+zeros+`#"`)),
		"long names":           packed(modelOf(45, `"#`+zeros+`": {}`)),
		"before the model":     packed(`"values": ` + object(45, `"a": `+"1"+zeros)),
	} {
		_, err := certify.Read(t.Context(), bytes.NewReader(file), certify.ReadOptions{})
		assert.ErrorIs(t, err, rat.ErrLimit, name)
		assert.ErrorContains(t, err, "--budget", name)
		if name == "exponents in values" {
			_, err = certify.Read(t.Context(), bytes.NewReader(file), certify.ReadOptions{Budget: 2})
			assert.NoError(t, err)
		}
	}
}

func TestARepeatedValueIsHeldOnce(t *testing.T) {
	for _, value := range []string{"1e9999", `"0x1` + strings.Repeat("0", 200) + `"`} {
		file := packed(modelOf(9000, `"#": {}`), `"policy": {}`, `"values": `+object(9000, `"#": `+value))
		c, err := certify.Read(t.Context(), bytes.NewReader(file), certify.ReadOptions{})
		require.NoError(t, err)
		assert.Less(t, compact.Storage(c.Values).LongWords(), 600)
		assert.Zero(t, c.Values.At(8999).Cmp(rat.MustParse(strings.Trim(value, `"`))))
	}
}

// On a chain at discount 1/2 the exact values are powers of two, which gzip packs to almost nothing.
func TestTheExactValuesOfManyStatesMayBePackedAtWill(t *testing.T) {
	if testing.Short() {
		t.Skip("it unpacks 80 MB")
	}
	const n = 10_000
	values := object(n, `"#": "0x1`+strings.Repeat("0", 8000)+`#"`)
	file := packed(modelOf(n, `"#": {}`), `"policy": {}`, `"values": `+values)
	_, err := certify.Read(t.Context(), bytes.NewReader(file), certify.ReadOptions{})
	assert.NoError(t, err)
}

func TestRepeatedEntriesAreRefusedAndNotHeld(t *testing.T) {
	_, _, err := check(t, packed(modelOf(1, `"a": {}`), `"policy": {}`, `"values": `+object(20_000, `"a": 1e9999`)), certify.ReadOptions{})
	assert.ErrorContains(t, err, "given twice")
	_, _, err = check(t, packed(`"model": {"states": {"s": `+object(1000, `"a": {}`)+" cut short"), certify.ReadOptions{})
	assert.ErrorContains(t, err, "defined twice")
}
