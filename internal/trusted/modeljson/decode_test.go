package modeljson

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
)

// ring returns the text of a model of several batches, with state s on line s+2. changes replace some actions.
func ring(changes map[int]string) string {
	const n = 12_000
	lines := make([]string, n)
	for s := range lines {
		action, isChanged := changes[s]
		if !isChanged {
			action = fmt.Sprintf(`{"reward":%d,"next":{"%d":1}}`, s, (s+1)%n)
		}
		lines[s] = fmt.Sprintf(`"%d":{"a":%s}`, s, action)
	}
	return `{"discount":0.5,"states":{` + "\n" + strings.Join(lines, ",\n") + "}}"
}

func read(t *testing.T, text string) (*mdp.Model, error) {
	b := mdp.NewBuilder(mdp.Options{})
	if err := Decode(jsonstream.NewReader(strings.NewReader(text), "m.json", mdp.Limits{}), b); err != nil {
		return nil, err
	}
	return b.Build(t.Context())
}

func TestEveryBatchReachesTheBuilder(t *testing.T) {
	m, err := read(t, ring(nil))
	require.NoError(t, err)
	require.Equal(t, 12_000, m.States())
	for s := range m.States() {
		require.Equal(t, fmt.Sprint(s), m.Reward(s).String())
		require.Equal(t, []int32{int32((s + 1) % m.States())}, m.Successors(s))
	}
}

func TestTheFirstFaultIsReportedWhereverTheBatchesEnd(t *testing.T) {
	const ten = `"0":0,"1":0,"2":0,"3":0,"4":0,"5":0,"6":0,"7":0,"8":0,"9":1`
	faults := map[string]string{
		`{"next":{"1":0.5,"1":x}}`:     `the state "1" is given twice`,
		`{"next":{` + ten + `,"0":0}}`: `the state "0" is given twice`,
		`{"next":{` + ten + `,"9":0}}`: `the state "9" is given twice`,
		`{"next":{"1":-1}}`:            "negative",
		`{}},"0":{"a":{}`:              `the state "0" is defined twice`,
	}
	for fault, words := range faults {
		for _, at := range [][2]int{{5, 6}, {5, 11_000}, {7000, 7001}, {11_998, 11_999}} {
			sound := `{"next":{` + ten + `}}`
			_, err := read(t, ring(map[int]string{2: sound, 3: sound, at[0]: fault, at[1]: "no JSON"}))
			var found *mdp.InputError
			require.ErrorAs(t, err, &found)
			require.ErrorContains(t, err, words)
			require.Equal(t, at[0]+2, found.Line, fault)
		}
	}
}
