package parse

import (
	"io"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/pylit"
)

// A bracket, perhaps after comments, a name or a call.
var opensLiteral = begins(`^(?:\s*(?:#|//).*\n)*\s*(?:[A-Za-z_][\w.]*\s*[=(]\s*)*(?:[\[{(]|<class |<function )`)

// A state as a tuple, that a strategy assigns to.
var assignsToTuple = begins(`^(?:\s*#.*\n)*\s*\([^()\n]*\)(?:,\d+)?\s*[=:]`)

func isLiteral(text []byte) bool { return opensLiteral(text) && !assignsToTuple(text) }

// readLiteral reads JSON, JSON Lines, or what Python and NumPy print.
func (p *parser) readLiteral(text io.Reader) error {
	in := pylit.NewReader(text, p.Options.Name, p.Limits)
	in.OptionalCommas = true
	root, err := p.literal(in, true)
	if err != nil {
		return err
	}
	if root.Kind == content.Dict && in.Peek() == pylit.Dict {
		root = content.Node{Kind: content.List, Line: root.Line, Items: []content.Node{root}}
		for in.Peek() == pylit.Dict {
			record, err := p.literal(in, false)
			if err != nil {
				return err
			}
			root.Items = append(root.Items, record)
		}
	}
	p.Tree = &root
	return in.End()
}

func (p *parser) literal(in *pylit.Reader, isRoot bool) (content.Node, error) {
	kind := in.Peek()
	n := content.Node{Line: int32(in.Line())}
	if err := p.keep(1); err != nil {
		return n, err
	}
	add := func(key string) error {
		if isRoot && key == "model" && n.Member("format") != nil { // a certificate's, and large
			return in.Skip()
		}
		item, err := p.literal(in, false)
		n.Items = append(n.Items, content.Keyed(key, item))
		return err
	}
	var err error
	switch kind {
	case pylit.Dict:
		n.Kind = content.Dict
		err = in.Dict(add)
	case pylit.List:
		n.Kind = content.List
		n.Tuple = in.AtTuple()
		err = in.List(func() error { return add("") })
	default:
		var text []byte
		text, err = in.Atom()
		n.Text = string(text)
	}
	return n, err
}
