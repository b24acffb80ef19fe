package prism

import "strings"

// propertyFile reads declarations and properties. A fault in a property is kept with it, and stops no other.
func (p *parser) propertyFile() (declarations []declaration, properties []propertySyntax) {
	for !p.atEnd() {
		switch {
		case p.sees(";"):
			p.take()
		case p.seesDeclaration():
			declarations = append(declarations, p.declaration())
		default:
			properties = append(properties, p.property())
		}
	}
	return declarations, properties
}

func (p *parser) seesPropertyName() bool {
	return p.peek().kind == quotedToken && p.ahead(1).text == ":"
}

func (p *parser) property() propertySyntax {
	property := propertySyntax{name: name{pos: p.pos()}}
	if p.seesPropertyName() {
		property.name = p.quoted("the property")
		p.take()
	}
	start := p.at
	property.body = p.expression()
	if !p.seesPropertyEnd() {
		p.expected(`";" to end the property`)
	}
	if p.err != nil {
		property.fault = p.err
		p.err = nil
		p.skipProperty(start)
	}
	property.spelling = spell(p.tokens[start:p.at])
	return property
}

// seesPropertyEnd reports whether a property may end here. Old files have no semicolons.
func (p *parser) seesPropertyEnd() bool {
	if p.atEnd() || p.sees(";") {
		return true
	}
	return p.beginsLine() || p.followsQuery()
}

// followsQuery reports whether the next token comes after a closing bracket, and cannot continue from there.
func (p *parser) followsQuery() bool {
	return p.at > 0 && p.tokens[p.at-1].text == "]" && p.peek().kind != symbolToken
}

func (p *parser) beginsLine() bool { return p.at == 0 || p.tokens[p.at-1].line < p.peek().line }

// skipProperty moves past the property from the token start, which has a fault at the present token.
// It ends at a semicolon, or before a line that is outside its brackets or plainly begins something else.
func (p *parser) skipProperty(start int) {
	fault := max(p.at, start+1)
	open := 0
	for p.at = start; !p.atEnd() && !p.sees(";"); p.at++ {
		isNew := p.seesDeclaration() || p.seesPropertyName() || p.followsQuery()
		isOutside := open <= 0 || isNew
		if p.at >= fault && p.beginsLine() && isOutside {
			return
		}
		open += brackets[p.peek().text]
	}
}

var brackets = map[string]int{"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}

// skipBrackets moves past an opening bracket and all up to its partner.
func (p *parser) skipBrackets() {
	open := brackets[p.take().text]
	for open > 0 {
		if p.atEnd() || p.sees(";") {
			p.expected("a closing bracket")
			return
		}
		open += brackets[p.take().text]
	}
}

// spell returns tokens as they were written, on one line and without comments.
func spell(tokens []token) string {
	var text strings.Builder
	for i, t := range tokens {
		if t.spaced && i > 0 {
			text.WriteByte(' ')
		}
		text.WriteString(t.text)
	}
	return text.String()
}
