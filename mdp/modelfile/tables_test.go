package modelfile_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

func TestRewardsInATableOfTheirOwn(t *testing.T) {
	const moves = "state,action,next,probability\nx,go,x,0.25\nx,go,y,0.75\nx,stay,x,1\ny,go,x,1\n"
	with := func(rewards string) files { return files{"t.csv", moves, "pay.csv", rewards} }
	paying := func(a, b, c string) string {
		return "x go " + a + " -> x:1/4 y:3/4; x stay " + b + " -> x:1; y go " + c + " -> x:1"
	}
	const numbered = "s,a,to,p\n1,1,2,1\n1,2,1,1\n2,1,1,1\n3,1,3,1\n"
	bare := options{Columns: "state,action,next,probability"}
	run(t, []example{
		{name: "by state", in: with("state,reward\ny,2\nx,1\n"), want: paying("1", "1", "2"), notice: "by [state]"},
		{name: "by action", in: with("action;cost\ngo;0,5\nstay;1\n"), want: "min; " + paying("1/2", "1", "1/2"),
			notice: "minimised"},
		{name: "on arrival", in: with("next state,reward\ny,4\nx,0\n"), want: paying("3", "0", "0")},
		{name: "by transition", in: with("from,action,to,r\nx,go,y,4\ny,go,y,9\n"), want: paying("3", "0", "0"),
			notice: "earns 0"},
		{name: "by state and successor", in: with("from,to,reward\nx,x,4\n"), want: paying("1", "4", "0")},
		{name: "filled down", in: with("state,action,reward\nx,go,1\n,stay,2\ny,go,3\n"), want: paying("1", "2", "3")},
		{name: "as a matrix", in: with(",stay,go\ny,,3\nx,2,1\n"), want: paying("1", "2", "3")},
		{name: "transposed", in: with(",x,y\nstay,2,NA\ngo,1,3\n"), want: paying("1", "2", "3"),
			notice: "[action, state]"},
		{name: "no header", in: with("x,1\ny,2\n"), want: paying("1", "1", "2")},
		{name: "another column", in: with("state,action,gain\nx,go,1\n"), options: options{Reward: "gain"},
			want: paying("1", "0", "0")},
		{name: "unknown column", in: with("state,action,gain\nx,go,1\n"), refusal: "--reward NAME"},
		{name: "forbidden", in: with("state,action,reward\nx,go,-inf\n"), want: "x stay 0 -> x:1; y go 0 -> x:1"},
		{name: "all forbidden", in: with("state,action,reward\ny,go,-inf\n"), refusal: `state "y" has no action`},
		{name: "empty reward", in: with("state,action,reward\nx,go,\n"), refusal: "pay.csv: line 2"},
		{name: "repeated", in: with("state,reward\nx,1\ny,2\nx,1.0\n"), want: paying("1", "1", "2")},
		{name: "contradictory", in: with("state,reward\nx,1\ny,2\nx,3\n"),
			refusal: "line 4: state \"x\" has another reward on line 2"},
		{name: "misspelt", in: with("state,reward\nx,1\nY,0\n"), refusal: `"Y" is none of the states`},
		{name: "no transitions", in: with("state,action,reward\ny,stay,5\n"),
			refusal: "has the reward 5 and no transitions"},
		{name: "paying terminal", in: files{"t", "s,a,to,p\n0,0,1,1\n", "r", "state,reward\n1,5\n"},
			refusal: "on arrival"},
		{name: "names have no order", in: with("1\n2\n"), refusal: "no order to go by"},
		{name: "numbers have", in: files{"t", numbered, "r", "5 6\n7 0\n1 0\n"},
			want: "1 1 5 -> 2:1; 1 2 6 -> 1:1; 2 1 7 -> 1:1; 3 1 1 -> 3:1"},
		{name: "counted from 0", in: files{"t", numbered, "r", "state,reward\n0,0\n1,5\n2,6\n"},
			refusal: `"0" is none`},
		{name: "table or matrix", in: files{"t", numbered, "r", "1,5\n2,6\n3,7\n"},
			refusal: "--reward-columns state,reward"},
		{name: "twice", in: files{"t", header + "0,0,0,1,1\n", "r", "state,reward\n0,1\n"}, refusal: "leave one out"},
		{name: "two of rewards", in: append(with("state,reward\nx,1\n"), "c", "action,cost\ngo,1\n"),
			refusal: "--reward NAME"},
		{name: "two models", in: files{"a", header + "0,0,0,1,1\n", "b", header + "0,0,0,1,1\n"},
			refusal: "one model at a time"},
		{name: "counts once", in: files{"t", "s,a,to,p\n0,0,0,0.999999\n", "r", "s,a,r\n0,0,2\n"},
			want: "0 0 2 -> 0:999999/1000000"},
		{name: "earned as it ends", in: files{"t", "s,a,to,p,done\n0,0,1,1,true\n", "r", "next,reward\n1,2\n"},
			want: "0 0 2 -> stop:1; 1"},
		{name: "no headers", in: files{"a", "0 0 0 1\n", "b", "0 0 7\n"},
			options: options{Columns: bare.Columns, RewardColumns: "s,a,r"}, want: "0 0 7 -> 0:1"},
		{name: "columns for one only", in: files{"a", "0 0 0 1\n", "rewards", "0 0 7\n"}, options: bare,
			refusal: "--reward-columns"},
		{name: "triplets for each action",
			in:      files{"prob_a2.txt", "1 1 1\n2 2 1\n", "prob_a1.txt", "1 2 1\n2 1 1\n", "rewards.txt", "5\n6\n"},
			options: options{Columns: "state,next,probability"},
			want:    "1 a1 5 -> 2:1; 1 a2 5 -> 1:1; 2 a1 6 -> 1:1; 2 a2 6 -> 2:1"},
		{name: "idle option", in: with("state,reward\nx,1\n"), options: options{Axes: "ast"},
			refusal: "--axes has no meaning"},
	})
}

