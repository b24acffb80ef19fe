package answerfile_test

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit/answerfile"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

var (
	// State 1 lacks action 0, and state 3 is terminal.
	numbered = oracle.Must("1/2", "0 0 1 -> 1:1; 0 1 2 -> 2:1; 1 1 0 -> 3:1; 2 0 0 -> 0:1/2 2:1/2; 2 1 0 -> 3:1")
	named    = func() *mdp.Model {
		b := mdp.NewBuilder(mdp.Options{Discount: &rat.Num{}})
		for s, name := range []string{"low", "mid", "high", "done"} {
			b.Valuation(b.State(name), fmt.Sprintf("x=%d,on=%v", s/2, s%2 == 1))
		}
		for s := range 3 {
			for a, end := numbered.ActionRange(s); a < end; a++ {
				b.Action(s, map[string]string{"0": "wait", "1": "go"}[numbered.ActionName(a)])
				for k, t := range numbered.Successors(a) {
					b.Next(int(t), numbered.Probability(a, k))
				}
			}
		}
		m, _ := b.Build(context.Background())
		return m
	}()
	parts = map[string]func(*answerfile.File, *mdp.Model) (*rat.Vector, error){
		"policy": (*answerfile.File).Policy, "values": (*answerfile.File).Values, "q": (*answerfile.File).Q,
	}
)

func read(t testing.TB, m *mdp.Model, part, text string, o answerfile.Options) (string, error) {
	o.Name = "answer"
	f, err := answerfile.Read(t.Context(), strings.NewReader(text), o)
	if err != nil {
		return "", err
	}
	v, err := parts[part](f, m)
	if err != nil {
		return "", err
	}
	var numbers []string
	for i := range v.Len() {
		numbers = append(numbers, v.At(i).String())
	}
	return strings.Join(numbers, " "), nil
}

func array(descr, shape string, data any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }\n", descr, shape)
	file, _ := binary.Append(append([]byte("\x93NUMPY\x01\x00"), byte(len(header)), 0), binary.LittleEndian,
		[]byte(header))
	file, _ = binary.Append(file, binary.LittleEndian, data)
	return string(file)
}

func archive(members ...string) string {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for i := 0; i < len(members); i += 2 {
		member, _ := w.Create(members[i] + ".npy")
		fmt.Fprint(member, members[i+1])
	}
	w.Close()
	return file.String()
}

var (
	policyArray = array("<i8", "(4,)", []int64{1, 1, 0, 0})
	valuesArray = array("<f4", "(4,)", []float32{2.1, -0.5, 1000, 0})
	// Each holds both the policy and the values below.
	both = []string{
		"state,action,value\n0,1,2.1\n1,1,-0.5\n2,0,1000\n3,,0\n",
		"\ufeffMy run\r\n\r\n;Value;Action;State\r\n0;1000;0;2\r\n1;2,1;1;0\r\n2;−0,5;1;1\r\n",
		"# value action\n2.1 1\n-0.5 1\n1e3 0\n0 0\n",
		"2.100000 1\n-0.500000\t1\n1000.000000 0\n0.000000 -1\niterations 12\n",
		`{"discount": 0.5, "VI": {"V": [2.1, -0.5, 1000, 0], "policy": [1, 1, 0, 0]}}`,
		`{"claim": "optimal", "policy": {"0": "1", "1": "1", "2": "0"}, "denominator": "10", "values": {"0": "21", "1": "-0x5", "2": "20000/2", "3": "0"}}`,
		archive("sigma", policyArray, "v", valuesArray, "beta", array("<f8", "()", 0.5)),
	}
)

const (
	policy = "0 1 1 1 0"
	mixed  = "1/4 3/4 1 1 0"
	values = "21/10 -1/2 1000 0"
	q      = "1 2 3 4 11/2"
)

type example struct {
	m                *mdp.Model
	part, want, text string
}

