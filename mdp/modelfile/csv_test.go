package modelfile_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const header = "state,action,next_state,probability,reward\n"

func TestCSV(t *testing.T) {
	const plain = "1 a 5/2 -> 1:1/4 2:3/4; 2 a -1 -> 2:1"
	run(t, []example{
		{name: "counting from 1", in: text(header + "1,a,1,0.25,2.5\n1,a,2,0.75,2.5\n2,a,2,1,-1\n"), want: plain},
		{name: "any order", in: text("Reward,P,To,From,Action\n-1,1,2,2,a\n1,.25,1,1,a\n3,.5,2,1,a\n3,1/4,2,1,a\n"),
			want: plain},
		{name: "pandas", in: text(",s,a,s',p,r\n0,1.0,a,1.0,0.25,2.5\n1,1.0,a,2.00e+00,0.75,2.5\n2,2,a,2,1,-1\n"),
			want: plain},
		{name: "R", in: text("\"s\" \"a\" \"to\" \"p\" \"r\"\n\"1\" 1 \"a\" 1 0.25 2.5\n\"2\" 1 \"a\" 2 0.75 2.5\n" +
			"\"3\" 2 \"a\" 2 1 -1\n"), want: plain},
		{name: "German Excel",
			in: text("sep=;\nMein \"Modell\";;\n;;\nState;Action;Next state;Probability (%);Reward [€]\n" +
				"1; a ;1;25 %;2,5\n;;;;\n1;a;2;75%;2,50\n2;\"a\";2;100%;−1\n"), want: plain},
		{name: "accountant", in: text(header + "0,a,0,1,\"1,234.5\"\n0,b,0,1,(3)\n0,c,0,1,4-\n0,d,0,1,\"2,500\"\n"),
			want: "0 a 2469/2 -> 0:1; 0 b -3 -> 0:1; 0 c -4 -> 0:1; 0 d 2500 -> 0:1"},
		{name: "thousands points", in: text("s;a;to;p;r\n0;a;0;1;2.500\n0;b;0;1;0,5\n"),
			want: "0 a 2500 -> 0:1; 0 b 1/2 -> 0:1"},
		{name: "unsettled point", in: text("s;a;to;p;r\n0;a;0;1;2.500\n"), refusal: `line 2: "2.500" may be`},
		{name: "unsettled comma", in: text(header + "0,a,0,1,2.125\n0,b,0,1,\"2,500\"\n"), refusal: "--decimal"},
		{name: "mixed marks", in: text("s;a;to;p;r\n0;a;0;1.0;2.500\n0;b;0;1;0,5\n"), refusal: "--decimal"},
		{name: "named mark", in: text("s;a;to;p;r\n0;a;0;1;2.500\n"), options: options{Decimal: "comma"},
			want: "0 a 2500 -> 0:1"},
		{name: "three places", in: text(header + "0,a,0,1,2.125\n"), want: "0 a 17/8 -> 0:1"},
		{name: "bare decimal comma", in: text(header + "0,a,0,1,2,5\n"), refusal: "line 2: the line has 6 cells"},
		{name: "costs", in: text("s,a,to,p,cost\n0,a,0,1,2\n"), want: "min; 0 a 2 -> 0:1", notice: "minimised"},
		{name: "reward and cost", in: text("s,a,to,p,cost,reward\n0,a,0,1,2,3\n"), refusal: "--reward NAME"},
		{name: "picked reward", in: text("s,a,to,p,cost,Time\n0,a,0,1,2,3\n"), options: options{Reward: "time"},
			want: "0 a 3 -> 0:1", notice: `not read: "cost"`},
		{name: "misspelt reward", in: text("s,a,to,p,rewrad\n0,a,0,1,2\n"), refusal: "--reward NAME"},
		{name: "misspelt successor", in: text(header + "low,a,lwo,1,2\n"), want: "low a 2 -> lwo:1; lwo",
			notice: `for lack of rows: "lwo"`},
		{name: "misspelt state", in: text(header + "low,a,low,1,2\nLow,b,low,1,3\n"),
			want: "low a 2 -> low:1; Low b 3 -> low:1", notice: `"low" and "Low"`},
		{name: "misspelt action", in: text(header + "0,go,0,1,2\n1,go.,0,1,3\n"), want: "0 go 2 -> 0:1; 1 go. 3 -> 0:1",
			notice: `"go" and "go."`},
		{name: "misspelt in a row", in: text(header + "0,go,0,.5,2\n0,Go,0,.5,3\n"),
			refusal: `taken as different: "go" and "Go"`},
		{name: "sorted header", in: text("0,a,0,1,2\n" + header + "0,b,0,1,1\n"),
			refusal: "line 1: this line looks like a transition"},
		{name: "numpy.savetxt",
			in: text("# state action next p reward\n" +
				"0.000000000000000000e+00 1.000000000000000000e+00 0.000000000000000000e+00 1.0 2.5\n"),
			want: "0 1 5/2 -> 0:1"},
		{name: "long first row", in: text(header + strings.Repeat(" ", 70_000) + "0,a,0,1,2\n"), want: "0 a 2 -> 0:1"},
		{name: "hash in a name", in: text(header + "#1,a,#1,1,2\n"), want: "#1 a 2 -> #1:1",
			notice: "line 2 begins with #"},
		{name: "title like a magic number", in: text("MATLAB export\n" + header + "0,a,0,1,2\n"), want: "0 a 2 -> 0:1"},
		{name: "accents", in: text(header + "e\u0301,a,é,1,2\n"), want: "é a 2 -> é:1"},
		{name: "code page", in: text(header + "\xe9,a,é,1,2\n"), want: "é a 2 -> é:1", notice: "Windows-1252"},
		{name: "leading zeros are names", in: text(header + "01,a,1,1,2\n1,a,01,1,2\n"),
			want: "01 a 2 -> 1:1; 1 a 2 -> 01:1"},
		{name: "states called like columns", in: text(header + "s,a,s2,1,2\ns2,a,s,1,2\n"),
			want: "s a 2 -> s2:1; s2 a 2 -> s:1"},
		{name: "comments", in: text("# made today\n" + header + "# first\n0,a,0,1,2\n"), want: "0 a 2 -> 0:1"},
		{name: "terminated", in: text("s,a,to,p,r,done\n0,a,0,0.5,2,False\n0,a,1,0.5,4,True\n"),
			want: "0 a 3 -> 0:1/2 stop:1/2", notice: "end the episode"},
		{name: "terminated ignored", in: text("s,a,to,p,r,done\n0,a,0,1,2,1\n"),
			options: options{IgnoreTerminated: true}, want: "0 a 2 -> 0:1"},
		{name: "two discounts", in: text("s,a,to,p,r,gamma\n0,a,0,1,2,0.5\n0,b,0,1,2,0.6\n"),
			refusal: "line 3: the discount differs"},
		{name: "discount", in: text("s,a,to,p,r,gamma\n0,a,0,1,2,0.5\n"), want: "0 a 2 -> 0:1",
			notice: "the file's 1/2"},
		{name: "outcomes", in: text("s,a,to,idoutcome,p,r\n0,0,0,0,1,2\n0,0,0,1,1,3\n"), refusal: "--outcome N"},
		{name: "outcome", in: text("s,a,to,idoutcome,p,r\n0,0,0,0,1,2\n0,0,0,1,1,3\n"), options: options{Outcome: "1"},
			want: "0 0 3 -> 0:1"},
		{name: "absent outcome", in: text("s,a,to,idoutcome,p,r\n0,0,0,0,1,2\n"), options: options{Outcome: "7"},
			refusal: "no line has"},
		{name: "no header", in: text("0,0,0,1,2\n"), refusal: "--columns"},
		{name: "columns", in: text("0;9;0;2,5;1\n"), options: options{Columns: "state,-,next,reward,p"},
			want: "0 0 5/2 -> 0:1"},
		{name: "columns over a header", in: text("von,tat,nach,wkt,lohn\n0,0,0,1,2\n0,1,0,1,3\n"),
			options: options{Columns: "s,a,to,p,r"}, want: "0 0 2 -> 0:1; 0 1 3 -> 0:1",
			notice: "line 1 of in was taken as a header"},
		{name: "columns keep the first row", in: text("s,a,s2,1,2\ns2,a,s,1,2\n"),
			options: options{Columns: "s,a,to,p,r"}, want: "s a 2 -> s2:1; s2 a 2 -> s:1"},
		{name: "columns tell the format", in: text("0 0 0 1 2\n"), options: options{Columns: "s,a,to,p,r"},
			want: "0 0 2 -> 0:1"},
		{name: "empty reward", in: text(header + "0,a,0,1,\n"), refusal: `line 2: column "reward": the cell is empty`},
		{name: "NaN", in: text(header + "0,a,0,NaN,1\n"), refusal: `"NaN" is not a number`},
		{name: "totals", in: text(header + "0,a,0,1,1\nTotal,,,1,1\n"),
			refusal: "line 3: the cell \"action\" is empty"},
		{name: "cut line", in: text(header + "0,a,0,1,1\n1"), refusal: "line 3: the line has 1 of"},
		{name: "open quote", in: text(header + "0,a,0,1,1\n0,\"b,0,1,1\n"), refusal: "line 3: a quote is never closed"},
		{name: "only a header", in: files{"m.csv", header}, refusal: "no transitions"},
		{name: "bad row", in: text(header + "\"x\ny\",a,0,1,1\n\n0,a,0,0.4,1\n0,a,1,0.4,1\n"),
			refusal: `line 5: state "0", action "a": the probabilities sum to 4/5`},
	})
}

