package jani_test

import (
	"strings"
	"testing"

	"github.com/go-json-experiment/json/jsontext"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
)

// FuzzRead wants a place for each fault. It also grafts one part of a model onto another,
// since a change of bytes seldom leaves JSON.
func FuzzRead(f *testing.F) {
	variables := []string{stored("v", ints, array("1", "2")), transient("r", "'real'", "0")}
	edges := alone(edge(atX0, set(at("'v'", "'x'"), call("factorial", "3")), set("'r'", at(at("'ragged'", "'x'"), "0"))))
	for _, expression := range []string{
		filter("∀", binary(reach, "≥", "0.5")),
		expected(`'accumulate':['steps','exit'],'step-instant':4`),
		bounded(`'reward-bounds':[{'exp':'r','accumulate':['steps'],'bounds':{'upper':3}}]`),
		`{'op':'ac','var':'i','length':2,'exp':` + ite(atX0, "'v'", array("'i'")) + "}",
	} {
		f.Add(model("mdp", variables, edges, declarations, property(expression)), uint(0), uint(0))
	}
	f.Add(twoCopies, uint(0), uint(0))
	f.Fuzz(func(t *testing.T, text string, from, to uint) {
		m, err := read(t, graft(strings.ReplaceAll(text, "'", `"`), from, to), nil)
		if err != nil {
			var fault *mdp.InputError
			require.ErrorAs(t, err, &fault)
			return
		}
		for _, p := range m.Properties {
			require.NotContains(t, p.Text, "\n")
		}
	})
}

// graft copies one value of a JSON text over another.
func graft(text string, from, to uint) string {
	decoder := jsontext.NewDecoder(strings.NewReader(text))
	var spans [][2]int64
	var starts []int64
	for {
		before := decoder.InputOffset()
		token, err := decoder.ReadToken()
		if err != nil {
			break
		}
		start := int64(len(text) - len(strings.TrimLeft(text[before:], " \t\r\n,:")))
		switch token.Kind() {
		case '{', '[':
			starts = append(starts, start)
			continue
		case '}', ']':
			start, starts = starts[len(starts)-1], starts[:len(starts)-1]
		}
		spans = append(spans, [2]int64{start, decoder.InputOffset()})
	}
	if len(spans) == 0 {
		return text
	}
	source, target := spans[from%uint(len(spans))], spans[to%uint(len(spans))]
	return text[:target[0]] + text[source[0]:source[1]] + text[target[1]:]
}
