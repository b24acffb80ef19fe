// Package prism reads the PRISM language: models, property files, and single properties and formulas.
//
// A text is split into tokens and parsed into a tree that still has names. A [Scope] then gives the names their
// meaning, each when it is first used. So declarations may come in any order, and a constant that nothing needs
// may stay without a value.
package prism

import (
	"io"
	"regexp"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// A File is a text as it was saved, in any encoding that [textin.Decode] reads.
type File struct {
	Name string
	Text io.Reader
}

// Read returns the network of a model, and the scope in which to read its properties.
// The constants that the model leaves open take their values from given, such as "2", "1/3" or "true".
func Read(model File, given map[string]string, limits mdp.Limits) (*network.Network, *Scope, error) {
	text, err := model.decode()
	if err != nil {
		return nil, nil, err
	}
	p := newParser(model.Name, text, limits)
	tree := p.model()
	if p.err != nil {
		return nil, nil, p.err
	}
	s := emptyScope(&network.Network{Kind: tree.kind}, given, limits)
	if err := s.build(tree); err != nil {
		return nil, nil, err
	}
	return s.network, s, nil
}

func (f File) decode() (string, error) {
	text, err := io.ReadAll(textin.Decode(f.Text))
	if err != nil {
		return "", &mdp.InputError{File: f.Name, Err: err}
	}
	return string(text), nil
}

// modelStart matches the first tokens of a model, with a blank after each.
var modelStart = regexp.MustCompile(`^(` +
	`((mdp|dtmc|ctmc|nondeterministic|probabilistic|stochastic|pta|pomdp|popta|smg|csg|ma|ctmdp|lts) )?` +
	`(const \w+ (\w+ )?[=;]|(formula|rate|prob) \w+ =|global \w+ :|label "\w+" =|module \w+ (\w+ :|[=[]))` +
	`|(mdp|dtmc|ctmc|pomdp|popta|smg|csg) (rewards|init|system|observables?|player) )`)

// IsModel reports whether a decoded text that begins with head is a model in the PRISM language.
func IsModel(head []byte) bool {
	const enough = 6
	l := newLexer(string(head))
	start := ""
	for range enough {
		start += l.next().text + " "
	}
	return modelStart.MatchString(start)
}
