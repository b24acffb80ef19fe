package answerfile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit/answerfile"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
)

// writtenByTools returns the files of testdata, whose names tell the model and the part.
func writtenByTools(t testing.TB) map[string]example {
	archive, err := txtar.ParseFile("testdata/written.txtar")
	require.NoError(t, err)
	saved, err := filepath.Glob("testdata/saved/*")
	require.NoError(t, err)
	for _, path := range saved {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		archive.Files = append(archive.Files, txtar.File{Name: filepath.Base(path), Data: data})
	}
	models := map[string]*mdp.Model{"numbered": numbered, "named": named}
	wants := map[string]string{"policy": policy, "values": values, "q": q}
	all := map[string]example{}
	for _, file := range archive.Files {
		words := strings.Split(file.Name, ".")
		all[file.Name] = example{models[words[0]], words[1], wants[words[1]], string(file.Data)}
	}
	return all
}

func requireRead(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		got, err := read(t, e.m, e.part, e.text, answerfile.Options{})
		if assert.NoError(t, err, e.text) {
			assert.Equal(t, e.want, got, e.text)
		}
	}
}

func requireRefused(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		_, err := read(t, e.m, e.part, e.text, answerfile.Options{})
		assert.ErrorContains(t, err, e.want, e.text)
	}
}

func TestWhatPandasRAndOctaveWriteIsRead(t *testing.T) {
	files := writtenByTools(t)
	require.Greater(t, len(files), 100)
	for name, e := range files {
		t.Run(name, func(t *testing.T) { requireRead(t, []example{e}) })
	}
}

func TestASavedFileThatIsCutShortGivesNoOtherAnswer(t *testing.T) {
	for name, e := range writtenByTools(t) {
		isBinary := strings.HasSuffix(name, ".mat") || strings.HasSuffix(name, ".rds")
		for end := 0; isBinary && end < len(e.text); end += 3 {
			if got, err := read(t, e.m, e.part, e.text[:end], answerfile.Options{}); err == nil {
				assert.Equal(t, e.want, got, "%s, cut at %d", name, end)
			}
		}
	}
}

func TestWhatJuliaAndMatlabShowIsRead(t *testing.T) {
	requireRead(t, []example{
		{numbered, "values", values, "4-element Vector{Float64}:\n    2.1\n   -0.5\n 1000.0\n    0.0\n"},
		{numbered, "values", values, "4-element Vector{Rational{Int64}}:\n 21//10\n -1//2\n 1000\n 0\n"},
		{numbered, "values", values, "Float32[2.1f0, -0.5f0, 1.0f3, 0.0f0]"},
		{numbered, "policy", policy, "4-element Array{Int64,1}:\n 2\n 2\n 1\n 1\n"},
		{named, "policy", policy, "4-element Vector{Symbol}:\n :go\n :go\n :wait\n :none\n"},
		{named, "policy", policy, "[:go, :go, :wait, :none]"},
		{named, "policy", policy, `Dict("high" => "wait", "low" => "go", "mid" => "go")`},
		{named, "values", values, "Dict{String, Float64} with 3 entries:\n  \"high\" => 1000.0\n" +
			"  \"low\"  => 2.1\n  \"mid\"  => -0.5\n"},
		{numbered, "q", q, "4×2 Matrix{Float64}:\n   1.0  2.0\n -Inf   3.0\n   4.0  5.5\n   0.0  0.0\n"},
		{numbered, "q", q, "[1.0 2.0; -Inf 3.0; 4.0 5.5; 0.0 0.0]"},
		{named, "policy", policy, "3×2 DataFrame\n Row │ state   action\n     │ String  String\n─────┼────────\n" +
			"   1 │ high    wait\n   2 │ low     go\n   3 │ mid     go\n"},
		{numbered, "values", values,
			"V =\n\n   1.0e+03 *\n\n  Columns 1 through 3\n\n    0.0021   -0.0005    1.0000\n\n" +
				"  Column 4\n\n         0\n"},
		{numbered, "policy", policy, "policy =\n\n  4×1 int32 column vector\n\n   2\n   2\n   1\n   1\n"},
		{numbered, "values", values,
			"    state    value\n    _____    _____\n\n  1   2.1\n  2   -0.5\n  3   1000\n  4   0\n"},
		{numbered, "q", q, "Var1,Var2\n1,2\nNaN,3\n4,5.5\n0,0\n"},
	})
}