func TestAColumnForEachSuccessor(t *testing.T) {
	run(t, []example{
		{name: "numbered", in: text("state,action,0,1,cost\n0,0,.5,.5,1\n1,0,,1,2\n"),
			want: "min; 0 0 1 -> 0:1/2 1:1/2; 1 0 2 -> 1:1"},
		{name: "dressed", in: text("state,action,reward,P(x),to_y,Total\nx,go,1,0,1,1\ny,go,2,1,0,1\n"),
			want: "x go 1 -> y:1; y go 2 -> x:1", notice: "Total"},
		{name: "letters", in: text("state,action,A,B,C,reward\nA,u,0,1,0,1\nB,u,0,0,1,2\n"),
			want: "A u 1 -> B:1; B u 2 -> C:1; C"},
		{name: "capitals and remarks", in: text("STATE,ACTION,REWARD,OK,Who\nok,go,1,1,me\n"), want: "ok go 1 -> ok:1",
			notice: `"Who"`},
		{name: "a state called r", in: files{"t", "s,a,to,p\nr,0,r,1\n", "u", "s,a,r\nr,0,2\n"}, want: "r 0 2 -> r:1"},
		{name: "called like columns", in: text("state,action,reward,s1,s2,done\ns1,u,1,0,1,0\ns2,u,2,0,0,1\n"),
			want: "s1 u 1 -> s2:1; s2 u 2 -> done:1; done"},
		{name: "not available", in: text("state,action,reward,x\nx,u,,\nx,v,2,100%\n"), want: "x v 2 -> x:1"},
		{name: "empty row", in: text("state,action,reward,x\nx,u,1,0\n"),
			refusal: "line 2: state \"x\", action \"u\" has no probabilities"},
		{name: "empty row stops", in: text("state,action,reward,x\nx,u,1,0\n"), options: options{EmptyRows: "stop"},
			want: "x u 1 -> stop:1"},
		{name: "empty row dropped", in: text("state,action,reward,x\nx,u,1,0\nx,v,2,1\n"),
			options: options{EmptyRows: "drop"}, want: "x v 2 -> x:1"},
		{name: "twice", in: text("state,action,reward,x\nx,u,1,.5\nx,u,1,.5\n"), refusal: "on line 2 too"},
		{name: "no rewards", in: text("state,action,x\nx,u,1\n"), refusal: "there are no rewards"},
	})
}

