package prism

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

const askedModel = `
	const T = 4; const open;
	module m a : bool; b : bool; x : [0..3]; [go] x<3 -> 0.5:(x'=x+1) + 0.5:true; endmodule
	label "l" = b; label "late" = x>open;
	rewards "one" true : 1; endrewards
	rewards "two" [go] true : 2; endrewards `

var measureNames = []string{"U", "G", "X", "S", "RF", "RC", "RC<=", "RI", "RS", "value"}

func showProperty(n *network.Network, p network.Property) string {
	if p.Fault != nil {
		return "fault: " + p.Fault.Error()
	}
	if p.Unsupported != "" {
		return "unsupported: " + p.Unsupported
	}
	parts := []string{measureNames[p.Measure] + []string{"", " min", " max"}[p.Direction]}
	for _, e := range []*expr.Expr{p.Through, p.Goal} {
		if e != nil {
			parts = append(parts, show(n, e))
		}
	}
	if p.Reward != nil {
		parts = append(parts, "{"+p.Reward.Name+"}")
	}
	if p.Steps != nil && p.Steps.High != nil {
		parts = append(parts, fmt.Sprint(p.Steps.Low, "..", *p.Steps.High))
	} else if p.Steps != nil {
		parts = append(parts, fmt.Sprint(p.Steps.Low, ".."))
	}
	if p.Budget != nil {
		parts = append(parts, p.Budget.Reward.Name+showThreshold(&p.Budget.Threshold))
	}
	parts = append(parts, showThreshold(p.Threshold))
	if p.Filter != nil {
		parts = append(parts, p.Filter.Op+":"+show(n, p.Filter.States)+showThreshold(p.Filter.Threshold))
	}
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

func showThreshold(t *network.Threshold) string {
	if t == nil {
		return ""
	}
	return t.Relation.String() + t.Bound.String()
}

var supported = map[string]string{
	`Pmax=? [F x=3 & !"l"];`:          "U max true ((x=3)&!(b))",
	"P min=? [a U b]":                 "U min a b",
	"P>=1 [G a]":                      "G a >=1",
	"Pmax<1/T [X a]":                  "X max a <1/4",
	"Pmin=? [!(F<=2 a)]":              "G min !(a) 0..2",
	"Pmin=? [a]":                      "U min false a",
	"Pmin=? [F<=T (a)]":               "U min true a 0..4",
	"Pmin=? [F<2*T (a)]":              "U min true a 0..7",
	"Pmin=? [x<T U[1,T] T<x]":         "U min (x<4) (4<x) 1..4",
	"Pmin=? [F>min(T,2) a]":           "U min true a 3..",
	"Pmin=? [F=3 x=1]":                "U min true (x=1) 3..3",
	`Pmin=? [F^{rew{"two"}<=T} a]`:    "U min true a two<=4",
	`Pmin=? [a U{"one"}>2 b]`:         "U min a b one>2",
	"Pmin=? [F^{steps<=2} a]":         "U min true a 0..2",
	`Rmax=? [F "deadlock"]`:           "RF max deadlock {one}",
	`R{"two"}min=? [C]`:               "RC min {two}",
	"R{T-2}<=5 [C<=T]":                "RC<= {two} 4..4 <=5",
	"Rmin=? [I=0]":                    "RI min {one} 0..0",
	"Rmin=? [S]":                      "RS min {one}",
	"Rmin=? [LRA]":                    "RS min {one}",
	"LRAmax=? [a]":                    "S max a",
	"S>0.5 [a]":                       "S a >1/2",
	"Tmin=? [F a]":                    "RF min a {}",
	"T<T+1 [F a]":                     "RF a {} <5",
	"T<x":                             "value (4<x)",
	"0.5 > Pmax=? [F a]":              "U max true a <1/2",
	"!P>=1 [F a]":                     "U min true a <1",
	"a => P>=1 [F b]":                 "U true b >=1 forall:(init&a)",
	"filter(+, x)":                    "value x sum:true",
	"filter(print, Pmin=? [X a], b)":  "X min a",
	"Pmin=? [F a {b}]":                "U min true a state:b",
	"Pmin=? [F a {b}{max}{min}]":      "U min true a range:b",
	"Rmin=? [C {b}{max}]":             "RC min {one} max:b",
	"filter(count, P>0 [X a], b) = 2": "X a >0 count:b=2",

	`filter(max, Rmin=? [F a], "init") <= 3`: "RF min a {one} max:init<=3",
}

func TestSupportedProperties(t *testing.T) {
	n, s := mustRead(t, askedModel, nil)
	for text, want := range supported {
		if got := showProperty(n, s.Property("text", text)); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

var unanswered = map[string]string{
	"Pmax=? [G F a]":                         "unsupported: it combines temporal",
	"Pmax=? [(F a) & (a U X b)]":             "unsupported: it combines temporal",
	"Pmax=? [a W<=2 b]":                      "unsupported: it has the weak until",
	"Pmax=? [F P>0 [X a]]":                   "unsupported: it nests",
	"1 - Pmax=? [F a]":                       "unsupported: it nests",
	"Pmax=? [F a] > x":                       "unsupported: it combines a P",
	"Pmax=? [F a || F b]":                    "unsupported: it is conditional",
	"Pmaxmin=? [F a]":                        "unsupported: maxmin is for",
	`Pmax=? [F{"one"}<=1,{"two"}<=2 a]`:      "unsupported: it has several bounds",
	"Rmin=? [a U b]":                         "unsupported: it sums rewards",
	`R{"one"}/{"two"}min=? [S]`:              "unsupported: it asks for a ratio",
	"multi(Pmax=? [F a], R{1}<=open [C<=2])": "unsupported: it has several objectives",
	"A [G E [F a]]":                          "unsupported: A and E",
	"<<1,p>> Pmax=? [F a]":                   "unsupported: it quantifies",
	"filter(argmax, x)":                      "unsupported: the filter argmax",
	"filter(min, filter(max, x))":            "unsupported: it has a filter inside",

	"P=? [F a]":              "column 1: in an MDP the value of P=? depends on the policy",
	"P>2 [F a]":              "column 3: the threshold 2 is not a probability",
	"Pmin=? [F x]":           "column 11: a condition on states must be a boolean",
	"Pmin=? [F l]":           "column 11: \"l\" is not a variable, a constant or a formula: a label is written in double quotes",
	`Pmin=? [F "k"]`:         `column 11: there is no label "k"`,
	`Pmin=? [F "late"]`:      "the constant open is undefined: give it a value with --const open=VALUE",
	"Pmin=? [F<=0.5 a]":      "is not a number of steps",
	"Pmin=? [F<=x a]":        "depends on the variable x",
	"Pmin=? [F[2,1] a]":      "no step is from 2 to 1",
	"Pmin=? [F<0 a]":         "no step is from 0 to -1",
	"R{3}min=? [C]":          "there is no reward structure 3",
	`R{"k"}min=? [C]`:        `there is no reward structure "k"`,
	"filter(forall, x)":      "the filter forall takes a condition",
	"filter(avg, P>0 [F a])": "the filter avg takes numbers",
	"Pmin=? [a U b U a]":     `column 15: expected "]"`,
	"Pmin=? [F (a]":          `column 13: expected ")"`,
}

func TestAPropertyWithNoAnswerStopsNoOther(t *testing.T) {
	for text, want := range unanswered {
		for _, end := range []string{";", "\n"} {
			n, s := mustRead(t, askedModel, nil)
			ps, err := s.Properties(file("p.props", text+end+"Rmin=? [C]"))
			if err != nil || len(ps) != 2 {
				t.Errorf("%s: %d properties, and %v", text, len(ps), err)
				continue
			}
			if got := showProperty(n, ps[0]); !strings.Contains(got, want) || ps[0].Text != text {
				t.Errorf("%s is read as %s, %s; want %s", text, ps[0].Text, got, want)
			}
			if got := showProperty(n, ps[1]); got != "RC min {one}" {
				t.Errorf("the property after %s is %s", text, got)
			}
		}
	}
}

func TestACoalitionIsNoComparisonWithThePropertyBefore(t *testing.T) {
	_, s := mustRead(t, askedModel, nil)
	ps, err := s.Properties(file("p.props", "Pmin=? [F a]\n<<*>> P>0 [F a]\n[[*]] P>0 [F a]"))
	if err != nil || len(ps) != 3 || ps[0].Fault != nil {
		t.Errorf("got %v, and %v", ps, err)
	}
}

func TestRealTimeIsRefusedBeforeItsConstantIsMissed(t *testing.T) {
	_, s := mustRead(t, "ctmc"+askedModel, nil)
	for _, text := range []string{"P=? [F<=open a]", "P=? [a U[1,2] b]", "R=? [C<=1]", "R=? [I=1]", `P=? [F{"one"}<=1 a]`} {
		if p := s.Property("text", text); p.Unsupported != string(realTime) {
			t.Errorf("%s: %q, %v", text, p.Unsupported, p.Fault)
		}
	}
}

func TestAPropertyFileHasNamesOfItsOwn(t *testing.T) {
	n, s := mustRead(t, askedModel, map[string]string{"k": "2"})
	ps, err := s.Properties(file("p.props", `
		"best": filter(max, "reach", "init")
		"reach": Pmax=? [ F<=k // soon
			"mine" ];;
		const k; const unused; formula f = x>k; label "mine" = f & "l";
		"l": "plain" | "l"; "plain": a
		"loop": !"loop"`))
	if err := errors.Join(err, s.CheckGiven()); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, p := range ps {
		got = append(got, p.Name+": "+showProperty(n, p))
	}
	want := []string{
		"best: U max true ((x>2)&b) 0..2 max:init", "reach: U max true ((x>2)&b) 0..2", "l: value (a|b)", "plain: value a",
		`loop: fault: p.props: line 7: column 12: the property "loop" is defined in terms of itself: break the cycle`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	if text := ps[1].Text; text != `Pmax=? [ F<=k "mine" ]` {
		t.Errorf("the text is %s", text)
	}
	if labels := s.Labels(); len(labels) != 2 || labels[1].Name != "mine" {
		t.Errorf("the labels are %v", labels)
	}
}

func TestAnotherModelMayHaveNamesThatPRISMReserves(t *testing.T) {
	n := &network.Network{Kind: network.DTMC}
	for _, name := range []string{"X", "S", "F", "Host[1].x"} {
		n.Variables = append(n.Variables, network.Variable{Name: name, Type: expr.Int})
	}
	two := func() (*expr.Expr, error) { return expr.Integer(expr.Pos{}, 2), nil }
	s := NewScope(n, map[string]func() (*expr.Expr, error){"N": two}, nil, mdp.Limits{})
	for text, want := range map[string]string{
		"P=? [F X=N]": "U true (X=2)", "P=? [X F<S]": "X (F<S)", "S=? [S>1]": "S (S>1)",
		"P=? [X<1 U Host[1].x=1]": "U (X<1) (Host[1].x=1)",
	} {
		if got := showProperty(n, s.Property("text", text)); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
	if _, err := s.Formula("goal", "P>0 [F X=1]"); err == nil || !strings.Contains(err.Error(), "not a plain condition") {
		t.Errorf("a query as a formula gives %v", err)
	}
}

// FuzzRead checks that no text makes the reader panic, and that each fault has its place.
func FuzzRead(f *testing.F) {
	for _, texts := range []map[string]string{supported, unanswered} {
		for text := range texts {
			f.Add(askedModel, `const k = 1; label "k" = a; "p": `+text+`; "p"`)
		}
	}
	f.Add(`ctmc formula f = pow(x,2)/3; global g : int; module m x : [0..3]; [a] f>1 -> f:(x'=mod(x,2)); endmodule
		module n = m [x=y, a=b] endmodule system (m/{a} ||| n{b<-a}) endsystem init x=g endinit`, "S=? [x=1]")
	f.Fuzz(func(t *testing.T, model, properties string) {
		check := func(err error) {
			fault, ok := errors.AsType[*mdp.InputError](err)
			if err != nil && (!ok || fault.Line == 0) {
				t.Errorf("a fault has no place: %v", err)
			}
		}
		n, s, err := Read(file("m.nm", model), nil, mdp.Limits{})
		check(err)
		if err != nil {
			return
		}
		ps, err := s.Properties(file("p.props", properties))
		check(err)
		for _, p := range append(ps, s.Property("text", properties)) {
			check(p.Fault)
			isAnswerable := p.Fault == nil && p.Unsupported == ""
			if isAnswerable && p.Goal == nil && p.Reward == nil {
				t.Errorf("%s asks nothing of a %s", p.Text, n.Kind)
			}
		}
	})
}
