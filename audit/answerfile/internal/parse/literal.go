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
	root, err := p.wholeLiteral(text)
	p.Tree = &root
	return err
}

func (p *parser) wholeLiteral(text io.Reader) (content.Node, error) {
	r := &literalReader{parser: p, in: pylit.NewReader(text, p.Options.Name, p.Limits)}
	r.in.OptionalCommas = true
	root, _, err := r.value(atRoot)
	if err != nil {
		return root, err
	}
	if root.Kind == content.Dict && r.in.Peek() == pylit.Dict {
		root = content.Node{Kind: content.List, Line: root.Line, Items: []content.Node{root}}
		for r.in.Peek() == pylit.Dict {
			record, _, err := r.value(inList)
			if err != nil {
				return root, err
			}
			root.Items = append(root.Items, record)
			if !p.fits(len(root.Items), 0) {
				return root, p.tooLong(r.in.Line())
			}
		}
	}
	return root, r.in.End()
}

type literalReader struct {
	*parser
	in *pylit.Reader
}

// A location says where a value stands.
type location int

const (
	atRoot   location = iota
	inList            // within the root, and in no dictionary
	inMember          // within a dictionary, whose other members are of use even if this is too long
)

// value also returns how many entries it has as an array, in which a dictionary is one.
func (r *literalReader) value(where location) (n content.Node, entries int, err error) {
	kind := r.in.Peek()
	if err := r.keep(1); err != nil {
		return n, 0, err
	}
	c := &container{Node: content.Node{Line: int32(r.in.Line())}, where: where, keptBefore: r.nodes}
	switch kind {
	case pylit.Dict:
		c.Kind = content.Dict
		err = r.in.Dict(func(key string) error { return r.add(c, key, inMember) })
		return c.Node, 1, err
	case pylit.List:
		c.Kind = content.List
		c.Tuple = r.in.AtTuple()
		err = r.in.List(func() error { return r.add(c, "", max(where, inList)) })
		return c.Node, c.entries, err
	}
	text, err := r.in.Atom()
	c.Text = string(text)
	return c.Node, 1, err
}

// A container is a list or a dictionary that is being read.
type container struct {
	content.Node
	where      location
	entries    int
	keptBefore int // the parser's count of nodes, without those within this one
}

// add reads the next item of a container.
func (r *literalReader) add(c *container, key string, where location) error {
	isCertifiedModel := c.where == atRoot && key == "model" && c.Member("format") != nil
	if c.Kind == content.Unread || isCertifiedModel {
		return r.in.Skip()
	}
	item, entries, err := r.value(where)
	c.Items = append(c.Items, content.Keyed(key, item))
	if c.Kind == content.List {
		c.entries += entries
	}
	switch {
	case err != nil || r.fits(len(c.Items), c.entries):
		return err
	case c.where != inMember:
		return r.tooLong(r.in.Line())
	}
	c.Node = content.NewUnread(overlong, int(c.Line))
	r.nodes = c.keptBefore
	return nil
}
