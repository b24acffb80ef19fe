package modelfile_test

import (
	"archive/zip"
	"io/fs"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

var smallLimits = mdp.Limits{States: 200, Transitions: 2000, Bytes: 1 << 20,
	Numbers: rat.Limits{Digits: 400, Exponent: 400}}

// check requires that an input is refused with a place, or gives a model that survives writing.
func check(t *testing.T, f files, o options) *mdp.Model {
	o.Limits = smallLimits
	m, err := read(t, f, o)
	if err != nil {
		require.ErrorAs(t, err, new(*mdp.InputError))
		require.NotContains(t, err.Error(), "this builder")
		return nil
	}
	roundTrip(t, m)
	return m
}

// variation lets the fuzzer choose the options that a format takes.
func variation(format string, bits uint8) options {
	o := options{Format: format}
	if bits&1 != 0 {
		o.Rows = mdp.Rescale
	}
	switch format {
	case "numpy":
		o.Axes = []string{"", "ast", "sat", "tas"}[bits>>1&3]
		o.RewardAxes = []string{"", "as", "tsa", "s"}[bits>>3&3]
		o.EmptyRows = []string{"", "stop", "drop", ""}[bits>>5&3]
	case "csv":
		o.Columns = []string{"", "", "s,a,to,p,r", "to,-,s"}[bits>>1&3]
		o.Decimal = []string{"", "", "point", "comma"}[bits>>3&3]
	case "drn", "prism", "umb":
		o.Reward = []string{"", "2"}[bits>>1&1]
	}
	return o
}

func fuzzText(f *testing.F, format, seeds string, more ...string) {
	for name := range strings.FieldsSeq(seeds) {
		more = append(more, fixture(f, name)[1])
	}
	for _, seed := range more {
		f.Add(seed, uint8(0))
	}
	f.Fuzz(func(t *testing.T, content string, bits uint8) { check(t, text(content), variation(format, bits)) })
}

func FuzzDetection(f *testing.F) {
	fuzzText(f, "", "pump.json pump.csv pump.mdp pump.drn pump.pexp storm.tra gym.txt planner.txt "+
		"toolbox.npz pump.umb cube.mat",
		gzipped(tarred("m", header+"0,0,0,1,1\n")), "\xff\xfe{\x00}\x00")
}

func FuzzJSON(f *testing.F)    { fuzzText(f, "json", "pump.json") }
func FuzzPlanner(f *testing.F) { fuzzText(f, "planner", "planner.txt") }

func FuzzCassandra(f *testing.F) {
	fuzzText(f, "cassandra", "pump.mdp pump.pomdp",
		"states: 3 actions: 2 observations: 3 start exclude: 1 T:* reset O:* identity R:0:1 1 2 3 4 5 6 7 8 9")
}

func FuzzDRN(f *testing.F) {
	fuzzText(f, "drn", "pump.drn",
		"@type: POMDP\n@placeholders\n$p : (1)/(1)\n@nr_states\n2\n@model\nstate 0 {1} [1, 2]\naction __NOLABEL__\n"+
			"1 : $p\nstate 1\n")
}

func FuzzGym(f *testing.F) {
	fuzzText(f, "gym", "gym.json gym.txt",
		`P = defaultdict(<class 'list'>, {(0, 1): {'\ud83d\ude00\x41': [(array(1., dtype=f4), (0, 1), 0, np.True_)]}})`)
}

func FuzzCSV(f *testing.F) {
	fuzzText(f, "csv", "pump.csv",
		"sep=;\nT\n;s;a;s';p;cost;done;gamma;idoutcome\n0;\"x\"\"y\";'=a;1.0;100 %;(1.234,5);no;0,5;1\n")
}

// FuzzQuickCSV compares clean lines with the same lines padded, which the quick path leaves alone.
func FuzzQuickCSV(f *testing.F) {
	f.Add("0,0,1234567,0.5,1.375\n0,0,07,.5,-2\n07,a b,0,1,1e2\n07,c,0,1,1\n")
	f.Fuzz(func(t *testing.T, rows string) {
		if strings.ContainsAny(rows, "\"\r#") {
			return
		}
		o := options{Format: "csv", Options: mdp.Options{Rows: mdp.Rescale}}
		quick, careful := check(t, text(header+rows), o), check(t, text(header+strings.ReplaceAll(rows, "\n", " \n")),
			o)
		if require.Equal(t, careful == nil, quick == nil); quick != nil {
			require.Equal(t, describe(careful), describe(quick))
		}
	})
}

func FuzzExplicit(f *testing.F) {
	for _, names := range []string{"pump.tra pump.trew pump.sta", "rows.tra rows.trew pump.lab",
		"storm.tra storm.trans.rew storm.lab", "pump.pexp pump.srew pump.lab"} {
		seed := fixture(f, names)
		f.Add(seed[1], seed[3], seed[5], uint8(0))
	}
	f.Fuzz(func(t *testing.T, transitions, second, third string, bits uint8) {
		check(t, files{"m.tra", transitions, "a", second, "b", third}, variation("prism", bits))
	})
}

// fuzzMembers changes the members of an archive behind its checksums. They are
// given as names and contents with "|||" between them.
func fuzzMembers(f *testing.F, format string, pack func(...string) string, seeds ...[]string) {
	for _, members := range seeds {
		f.Add(strings.Join(members, "|||"), uint8(0))
	}
	f.Fuzz(func(t *testing.T, content string, bits uint8) {
		members := strings.Split(content, "|||")
		check(t, text(pack(members[:len(members)&^1]...)), variation(format, bits))
	})
}

func FuzzArrays(f *testing.F) {
	seeds := [][]string{unzipped(f, "toolbox.npz"), unzipped(f, "quantecon.npz"), fixture(f, "pump_p.npy pump_r.npy")}
	for _, format := range []string{"csr", "csc", "coo", "bsr", "dia"} {
		seeds = append(seeds, append(unzipped(f, "pairs.npz"), unzipped(f, "q_"+format+".npz")...))
	}
	fuzzMembers(f, "numpy", zipped, seeds...)
}

func FuzzUMB(f *testing.F) {
	fuzzMembers(f, "umb", tarred, umbMembers(f))
}

func unzipped(t testing.TB, name string) (members []string) {
	content := fixture(t, name)[1]
	archive, err := zip.NewReader(strings.NewReader(content), int64(len(content)))
	require.NoError(t, err)
	for _, member := range archive.File {
		data, err := fs.ReadFile(archive, member.Name)
		require.NoError(t, err)
		members = append(members, member.Name, string(data))
	}
	return members
}