func TestMatricesAsText(t *testing.T) {
	const stay, swap = "1,0\n0,1\n", "0,1\n1,0\n"
	const plain = "0 0 1 -> 0:1; 0 1 2 -> 1:1; 1 0 3 -> 1:1; 1 1 4 -> 0:1"
	const named = "x stay 1 -> x:1; x swap 2 -> y:1; y stay 3 -> y:1; y swap 4 -> x:1"
	with := func(rewards string) files { return files{"P0.csv", stay, "P1.csv", swap, "R.csv", rewards} }
	const rewards = "1,2\n3,4\n"
	run(t, []example{
		{name: "square rewards", in: with(rewards), want: plain, notice: "rewards were read by [state, action]"},
		{name: "reward axes", in: with("1,3\n2,4\n"), options: options{RewardAxes: "as"}, want: plain},
		{name: "whole numbers and blanks", in: files{"P0", "1 0 0\n0 1 0\n0 0 1\n", "R", "1 2 3\n"},
			want: "0 0 1 -> 0:1; 1 0 2 -> 1:1; 2 0 3 -> 2:1"},
		{name: "exact", in: files{"P", "1\n", "R", "0.1000000000000000000001\n"},
			want: "0 0 1000000000000000000001/10000000000000000000000 -> 0:1"},
		{name: "empty cells", in: files{"P0.csv", "1,\n,1\n", "P1.csv", ",1\n1,\n", "R.csv", rewards}, want: plain},
		{name: "titles",
			in:   files{"P0.csv", "Stay put\n\n" + stay, "P1.csv", "# swap\n" + swap, "R.csv", "Rewards,\n" + rewards},
			want: plain},
		{name: "names lent", in: with(",stay,swap\nx,1,2\ny,3,4\n"), want: named},
		{name: "names in any order",
			in: files{"T_stay.csv", ",x,y\nx,1,0\ny,0,1\n", "T_swap.csv", "from,x,y\ny,1,0\nx,0,1\n", "r.csv",
				"state,Swap,Stay\ny,4,3\nx,2,1\n"}, want: named},
		{name: "a table of rewards", in: with("state,action,reward\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n"), want: plain},
		{name: "letters as names",
			in:   files{"u.csv", "state,a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n", "costs.csv", "1\n2\n3\n"},
			want: "min; a 0 1 -> b:1; b 0 2 -> c:1; c 0 3 -> a:1"},
		{name: "order of the files", in: files{"stay.csv", stay, "swap.csv", swap, "R.csv", rewards},
			want:   "0 stay 1 -> 0:1; 0 swap 2 -> 1:1; 1 stay 3 -> 1:1; 1 swap 4 -> 0:1",
			notice: `in the order "stay", "swap"`},
		{name: "numbers are sorted", in: files{"a10", "1", "a2", "1", "R", "5,6"},
			want: "0 a2 5 -> 0:1; 0 a10 6 -> 0:1"},
		{name: "picked", in: files{"z", rewards, "y", swap, "x", stay},
			options: options{Reward: "z", Transitions: "x,y"},
			want:    "0 x 1 -> 0:1; 0 y 2 -> 1:1; 1 x 3 -> 1:1; 1 y 4 -> 0:1"},
		{name: "not picked", in: files{"x", stay, "y", swap, "z", rewards}, refusal: "--reward NAME"},
		{name: "stacked", in: files{"P", stay + swap, "R", rewards}, refusal: "order of the rows"},
		{name: "stacked by action", in: files{"P", stay + swap, "R", rewards}, options: options{Axes: "ast"},
			want: plain},
		{name: "blocks", in: files{"P", "stay\n" + stay + "\nswap\n" + swap, "R", ",stay,swap\nx,1,2\ny,3,4\n"},
			options: options{Axes: "ast"}, want: named},
		{name: "not available", in: files{"P0.csv", stay, "P1.csv", "0,0\n1,0\n", "R.csv", "1,\n-Inf,4\n"},
			want: "0 0 1 -> 0:1; 1 1 4 -> 0:1"},
		{name: "empty reward", in: with("1,\n3,4\n"),
			refusal: "R.csv: line 1: state \"0\", action \"1\" has transitions"},
		{name: "decimal commas", in: files{"P0", "0,5;0,5\n0;1\n", "P1", "0,5;0,5\n0;1\n", "R", "1,5\n2,5\n"},
			refusal: "--decimal comma"},
		{name: "decimal commas named", in: files{"P", "0,5;0,5\n0;1\n", "R", "1,5\n2,5\n"},
			options: options{Decimal: "comma"}, want: "0 0 3/2 -> 0:1/2 1:1/2; 1 0 5/2 -> 1:1"},
		{name: "other sizes", in: files{"P0", stay, "P1", "1\n", "R", rewards}, refusal: "all of the same size"},
		{name: "other names", in: files{"P0", ",x,y\nx,1,0\nz,0,1\n", "R", "1\n2\n"},
			refusal: `"y" is none of the states`},
		{name: "short line", in: files{"P0", "1 0 0\n0 1\n0 0 1\n", "R", "1\n2\n3\n"}, refusal: "P0: line 2"},
		{name: "typo", in: files{"P0.csv", "1,0\n0,l\n", "R.csv", "1\n2\n"}, refusal: `line 2: "l" is not a number`},
		{name: "a slip is no name", in: with("about 1,2.5\n3,4\n"), refusal: `line 1: "about 1" is not a number`},
		{name: "a failed formula", in: with("#REF!,2\n3,4\n"), refusal: `line 1: "#REF!" is not a number`},
		{name: "capitals in the header", in: files{"P", ",Y,X\nx,1,0\ny,0,1\n", "R", "1\n2\n"},
			want: "x 0 1 -> y:1; y 0 2 -> x:1"},
		{name: "triplets", in: files{"a1", "1 2 1\n2 1 1\n", "a2", "1 1 1\n2 2 1\n", "R", "1\n2\n"},
			refusal: "--columns state,next,probability"},
		{name: "a list of names", in: files{"t", "x,go,y,1\ny,go,x,1\n", "R", "x,1\ny,2\n"},
			refusal: "--columns state,action,next"},
		{name: "a list of rewards", in: with("0,go,1\n1,go,2\n"), refusal: "--reward-columns"},
		{name: "wrong rewards", in: with("1,2,3\n"), refusal: "does not fit rewards"},
	})
}