func TestShortenedPrintoutsAreRefused(t *testing.T) {
	requireRefused(t, []example{
		{numbered, "values", "shortened",
			"0     2.1\n1    -0.5\n     ... \n98    1.0\n99    0.0\nLength: 100, dtype: float64"},
		{numbered, "policy", "shortened", "0     1\n1     1\n     ..\n2     0\n3     0\nLength: 100, dtype: int64"},
		{numbered, "q", "shortened",
			"   0  ...  29\n0  1  ...   2\n1  1  ...   3\n2  4  ...   5\n3  0  ...   0\n\n[4 rows x 30 columns]"},
		{numbered, "q", "shortened", "     0  1\n0    1  2\n..  .. ..\n99   0  0\n\n[100 rows x 2 columns]"},
		{numbered, "values", "shortened", "[1] 1 2 3 4\n [ reached getOption(\"max.print\") -- omitted 6 entries ]"},
		{numbered, "values", "shortened", "100-element Vector{Float64}:\n 1.0\n 2.0\n ⋮\n 3.0\n"},
		{numbered, "values", "announces 5 rows", "5-element Vector{Float64}:\n 1.0\n 2.0\n 3.0\n 4.0\n"},
		{numbered, "values", "entries from [3] on", "[1] 1 2\n[5] 3 4\n"},
		{numbered, "values", "table as CSV", archive("xl/workbook", "")},
		{numbered, "values", "no entries", "0×0 DataFrame\n"},
		{numbered, "values", "pickle", "\x80\x04\x95"},
	})
}

func TestInfiniteValuesAreNamedAsSuch(t *testing.T) {
	for _, word := range []string{"inf", "-inf", "+Inf", "Infinity", "-Infinity", "INF", "∞", "np.inf"} {
		requireRefused(t, []example{
			{numbered, "values", "all are finite", "1\n2\n" + word + "\n0\n"},
			{numbered, "values", "all are finite", "[1, 2, " + word + ", 0]"},
			{numbered, "q", "all are finite", "state,action,q\n0,0," + word + "\n"},
		})
	}
}

// State 0 has a choice without a label, state 1 has a label twice, and state 2 has two that are the same.
var checked = oracle.Must("1/2", "0 0 0 -> 1:1; 0 good 1 -> 2:1; 1 go#0 0 -> 0:1; 1 go#1 2 -> 1:1; 1 stop 0 -> 2:1;"+
	"2 stay#0 1 -> 2:1; 2 stay#1 1 -> 2:1")

func TestPrismsOutputIsRead(t *testing.T) {
	const log = "PRISM\n=====\n\nType:        MDP\n\nResult: 1.0 (exact floating point)\n\n" +
		"Exporting strategy as actions below:\n(0,false)=go\n(0,true)=go\n(1,false)=wait\n\n" +
		"Results (non-zero only) for filter true:\n0:(0,false)=2.1\n2:(1,false)=1000.0\n\n" +
		"Value in the initial state: 2.1\n"
	requireRead(t, []example{
		{checked, "policy", "1 0 0 0 1 1 0", "0=\n1=stop\n2=stay\n"},
		{checked, "policy", "1 0 0 0 0 0 0", "0=null\n1=?\n2=-\n"},
		{checked, "policy", "0 1 0 0 0 0 0", "0=good\n1=*\n2=\n"},
		{checked, "policy", "0 1 0 1 0 0 0", "0=1\n1=1\n2=-1\n"},
		{checked, "policy", "1/4 3/4 0 0 1 0 0", "0=0.25:null+0.75:good\n1=1.0:stop\n"},
		{checked, "policy", "1/4 3/4 0 1 0 0 0", "0={0=0.25, 1=0.75}\n1={1=1.0}\n"},
		{checked, "policy", "1 0 0 1 0 1 0", "# Transitions (DTMC)\n3 3\n0 1 1\n1 1 1 go\n2 2 2 stay\n"},
		{named, "policy", mixed, "(0,false)=2.5E-1:wait+0.75:go\n(0,true)=1.0:go\n(1,false)=1.0:wait\n"},
		{named, "policy", policy, log},
		{named, "values", "21/10 0 1000 0", log},
		{named, "values", "21/10 0 1000 0", "0:(0,false)=2.1\n2:(1,false)=1000.0\n"},
		{named, "values", "1/10 0 0 0", "0:(0,false)=1/10   (0.1)\n1:(0,true)=0   (0.0)\n2:(1,false)=0   (0.0)\n"},
		{named, "values", "0 0 0 0", "Results (non-zero only) for filter true:\n(all zero)\n"},
		{named, "values", values, "v = [\n2.1\n-0.5\n1000.0\n0.0\n];\n"},
		{named, "values", "21/10 0 1000 0", "v = sparse(4,1);\nv(1)=2.1;\nv(3)=1000.0;\n"},
	})
	requireRefused(t, []example{
		{checked, "policy", "type=indices", "0=good\n1=go\n"},
		{checked, "policy", "type=indices", "0=good\n1=0.5:go+0.5:stop\n"},
		{checked, "policy", "type=indices", "3 3 4\n0 0 1 1\n1 0 0 1 go\n1 0 1 1 go\n2 0 2 2 stay\n"},
		{numbered, "policy", "type=indices", "0=\n"},
		{checked, "policy", ".sta file", "(0,1)=good\n"},
		{checked, "policy", "has memory", "(0,1),0=good\n(0,1),1=good\n"},
		{checked, "policy", "has memory", "0,0=1\n0,1=0\n"},
		{checked, "policy", "type=actions", "digraph M {\n}\n"},
		{named, "values", "has no state", "0:(1,true)=2.1\n"},
		{named, "values", "all are finite", "0:(0,false)=2.1\n1:(0,true)=Infinity\n"},
		{checked, "values", "is missing", "Results (non-zero only) for filter x=0:\n0:(0)=2.1\n"},
	})
}

