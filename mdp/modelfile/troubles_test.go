package modelfile_test

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

// trouble returns files of testdata/troubles, from one folder.
func trouble(t testing.TB, folder, names string) files {
	var paths []string
	for name := range strings.FieldsSeq(names) {
		paths = append(paths, "../troubles/"+folder+"/"+name)
	}
	return fixture(t, strings.Join(paths, " "))
}

func discounted(discount string) options {
	return options{Options: mdp.Options{Discount: new(rat.MustParse(discount))}}
}

func TestTroublesGiveTheirValues(t *testing.T) {
	half := discounted("0.5")
	stopping := discounted("0.5")
	stopping.Rows = mdp.StopShort
	withNaN := discounted("0.95")
	withNaN.Axes = "sat"
	for _, c := range []struct {
		folder, names string
		options       options
		values        string // of the first states
	}{
		{"models", "square-sta.npz", options{Axes: "sta"}, "5760/163"},
		{"models", "to-from-action.npz", options{Axes: "tsa"}, "136080/7291"},
		{"models", "two-tables-transitions.csv two-tables-rewards.csv", half, "6 2"},
		{"models", "two-tables-rewards.csv two-tables-transitions.csv", half, "6 2"},
		{"models", "wide.csv", half, "6 2"},
		{"models", "arrays.json", half, "6 2"},
		{"models", "nan-actions.npz", withNaN, "105640/5841"},
		{"models", "short-row.json", stopping, "2000/1003"},
		{"models", "dates.csv", options{}, "280/19 290/19"},
		{"sheets", "P0.csv P1.csv R.csv", options{}, "7885/118"},
		{"sheets", "run.csv repair.csv rewards.csv", options{}, "7885/118"},
		{"sheets", "rewards.csv repair.csv run.csv", options{}, "7885/118"},
		{"sheets", "pump.xlsx", options{}, "7885/118"},
		{"sheets", "currency.csv", options{}, "98650/37 -50"},
		{"sheets", "euro.csv", options{}, "1270/37 10"},
		{"sheets", "accounting-zero.csv", options{}, "1000/37 0"},
		{"sheets", "fill-down.csv", options{}, "1270/37 10"},
		{"sheets", "percent-nosign.csv", options{}, "1270/37 10"},
		{"sheets", "neginf.csv", options{}, "10"},
		{"sheets", "revenue-cost.csv", options{Reward: "revenue-cost"}, "80"},
		{"scipy-coo", "P.npz R.npy", options{}, "1 0"},
	} {
		values := oracle.Optimum(mustRead(t, trouble(t, c.folder, c.names), c.options))
		for s, want := range strings.Fields(c.values) {
			assert.Equal(t, want, values[s].RatString(), c.names)
		}
	}
}

// Each refusal must give its advice, and none may suggest a treatment of rows.
func TestAdviceLeadsToTheModelThatWasMeant(t *testing.T) {
	models := func(names string) files { return trouble(t, "models", names) }
	many := strings.Repeat("0,wait,0,0,0\n0,go,0,0,0\n", 20_000)
	byColumns := "0.5,0.2\n0.5,0.8\n"
	for _, c := range []struct {
		in      files
		options options
		advice  string
	}{
		{models("python-call.txt"), options{}, `calls "math.sqrt"`},
		{models("square-sta.npz"), options{}, "sum to 1 with --axes sta"},
		{models("square-sta.npz"), options{Axes: "ast"}, "give --axes sta"},
		{models("to-from-action.npz"), options{}, "give --axes tsa"},
		{files{"P0.csv", byColumns, "P1.csv", byColumns, "R.csv", "1\n2\n"}, options{}, "give --axes ats"},
		{npz("P", array("(1, 2, 2)", 0, 0, 1, 1), "R", vector(1, 2)), options{}, "give --axes ats"},
		{npz("P", array("(2, 2)", .5, .51, .5, .49), "R", vector(1, 2)), options{}, "give --axes ats"},

		{models("triplets.txt"), options{}, "--columns state,next,probability"},
		{files{"a.csv", "0,0,1\n1,0,0.5\n1,1,0.5\n"}, options{}, "triplets"},
		{text("1\t2\t1.0\n2\t1\t1.0\n"), options{}, "triplets"},
		{models("dense-blocks.txt"), options{}, "P0.txt P1.txt R.txt"},
		{text("3\n1 0 0\n0 1 0\n0 0 1\n4 5 6\n0.9\n"), options{}, "several matrices"},
		{text("1 0 0\n0 1 0\n0 0 1\n"), options{}, "a matrix of probabilities"},
		{models("two-tables-transitions.csv"), options{}, "give a table of rewards too"},
		{models("two-tables-rewards.csv"), options{}, "no transitions"},
		{trouble(t, "sheets", "P0.csv P1.csv"), options{}, "there are no rewards"},

		{text(header + "0,run,0,.7,1\n0,RUN,1,.3,1\n"), options{}, `"run" and "RUN"`},
		{text(header + "0,run.,0,.99,1\n0,run,1,.01,1\n"), options{}, `"run." and "run"`},
		{text(header + "0,wait,0,1,0\n0,go,0,.7,0\n" + many + "0,Go,0,.3,0\n"), options{}, `"go" and "Go"`},
		{files{"t", "s,a,to,p\nx,go,x,.7\nX,go,x,.3\n", "r", "action,reward\ngo,1\n"}, options{}, `"x" and "X"`},

		{trouble(t, "sheets", "revenue-cost.csv"), options{}, `--reward "revenue-cost"`},
		{text("s,a,to,p,Costs,Sales Income\n0,0,0,1,1,2\n"), options{}, `--reward "Sales Income-Costs"`},
		{text("s,a,to,p,reward,repair_cost\n0,0,0,1,1,2\n"), options{}, `Add --minimize if you pick "repair_cost"`},
	} {
		_, err := read(t, c.in, c.options)
		require.ErrorContains(t, err, c.advice)
		assert.NotContains(t, err.Error(), "--rows")
	}
}

