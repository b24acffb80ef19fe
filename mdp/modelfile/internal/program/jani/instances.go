package jani

import (
	"fmt"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// An instance is an element of the system: an automaton with its own location and variables.
type instance struct {
	scope
	element, automaton *node
	shown              string // the automaton's name, as in Host, or Host[2] for its second copy

	locations  []*node
	locationOf map[string]int
	location   *expr.Expr // a variable, or the constant 0 if there is just one
	starts     *expr.Expr // holds in the initial locations, if the variable has no initial value
}

// instantiate declares what each element of the system has of its own.
func (r *reader) instantiate(root *node) []*instance {
	instances := r.elementsOf(root)
	uses := map[string]int{} // how many things have each name
	for name := range r.globals.symbols {
		uses[name]++
	}
	for _, a := range instances {
		for _, n := range r.list(a.automaton.get("variables")) {
			uses[n.get("name").word()]++
		}
	}
	for _, a := range instances {
		a.declareOwn(uses)
	}
	r.separateNames()
	return instances
}

func (r *reader) elementsOf(root *node) (instances []*instance) {
	automata, system := r.some(root, "automata"), r.need(root, "system")
	places := r.byName(automata)
	r.object(system, "elements", "syncs")
	copies := map[string][]*instance{}
	for _, n := range r.some(system, "elements") {
		r.object(n, "automaton", "input-enable")
		name := r.name(r.need(n, "automaton"))
		place, ok := places[name]
		if !ok {
			r.fail(n, "there is no automaton %s: declare it", phrase.Quote(name))
			return nil
		}
		a := &instance{scope: scope{reader: r, names: newNames(r.globals)}, element: n, automaton: automata[place]}
		instances = append(instances, a)
		copies[name] = append(copies[name], a)
	}
	for name, all := range copies {
		for i, a := range all {
			a.shown = name
			if len(all) > 1 {
				a.shown = fmt.Sprintf("%s[%d]", name, i+1)
			}
		}
	}
	return instances
}

// declareOwn shows a local variable as Host.x only if there is another x.
func (a *instance) declareOwn(uses map[string]int) {
	a.object(a.automaton, "name", "variables", "functions", "restrict-initial", "locations", "initial-locations", "edges")
	a.declareLocations(uses[a.shown] > 0)
	a.declareFunctions(a.automaton.get("functions"))
	for _, n := range a.list(a.automaton.get("variables")) {
		shown := n.get("name").word()
		if uses[shown] > 1 {
			shown = a.shown + "." + shown
		}
		a.declareVariable(n, shown)
	}
}

func (a *instance) declareLocations(isNameTaken bool) {
	a.locations = a.some(a.automaton, "locations")
	if !a.spend(a.automaton, len(a.locations)) {
		return
	}
	a.locationOf = a.byName(a.locations)
	slot := network.Variable{Name: a.shown, Pos: a.pos(a.automaton), Type: expr.Int, High: int64(len(a.locations) - 1)}
	if isNameTaken {
		slot.Name += ".location"
	}
	for _, n := range a.locations {
		a.object(n, "name", "transient-values")
		slot.Words = append(slot.Words, n.get("name").word())
	}
	a.location = expr.Var(slot.Pos, len(a.net.Variables), expr.Int)
	if len(a.locations) == 1 {
		a.location = expr.Integer(slot.Pos, 0)
	}
	initial := a.some(a.automaton, "initial-locations")
	var starts []*expr.Expr
	for _, n := range initial {
		starts = append(starts, a.isAt(n))
	}
	a.starts = a.anyOf(a.automaton, starts...)
	if len(initial) == 1 {
		slot.Initial, a.starts = a.locationNamed(initial[0]), expr.All()
	}
	if len(a.locations) > 1 {
		a.net.Variables = append(a.net.Variables, slot)
	}
}

// locationNamed returns the number of a location.
func (a *instance) locationNamed(n *node) *expr.Expr {
	l, ok := a.locationOf[a.name(n)]
	if !ok {
		a.fail(n, "the automaton %s has no location %s: declare it", phrase.Quote(a.shown), phrase.Quote(n.word()))
	}
	return expr.Integer(a.pos(n), int64(l))
}

func (a *instance) isAt(n *node) *expr.Expr {
	return a.apply(n, expr.Eq, a.location, a.locationNamed(n))
}

// separateNames refuses the clash that a name such as "a[0]" or "Host.x" in the file can cause.
func (r *reader) separateNames() {
	taken := map[string]bool{}
	for _, slot := range r.net.Variables {
		if taken[slot.Name] {
			r.failWith(&failure{err: slot.Pos.Errorf("two variables would both show as %q: rename one", slot.Name)})
		}
		taken[slot.Name] = true
	}
}

func (s scope) initialStates(root *node, instances []*instance) *expr.Expr {
	conditions := []*expr.Expr{s.at(onStored).wrapped(root.get("restrict-initial"), expr.Bool)}
	for _, a := range instances {
		conditions = append(conditions, a.starts, a.at(onStored).wrapped(a.automaton.get("restrict-initial"), expr.Bool))
	}
	return expr.All(conditions...)
}
