package jani_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/rat"
)

var declarations = `'constants':[{'name':'ragged','type':{'kind':'array','base':` + ints + `},'value':` +
	array(array("5"), array("6", "7"), array("8", "9", "10")) + `}],'functions':` + list(
	`{'name':'factorial','type':'int','parameters':[{'name':'n','type':'int'}],'body':`+
		ite(binary("'n'", "≤", "0"), "1", binary("'n'", "*", call("factorial", binary("'n'", "-", "1"))))+"}",
	`{'name':'shadow','type':'real','parameters':[{'name':'x','type':`+upTo3+`}],'body':`+binary("'x'", "/", "2")+"}",
	`{'name':'plusX','type':'int','parameters':[{'name':'n','type':'int'}],'body':`+binary("'n'", "+", "'x'")+"}",
	`{'name':'outer','type':'int','parameters':[{'name':'x','type':'int'}],'body':`+call("plusX", "'x'")+"}",
	`{'name':'second','type':'int','parameters':[{'name':'a','type':`+ints+`}],'body':`+at("'a'", "1")+"}",
)

// valueAt2 returns the value of an expression where x is 2, or its fault.
func valueAt2(t *testing.T, expression string) string {
	p := mustRead(t, model("mdp", nil, alone(), declarations, property(expression))).Properties[0]
	if p.Fault != nil {
		return p.Fault.Error()
	}
	if p.Unsupported != "" {
		return "unsupported: " + p.Unsupported
	}
	m := expr.NewMachine(1)
	m.Ints[0] = 2
	var value rat.Num
	if p.Goal.Type == expr.Real {
		value = m.Real(p.Goal)()
	} else {
		value = rat.Int(m.Int(p.Goal)())
	}
	if err := m.Fault(); err != nil {
		return err.Error()
	}
	return value.Rat().RatString()
}

func TestExpressionsHaveTheirExactValues(t *testing.T) {
	squares := `{'op':'ac','var':'i','length':4,'exp':` + binary("'i'", "*", "'i'") + "}"
	for expression, want := range map[string]string{
		binary(binary("0.1", "+", "0.2"), "=", "0.3"):         "1",
		binary("7", "/", "'x'"):                               "7/2",
		binary("-7", "%", "-4"):                               "1",
		binary("'x'", "pow", "-1"):                            "1/2",
		binary("10", "pow", "20"):                             "100000000000000000000",
		binary(binary("3", "pow", "'x'"), "%", "5"):           "4",
		binary("8", "log", "'x'"):                             "3",
		binary(binary("1", "-", "'x'"), "-", "3"):             "-4",
		binary(binary("1", "max", "'x'"), "min", "1.5"):       "3/2",
		binary("false", "⇒", "false"):                         "1",
		unary("trc", "-1.5"):                                  "-1",
		unary("floor", "-1.5"):                                "-2",
		unary("sgn", unary("abs", "-2e-1")):                   "1",
		ite(atX0, binary("1", "/", "0"), "4"):                 "4",
		at(squares, "'x'"):                                    "4",
		at(squares, "3.0"):                                    "9",
		at(at("'ragged'", "'x'"), "'x'"):                      "10",
		at(ite(atX0, array("1"), array("2", "3")), "1"):       "3",
		binary(array("'x'", "1"), "=", array("2", "1")):       "1",
		binary(array("'x'", "1"), "≠", array("2", "1")):       "0",
		call("factorial", "5"):                                "120",
		call("shadow", "3"):                                   "3/2",
		call("outer", "10"):                                   "12",
		call("second", at("'ragged'", "'x'")):                 "9",
		binary(call("plusX", "1"), "*", call("plusX", "'x'")): "12",
	} {
		assert.Equal(t, want, valueAt2(t, expression), expression)
	}
}

func TestFaultsOfExpressionsHaveTheirCause(t *testing.T) {
	for expression, want := range map[string]string{
		at(at("'ragged'", binary("'x'", "-", "1")), "'x'"): "the index 2 is outside an array of length 2",
		at("'ragged'", "0"):                           "this is an array",
		at("'x'", "0"):                                "an index needs an array",
		binary("false", "∧", "'y'"):                   `"y" is no constant`,
		binary("'x'", "∧", "true"):                    "takes booleans",
		binary(binary("'x'", "/", "2"), "%", "2"):     "must be an integer",
		binary("'x'", "pow", "0.5"):                   "irrational",
		call("shadow", binary("'x'", "+", "2")):       "outside the range [0..3]",
		call("shadow"):                                "takes 1 argument, not 0",
		call("missing"):                               `no function "missing"`,
		call("factorial", "'x'"):                      `unsupported: the recursion of "factorial"`,
		unary("sin", "1"):                             `unsupported: the operator "sin"`,
		`{'constant':'π'}`:                            `unsupported: the constant "π" is irrational`,
		`{'op':'+','left':1}`:                         `needs the member "right"`,
		`{'op':'ac','var':'i','length':1e12,'exp':0}`: "too large",
	} {
		assert.Contains(t, valueAt2(t, expression), want, expression)
	}
}

func TestALongConjunctionIsFlat(t *testing.T) {
	const terms = 3000
	guard := strings.Repeat(`{'op':'∧','right':`+atX0+`,'left':`, terms-1) + atX0 + strings.Repeat("}", terms-1)
	commands := mustRead(t, model("mdp", nil, alone(edge(guard)))).Network.Automata[0].Commands
	require.Len(t, commands, 1)
	assert.Len(t, commands[0].Guard.Args, terms)
}