// largeTable returns rows that fill several blocks.
func largeTable(name func(s int) string) (rows [][]string) {
	rng := rand.New(rand.NewPCG(1, 2))
	const states = 4000
	for s := range states {
		for a := range 3 {
			for _, p := range []string{"0.125", "0.3750000001", "0.4999999999"} {
				rows = append(rows,
					[]string{name(s), fmt.Sprint(a), name(rng.IntN(states)), p,
						fmt.Sprintf("%d.%d", rng.IntN(9)-4, rng.IntN(200))})
			}
		}
	}
	return rows
}

func joined(rows [][]string, before, between, after string) string {
	var out strings.Builder
	for _, row := range append([][]string{strings.Split(strings.TrimSpace(header), ",")}, rows...) {
		out.WriteString(before + strings.Join(row, between) + after)
	}
	return out.String()
}

func TestQuickAndCarefulLinesAgreeAcrossBlocks(t *testing.T) {
	for _, format := range []string{"%d", "%d0000", "state %d", "%06d", "a name that is rather long %d"} {
		rows := largeTable(func(s int) string { return fmt.Sprintf(format, s) })
		want := digest(t, mustRead(t, text(joined(rows, `"`, `","`, "\"\n")), options{}))
		assert.Equal(t, want, digest(t, mustRead(t, text(joined(rows, "", ",", "\n")), options{})), format)
		rand.New(rand.NewPCG(3, 4)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		assert.Equal(t, want, digest(t, mustRead(t, text(joined(rows, "", "\t", "\r\n")), options{})), format)
	}
}

func TestLinesAreCountedAcrossBlocks(t *testing.T) {
	rows := largeTable(func(s int) string { return fmt.Sprintf("a\n%d", s) })
	rows[30_000][3] = "x"
	_, err := read(t, text(joined(rows, `"`, `","`, "\"\n")), options{})
	require.ErrorContains(t, err, "line 90002:")

	rows = largeTable(func(s int) string { return fmt.Sprint(s) })
	rows[30_000][3] = "0.5"
	_, err = read(t, text(joined(rows, "", ",", "\n")), options{})
	require.ErrorContains(t, err, "line 30002:")
}

func TestALateDecimalCommaCastsDoubtOnEarlierNumbers(t *testing.T) {
	table := "s\ta\tto\tp\tr\n0\ta\t0\t1\t2.500\n" + strings.Repeat("0\ta\t0\t0\t0\n", 40_000) + "0\tb\t0\t1\t0,5\n"
	_, err := read(t, text(table), options{})
	require.ErrorContains(t, err, `line 2: "2.500" may be`)
}
