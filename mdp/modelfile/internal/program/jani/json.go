package jani

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"dmdpcert/mdp/modelfile/internal/program/expr"
)

// A node is a JSON value with its place. Its methods take nil for a member that is absent.
type node struct {
	kind         jsontext.Kind
	line, column int32
	key          string  // if it is a member of an object
	text         string  // of a string or a number
	items        []*node // of an array or an object
}

// get returns a member. One that is null counts as absent.
func (n *node) get(key string) *node {
	if !n.is('{') {
		return nil
	}
	for _, member := range n.items {
		if member.key == key && member.kind != 'n' {
			return member
		}
	}
	return nil
}

func (n *node) is(kind jsontext.Kind) bool { return n != nil && n.kind == kind }

// word returns the text of a string, and else "".
func (n *node) word() string {
	if !n.is('"') {
		return ""
	}
	return n.text
}

// op returns the operator of an expression, or "".
func (n *node) op() string { return n.get("op").word() }

// A parser makes nodes. The order of an object's members is free, so nothing can be translated before its end.
type parser struct {
	decoder *jsontext.Decoder
	text    []byte
	offset  int
	pos     expr.Pos // of offset
}

func parse(file string, text []byte) (*node, error) {
	p := &parser{
		decoder: jsontext.NewDecoder(bytes.NewBuffer(text)),
		text:    text,
		pos:     expr.Pos{File: file, Line: 1, Column: 1},
	}
	root, err := p.value()
	if err != nil {
		return nil, p.explain(err)
	}
	p.skip(" \t\r\n")
	if p.offset < len(text) {
		return nil, p.pos.Errorf("there is more text after the model's last bracket: keep one model in a file")
	}
	return root, nil
}

func (p *parser) value() (*node, error) {
	p.skip(" \t\r\n,:")
	token, err := p.decoder.ReadToken()
	if err != nil {
		return nil, err
	}
	n := &node{kind: token.Kind(), line: int32(p.pos.Line), column: int32(p.pos.Column)}
	switch n.kind {
	case '"', '0':
		n.text = token.String()
	case '{':
		err = p.items(n, '}')
	case '[':
		err = p.items(n, ']')
	}
	return n, err
}

func (p *parser) items(n *node, end jsontext.Kind) error {
	for p.decoder.PeekKind() != end {
		var key string
		if n.kind == '{' {
			token, err := p.decoder.ReadToken()
			if err != nil {
				return err
			}
			key = token.String()
		}
		item, err := p.value()
		if err != nil {
			return err
		}
		item.key = key
		n.items = append(n.items, item)
	}
	_, err := p.decoder.ReadToken()
	return err
}

// skip moves past the last token and the separators after it.
func (p *parser) skip(separators string) {
	next := int(p.decoder.InputOffset())
	for next < len(p.text) && strings.IndexByte(separators, p.text[next]) >= 0 {
		next++
	}
	p.moveTo(next)
}

func (p *parser) moveTo(offset int) {
	for ; p.offset < min(offset, len(p.text)); p.offset++ {
		c := p.text[p.offset]
		switch {
		case c == '\n' || c == '\r' && !bytes.HasPrefix(p.text[p.offset:], []byte("\r\n")):
			p.pos.Line++
			p.pos.Column = 1
		case utf8.RuneStart(c):
			p.pos.Column++
		}
	}
}

func (p *parser) explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		p.moveTo(len(p.text))
		return p.pos.Errorf("the file ends before the model does: it may have been cut")
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		p.moveTo(int(syntax.ByteOffset))
		err = syntax.Err
	}
	return p.pos.Errorf("this is not JSON, which a JANI model must be: %v", err)
}