func examples() []example {
	all := []example{
		{numbered, "policy", policy, "idstate,idaction\n2,0\n0,1\n1,1\n3,-1\n"},
		{numbered, "policy", policy, "State_Index,Action_Index\n0,1\n1,1\n2,0\n"},
		{numbered, "policy", policy, "1\n1\n0\n0\n"},
		{numbered, "policy", policy,
			"1.000000000000000000e+00\n1.000000000000000000e+00\n0.000000000000000000e+00\n0\n"},
		{numbered, "policy", policy, "1 1 0 0"},
		{numbered, "policy", policy, "[1 1 0 0]"},
		{numbered, "policy", policy, "(1, 1, 0, 0)"},
		{numbered, "policy", policy, "array([[1, 1],\n       [0, 0]], dtype=int8)"},
		{numbered, "policy", policy, "pi = {0: 1, 1: 1, 2: 0, 3: None}"},
		{numbered, "policy", policy, policyArray},
		{numbered, "policy", policy, archive("arr_0", policyArray)},
		{numbered, "policy", policy, "# Transitions (DTMC)\n4 5\n0 2 1\n1 3 1\n2 0 0.5\n2 2 0.5\n3 3 1\n"},
		{numbered, "policy", "0 1 0 0 0", `[1, null, null, 0]`},
		{numbered, "policy", mixed, "[[0.25 0.75]\n [0.   1.  ]\n [1.   0.  ]\n [0.5  0.5 ]]"},
		{numbered, "policy", mixed, "0.25,0.75\n0,1\n1,0\n0,0\n"},
		{numbered, "policy", mixed, "state,action,probability\n0,0,25%\n1,1,1\n0,1,0.75\n2,0,1\n"},
		{numbered, "policy", "1/3 2/3 1 1 0", "[[0.333333, 0.666666], [1], [1, 0], []]"},
		{named, "policy", policy, "go\ngo\nwait\n-\n"},
		{named, "policy", policy, "low go\nmid go\nhigh wait\n"},
		{named, "policy", policy, "[1, 0, 0, 0]"},
		{named, "policy", policy, "0=go\n1=go\n2=wait\n"},
		{named, "policy", policy, "(0,false):go\n(0,true):go\n(1,false):wait\n"},
		{named, "policy", policy, "4 3 4\n0 0 2 1 go\n1 0 3 1 go\n2 0 0 0.5 wait\n2 0 2 0.5 wait\n"},
		{named, "policy", policy,
			strings.Repeat("_",
				60) + "\nFully defined memoryless deterministic scheduler:\nmodel state:    choice(s)\n" +
				"   0    1 {go}\n1: [x=0\t& on]    0 {go}\n 2    0\n" + strings.Repeat("_", 60)},
		{named, "policy", mixed, `{"low": {"wait": 0.25, "go": "3/4"}, "mid": "go", "high": "wait"}`},
		{named, "policy", mixed,
			`[{"s": {"on": false, "x": 0}, "c": [{"index": 0, "prob": 0.25, "labels": ["wait"]}, {"index": 1, "prob": 0.75}]},
			{"s": 2, "c": [{"index": 3, "prob": 1.0}]}, {"s": 1, "c": [{"index": 2, "prob": 1}]}, {"s": 3, "c": "undefined"}]`},
		{named, "policy", policy, ",action\nhigh,wait\nlow,go\nmid,go\n"},
		{named, "policy", policy, "location,action\nhigh,wait\nlow,go\nmid,go\n"},
		{named, "policy", policy, `"","action"` + "\n1,go\n2,go\n3,wait\n4,NA\n"},
		{named, "policy", policy, `{"state": ["high", "low", "mid"], "action": ["wait", "go", "go"]}`},
		{named, "policy", policy, `{"actions": ["go", "wait"], "policy": [0, 0, 1, 0]}`},
		{named, "policy", policy,
			`[{"state": "high", "action": "wait"}, {"action": "go", "state": "low"}, {"state": "mid", "action": "go"}]`},
		{named, "policy", policy, `[["high", "wait"], ["low", "go"], ["mid", "go"]]`},
		{named, "policy", policy, `defaultdict(<class 'list'>, {'low': ['go'], 'mid': ['go'], 'high': ['wait']})`},
		{numbered, "policy", policy, "[[False  True]\n [False  True]\n [ True False]\n [ True False]]"},
		{numbered, "values", values, ",0\n2,1000\n0,2.1\n1,-0.5\n3,0\n"},
		{numbered, "values", values, "Optimal V: [2.1 -0.5 1000. 0.]"},
		{numbered, "values", values,
			archive("states", array("<i8", "(4,)", []int64{1, 0, 2, 3}), "values",
				array("<f8", "(4,)", []float64{-0.5, 2.1, 1000, 0}))},
		{named, "values", values,
			`{"state": {"0": "mid", "1": "low", "2": "high"}, "value": {"0": -0.5, "1": 2.1, "2": 1000}}`},
		{numbered, "q", q, ",0,1\n0,1,2\n1,,3\n2,4,5.5\n3,0,0\n"},
		{named, "q", q, `{"actions": ["go", "wait"], "Q": [[2, 1], [3, null], [5.5, 4], [0, 0]]}`},
		{named, "q", q, `{('low', 'wait'): 1, ('low', 'go'): 2, ('mid', 'go'): 3, ('high', 'go'): 5.5, ('high', 'wait'): 4}`},
		{numbered, "values", values, "2.1\n-0.5\n1000\n0\n"},
		{numbered, "values", values, "V\n2.1\n-0.5\n1000\n0\n"},
		{numbered, "values", values, "0,2.1\n1,-0.5\n2,1000\n3,0\n"},
		{numbered, "values", values, "[[ 2.1e+00 -5.0e-01]\n [ 1.0e+03  0.0e+00]]"},
		{numbered, "values", values, "[np.float64(2.1), np.float64(-0.5), 1000., 0]"},
		{numbered, "values", values, valuesArray},
		{named, "values", values,
			"state,action,value,decimal\nlow,go,21/10,2.1\nmid,go,-1/2,-0.5\nhigh,wait,1000,1000\ndone,,0,0\n"},
		{numbered, "q", q, "[[1 2]\n [-inf 3]\n [4 5.5]\n [0 0]]"},
		{numbered, "q", q, "[1, 2, 3, 4, 5.5]"},
		{numbered, "q", q, "1 2\nnan 3\n4 5.5\n0 0\n"},
		{numbered, "q", q, array("<f8", "(4, 2)", []float64{1, 2, 0, 3, 4, 5.5, 0, 0})},
		{named, "q", q, "state,action,q\nlow,wait,1\nlow,go,2\nmid,go,3\nhigh,go,5.5\nhigh,wait,4\n"},
		{named, "q", q, "state,go,wait\nlow,2,1\nmid,3,\nhigh,5.5,4\n"},
		{named, "q", q, `{"Q": {"low": {"wait": 1, "go": 2}, "mid": {"go": 3}, "high": [4, 5.5]}}`},
	}
	for _, text := range both {
		all = append(all, example{numbered, "policy", policy, text}, example{numbered, "values", values, text})
	}
	return all
}

