package proof_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"dmdpcert/rat"
)

// A member whose value is neither an object nor an array: its name, and its value.
var member = regexp.MustCompile(`("[^"]*"): ?("[^"]*"|[-.\de]+|true|false)`)

// alter makes one change to the text of a certificate.
func alter(rng *rand.Rand, text []byte) []byte {
	members := member.FindAllSubmatchIndex(text, -1)
	if rng.IntN(2) == 0 { // the evidence comes last, and most changes to the model only make it invalid
		members = members[len(members)*2/3:]
	}
	at := pick(rng, members...)
	start, nameEnd, valueStart, end := at[0], at[3], at[4], at[1]
	replace := func(from, to int, with string) []byte {
		return slices.Concat(text[:from], []byte(with), text[to:])
	}
	switch rng.IntN(12) {
	case 0: // a stray byte, anywhere
		i := rng.IntN(len(text))
		stray := pick(rng, []byte("\"\\{}[]:,-+./0e xE\t\n\x00\x7f\x80\xff")...)
		return replace(i, i+rng.IntN(2), string([]byte{stray}))
	case 1: // twice
		return replace(start, start, string(text[start:end])+", ")
	case 2: // not at all
		if text[end] == ',' {
			end++
		}
		return replace(start, end, "")
	case 3: // under another name
		return replace(start, nameEnd, fmt.Sprintf(`"%d"`, rng.IntN(5)))
	}
	return replace(valueStart, end, otherValue(rng, strings.Trim(string(text[valueStart:end]), `"`)))
}

func otherValue(rng *rand.Rand, old string) string {
	opposites := map[string]string{
		"true": "false", "max": `"min"`, "min": `"max"`, "inf": `"-inf"`, "-inf": `"inf"`,
		"optimal": `"within"`, "within": `"optimal"`,
	}
	if opposite, ok := opposites[old]; ok {
		return opposite
	}
	if bound, ok := rat.ParseDyadic([]byte(old)); ok {
		bound.Mantissa += pick[int64](rng, -1, 1, -bound.Mantissa/2, bound.Mantissa/2)
		return fmt.Sprintf("%q", bound.Append(nil))
	}
	x, err := rat.Parse(old)
	if err != nil {
		return pick(rng, `"a"`, `"b"`, `"c"`)
	}
	if rng.IntN(16) == 0 {
		return pick(rng, `"inf"`, `"-inf"`)
	}
	step := rat.MustParse(pick(rng, "1", "1", "-1", "-1", "1e-6", "-1e-6", "1e-30", "-1e-30"))
	other := pick(rng, rat.Num{}, x.Neg(), x.Add(step), x.Add(step), x.Add(x.Mul(step)))
	return fmt.Sprintf("%q", other.Append(nil))
}