func TestJSONArraysAndTables(t *testing.T) {
	const swapped = "0 0 5 -> 1:1; 1 0 6 -> 0:1"
	const named = "x go 5 -> y:1; y go 6 -> x:1"
	const nested = `"transitions": {"x": {"go": {"y": 1}}, "y": {"go": {"x": 1}}}`
	run(t, []example{
		{name: "arrays", in: text(`{"R": [5, 6], "T": [[[0, 1], [1, 0]]], "beta": "1/2"}`), want: swapped,
			notice: "the file's 1/2"},
		{name: "Python", in: text(`{'P': np.array([[[0., 1.], [1., 0.]]]), 'cost': (5, 6)}`), want: "min; " + swapped},
		{name: "format json", in: text(`{"P": [[0, 1], [1, 0]], "R": [5, 6]}`), options: options{Format: "json"},
			want: swapped},
		{name: "other keys", in: text(`{"u": [[0, 1], [1, 0]], "v": [5, 6]}`),
			options: options{Transitions: "u", Reward: "v"}, want: swapped},
		{name: "listed names",
			in:   text(`{"states": ["x", "y"], "actions": ["go"], "P": [[[0, 1], [1, 0]]], "R": [[5], [6]]}`),
			want: named},
		{name: "pairs as states", in: text(`{"states": [[0, 0], [0, 1]], "P": [[[0, 1], [1, 0]]], "R": [5, 6]}`),
			want: "(0, 0) 0 5 -> (0, 1):1; (0, 1) 0 6 -> (0, 0):1"},
		{name: "nested", in: text(`{` + nested + `, "rewards": {"y": 6, "x": 5}, "objective": "min"}`),
			want: "min; " + named},
		{name: "action outermost",
			in: text(`{"P": {"go": {"x": {"y": 1}, "y": {"x": 1}}}, "R": {"go": {"x": 5, "y": 6}}}`), want: named},
		{name: "numbered keys", in: text(`{"P": {"1": {"0": [1, 0]}, "0": {"0": [0, 1]}}, "R": [5, 6]}`),
			want: swapped},
		{name: "keys have no order", in: text(`{"P": {"y": {"go": [1, 0]}, "x": {"go": [0, 1]}}, "R": [5, 6]}`),
			refusal: `add a list "states"`},
		{name: "objects",
			in: text(`[{"s": "x", "a": "go", "to": "y", "p": 1, "r": 5}, {"r": 6, "p": 1, "to": "x", "a": "go", "s": "y"}]`), want: named},
		{name: "lists with columns", in: text(`{"transitions": [["x", "go", "y", 1, 5], ["y", "go", "x", 1, 6]]}`),
			options: options{Columns: "s,a,to,p,r"}, want: named},
		{name: "null", in: text(`{"P": [[[null], [1]]], "R": [[null, 2]]}`), want: "0 1 2 -> 0:1"},
		{name: "open order", in: text(`{"P": [[[1, 0], [1, 0]], [[0, 1], [0, 1]]], "R": [1, 2]}`),
			refusal: "--axes ast"},
		{name: "uneven", in: text(`{"P": [[[0, 1], [1]]], "R": [5, 6]}`), refusal: "differ in length"},
		{name: "terminal states", in: text(`{` + nested + `, "R": {"x": 1}, "terminal_states": ["y"]}`),
			refusal: "terminal_states"},
		{name: "key twice", in: text(`{"P": [[1]], "R": [1], "R": [2]}`), refusal: "there twice"},
		{name: "Gymnasium's state P", in: text(`{"P": {"go": [[1, "P", 2, false]]}}`), want: "P go 2 -> P:1"},
	})
}

