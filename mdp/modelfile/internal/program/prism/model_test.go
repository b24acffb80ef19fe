package prism

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

func file(name, text string) File { return File{name, strings.NewReader(text)} }

func mustRead(t testing.TB, text string, given map[string]string) (*network.Network, *Scope) {
	t.Helper()
	n, s, err := Read(file("m.nm", text), given, mdp.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	return n, s
}

// show spells an expression with all its parentheses.
func show(n *network.Network, e *expr.Expr) string {
	switch {
	case e.Op == expr.Variable:
		return n.Variables[e.Slot].Name
	case e.Op == expr.Constant && e.Type == expr.Bool:
		return fmt.Sprint(e.IsTrue())
	case e.Op == expr.Constant:
		return e.Value.String()
	}
	args := make([]string, len(e.Args))
	for i, arg := range e.Args {
		args[i] = show(n, arg)
	}
	if len(args) == 2 && len(e.Op.String()) <= 2 {
		return "(" + args[0] + e.Op.String() + args[1] + ")"
	}
	return e.Op.String() + "(" + strings.Join(args, ",") + ")"
}

func showCommand(n *network.Network, c network.Command) string {
	text := fmt.Sprintf("[%s] %s ->", c.Action, show(n, c.Guard))
	for _, u := range c.Updates {
		text += " " + show(n, u.Weight) + ":"
		for _, a := range u.Assignments {
			text += n.Variables[a.Slot].Name + "'=" + show(n, a.Value)
		}
	}
	return text
}

const oneModule = "module m x : [0..3]; endmodule\n"

func TestExpressionsMeanWhatTheyDoInPRISM(t *testing.T) {
	n, s := mustRead(t, oneModule+"const double two = 2; const double l = log(10,2); rate r = 1/two; prob p = r; const k = 3;", nil)
	for text, want := range map[string]string{
		"-2^2": "4", "2^3^2": "512", "2*3^2": "18", "2^-1.0": "1/2", "1-2-3": "-4", "1-2+3+4": "6", "12/2/3": "2",
		"!1=2": "true", "false=>false=>false": "true", "true|false&false": "true", "false<=>false|true": "false",
		"false=>true<=>false": "true", "1<2=true": "true", "!true&false": "false",
		"7/2": "7/2", "mod(-1,4)": "3", "pow(two,-1)": "1/2", "pow(0,0)": "1", "func(max,1,k,2)": "3", "min(k)": "3",
		"round(-1.5)": "-1", "round(2.5)": "3", "floor(-0.5)": "-1", "ceil(l)": "4", "pow(4,0.5)": "2", "log(8,2)": "3",
		"0.1+0.2=0.3": "true", "floor(0.29*100)": "29", ".5e1+1E-1": "51/10", "p": "1/2", "1<-1": "false",
		"true ? 1 : mod(1,0)": "1", "false ? 1 : false ? 2 : 3": "3", "2 − 1": "1",
	} {
		p := s.Property("text", text)
		if p.Fault != nil {
			t.Errorf("%s: %v", text, p.Fault)
		} else if got := show(n, p.Goal); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestRenamingsHappenAtOnceAndAfterFormulas(t *testing.T) {
	n, _ := mustRead(t, `
		module c = b [y=z, x=y, two=three] endmodule
		module a x : [0..one]; [go] f -> (x'=min(x,y)); endmodule
		module b = a [x=y, y=x, go=stop, one=two, min=max] endmodule
		formula f = x<g; formula g = y;
		const three = two+one; const two = 2*one; const one = 1;`, nil)
	want := []string{"3 [stop] (z<y) -> 1:z'=max(z,y)", "1 [go] (x<y) -> 1:x'=min(x,y)", "2 [stop] (y<x) -> 1:y'=max(y,x)"}
	for i, a := range n.Automata {
		if got := fmt.Sprint(n.Variables[i].High, " ", showCommand(n, a.Commands[0])); got != want[i] {
			t.Errorf("module %s has %s, want %s", a.Name, got, want[i])
		}
	}
}

func TestVariablesAndTheirInitialValues(t *testing.T) {
	n, _ := mustRead(t, "stochastic module m x : [-2..N]; b : bool init B; u : int; endmodule global g : [1..2] init 2; "+
		"const N; const bool B; const unused;", map[string]string{"N": "2^3-4.0", "B": "True"})
	var got []string
	for _, v := range n.Variables[:4] {
		got = append(got, fmt.Sprint(v.Name, " ", v.Low, v.High, " ", show(n, v.Initial)))
	}
	want := []string{"g 1 2 2", "x -2 4 -2", "b 0 1 true", fmt.Sprint("u ", math.MinInt64, math.MaxInt64, " 0")}
	if !slices.Equal(got, want) || n.Kind != network.CTMC {
		t.Errorf("got a %s with %q, want a ctmc with %q", n.Kind, got, want)
	}
	n, _ = mustRead(t, oneModule+"init x>1 endinit", nil)
	if n.Variables[0].Initial != nil || show(n, n.Initial) != "(x>1)" {
		t.Errorf("init ... endinit does not decide alone: %s", show(n, n.Initial))
	}
}

func TestSystemsSayWhoMovesTogether(t *testing.T) {
	const modules = `
		module A [a] true -> true; [b] true -> true; endmodule
		module B [a] true -> true; endmodule
		module C [a] true -> true; [c] true -> true; endmodule `
	for system, want := range map[string]string{
		"":                                        "a:AaBaCa b:Ab c:Cc",
		"system A || B || C endsystem":            "a:AaBaCa b:Ab c:Cc",
		"system A ||| B ||| C endsystem":          "a:Aa b:Ab a:Ba a:Ca c:Cc",
		"system (A ||| B) |[a]| C endsystem":      "a:AaCa b:Ab a:BaCa c:Cc",
		"system A ||| B || C endsystem":           "a:Aa b:Ab a:BaCa c:Cc",
		"system (A || B)/{a} || C endsystem":      ":AaBa b:Ab a:Ca c:Cc",
		"system A{a<-b,b<-a} || B || C endsystem": "b:Aa a:AbBaCa c:Cc",
		"system A{b<-a} || B || C/{a} endsystem":  "a:AaBa a:AbBa :Ca c:Cc",
		// b is blocked, and goes on to block what is renamed to it.
		"system (A |[b]| B) || C{c<-b} endsystem":                    "a:AaCa a:BaCa",
		`system "two" A || B endsystem system "two" ||| C endsystem`: "a:AaBa b:Ab a:Ca c:Cc",
	} {
		n, _ := mustRead(t, modules+system, nil)
		var syncs []string
		for _, sync := range n.Syncs {
			text := sync.Label + ":"
			for _, part := range sync.Parts {
				text += n.Automata[part.Automaton].Name + part.Action
			}
			syncs = append(syncs, text)
		}
		if got := strings.Join(syncs, " "); got != want {
			t.Errorf("%s: got %s, want %s", system, got, want)
		}
	}
}

func TestRewardItemsAddUp(t *testing.T) {
	n, _ := mustRead(t, `module m x : [0..3]; [a] true -> true; endmodule
		rewards true : 1; true : x; [] true : 2; [a] x=1 : 3; endrewards rewards "none" endrewards`, nil)
	r := n.Rewards[0]
	got := fmt.Sprintln(show(n, r.State), show(n, r.Moves[""]), show(n, r.Moves["a"]), n.Rewards[1].Name)
	if want := "(1+x) 2 ? :((x=1),3,0) none\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFaultsHaveTheirPlaceAndCause(t *testing.T) {
	const start = "module m x : [0..3];\n"
	for text, want := range map[string]string{
		"":                                    "1: column 1: the model has no module",
		"pta":                                 "1: column 1: this is a probabilistic timed automaton",
		"smg":                                 "stochastic game",
		"dtmc\nctmc":                          "2: column 1: the type of the model is stated twice",
		start + "c : clock;":                  "2: column 5: this is a probabilistic timed automaton",
		start + "[] true -> [0.1,0.2]:true;":  "intervals",
		start + "[] true -> (x'=1) endmodule": `2: column 19: expected ";" to end the command, but found "endmodule"`,
		start + "[] true -> x'=1;":            "2: column 13: expected \":\" after a probability or rate (an update is written (x'=1)",
		start + "[] x=0 (x'=1);":              `2: column 8: expected "->"`,
		start + "[] x=é":                      `2: column 6: expected an expression, but found "é"`,
		start + `[] "a" -> true;`:             "2: column 4: a label cannot stand here",
		start + "[] true -> true;":            "or endmodule, but the text ends",

		start + "[] x -> true; endmodule":                     "2: column 4: a guard must be a boolean",
		start + "[] true & x -> true; endmodule":              `2: column 11: "&" takes booleans`,
		start + "[] x <=> 1 -> true; endmodule":               "2: column 6: <=> needs booleans",
		start + "[] X=0 -> true; endmodule":                   `2: column 4: "X" is not a variable, a constant or a formula: write x`,
		start + "[] abs(x)=0 -> true; endmodule":              `2: column 4: there is no function "abs"`,
		start + "[] true -> (x'=x/2); endmodule":              "2: column 16: the new value of x must be an integer",
		start + "[] true -> (x'=1)&(x'=2); endmodule":         "2: column 20: the update sets x twice",
		start + "[a] true -> (g'=1); endmodule global g:int;": "2: column 14: a command with the action a may synchronise",

		oneModule + "module n [] true -> (x'=1); endmodule":         "2: column 22: the module n cannot set x",
		oneModule + "module n = m [y=z] endmodule":                  "2: column 8: the module n does not rename the variable x",
		oneModule + "module n = n [x=y] endmodule":                  "a copy of itself",
		oneModule + "module n = m [x=y,x=z] endmodule":              "2: column 19: x is listed twice",
		oneModule + "module n = m [x=y,f=g] endmodule formula f=1;": "the formula f cannot be renamed",
		oneModule + "const x = 1;":                                  `1: column 10: "x" is already the name of a constant, in line 2`,
		oneModule + "const a = b; const b = a;":                     `2: column 24: the constant "a" is defined in terms of itself`,
		oneModule + "const a = 0.5;":                                "declare it as const double",
		oneModule + "const a = x;":                                  "2: column 11: the value of a depends on the variable x",
		oneModule + "const N; const M; global g : [0..M];":          "2: column 7: the constants N, M are undefined",
		oneModule + "global g : [1..0];":                            "the range [1..0] of g is empty",
		oneModule + "global g : [0..1] init 2;":                     "2: column 24: the initial value 2 of g is outside",
		oneModule + "global g : [0..1] init 1; init true endinit":   "g has an initial value, and the model has init",
		oneModule + `label "init" = true;`:                          "built in",
		oneModule + "system m || m endsystem":                       "2: column 13: \"m\" is not a module, or is in the system twice",
		oneModule + "module n endmodule system m endsystem":         `the system leaves out "n"`,
		oneModule + "system m/{a} endsystem":                        "no module has the action a",
		oneModule + `system "s" ("s") endsystem`:                    "is used twice",

		oneModule + "const a = " + strings.Repeat("(", 2*maxDepth):         "nested more than",
		oneModule + "const a = 1" + strings.Repeat("-1", 2*maxDepth) + ";": "nested more than",
	} {
		_, _, err := Read(file("m.nm", text), nil, mdp.Limits{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80s\ngives %v, want %s", text, err, want)
		}
	}
}

func TestGivenConstantsAreChecked(t *testing.T) {
	for pair, want := range map[string]string{
		"N=0.5": `the constant N is an integer, and --const gives it "0.5"`,
		"N=1:3": `--const gives it "1:3"`,
		"B=1":   "the constant B is a boolean",
		"D=1":   "the constant D is already defined",
		"x=1":   `there is no constant of that name: those left open are "N", "B"`,
	} {
		constant, value, _ := strings.Cut(pair, "=")
		model := file("m.nm", oneModule+"const N; const bool B; const D = 1;")
		_, s, err := Read(model, map[string]string{constant: value}, mdp.Limits{})
		if err == nil {
			err = s.CheckGiven()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", pair, err, want)
		}
	}
}

func TestARewardThatIsNeverEarnedHasANotice(t *testing.T) {
	n, _ := mustRead(t, "module m [a] true -> true; endmodule rewards [a] true : 1; [b] true : 1; [b] true : 2; endrewards", nil)
	if len(n.Notices) != 1 || !strings.Contains(n.Notices[0], "no move has the action b") {
		t.Errorf("the notices are %q", n.Notices)
	}
}

func TestEncodingsChangeNothing(t *testing.T) {
	const text = "// café\nmodule m x : [0..1]; // naïve\n[] x=0 -> (x'=1);\nendmodule"
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, saved := range []string{
		"\ufeff" + text,
		strings.ReplaceAll(text, "\n", "\r\n"),
		strings.ReplaceAll(text, "\n", "\r"),
		strings.NewReplacer("é", "\xe9", "ï", "\xef").Replace(text),
		string(wide),
	} {
		n, _ := mustRead(t, saved, nil)
		c := n.Automata[0].Commands[0]
		if got := showCommand(n, c); got != "[] (x=0) -> 1:x'=1" || c.Pos.Line != 3 || n.Notices != nil {
			t.Errorf("%q gives %s in line %d, and %q", saved, got, c.Pos.Line, n.Notices)
		}
	}
}

func TestIsModel(t *testing.T) {
	for text, want := range map[string]bool{
		"// a comment\nmdp\nconst int N;": true, oneModule: true, "dtmc formula f = 1;": true, "pta module m x : clock;": true,
		"mdp\n0 0 1 0.5": false, "module,state,action": false, "rate = 0.5": false, "": false,
	} {
		if IsModel([]byte(text)) != want {
			t.Errorf("IsModel(%q) is not %v", text, want)
		}
	}
}