func storm(title string, lines ...string) string {
	rule := strings.Repeat("_", 67)
	return rule + "\n" + title + " scheduler:\nmodel state:    choice(s)\n" + strings.Join(lines, "") + rule + "\n"
}

func TestStormsOutputIsRead(t *testing.T) {
	const whole = "Fully defined memoryless deterministic"
	requireRead(t, []example{
		// No line end follows a state that Storm does not care about, not even the last.
		{named, "policy", "0 0 0 1 0", storm(whole, "     0    ", "     1    ", "     2    0\n", "     3    ")},
		{named, "policy", "0 1 1 0 0", storm(whole, "0: [x=0\t& !on]    1 {go}\n", "1: [x=0\t& on]    0 {go}\n",
			"2: [x=1\t& !on]    ", "3: [x=1\t& on]    ")},
		{named, "policy", "0 1 0 0 0",
			storm("Partially defined memoryless deterministic", " 0    1\n", " 2    undefined.\n")},
		{named, "policy", policy,
			strings.ReplaceAll(storm(whole, " 0    1\n", " 1    0\n", " 2    0\n"), "\n", "  \n")},
		{named, "policy", mixed, storm("Fully defined memoryless randomized",
			" 0    0.25: (0 {wait})   +    0.75: (1 {go})\n", " 1    0 {go}\n", " 2    0 {wait}\n")},
		{checked, "policy", "1 0 0 0 1 1 0", storm(whole, " 0    (m: [] (x = 0) -> 1 : (x' = 1);) {}\n", " 1    stop\n",
			" 2    stay (m: [stay] (x = 2) -> 1 : true;)\n")},
		{named, "values", values, `[{"s": {"on": false, "x": 1}, "v": 1000}, {"s": {"on": true, "x": 0}, "v": "-1/2"},
			{"l": ["init"], "s": {"on": false, "x": 0}, "v": 2.1}]`},
		{numbered, "values", values,
			`[{"s": 2, "v": 1000}, {"s": 1, "v": -0.5}, {"s": 0, "v": 2.1}, {"s": 3, "v": 0}]`},
	})
	requireRefused(t, []example{
		{named, "policy", "another model", storm(whole, "0: [x=0\t& on]    1\n", " 2    0\n")},
		{named, "policy", "another model", storm(whole, "0: [y=0]    1\n", " 2    0\n")},
		{named, "policy", "another model", storm(whole, " 0    1 {wait}\n", " 2    0\n")},
		{named, "policy", "another model", storm(whole, " 0    1 {}\n", " 2    0\n")},
		{named, "policy", "another model", storm(whole, " 0    2\n", " 2    0\n")},
		{named, "policy", "another model", storm(whole, " 0    jump\n", " 2    0\n")},
		{named, "policy", "another model", storm(whole, " 0    1\n", " 2    0\n", "Skipped 7 deterministic states.\n")},
		{named, "policy", "cut short", storm(whole, " 0    1\n")},
		{named, "values", "another model", `[{"s": {"x": 7, "on": true}, "v": 1}]`},
		{checked, "policy", "as JSON",
			storm(whole, " 0    good\n", " 1    go (m: [go] true -> true;) {go}\n", " 2    0\n")},
		{named, "policy", "has memory", storm("Fully defined deterministic", " 0    m=0    1\n")},
		{named, "values", "holds no values", storm(whole, " 0    1\n")},
	})
}

func FuzzReadWhatToolsWrite(f *testing.F) {
	for _, e := range writtenByTools(f) {
		f.Add(e.text)
	}
	f.Add(storm("Fully defined memoryless randomized", "0: [x=0]    ", " 1    0.5: (0 {go})   +    0.5: (1 {go})\n"))
	f.Add("0=0.25:null+0.75:good\n1={1=1.0}\n2=\n")
	f.Add("2×2 Matrix{Float64}:\n 1 2\n 3 4\n")
	options := answerfile.Options{Limits: mdp.Limits{Transitions: 1e5, Bytes: 1 << 20}}
	f.Fuzz(func(t *testing.T, text string) {
		for _, m := range []*mdp.Model{numbered, named, checked} {
			for part := range parts {
				if _, err := read(t, m, part, text, options); err != nil {
					require.ErrorAs(t, err, new(*mdp.InputError))
				}
			}
		}
	})
}
