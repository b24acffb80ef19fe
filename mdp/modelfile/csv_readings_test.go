package modelfile_test

import (
	"fmt"
	"strings"
	"testing"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

const (
	moveHeader = "state,action,next,probability\n"
	paidHeader = "state,action,reward\n"
)

// padding is lines enough to fill several blocks. extra goes before each.
func padding(extra string) string {
	var lines strings.Builder
	for s := range 30_000 {
		fmt.Fprintf(&lines, "%s%d,a,%[2]d,1,0\n", extra, s)
	}
	return lines.String()
}

func TestAWildcardIsNeverTakenForANameInSilence(t *testing.T) {
	const anyState, anyAction = "may stand for any state", "may stand for any action"
	run(t, []example{
		{name: "star", in: text(header + "ok,run,ok,1,4\n*,fix,ok,1,-1\n"), refusal: "line 3: no other state leads to it"},
		{name: "far down", in: text(header + padding("") + "NA,fix,0,1,-1\n" + padding("x")), refusal: "line 30002"},
		{name: "two tables", in: files{"T", moveHeader + "ok,run,ok,1\nNA,fix,ok,1\n", "R", paidHeader + "NA,fix,1\n"},
			refusal: anyState},
		{name: "wide", in: text("state,action,reward,ok\nok,run,4,1\n*,fix,1,1\n"), refusal: anyState},
		{name: "successor", in: text(header + "x,a,*,0.5,4\ny,a,x,1,0\n"), refusal: anyState},
		{name: "action", in: text(header + "x,*,x,1,4\nx,a,x,1,0\n"), refusal: anyAction},
		{name: "R's pomdp", in: text("action,start.state,end.state,probability,reward\nNA,x,x,1,0\n"), refusal: anyAction},
		{name: "R's rewards", in: files{"T", moveHeader + "x,a,NA,1\n", "R", "start.state,end.state,reward\nx,NA,4\n"},
			refusal: "R: line 2: beside start.state"},
		{name: "a continent", in: text(header + "EU,fly,NA,1,1\nNA,fly,EU,1,2\n"),
			want: "EU fly 1 -> NA:1; NA fly 2 -> EU:1", notice: "the name of one state"},
		{name: "the start", in: text(header + "*,go,x,1,1\n"), want: "* go 1 -> x:1; x",
			options: options{Options: mdp.Options{Start: &mdp.Start{"*": rat.Int(1)}}}},
		{name: "no action", in: text(header + "x,NA,x,1,0\nx,PM,x,1,1\n"), want: "x NA 0 -> x:1; x PM 1 -> x:1"},
		{name: "arithmetic", in: text(header + "x,*,x,1,0\nx,+,x,1,1\n"), want: "x * 0 -> x:1; x + 1 -> x:1"},
		{name: "as convert writes", in: text("idstatefrom,idaction,idstateto,probability,reward\n*,a,x,1,1\n"),
			want: "* a 1 -> x:1; x"},
		{name: "error as a state", in: text(header + "x,a,x,1,0\n#REF!,a,x,1,0\n"), refusal: "line 3: the cell \"state\" holds"},
		{name: "error as an action", in: text(header + "x,#N/A,x,1,0\n"), refusal: "a spreadsheet's error"},
	})
}

func TestAColumnThatIsPartOfTheStateIsNamed(t *testing.T) {
	const ages = "60,w,a,w,0.9,1\n60,w,a,d,0.1,1\n61,w,a,w,0.8,1\n61,w,a,d,0.2,1\n"
	const named = `differ in the column "Age"`
	rescale := options{Options: mdp.Options{Rows: mdp.Rescale}}
	skipped := rescale
	skipped.Columns = "-,state,action,next,probability,reward"
	run(t, []example{
		{name: "as written", in: text("Age," + header + ages), refusal: named},
		{name: "rescaled", in: text("Age," + header + ages), options: rescale, refusal: named},
		{name: "far apart", in: text("Age," + header + padding("1,") + padding("2,")), options: rescale, refusal: named},
		{name: "merged cells", in: text("Age," + header + "1,w,a,w,.5,1\n,,,d,.5,1\n2,,,w,.3,1\n,,,e,.7,1\n"),
			options: rescale, refusal: named},
		{name: "two columns", options: rescale, refusal: named,
			in: text("Age,Sex," + header + "1,f,w,a,w,1,1\n1,m,w,a,d,1,1\n2,f,w,a,w,1,1\n2,m,w,a,d,1,1\n")},
		{name: "two tables", in: files{"T", "Age," + moveHeader + "1,w,a,w,1\n2,w,a,d,1\n", "R", paidHeader + "w,a,1\n"},
			options: rescale, refusal: named},
		{name: "wide", in: text("Age,state,action,reward,w\n1,w,a,0,1\n2,w,a,0,1\n"), refusal: "part of each state's name"},
		{name: "averaged on request", in: text("Age," + header + ages), options: skipped, want: "w a 1 -> w:17/20 d:3/20; d"},
		{name: "a random demand", in: text("Demand," + header + "0,w,a,w,0.5,0\n1,w,a,w,0.5,2\n"), want: "w a 1 -> w:1"},
		{name: "counts", in: text("Demand," + header + "0,w,a,w,3,0\n1,w,a,w,1,4\n"), options: rescale, want: "w a 1 -> w:1"},
	})
}

func TestATerminalStateNeedsNoAction(t *testing.T) {
	const top, want = "state,action,next,p,reward,terminal\nok,run,gone,1,4,false\n", "ok run 4 -> gone:1; gone"
	var examples []example
	for _, line := range []string{
		"gone,,gone,1,0,true", "gone,,gone,100%,0,false", "gone,,gone,,,", "gone,,,1,0,true", "gone,,,,0,", "gone,,ok,1,0,true",
	} {
		examples = append(examples, example{name: line, in: text(top + line + "\n"), want: want})
	}
	run(t, append(examples, []example{
		{name: "two tables", want: want,
			in: files{"T", moveHeader + "ok,run,gone,1\ngone,,gone,1\n", "R", paidHeader + "ok,run,4\ngone,,0\n"}},
		{name: "wide", in: text("state,action,reward,ok,gone\nok,run,4,0,1\ngone,,0,0,1\n"), want: want},
		{name: "a reward", in: text(top + "gone,,gone,1,5,true\n"), refusal: "line 3: a terminal state is worth 0"},
		{name: "a reward of no use", in: text(top + "gone,,gone,1,5,true\n"), options: options{Reach: "gone"},
			want: "ok run 0 -> gone:1; gone 0 1 -> stop:1"},
		{name: "it leaves", in: text(top + "gone,,ok,1,0,false\n"), refusal: `line 3: the cell "action" is empty`},
		{name: "it may leave", in: text(top + "gone,,gone,0.5,0,false\n"), refusal: `line 3: the cell "action" is empty`},
		{name: "it has an action", in: text(top + "ok,,ok,1,0,false\n"), refusal: "has actions on other lines"},
		{name: "wide, with an action", in: text("state,action,reward,ok\nok,run,4,1\nok,,0,1\n"),
			refusal: "has actions on other lines"},
	}...))
}

func TestTheDelimiterOfATableWithoutAHeader(t *testing.T) {
	five := options{Columns: "state,action,next,probability,reward"}
	two := options{Columns: "state,action,next,probability", RewardColumns: "state,reward"}
	comma := options{RewardColumns: "state,reward", Delimiter: ","}
	run(t, []example{
		{name: "semicolons in names", in: files{"T.csv", "[a;b][c;d],go,[a;b][c;d],1\n", "R.csv", "[a;b][c;d],3\n"},
			options: two, want: "[a;b][c;d] go 3 -> [a;b][c;d]:1"},
		{name: "no brackets", in: text("1;2;3,go,1;2;3,1,5\n"), options: five, want: "1;2;3 go 5 -> 1;2;3:1"},
		{name: "commas in names", in: text("1,2;go;1,2;1;5\n"), options: five, want: "1,2 go 5 -> 1,2:1"},
		{name: "as the transitions, commas", in: files{"T", "1;2,go,1;2,1\n", "R", "1;2,5\n"}, options: two,
			want: "1;2 go 5 -> 1;2:1"},
		{name: "as the transitions, semicolons", in: files{"T", "1;go;1;1\n", "R", "1;2,5\n"}, options: two,
			want: "1 go 5/2 -> 1:1"},
		{name: "two fit", in: files{"P", ",1;2\n1;2,1\n", "R", "1;2,5\n"}, options: options{RewardColumns: "state,reward"},
			refusal: "--delimiter comma"},
		{name: "named", in: files{"P", ",1;2\n1;2,1\n", "R", "1;2,5\n"}, options: comma, want: "1;2 0 5 -> 1;2:1"},
		{name: "names of a matrix", in: files{"P.csv", ",[a;b]\n[a;b],1\n", "R.csv", "[a;b],3\n"}, want: "[a;b] 0 3 -> [a;b]:1"},
		{name: "unknown", in: text(header), options: options{Delimiter: ":"}, refusal: "use comma, semicolon"},
		{name: "titles", in: text("My \"pump\" model,,,,\n\nvon,tat,nach,wkt,lohn\n0,a,0,1,2\n"), options: five,
			want: "0 a 2 -> 0:1", notice: "line 3 of in was taken as a header"},
		{name: "titles and no header", in: text("Report,,,,\nMay 2026\n\n0,a,0,1,2\n"), options: five,
			want: "0 a 2 -> 0:1", notice: "line 2 of in was taken as a title"},
		{name: "a name is no title", in: files{"T", "x,go,x,1\n", "R", "x,\ny,0\n"}, options: two, refusal: "R: line"},
		{name: "one more column", in: text("0,a,0,1,2,x\n"), options: five, refusal: "list every column in --columns"},
		{name: "brackets, and no name of a file", in: text("[a;b],go,[a;b],1,2\n"),
			options: options{Columns: five.Columns, Delimiter: "comma"}, want: "[a;b] go 2 -> [a;b]:1"},
		{name: "brackets, and no flag", in: text("[a;b],go,[a;b],1,2\n"), options: five, refusal: "give --delimiter"},
		{name: "a workbook has none", in: book("m", sheet("1")), options: comma, refusal: "--delimiter has no meaning"},
		{name: "only a wide header", in: text("state,action,reward,x,y\n"), refusal: "has no transitions"},
		{name: "an error is no header", in: files{"T", "x,go,x,1\n", "R", "x,#REF!\ny,0\n"}, options: two,
			refusal: `"#REF!" is not a number`},
		{name: "unknown headings", in: text("A title\ns0,s1,label,Reward\n0,0,keep,4\n"),
			refusal: `the headings "s0", "s1", "label" are not known`},
	})
}

func TestWorkbooksOfOtherPrograms(t *testing.T) {
	pump := func(ok, bad string) string {
		return fmt.Sprintf("%[1]s run 4 -> %[1]s:1/2 %[2]s:1/2; %[2]s fix -1 -> %[1]s:1", ok, bad)
	}
	idling := func(ok string) string { return strings.Replace(pump(ok, "bad"), ";", "; bad run 0 -> bad:1;", 1) }
	saved := func(name string) files { return trouble(t, "sheets", name+".xlsx") }
	run(t, []example{
		{name: "placeholder", in: saved("formula0"), refusal: "the cell E2 has a formula and no result"},
		{name: "error", in: saved("errstate"), refusal: `sheet "model": the cell A5 holds the error #REF!`},
		{name: "runs", in: saved("rich"), want: pump("S1", "S2")},
		{name: "phonetic", in: saved("phonetic"), want: strings.Replace(pump("加熱", "過熱"), "fix", "cool", 1)},
		{name: "escapes", in: saved("esc"), want: "a_x0041_b run 4 -> a_x0041_b:1; two lines run 4 -> two lines:1"},
		{name: "three decimals", in: saved("grid"), options: options{Decimal: "comma"}, want: pump("1.125", "2.5")},
		{name: "1904", in: saved("d1904"), want: idling("2026-01-01")},
		{name: "text as a date", in: saved("datestr"), want: idling("ok")},
		{name: "no references", in: saved("no-references"), want: idling("ok")},
		{name: "no styles", in: saved("nostyles"), want: idling("ok")},
		{name: "strict", in: saved("strict"), want: idling("ok")},
	})
}

func TestAFaultyCellMattersOnlyWhereItIsRead(t *testing.T) {
	const broken = `t="e"><v>#DIV/0!</v>`
	faulty := func(csv string) string {
		return strings.ReplaceAll(sheet(csv), `t="inlineStr"><is><t>BAD</t></is>`, broken)
	}
	truth := strings.Replace(sheet(header+"0,a,0,1,7"), "><v>7</v>", `t="b"><v>1</v>`, 1)
	run(t, []example{
		{name: "unread column", in: book("m", faulty(",ratio,"+header+",BAD,0,a,0,1,2")), want: "0 a 2 -> 0:1"},
		{name: "title", in: book("m", faulty("BAD\n"+header+"0,a,0,1,2")), want: "0 a 2 -> 0:1"},
		{name: "other sheet", in: book("m", sheet(header+"0,a,0,1,2"), "notes", faulty("BAD")), want: "0 a 2 -> 0:1"},
		{name: "indented", in: book("m", faulty(","+header+",0,a,0,1,BAD")), refusal: "the cell F2"},
		{name: "rewards", in: book("T", sheet(moveHeader+"0,a,0,1"), "R", faulty(paidHeader+"0,BAD,1")), refusal: "the cell B2"},
		{name: "matrix", in: book("P", faulty("BAD,BAD\n0,1\n1,0"), "R", sheet("1\n2")), refusal: "the cell A1"},
		{name: "wide", in: book("m", faulty("state,action,reward,x,y\nx,a,1,1,BAD")), refusal: "the cell E2"},
		{name: "truth as a number", in: book("m", truth), want: "0 a 1 -> 0:1"},
		{name: "a number beside decimal commas", want: "0 a 9/8 -> 0:1; 0 b 1/2 -> 0:1",
			in: book("m", strings.Replace(sheet(header+"0,a,0,1,1.125\n0,b,0,1,0;5"), ";", ",", 1))},
	})
}