func TestEveryFormGivesTheSameAnswer(t *testing.T) {
	for _, e := range examples() {
		got, err := read(t, e.m, e.part, e.text, answerfile.Options{})
		if assert.NoError(t, err, e.text) {
			assert.Equal(t, e.want, got, e.text)
		}
	}
}

func TestOptionsSettleWhatAFileLeavesOpen(t *testing.T) {
	for _, c := range []struct {
		example
		refusal string
		options answerfile.Options
	}{
		{example{numbered, "policy", policy, "[2, 1, 1, 1]"}, "--actions-from 1",
			answerfile.Options{ActionsFrom: new(1)}},
		{example{numbered, "values", values, `{"1": 2.1, "2": -0.5, "3": 1000, "4": 0}`}, "--states-from",
			answerfile.Options{StatesFrom: new(1)}},
		{example{numbered, "values", values, "2,1\n-0,5\n1000\n0\n"}, "--decimal comma",
			answerfile.Options{DecimalMark: ','}},
		{example{numbered, "values", values, `{"a": {"v": [1, 2, 3, 4]}, "b": {"v": [2.1, -0.5, 1000, 0]}}`},
			`"a", "b" with --answer`, answerfile.Options{Member: "b"}},
		{example{numbered, "policy", policy, "state,action,mine\n0,7,1\n1,7,1\n2,7,0\n"}, `no action "7"`,
			answerfile.Options{Member: "mine"}},
		{example{numbered, "values", "2 4 6 0", "0,2\n1,4\n2,6\n3,0\n"}, "--decimal",
			answerfile.Options{DecimalMark: '.'}},
		{example{numbered, "values", values, "state,mine\n0,2.1\n1,-0.5\n2,1000\n"}, "--answer",
			answerfile.Options{Member: "mine"}},
	} {
		_, err := read(t, c.m, c.part, c.text, answerfile.Options{})
		assert.ErrorContains(t, err, c.refusal)
		got, err := read(t, c.m, c.part, c.text, c.options)
		require.NoError(t, err, c.text)
		assert.Equal(t, c.want, got)
	}
}