func TestAMissingRewardIsNeverPassedInSilence(t *testing.T) {
	for _, in := range []files{trouble(t, "models", "two-tables-transitions.csv"), text("0 0 0 1\n")} {
		m := mustRead(t, in, options{Columns: "state,action,next,probability"})
		assert.Contains(t, strings.Join(m.Notices(), "\n"), "no rewards")
	}
}

func TestUnavailableActionsAndSparseCubes(t *testing.T) {
	nan := math.NaN()
	coo := func(shape string, coords ...float64) files {
		return npz("P_data", vector(1, 1), "P_coords", array("(3, 2)", coords...), "P_shape", shape, "R", vector(5, 6))
	}
	run(t, []example{
		{name: "a row of NaN", in: npz("P", array("(1, 2, 1)", nan, 1), "R", array("(1, 2)", 7, 2)),
			want: "0 1 2 -> 0:1", notice: "NaN"},
		{name: "a reward NaN and no row", in: npz("P", array("(1, 2, 1)", 0, 1), "R", array("(1, 2)", nan, 2)),
			want: "0 1 2 -> 0:1"},
		{name: "a reward NaN and a row", in: npz("P", array("(1, 2, 1)", 1, 1), "R", array("(1, 2)", nan, 2)),
			refusal: "not a finite number"},
		{name: "one NaN", in: npz("P", array("(1, 2, 2)", nan, 1, 0, 1), "R", vector(1, 2)),
			refusal: "not a finite number"},
		{name: "only NaN", in: npz("P", array("(1, 1, 1)", nan), "R", vector(1)), refusal: "state 0 has no action"},
		{name: "action first", in: coo(vector(1, 2, 2), 0, 0, 0, 1, 1, 0), want: "0 0 5 -> 1:1; 1 0 6 -> 0:1"},
		{name: "state first", in: coo(vector(2, 1, 2), 1, 0, 0, 0, 1, 1), want: "0 0 5 -> 1:1; 1 0 6 -> 1:1"},
		{name: "outside", in: coo(vector(1, 2, 2), 0, 1, 0, 1, 1, 0), refusal: "do not fit"},
	})
}