// book returns an .xlsx file. sheets alternates names and the XML of their rows.
func book(sheets ...string) files {
	const (
		relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
		space     = `xmlns:r="` + relations + `"`
		main      = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		linkSpace = `xmlns="http://schemas.openxmlformats.org/package/2006/relationships"`
		root      = `<Relationship Id="w" Type="` + relations + `/officeDocument" Target="xl/workbook.xml"/>`
	)
	var list, links string
	var members []string
	for i := 0; i < len(sheets); i += 2 {
		list += fmt.Sprintf(`<sheet name="%s" r:id="r%d"/>`, sheets[i], i)
		links += fmt.Sprintf(`<Relationship Id="r%d" Target="s%d.xml"/>`, i, i)
		members = append(members, fmt.Sprintf("xl/s%d.xml", i),
			"<worksheet><sheetData>"+sheets[i+1]+"</sheetData></worksheet>")
	}
	return files{"m.xlsx", zipped(append(members,
		"_rels/.rels", "<Relationships "+linkSpace+">"+root+"</Relationships>",
		"xl/workbook.xml", "<workbook "+main+" "+space+"><sheets>"+list+"</sheets></workbook>",
		"xl/_rels/workbook.xml.rels", "<Relationships "+linkSpace+">"+links+"</Relationships>",
		"xl/styles.xml", "<styleSheet "+main+`><cellXfs><xf/><xf numFmtId="14"/></cellXfs></styleSheet>`)...)}
}

