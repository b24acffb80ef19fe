package jani_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/jani"
	"dmdpcert/mdp/modelfile/internal/program/prism"
)

func TestModelsAreRefusedByName(t *testing.T) {
	withVariable := func(declaration string) string { return model("mdp", []string{declaration}, alone()) }
	withEdge := func(edge string) string { return model("mdp", []string{stored("v", ints, array("0"))}, alone(edge)) }
	for text, want := range map[string]string{
		model("pta", nil, alone()):                                       `the type "pta" is not supported`,
		model("mdp", nil, alone(), `'features':['x-value-passing']`):     `the feature "x-value-passing"`,
		model("mdp", nil, alone(), `'datatypes':[]`):                     "datatypes are not supported",
		model("mdp", nil, alone(), `'restrict-inital':{}`):               `"restrict-inital" is not known`,
		model("ctmc", nil, alone(edge("true"))):                          `needs the member "rate"`,
		withVariable(stored("c", "'clock'", "0")):                        `the type "clock"`,
		withVariable(stored("y", "'real'", "0")):                         `the real variable "y"`,
		withVariable(stored("x", "'int'", "0")):                          `"x" is declared twice`,
		withVariable(stored("y", upTo3, "4")):                            "outside the range [0..3]",
		withVariable(`{'name':'y','type':` + ints + "}"):                 "has no length",
		withEdge(with(edge("true"), `'rate':{'exp':1}`)):                 "only in a ctmc",
		withEdge(with(edge("true"), `'priority':{'exp':1}`)):             "priorities",
		withEdge(with(edge("true"), `'action':'c'`)):                     `no action "c"`,
		withEdge(edge("true", set("'x'", binary("'x'", "/", "2")))):      "must be an integer",
		withEdge(edge("true", set("'x'", `{'distribution':'Poisson'}`))): "sampling",
		withEdge(edge("true", set("'v'", array("1", "2")))):              "the lengths 1 and 2",
		withEdge(edge("true", set("'y'", "0"))):                          "can be set",
		withEdge(`{'location':'l','destinations':[{'location':'k'}]}`):   `no location "k"`,
		`{'type':'mdp','type':'mdp'}`:                                    "duplicate",
		`{'type':`:                                                       "may have been cut",
		`{} {}`:                                                          "more text",
		`[]`:                                                             "JANI has an object here",
	} {
		_, err := read(t, text, nil)
		require.ErrorContains(t, err, want)
		assert.Regexp(t, `^m\.jani.*column \d+`, err.Error())
	}
}

func TestAPlaceCountsCharactersWhateverTheLineEnds(t *testing.T) {
	text := model("mdp", nil, alone(edge("\n\n{'comment':'é','op':'∧','left':true,'right':'x'}")))
	windows := "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n")
	for _, variant := range []string{text, windows, strings.ReplaceAll(text, "\n", "\r")} {
		_, err := read(t, variant, nil)
		var fault *mdp.InputError
		require.ErrorAs(t, err, &fault)
		assert.Equal(t, 3, fault.Line)
		assert.ErrorContains(t, fault.Err, "column 45: ")
	}
}

func TestConstantsTakeTheirValuesFromTheUser(t *testing.T) {
	text := model("mdp", []string{stored("y", "'int'", "'twice'")}, alone(), `'constants':`+list(
		`{'name':'N','type':`+upTo3+"}", `{'name':'p','type':'real'}`,
		`{'name':'twice','type':'int','value':`+binary("2", "*", "'N'")+"}"))
	m, err := read(t, text, map[string]string{"N": "3"})
	require.NoError(t, err)
	assert.EqualValues(t, 6, m.Network.Variables[1].Initial.Int64())
	for want, given := range map[string]map[string]string{
		"give --const N=VALUE,p=VALUE": nil,
		"must be in [0..3]":            {"N": "4"},
		"N is an integer":              {"N": "1/2"},
		"p is a real number":           {"N": "1", "p": "true"},
		"has its value in the model":   {"N": "1", "twice": "2"},
		`"y" is a variable`:            {"N": "1", "y": "2"},
	} {
		_, err := read(t, text, given)
		assert.ErrorContains(t, err, want)
	}
}

func TestPrivateMembersAreNamed(t *testing.T) {
	m := mustRead(t, model("mdp", nil, alone(with(edge("true"), `'x-note':1`)), `'x-generator':'a tool'`))
	require.Len(t, m.Network.Notices, 1)
	assert.Regexp(t, "x-generator.*x-note", m.Network.Notices[0])
}

func TestReadingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	text := strings.ReplaceAll(model("mdp", nil, alone()), "'", `"`)
	_, err := jani.Read(ctx, prism.File{Text: strings.NewReader(text)}, nil, mdp.Limits{})
	assert.ErrorIs(t, err, context.Canceled)
}
