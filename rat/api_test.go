package rat_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/rat"
)

func TestJSONRoundTrip(t *testing.T) {
	type report struct {
		Loss  rat.Num
		Bound *rat.Num
		ByKey map[rat.Num]bool
	}
	text, err := json.Marshal(report{rat.New(2, 6), new(rat.MustParse("-0.5")), map[rat.Num]bool{rat.Int(3): true}})
	require.NoError(t, err)
	assert.JSONEq(t, `{"Loss": "1/3", "Bound": "-1/2", "ByKey": {"3": true}}`, string(text))

	var back report
	require.NoError(t, json.Unmarshal(text, &back))
	assert.Equal(t, []string{"1/3", "-1/2"}, []string{back.Loss.String(), back.Bound.String()})
	assert.True(t, back.ByKey[rat.Int(3)])
}

func TestJSONNumbersAreReadExactly(t *testing.T) {
	for text, want := range map[string]string{
		`0.1`: "1/10", `"0.1"`: "1/10", `"1\/3"`: "1/3", `"\u0037"`: "7", `-1e2`: "-100", `null`: "5",
	} {
		x := rat.Int(5)
		require.NoError(t, json.Unmarshal([]byte(text), &x), text)
		assert.Equal(t, want, x.String(), text)
	}
	for _, text := range []string{`{}`, `true`, `""`, `"1/0"`, `[1]`, `1e99999`} {
		x := rat.Int(5)
		assert.Error(t, json.Unmarshal([]byte(text), &x), text)
		assert.Equal(t, "5", x.String(), text)
	}
}

func TestANilVectorReadsAsEmpty(t *testing.T) {
	for _, v := range []*rat.Vector{nil, {}} {
		v.Grow(3)
		assert.Zero(t, v.Len())
		assert.Zero(t, new(rat.Frac).Dot(v, 0, nil, v).Sign())
	}
}