// sheet turns CSV without quotes into the XML of rows.
func sheet(csv string) (rows string) {
	for i, line := range strings.Split(csv, "\n") {
		rows += fmt.Sprintf(`<row r="%d">`, i+1)
		for k, cell := range strings.Split(line, ",") {
			content := `t="inlineStr"><is><t>` + cell + "</t></is>"
			if _, err := rat.Parse(cell); err == nil {
				content = "><v>" + cell + "</v>"
			}
			rows += fmt.Sprintf(`<c r="%c%d" %s</c>`, 'A'+k, i+1, content)
		}
		rows += "</row>"
	}
	return rows
}

func TestWorkbooks(t *testing.T) {
	one := sheet("1")
	cell := func(xml string) files { return book("P", one, "R", `<row r="1">`+xml+`</row>`) }
	complete := sheet(header + "0,a,0,1,2")
	var far strings.Builder
	for row := 1; row < 5000; row++ {
		fmt.Fprintf(&far, `<row r="%d"><c r="A%[1]d"><v>1</v></c><c r="XFD%[1]d"><v>1</v></c></row>`, row)
	}
	run(t, []example{
		{name: "17 digits", in: book("P", sheet("0.69999999999999996,0.3\n0,1"), "R", sheet("1.125\n2E-3")),
			want: "0 0 9/8 -> 0:7/10 1:3/10; 1 0 1/500 -> 1:1"},
		{name: "other sheets", in: book("Results", sheet("1,2\n3,4"), "Model", complete), want: "0 a 2 -> 0:1",
			notice: `not read: "Results"`},
		{name: "two models", in: book("Old", complete, "New", complete), refusal: "--transitions NAME"},
		{name: "picked", in: book("Old", sheet(header+"0,a,0,1,9"), "New", complete),
			options: options{Transitions: "New"}, want: "0 a 2 -> 0:1"},
		{name: "the sheet is named", in: book("Model", sheet(header+"0,a,0,1,x")),
			refusal: `m.xlsx, sheet "Model": line 2`},
		{name: "formula", in: cell(`<c r="A1"><f>1+1</f><v>2</v></c>`), want: "0 0 2 -> 0:1"},
		{name: "formula without result", in: cell(`<c r="A1"><f>1+1</f><v/></c>`),
			refusal: "A1 has a formula and no result"},
		{name: "a fraction became a date", in: cell(`<c r="A1" s="1"><v>45293</v></c>`), refusal: "no numbers"},
		{name: "no such text", in: cell(`<c r="A1" t="s"><v>-1</v></c>`), refusal: "damaged"},
		{name: "broken XML", in: book("P", one+"</x>"+one, "R", one), refusal: "damaged"},
		{name: "far cells", in: book("P", far.String()),
			options: options{Options: mdp.Options{Limits: mdp.Limits{Bytes: 1 << 22}}}, refusal: "over a limit"},
	})
}

