package prism

func (p *parser) namedSystem() namedSystem {
	s := namedSystem{name: name{pos: p.take().pos}}
	// A name in quotes may also refer to another system, and then no second operand follows it at once.
	after := p.ahead(1)
	isOperand := after.kind != symbolToken && after.text != "endsystem" || after.text == "("
	if p.peek().kind == quotedToken && isOperand {
		s.name = p.quoted("the system")
	}
	s.body = p.system()
	p.expect("endsystem", "after the composition (parentheses must say how different operators group)")
	return s
}

func (p *parser) system() *systemSyntax {
	p.descend()
	defer p.ascend()
	left := p.restrictedSystem()
	at := name{pos: p.pos()}
	if p.accept("|", "|", "|") {
		return &systemSyntax{name: at, kind: restrictingSystem, left: left, right: p.system()}
	}
	for p.sees("|", "|") && !p.sees("|", "|", "|") {
		p.accept("|", "|")
		left = &systemSyntax{name: at, kind: sharingSystem, left: left, right: p.restrictedSystem()}
	}
	return left
}

func (p *parser) restrictedSystem() *systemSyntax {
	left := p.renamedSystem()
	s := &systemSyntax{name: name{pos: p.pos()}, kind: restrictingSystem, left: left}
	if !p.accept("|", "[") {
		return left
	}
	s.actions = list(p, ",", func() name { return p.identifier("an action") })
	p.expect("]", "after the actions")
	p.expect("|", "after the actions")
	s.right = p.renamedSystem()
	return s
}

func (p *parser) renamedSystem() *systemSyntax {
	s := p.simpleSystem()
	for p.seesAny("/", "{") {
		s = &systemSyntax{name: name{pos: p.pos()}, kind: renamingSystem, left: s}
		hides := p.accept("/")
		p.expect("{", "before the actions")
		s.renames = list(p, ",", func() rename { return p.renamedAction(hides) })
		p.expect("}", "after the actions")
	}
	return s
}

func (p *parser) renamedAction(hides bool) rename {
	r := rename{from: p.identifier("an action")}
	if hides {
		return r
	}
	if !p.accept("<", "-") {
		p.expected(`"<-" between the old action and the new`)
	}
	r.to = p.identifier("an action")
	return r
}

func (p *parser) simpleSystem() *systemSyntax {
	if p.peek().kind == quotedToken {
		return &systemSyntax{name: p.quoted("a system"), kind: referenceSystem}
	}
	if !p.accept("(") {
		return &systemSyntax{name: p.identifier("a module"), kind: moduleSystem}
	}
	inner := p.system()
	p.expect(")", "to close the parenthesis (parentheses must say how different operators group)")
	return inner
}