func TestWhatDoesNotFitIsAnErrorNotAGuess(t *testing.T) {
	for _, e := range []example{
		{numbered, "policy", "the length of the policy is 3, and the model has 4 states", "[1, 1, 0]"},
		{numbered, "policy", `line 2: state "1" has no action "0" (it has "1")`, "1\n0\n0\n0\n"},
		{numbered, "policy", `has no action "-1"`, "[-1, 1, 0, 0]"},
		{numbered, "policy", `has no action "0.5"`, "[0.5, 1, 0, 0]"},
		{numbered, "policy", "sum to 9/10", "[[0.5, 0.4], [1], [1, 0], []]"},
		{numbered, "policy", "an action that it does not have", "[[1, 0], [0.5, 0.5], [1, 0], [0, 0]]"},
		{numbered, "policy", "several ways", "0 1\n1 1\n2 0\n3 0\n"},
		{numbered, "policy", "given twice", "state,action\n0,1\n0,0\n"},
		{numbered, "policy", "no column for the policy", "state,value\n0,1\n"},
		{numbered, "policy", "has 3 states and the model has 4", "3 3\n0 2 1 b\n1 1 1 c\n2 2 1 c\n"},
		{numbered, "values", `"rank" may give the order`, "rank,value\n1,5\n0,6\n2,7\n3,0\n"},
		{numbered, "values", "do not have the same entries", `{"states": [1, 0], "values": [1, 2, 3, 4]}`},
		{numbered, "policy", "--answer audit",
			`{"claim": "audit", "policy": [1, 1, 0, 0], "audit": {"policy": [0, 1, 0, 0]}}`},
		{oracle.Must("0", "s 1 0 -> s:1; s none 0 -> s:1"), "policy", `has no action "0"`, "[0]"},
		{named, "policy", `no action "run"`, `{"low": "run"}`},
		{named, "policy", `no state "hihg"`, `{"low": "go", "hihg": "go"}`},
		{named, "policy", "has memory", `[{"s": 0, "m": 1, "c": [{"index": 0, "prob": 1}]}]`},
		{named, "policy", "not what the scheduler says", `[{"s": 1, "c": [{"index": 0, "prob": 1}]}]`},
		{named, "policy", "not what the scheduler says", `[{"s": {"x": 1}, "c": [{"index": 0, "prob": 1}]}]`},
		{named, "policy", "not what the scheduler says",
			`[{"s": 0, "c": [{"index": 0, "prob": 1, "labels": ["go"]}]}]`},
		{numbered, "values", `state "2" is missing`, `{"0": 1, "1": 2}`},
		{numbered, "values", "not a number", "[1, nan, 2, 0]"},
		{numbered, "values", "not a number", array("<f8", "(4,)", []uint64{0x7ff8 << 48, 0, 0, 0})},
		{numbered, "values", "shortened", "[1. 2. ... 0.]"},
		{numbered, "values", "empty", "\n"},
		{numbered, "values", "decimal commas", "state,value\n0,2,1\n"},
		{numbered, "values", "--max-nesting", strings.Repeat("[", 1e6)},
		{numbered, "values", "--max-exponent", "[1e999999999, 0, 0, 0]"},
		{numbered, "values", "--max-transitions", array("<f8", "(900000000,)", 0.0)},
		{numbered, "q", "has the length 3", "[[1, 2, 3], [1, 2, 3], [1, 2, 3], [1, 2, 3]]"},
		{numbered, "q", `action "0" has no Q-value`, both[0]},
	} {
		_, err := read(t, e.m, e.part, e.text, answerfile.Options{})
		assert.ErrorContains(t, err, e.want, "%.80s", e.text)
	}
}

func FuzzRead(f *testing.F) {
	for _, e := range examples() {
		f.Add(e.text)
	}
	limits := mdp.Limits{Transitions: 1e5, Bytes: 1 << 20}
	f.Fuzz(func(t *testing.T, text string) {
		for _, m := range []*mdp.Model{numbered, named} {
			for part, length := range map[string]int{"policy": 5, "values": 4, "q": 5} {
				if got, err := read(t, m, part, text, answerfile.Options{Limits: limits}); err == nil {
					require.Len(t, strings.Fields(got), length)
				} else {
					require.ErrorAs(t, err, new(*mdp.InputError))
				}
			}
		}
	})
}