// The same random model, written in each layout, must be read as its plain table is.
func TestEveryLayoutGivesTheSameModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 40 {
		states, actions := 1+rng.IntN(5), 1+rng.IntN(4)
		plain, moves, rewards := header, "state,action,next,probability\n", "state,action,reward\n"
		wide := "state,action,reward"
		for s := range states {
			wide += fmt.Sprint(",", s)
		}
		matrices := make([][]string, actions)
		var paid []string
		for s := range states {
			var own []string
			for a := range actions {
				reward := fmt.Sprint(rng.IntN(40)-20, ".5")
				row := make([]int, states)
				for range 4 {
					row[rng.IntN(states)] += 25
				}
				var cells []string
				for next, p := range row {
					cells = append(cells, fmt.Sprint(float64(p)/100))
					plain += fmt.Sprintf("%d,%d,%d,%s,%s\n", s, a, next, cells[next], reward)
					moves += fmt.Sprintf("%d,%d,%d,%s\n", s, a, next, cells[next])
				}
				own = append(own, reward)
				rewards += fmt.Sprintf("%d,%d,%s\n", s, a, reward)
				wide += fmt.Sprintf("\n%d,%d,%s,%s", s, a, reward, strings.Join(cells, ","))
				matrices[a] = append(matrices[a], strings.Join(cells, ","))
			}
			paid = append(paid, strings.Join(own, ","))
		}
		separate := files{"R.csv", strings.Join(paid, "\n")}
		sheets := []string{"R", sheet(separate[1])}
		var cube []string
		for a, rows := range matrices {
			separate = append(separate, fmt.Sprint("P", a, ".csv"), strings.Join(rows, "\n"))
			sheets = append(sheets, fmt.Sprint("P", a), sheet(strings.Join(rows, "\n")))
			cube = append(cube, "[["+strings.Join(rows, "],[")+"]]")
		}
		arrays := fmt.Sprintf(`{"P": [%s], "R": [[%s]]}`, strings.Join(cube, ","), strings.Join(paid, "],["))
		want := describe(mustRead(t, text(plain), options{}))
		for _, in := range []files{{"t", moves, "r", rewards}, {"t", moves, "r", separate[1]}, text(wide), separate,
			book(sheets...)} {
			require.Equal(t, want, describe(mustRead(t, in, options{})), in)
		}
		require.Equal(t, want, describe(mustRead(t, text(arrays), options{Axes: "ast"})), arrays)
	}
}

func TestTablesObeyTheLimitsAndTheContext(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, in := range []files{
		trouble(t, "sheets", "P0.csv P1.csv R.csv"),
		trouble(t, "sheets", "pump.xlsx"),
		trouble(t, "models", "two-tables-transitions.csv two-tables-rewards.csv"),
		trouble(t, "models", "wide.csv"),
		trouble(t, "models", "arrays.json"),
	} {
		for _, limits := range []mdp.Limits{{States: 1}, {Transitions: 3}, {Bytes: 20}} {
			_, err := read(t, in, options{Options: mdp.Options{Limits: limits}})
			assert.ErrorIs(t, err, rat.ErrLimit, "%s under %+v", in[0], limits)
		}
		_, err := modelfile.Read(cancelled, in.inputs(), options{})
		assert.Equal(t, context.Canceled, err)
	}
}

func FuzzSeveralTables(f *testing.F) {
	f.Add("s,a,to,p\n0,0,1,1\n,1,0,1\n", "state,action,reward\n0,0,1\n,1,-inf\n", uint8(0))
	f.Add(",x,y\nx,1,\ny,.5,.5\n", "x,1\ny,2\n", uint8(0))
	f.Add("0,1\n1,0\n0,1\n", "0\n1\n2\n", uint8(2))
	f.Add("u\n1 0\n0 1\n\nv\n0 1\n1 0\n", "u v\n1 2\n3 NA\n", uint8(1))
	f.Add("state,action,0,to_1\n0,0,,1\n1,0,0,0\n", ",0\n0,1\n1,\n", uint8(16))
	f.Add(`{"x": {"u": {"x": 1}}}`, `[{"s": "x", "r": 1}]`, uint8(0))
	f.Add(`{"states": [0], "actions": ["u"], "P": {"u": [[1]]}, "R": {"0": [1]}}`, "", uint8(0))
	f.Fuzz(func(t *testing.T, transitions, rewards string, bits uint8) {
		in := files{"P", transitions, "R", rewards}
		if rewards == "" {
			in = in[:2]
		} else if bits&128 != 0 {
			in = files{"P0", transitions, "P1", transitions, "R0", rewards, "R1", rewards}
		}
		check(t, in, options{
			Axes:       []string{"", "ast", "sat", "tsa"}[bits&3],
			RewardAxes: []string{"", "as", "st", "s"}[bits>>2&3],
			EmptyRows:  []string{"", "stop", "drop", ""}[bits>>4&3],
			Columns:    []string{"", "s,to,p"}[bits>>6&1],
		})
	})
}
