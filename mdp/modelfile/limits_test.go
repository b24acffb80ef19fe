package modelfile_test

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

// withDictionary sets the size of the dictionary in the first block of an xz file.
func withDictionary(file string, code byte) string {
	data := []byte(file)
	header := data[12 : 12+4*int(data[12])]
	header[4] = code
	binary.LittleEndian.PutUint32(data[12+len(header):], crc32.ChecksumIEEE(header))
	return string(data)
}

func TestShortFilesCannotAskForMuchMemory(t *testing.T) {
	const index = `{"format-version":1,"transition-system":{"time":"discrete","#players":1,"#states":900000000}}`
	for name, content := range map[string]string{
		"Cassandra states":  "states: 900000000\nactions: 2\nT: * uniform\n",
		"Cassandra uniform": "states: 9000000\nactions: 2\nT: * uniform\n",
		"Cassandra actions": "states: 9000000\nactions: 99999999999999999999\n",
		"DRN":               "@type: MDP\n@nr_states\n900000000\n@model\n",
		"PRISM":             "# Transitions (MDP)\n900000000 1 1\n0 0 0 1\n",
		"Storm source":      "mdp\n900000000 0 0 1\n",
		"Storm target":      "mdp\n0 0 900000000 1\n",
		"planner":           "numStates 900000000\nnumActions 2\n",
		"UMB":               tarred("index.json", index),
		"npy":               npyFile("<f8", "(900000000, 900000000, 900000000)", ""),
		"sparse shape": zipped("P_data.npy", vector(1), "P_row.npy", vector(0), "P_col.npy", vector(0),
			"P_shape.npy", vector(9e8, 9e8), "R.npy", vector(0)),
		"xz dictionary": withDictionary(fixture(t, "pump.umb")[1], 40),
		"exponent":      "state,action,next,p,r\n0,0,0,1,1e999999999\n",
		"calls":         "{0: " + strings.Repeat("f(", 1_000_000) + "[",
		"brackets":      "{0: {0: [[1, " + strings.Repeat("[", 1_000_000),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(t, text(content), options{})
		runtime.ReadMemStats(&after)
		assert.ErrorIs(t, err, rat.ErrLimit, name)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(32<<20), name)
	}
}

func TestEveryFormatObeysTheLimits(t *testing.T) {
	for _, limits := range []mdp.Limits{{States: 2}, {Transitions: 9}, {Bytes: 60}} {
		for _, names := range allFixtures {
			_, err := read(t, fixture(t, names), options{Options: mdp.Options{Limits: limits}})
			assert.ErrorIs(t, err, rat.ErrLimit, "%s under %+v", names, limits)
		}
	}
	bomb := gzipped("state,action,next,p,r\n" + strings.Repeat("\n", 1<<20))
	_, err := read(t, text(bomb), options{Options: mdp.Options{Limits: mdp.Limits{Bytes: 1 << 19}}})
	assert.ErrorIs(t, err, rat.ErrLimit)
}

type endless byte

func (c endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(c)
	}
	return len(p), nil
}

func TestALineWithNoEndIsRefused(t *testing.T) {
	for _, start := range []string{"state,action,next,p,r\n0,0,0,1,1\n", "@type: MDP\n", "{0: {0: [("} {
		input := modelfile.Input{Reader: io.MultiReader(strings.NewReader(start), endless('1'))}
		_, err := modelfile.Read(t.Context(), []modelfile.Input{input}, options{})
		require.ErrorIs(t, err, rat.ErrLimit, start)
	}
}

func TestWildcardsKeepASparseModelSparse(t *testing.T) {
	m := mustRead(t, text("states: 50000\nactions: 2\nT: * : * : * 0\nT: * identity\nR: * : * : * 1\n"), options{})
	assert.Equal(t, 100_000, m.Transitions())
}
