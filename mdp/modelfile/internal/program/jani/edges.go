package jani

import (
	"cmp"
	"slices"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

func (a *instance) commands() (commands []network.Command) {
	for _, n := range a.list(a.need(a.automaton, "edges")) {
		if !a.spend(n, 1) {
			return nil
		}
		commands = append(commands, a.edge(n))
	}
	for _, n := range a.list(a.element.get("input-enable")) {
		commands = append(commands, a.inputLoop(n, commands))
	}
	return commands
}

// inputLoop returns the command that changes nothing, and takes an action wherever no other does.
func (a *instance) inputLoop(n *node, others []network.Command) network.Command {
	action := a.action(n)
	var guards []*expr.Expr
	for _, c := range others {
		if c.Action == action {
			guards = append(guards, c.Guard)
		}
	}
	return network.Command{
		Pos:     a.pos(n),
		Action:  action,
		Guard:   a.apply(n, expr.Not, a.anyOf(n, guards...)),
		Updates: []network.Update{{Weight: a.wrapped(nil, expr.Real)}},
	}
}

// edge also reads assignments on the edge itself, where Storm puts those that all destinations have.
func (a *instance) edge(n *node) network.Command {
	a.object(n, "location", "action", "rate", "guard", "destinations", "assignments")
	c := network.Command{
		Pos:    a.pos(n),
		Action: a.action(n.get("action")),
		Guard:  expr.All(a.isAt(a.need(n, "location")), a.at(inState).wrapped(n.get("guard"), expr.Bool)),
	}
	for _, destination := range a.some(n, "destinations") {
		c.Updates = append(c.Updates, a.destination(destination, n))
	}
	switch rate := n.get("rate"); {
	case a.net.Kind == network.CTMC:
		a.scale(n, c.Updates, a.at(inState).wrapped(a.need(n, "rate"), expr.Real))
	case rate != nil:
		a.refuse(rate, "a rate is supported only in a ctmc: change the model's type, or remove the rate")
	}
	return c
}

// scale turns the probabilities of an edge into rates, after which nothing else could test their sum.
func (a *instance) scale(edge *node, updates []network.Update, rate *expr.Expr) {
	zero, one := expr.Integer(a.pos(edge), 0), expr.Integer(a.pos(edge), 1)
	terms := []*expr.Expr{zero}
	for _, u := range updates {
		terms = append(terms, u.Weight)
	}
	rate = a.provided(edge, a.apply(edge, expr.Eq, a.apply(edge, expr.Add, terms...), one), rate,
		"the probabilities of the edge's destinations do not sum to 1: correct them")
	for i, u := range updates {
		updates[i].Weight = a.apply(edge.get("rate"), expr.Mul, rate, u.Weight)
	}
}

func (a *instance) destination(n, edge *node) network.Update {
	a.object(n, "location", "probability", "assignments")
	u := network.Update{Weight: a.at(inState).wrapped(n.get("probability"), expr.Real)}
	target := a.need(n, "location")
	if target.word() != edge.get("location").word() {
		move := network.Assignment{Pos: a.pos(target), Slot: a.location.Slot, Value: a.locationNamed(target)}
		u.Assignments = append(u.Assignments, move)
	}
	for _, assignment := range slices.Concat(a.list(edge.get("assignments")), a.list(n.get("assignments"))) {
		u.Assignments = append(u.Assignments, a.assignment(assignment)...)
	}
	slices.SortStableFunc(u.Assignments, func(x, y network.Assignment) int { return cmp.Compare(x.Level, y.Level) })
	return u
}

func (a *instance) assignment(n *node) []network.Assignment {
	a.object(n, "ref", "value", "index")
	level := 0
	if index := n.get("index"); a.expect(index, '0') {
		level = int(a.constant(index, expr.Int).Int64())
	}
	v, parts := a.at(inMove).assignments(n)
	for i := range parts {
		v.isAssigned = true
		parts[i].Level = level
		if v.base == expr.Real { // a network has the bounds of integers only
			parts[i].Value = a.bounded(n, parts[i].Value, v.dataType)
		}
	}
	return parts
}
