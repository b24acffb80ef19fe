package prism

import (
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

var modelKinds = map[string]network.Kind{
	"mdp": network.MDP, "nondeterministic": network.MDP,
	"dtmc": network.DTMC, "probabilistic": network.DTMC,
	"ctmc": network.CTMC, "stochastic": network.CTMC,
}

const (
	timedModel    = "a probabilistic timed automaton (pta)"
	hiddenModel   = "a partially observable model (pomdp)"
	gameModel     = "a stochastic game"
	intervalModel = "a model with intervals of probabilities (idtmc or imdp)"
)

// otherModels has the words that show a type of model that is not read.
var otherModels = map[string]string{
	"pta": timedModel, "clock": timedModel, "invariant": timedModel,
	"pomdp": hiddenModel, "observables": hiddenModel, "observable": hiddenModel, "ipomdp": hiddenModel,
	"smg": gameModel, "csg": gameModel, "tsg": gameModel, "tptg": gameModel, "player": gameModel,
	"idtmc": intervalModel, "imdp": intervalModel,
	"popta": "a partially observable timed automaton (popta)",
	"ma":    "a Markov automaton (ma)",
	"ctmdp": "a decision process in continuous time (ctmdp)",
	"lts":   "a labelled transition system (lts)",
}

func (p *parser) refuseModel(what string) {
	p.fail(p.pos(), "this is %s, and only the types mdp, dtmc and ctmc are read", what)
}

// expectedInModel is expected, unless the next word explains the fault as another type of model.
func (p *parser) expectedInModel(what string) {
	if other, ok := otherModels[p.peek().text]; ok {
		p.refuseModel(other)
	}
	p.expected(what)
}

func (p *parser) model() *modelSyntax {
	m := &modelSyntax{pos: p.pos()}
	for !p.atEnd() {
		p.modelPart(m)
	}
	if m.kind == "" {
		m.kind = network.MDP
	}
	return m
}

func (p *parser) modelPart(m *modelSyntax) {
	p.forget()
	switch kind := modelKinds[p.peek().text]; {
	case kind != "":
		if m.kind != "" {
			p.fail(p.pos(), "the type of the model is stated twice: remove one")
		}
		m.kind = kind
		p.take()
	case p.seesDeclaration():
		m.declarations = append(m.declarations, p.declaration())
	case p.sees("global"):
		p.take()
		m.globals = append(m.globals, p.variable())
	case p.sees("module"):
		m.modules = append(m.modules, p.module())
	case p.sees("rewards"):
		m.rewards = append(m.rewards, p.rewards())
	case p.sees("system"):
		m.systems = append(m.systems, p.namedSystem())
	case p.sees("init"):
		if m.initial != nil {
			p.fail(p.pos(), "the model has a second init ... endinit: join the two conditions")
		}
		p.take()
		m.initial = p.expression()
		p.expect("endinit", "after the condition on the initial states")
	default:
		p.expectedInModel("the model's type, or const, formula, label, global, module, rewards, init or system")
	}
}

func (p *parser) seesDeclaration() bool {
	isOldConstant := p.seesAny("rate", "prob") && p.ahead(1).kind == wordToken
	return isOldConstant || p.seesAny("const", "formula", "label")
}

var constantTypes = map[string]expr.Type{"int": expr.Int, "double": expr.Real, "bool": expr.Bool}

func (p *parser) declaration() declaration {
	var d declaration
	switch p.take().text {
	case "formula":
		d = declaration{name: p.identifier("a formula"), kind: formulaSymbol}
	case "label":
		d = declaration{name: p.quoted("a label"), kind: labelSymbol}
	case "const":
		typ, isStated := constantTypes[p.peek().text]
		if isStated {
			p.take()
		} else {
			typ = expr.Int
		}
		d = declaration{name: p.identifier("a constant"), kind: constantSymbol, typ: typ}
	default: // rate or prob
		d = declaration{name: p.identifier("a constant"), kind: constantSymbol, typ: expr.Real}
	}
	if d.kind != constantSymbol || p.sees("=") {
		p.expect("=", "after the name")
		d.body = p.expression()
	}
	p.expect(";", "to end the declaration of "+d.text)
	return d
}

func (p *parser) variable() variableSyntax {
	v := variableSyntax{name: p.identifier("a variable"), typ: expr.Int}
	p.expect(":", "after the name of the variable")
	switch {
	case p.sees("bool"):
		p.take()
		v.typ = expr.Bool
	case p.sees("int"):
		p.take()
	case p.sees("["):
		p.take()
		v.low = p.expression()
		p.expect("..", "between the ends of the range")
		v.high = p.expression()
		p.expect("]", "to close the range")
	default:
		p.expectedInModel("a range such as [0..3], or bool or int")
	}
	if p.accept("init") {
		v.initial = p.expression()
	}
	p.expect(";", "to end the declaration of "+v.text)
	return v
}

func (p *parser) module() *moduleSyntax {
	p.take()
	m := &moduleSyntax{name: p.identifier("a module")}
	if p.accept("=") {
		m.base = p.identifier("the module to copy")
		p.expect("[", "before the renamings")
		m.renames = list(p, ",", p.renaming)
		p.expect("]", "after the renamings")
		p.expect("endmodule", "after the renamings")
		return m
	}
	for p.err == nil && !p.sees("endmodule") {
		switch {
		case p.sees("["):
			m.commands = append(m.commands, p.command())
		case p.ahead(1).text == ":":
			m.variables = append(m.variables, p.variable())
		default:
			p.expectedInModel("a variable such as x : [0..3], a command that begins with [, or endmodule")
		}
	}
	p.take()
	return m
}

func (p *parser) renaming() rename {
	from := p.identifier("something to rename")
	p.expect("=", "between the old name and the new")
	return rename{from, p.identifier("what replaces " + from.text)}
}

// action reads [name] or [].
func (p *parser) action() name {
	action := name{pos: p.take().pos}
	if p.seesIdentifier() {
		action.text = p.take().text
	}
	p.expect("]", "after the action")
	return action
}

func (p *parser) command() commandSyntax {
	p.forget()
	c := commandSyntax{action: p.action()}
	c.guard = p.expression()
	p.expect("->", "after the guard")
	if p.seesAssignments() {
		one := literal(expr.Integer(p.pos(), 1))
		c.updates = []updateSyntax{{one, p.assignments()}}
	} else {
		c.updates = list(p, "+", p.update)
	}
	p.expect(";", "to end the command")
	return c
}

func (p *parser) seesAssignments() bool {
	return p.sees("true", ";") || p.sees("(") && p.ahead(2).text == "'"
}

func (p *parser) update() updateSyntax {
	if p.sees("[") {
		p.refuseModel(intervalModel)
	}
	if p.seesAssignments() {
		p.fail(p.pos(), "this update is one of several, and has no probability or rate: write one, and a colon, before it")
	}
	weight := p.expression()
	p.expect(":", "after a probability or rate (an update is written (x'=1), with the parentheses)")
	return updateSyntax{weight, p.assignments()}
}

func (p *parser) assignments() []assignmentSyntax {
	if p.accept("true") {
		return nil
	}
	return list(p, "&", p.assignment)
}

func (p *parser) assignment() assignmentSyntax {
	p.expect("(", "to begin an update such as (x'=1)")
	variable := p.identifier("a variable")
	p.expect("'", "after the variable, as in (x'=1)")
	p.expect("=", "before the new value")
	value := p.expression()
	p.expect(")", "after the new value")
	return assignmentSyntax{variable, value}
}

func (p *parser) rewards() rewardSyntax {
	r := rewardSyntax{name: name{pos: p.take().pos}}
	if p.peek().kind == quotedToken {
		r.name = p.quoted("the rewards")
	}
	for !p.atEnd() && !p.sees("endrewards") {
		p.forget()
		var item rewardItem
		if p.sees("[") {
			item.action = new(p.action())
		}
		item.guard = p.expression()
		p.expect(":", "between the guard and the reward")
		item.value = p.expression()
		p.expect(";", "after the reward")
		r.items = append(r.items, item)
	}
	p.expect("endrewards", "after the rewards")
	return r
}
