package certify_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/big"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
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
	fmt.Fprintf(w, `{"format": "dmdpcert-certificate", "version": 1, "claim": "optimal", %s}`,
		strings.Join(members, ","))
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

func TestALongDenominatorIsNotHeldForEachState(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2)) // each core has its own registers
	const n = 2000
	file := packed(
		modelOf(n, `"#": {"a": {"reward": 1, "next": {"#": 1}}}`),
		`"policy": `+object(n, `"#": "a"`),
		`"values": `+object(n, `"#": 0`),
		`"denominator": "0x1`+strings.Repeat("0", 200_000)+`"`,
	)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, _, err := check(t, file, certify.ReadOptions{})
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	const oneCopyForEachState = n * 100_000
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(oneCopyForEachState/4))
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

func TestALargeModelOfLongNumbersMayBePackedAtWill(t *testing.T) {
	if testing.Short() {
		t.Skip("it unpacks 80 MB")
	}
	const n = 10_000
	state := `"#": {"a": {"stop": 1, "reward": "0x1` + strings.Repeat("0", 8000) + `"}}`
	file := packed(modelOf(n, state), `"policy": {}`, `"values": `+object(n, `"#": 0`))
	_, err := certify.Read(t.Context(), bytes.NewReader(file), certify.ReadOptions{})
	assert.NoError(t, err)
}

func TestRepeatedEntriesAreRefusedAndNotHeld(t *testing.T) {
	file := packed(modelOf(1, `"a": {}`), `"policy": {}`, `"values": `+object(20_000, `"a": 1e9999`))
	_, _, err := check(t, file, certify.ReadOptions{})
	assert.ErrorContains(t, err, "given twice")
	_, _, err = check(t, packed(`"model": {"states": {"s": `+object(1000, `"a": {}`)+" cut short"),
		certify.ReadOptions{})
	assert.ErrorContains(t, err, "defined twice")
}

// fan returns a certificate in which state s chooses between two ways to n states.
// Nothing shows whether they are tied, short of multiplying out the forms.
func fan(t *testing.T, discount rat.Num, n int, stays bool, p func(i int) rat.Num) *certify.Certificate {
	b := mdp.NewBuilder(mdp.Options{Discount: &discount})
	s := b.State("s")
	b.Action(s, "chosen")
	b.Next(mdp.Stop, rat.Int(1))
	b.Action(s, "other")
	b.Next(mdp.Stop, rat.Int(1))
	if stays {
		b.Next(s, rat.MustParse("1e-9"))
	}
	for i := range n {
		b.Next(b.State(fmt.Sprint(i)), p(i))
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	c := &certify.Certificate{
		Claim:  certify.Optimal,
		Model:  m,
		Policy: slices.Repeat([]int{-1}, n+1),
		Values: rat.NewVector(n + 1),
		Errors: new(rat.Vector),
	}
	c.Policy[s] = 0
	for leader := range n + 1 {
		c.Leaders = append(c.Leaders, leader)
		c.Errors.Append(rat.Int(1))
	}
	return c
}

func TestAFormThatIsOverTheBudgetProvesNothing(t *testing.T) {
	tiny := func(bits uint) rat.Num { return rat.FromInts(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), bits)) }
	for _, stays := range []bool{false, true} { // F_0, or G
		c := fan(t, tiny(1<<20), 300, stays, func(int) rat.Num { return rat.MustParse("1e-9") })
		_, err := certify.Verify(t.Context(), c)
		assert.ErrorContains(t, err, "MB of memory")

		c = fan(t, tiny(1<<21), 3, stays, func(int) rat.Num { return rat.MustParse("1e-9") })
		_, err = certify.Verify(t.Context(), c)
		assert.ErrorContains(t, err, "operations")

		c = fan(t, rat.New(1, 2), 2, stays, func(int) rat.Num { return tiny(1 << 21) })
		_, err = certify.Verify(t.Context(), c)
		assert.ErrorContains(t, err, "operations")
	}
}

func TestSubstitutionEndsOnceTheAnswerIsKnown(t *testing.T) {
	rules := map[string]string{"accept/v2-margin-by-shrinking": "-", "reject/v2-tie-narrow-gain": "advantage"}
	for name, want := range rules {
		c, _, _ := check(t, vector(t, name+".json"), certify.ReadOptions{})
		c.Depth = 1 << 60
		_, err := certify.Verify(t.Context(), c)
		_, rule := outcome(err)
		assert.Equal(t, want, rule, name)
	}
}