func TestTablesAsSpreadsheetsShowThem(t *testing.T) {
	const both = "0 a 1 -> 0:1/2 1:1/2; 0 b 2 -> 0:1; 1 a 3 -> 1:1"
	run(t, []example{
		{name: "pounds", in: text(header + "0,a,0,1,(£2.50)\n0,b,0,1,£ -\n"), want: "0 a -5/2 -> 0:1; 0 b 0 -> 0:1"},
		{name: "francs", in: text("s;a;to;p;r\n0;a;0;1;CHF 1'200.50\n"), want: "0 a 2401/2 -> 0:1"},
		{name: "two currencies", in: text(header + "0,a,0,1,$2\n0,b,0,1,2 €\n"),
			refusal: "line 3: this amount is in €"},
		{name: "filled state", in: text(header + "0,a,0,.5,1\n,,1,.5,1\n,b,0,1,2\n1,a,1,1,3\n"), want: both,
			notice: "line 3"},
		{name: "filled action", in: text("a,s,to,p,r\na,0,0,.5,1\n,,1,.5,1\n,1,1,1,3\nb,0,0,1,2\n"), want: both},
		{name: "filled across blocks", in: text(header + "0,a,0,0,0\n" + strings.Repeat(",,0,0.00005,4\n", 20_000)),
			want: "0 a 4 -> 0:1"},
		{name: "nothing above", in: text(header + ",a,0,1,1\n"), refusal: `line 2: the cell "state" is empty`},
		{name: "a reward is not filled", in: text(header + "0,a,0,.5,1\n,,1,.5,\n"), refusal: "line 3"},
		{name: "per cent", in: text("s,a,to,prob_pct,r\n0,a,0,99.5,2\n0,a,1,0.5,2\n"),
			want: "0 a 2 -> 0:199/200 1:1/200; 1"},
		{name: "some signs", in: text("s,a,to,P [%],r\n0,a,0,75%,2\n0,a,1,25,2\n"), want: "0 a 2 -> 0:3/4 1:1/4; 1"},
		{name: "shown as per cent", in: text("s,a,to,p (%),r\n0,a,0,0.75,2\n0,a,1,0.25,2\n"),
			want: "0 a 2 -> 0:3/4 1:1/4; 1"},
		{name: "infinite cost", in: text("s,a,to,p,cost\nx,a,x,.5,Inf\nx,b,x,1,2\nx,a,x,.5,Inf\n"),
			want: "min; x b 2 -> x:1"},
		{name: "infinite and impossible", in: text(header + "0,a,1,0,-inf\n0,a,0,1,2\n"), want: "0 a 2 -> 0:1; 1"},
		{name: "partly infinite", in: text(header + "0,a,0,.5,-inf\n0,a,0,1,2\n"),
			refusal: "line 2: state \"0\", action \"a\" has an infinite"},
		{name: "all infinite", in: text(header + "0,a,1,1,1\n1,a,1,1,-∞\n"),
			refusal: `line 3: state "1" has no action`},
		{name: "infinitely good", in: text(header + "0,a,0,1,inf\n"), refusal: "the best of all"},
		{name: "profit is net", in: text("s,a,to,p,profit,expenses\n0,a,0,1,2,9\n"), want: "0 a 2 -> 0:1",
			notice: "expenses"},
		{name: "code page", in: text(header + "\xe4\xe0,a,\xe4\xe0,1,2\n"), options: options{Encoding: "cp1251"},
			want: "да a 2 -> да:1"},
		{name: "unknown code page", in: text(header), options: options{Encoding: "x"}, refusal: "is unknown"},
		{name: "padded gzip", in: text(gzipped(header+"0,a,0,1,2\n") + strings.Repeat("\x00", 512)),
			want: "0 a 2 -> 0:1"},
	})
}

func TestFilesAsOtherProgramsSaveThem(t *testing.T) {
	root := filepath.Join("..", "..", "testdata", "formats", "saved")
	folders, err := os.ReadDir(root)
	require.NoError(t, err)
	require.NotEmpty(t, folders)
	for _, folder := range folders {
		paths, _ := filepath.Glob(filepath.Join(root, folder.Name(), "*"))
		m, err := modelfile.Load(t.Context(), paths, discounted("0.9"))
		require.NoError(t, err, folder.Name())
		var values []string
		for _, v := range oracle.Optimum(m) {
			values = append(values, v.RatString())
		}
		assert.ElementsMatch(t, []string{"7885/118", "6435/118", "118495/3658"}, values, folder.Name())
	}
}

func TestLargeStateNumbersTakeNoMemory(t *testing.T) {
	for _, in := range []files{
		trouble(t, "models", "dates.csv"),
		text(header + "33000000,a,7,1,1\n"),
		{"t", "s,a,to,p\n19991231,20000101,19991231,1\n", "r", "state,reward\n19991231,1\n"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		mustRead(t, in, options{})
		runtime.ReadMemStats(&after)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(10<<20), in)
	}
}

func TestNilAndZeroValuesGiveErrors(t *testing.T) {
	_, err := modelfile.Read(t.Context(), nil, options{})
	assert.Error(t, err)
	_, err = modelfile.Read(t.Context(), []modelfile.Input{{}}, options{})
	assert.Error(t, err)
	_, err = modelfile.Read(t.Context(), []modelfile.Input{{Reader: (*os.File)(nil)}}, options{})
	assert.Error(t, err)
	_, err = modelfile.Load(t.Context(), nil, options{})
	assert.Error(t, err)
	m := mustRead(t, fixture(t, "pump.csv"), options{})
	for _, format := range []string{"json", "csv", "lp", ""} {
		assert.Error(t, modelfile.Write(t.Context(), io.Discard, nil, format))
		assert.Error(t, modelfile.Write(t.Context(), io.Discard, new(mdp.Model), format))
		assert.Error(t, modelfile.Write(t.Context(), nil, m, format))
	}
}
