package proof_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// oneStep is a true certificate if its reward is 1/4 and its source is any JSON.
func oneStep(reward, source string) []byte {
	return fmt.Appendf(nil, `{"format": "dmdpcert-certificate", "version": 1, "claim": "optimal",
		"model": {"discount": 0.5, "states": {"é😀": {"a": {"reward": %s, "stop": 1}}}},
		"policy": {"\u00e9\ud83d\ude00": "a"}, "values": {"é😀": "1/4"}, "source": %s}`, reward, source)
}

func TestNumbersAreReadExactlyOrRefused(t *testing.T) {
	needProgram(t)
	quarters := []string{
		`0.25`, `25e-2`, `0.025E+1`, `".25"`, `"+25.e-2"`, `"001/04"`, `"0x1/0X4"`, `"0xA/40"`, `"0x1e/0x78"`,
		`"\u0031/4"`, `"25e-0000000000000000000002"`, "0.25" + strings.Repeat("0", 500),
	}
	for _, reward := range quarters {
		got := agree(t, oneStep(reward, "0"))
		assert.Contains(t, got.message, "values exact", reward)
	}
	malformed := []string{
		`.25`, `+1`, `01`, `1.`, `1e`, `-`, `NaN`, `Infinity`, `-Infinity`, `true`, `null`, `[1]`, `0x1`,
		`""`, `"."`, `"-"`, `"--1"`, `" 1"`, `"1 "`, `"1_0"`, `"0x"`, `"0x-1"`, `"0x1.8"`, `"0b1"`, `"0o1"`,
		`"1/-4"`, `"1/+4"`, `"1/"`, `"/4"`, `"1/2/2"`, `"0.5/2"`, `"1e1/4"`, `"1/0"`, `"1e"`, `"e1"`, `"1e1e1"`,
		`"1e1.0"`, `"1e0x1"`, `"1.2.3"`, `"1,5"`, `"inf"`, `"١"`,
	}
	for _, reward := range malformed {
		assert.Equal(t, unreadable, agree(t, oneStep(reward, "0")).exit, reward)
	}
}

func TestOnlyStrictJSONIsRead(t *testing.T) {
	needProgram(t)
	for _, source := range []string{`[true, false, null, -0, 1e99999, {"": []}]`, `"\\ud800 \" \u0000 \/"`} {
		assert.Equal(t, accepted, agree(t, oneStep("0.25", source)).exit, source)
	}
	loose := []string{
		`/* a */ 1`, "1 // a\n", `{a: 1}`, `{true: 1}`, `{e: 1}`, `(1, 2)`, `<"a">`, `[1,]`, `{"a": 1,}`, `[1 2]`,
		`'a'`, `NaN`, `truee`, `{"a": 1, "\u0061": 2}`, "\f1", "\"\t\"", `"\x41"`, `"\u12"`, `"\ud800"`, `"\udc00"`,
		`"\ud800\u0041"`, `"\ud800\udcxx"`, "\"\xc0\x80\"", "\"\xed\xa0\x80\"", "\"\xf4\x90\x80\x80\"", "\"\xe2\x82\"",
	}
	for _, source := range loose {
		assert.Equal(t, unreadable, agree(t, oneStep("0.25", source)).exit, source)
	}
}

func TestEachLimitHasAFlagThatRaisesIt(t *testing.T) {
	needProgram(t)
	for flag, text := range map[string][]byte{
		"--max-exponent": oneStep("1e-10001", "0"),
		"--max-digits":   oneStep(`"0x`+strings.Repeat("0", 1_000_001)+`"`, "0"),
		"--max-nesting":  oneStep("0", strings.Repeat("[", 100)+strings.Repeat("]", 100)),
	} {
		got := agree(t, text)
		assert.Equal(t, overLimit, got.exit, flag)
		assert.Contains(t, got.message, flag)
		assert.Equal(t, accepted, runProof(t, text, flag, "2000000", "-").exit, flag)
	}
}

func TestWhatCannotBeOpenedIsNamed(t *testing.T) {
	needProgram(t)
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := w.Write(oneStep("0.25", "0"))
	require.NoError(t, err)
	require.NoError(t, w.Close())

	for cause, got := range map[string]outcome{
		"gzip -dc":     runProof(t, zipped.Bytes(), "-"),
		"UTF-16":       runProof(t, []byte("\xff\xfe{\x00}\x00"), "-"),
		"missing.json": runProof(t, nil, "missing.json"),
		"directory":    runProof(t, nil, "."),
		"usage":        runProof(t, nil),
	} {
		assert.Equal(t, unreadable, got.exit, cause)
		assert.Contains(t, got.message, cause)
	}
}

// On a small stack, a function that recursed along these lists would overflow it.
func TestWideStatesAndRowsNeedLittleStack(t *testing.T) {
	needProgram(t)
	const n = 20_000
	each := func(value string) string {
		var entries strings.Builder
		for i := range n {
			fmt.Fprintf(&entries, `, "%d": %s`, i, value)
		}
		return entries.String()
	}
	zeros, hub := `{"hub": 0`+each("0")+`}`, `{"hub": 1`+each("0")+`}`
	for _, kind := range []struct{ members, ofModel string }{
		{`1, "values": ` + hub, `"discount": 0.5`},
		{`2, "values": ` + hub + `, "leaders": ` + zeros, `"discount": 0.5`},
		{`3, "kind": "horizon", "values": ` + hub, `"stages": [{}, {"states": {"hub": {"a": {"reward": 1}}}}]`},
		{`3, "kind": "offsets", "values": ` + hub + `, "leaders": ` + zeros + `, "offsets": {}`, `"discount": 0.5`},
		{`3, "kind": "average", "values": ` + zeros + `, "bias": ` + hub, `"discount": 1`},
	} {
		command := exec.CommandContext(t.Context(), "sh", "-c", "ulimit -s 128 && exec "+program+" -")
		command.Stdin = strings.NewReader(fmt.Sprintf(`{"format": "dmdpcert-certificate", "version": %s,
			"model": {%s, "states": {"hub": {"a": {"reward": 1, "next": {"hub": 0%s}}%s}%s}},
			"claim": "optimal", "policy": {"hub": "a"}}`,
			kind.members, kind.ofModel, each(fmt.Sprintf(`"1/%d"`, n)), each(`{"stop": 1}`), each("{}")))
		output, err := command.CombinedOutput()
		assert.NoError(t, err, "%s", output)
	}
}
