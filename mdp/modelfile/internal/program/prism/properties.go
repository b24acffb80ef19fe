package prism

import (
	"errors"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// An unsupported is the reason why a valid property has no answer here.
type unsupported string

func (u unsupported) Error() string { return string(u) }

func (s *Scope) newParser(file, text string) *parser {
	p := newParser(file, text, s.limits)
	p.context = inProperty
	p.isDeclared = func(word string) bool { return s.names[word] != nil }
	return p
}

// Properties reads a property file. Its constants, formulas and labels and the names of its properties join the scope.
// The error is for a fault in those: what is wrong with one property is in its Fault or Unsupported.
func (s *Scope) Properties(f File) ([]network.Property, error) {
	text, err := f.decode()
	if err != nil {
		return nil, err
	}
	p := s.newParser(f.Name, text)
	declarations, written := p.propertyFile()
	if p.err != nil {
		return nil, p.err
	}
	if err := s.declare(declarations); err != nil {
		return nil, err
	}
	if err := s.nameProperties(written); err != nil {
		return nil, err
	}
	if err := s.checkDeclared(); err != nil {
		return nil, err
	}
	properties := make([]network.Property, len(written))
	for i, w := range written {
		properties[i] = s.property(w)
	}
	return properties, nil
}

func (s *Scope) nameProperties(written []propertySyntax) error {
	for _, w := range written {
		if w.text == "" {
			continue
		}
		sym := &symbol{declaration: declaration{name: w.name, kind: propertySymbol, body: w.body}, err: w.fault}
		if w.fault != nil {
			sym.body = nil
		}
		if err := s.add(sym); err != nil {
			return err
		}
	}
	return nil
}

// Property reads the text of one property. Messages call it origin.
func (s *Scope) Property(origin, text string) network.Property {
	p := s.newParser(origin, text)
	w := p.property()
	p.accept(";")
	if w.fault == nil && !p.atEnd() {
		p.expected("the end of the property")
		w.fault = p.err
	}
	return s.property(w)
}

// Formula reads a condition on a state, such as x=3 & !"bad". Messages call it origin.
func (s *Scope) Formula(origin, text string) (*expr.Expr, error) {
	p := s.newParser(origin, text)
	n := p.expression()
	if !p.atEnd() {
		p.expected("an operator or the end of the formula")
	}
	if p.err != nil {
		return nil, p.err
	}
	e, err := s.states(n)
	if reason, ok := errors.AsType[unsupported](err); ok {
		return nil, n.start().Errorf("%s is not a plain condition on a state, since %v: use only variables and labels",
			phrase.Quote(text), reason)
	}
	return e, err
}

func (s *Scope) states(n *node) (*expr.Expr, error) {
	return s.typed(n, nil, expr.Bool, "a condition on states")
}

func (s *Scope) property(w propertySyntax) network.Property {
	var p network.Property
	err := w.fault
	if err == nil {
		err = s.interpret(&p, w.body)
	}
	if reason, ok := errors.AsType[unsupported](err); ok {
		p = network.Property{Unsupported: string(reason)}
	} else if err != nil {
		p = network.Property{Fault: err}
	}
	p.Name, p.Text, p.Pos = w.text, w.spelling, w.pos
	return p
}
