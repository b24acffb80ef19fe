package jani

import (
	"maps"
	"slices"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// located is the value that a transient scalar has in a state.
type located struct {
	value *expr.Expr
	isSet *expr.Expr // where a location gives it, or nil if none ever does
}

// valueInState returns the value of a transient variable in a state. All automata must have set theirs.
func (v *variable) valueInState() *value {
	if v.inState == nil {
		v.inState = v.offsets.mapped(func(offset *expr.Expr) *expr.Expr { return v.located[offset.Int64()].value })
	}
	return v.inState
}

// A setting holds the values that the locations of one automaton give a transient scalar.
type setting struct {
	place    *node
	variable *variable
	values   []*expr.Expr // by location; nil where it gives none
}

// setTransients reads the transient values of the locations.
func (a *instance) setTransients() {
	settings := map[int]setting{} // by slot
	for l, location := range a.locations {
		for _, n := range a.list(location.get("transient-values")) {
			a.transientValue(n, l, settings)
		}
	}
	for _, slot := range slices.Sorted(maps.Keys(settings)) {
		a.set(slot, settings[slot])
	}
}

func (a *instance) transientValue(n *node, location int, settings map[int]setting) {
	a.object(n, "ref", "value")
	v, parts := a.at(onStored).assignments(n)
	for _, part := range parts {
		if settings[part.Slot].values == nil && a.spend(n, len(a.locations)) {
			settings[part.Slot] = setting{n, v, make([]*expr.Expr, len(a.locations))}
		}
		switch values := settings[part.Slot].values; {
		case a.failed():
		case !v.transient:
			a.fail(n, `a location can set only a transient variable: declare it with "transient": true`)
		case part.Index != nil:
			a.refuse(n, "a location can set only an element whose index is a constant within the array: set the whole array")
		case values[location] != nil:
			a.fail(n, "the location sets %s twice: keep one value", a.slotName(part.Slot))
		default:
			values[location] = a.bounded(n, part.Value, v.dataType)
		}
	}
}

func (r *reader) slotName(slot int) string { return phrase.Quote(r.net.Variables[slot].Name) }

// set adds the values of one automaton to those of the earlier ones.
func (a *instance) set(slot int, s setting) {
	if a.failed() {
		return
	}
	values, areSet := []*expr.Expr{a.location}, []*expr.Expr{a.location}
	for _, e := range s.values {
		areSet = append(areSet, expr.Boolean(a.pos(s.place), e != nil))
		if e == nil {
			e = a.net.Variables[slot].Initial
		}
		values = append(values, e)
	}
	own := located{a.apply(s.place, expr.Select, values...), a.apply(s.place, expr.Select, areSet...)}
	all := &s.variable.located[slot-s.variable.first]
	if all.isSet == nil {
		*all = own
		return
	}
	alone := a.provided(s.place, a.apply(s.place, expr.Not, all.isSet), own.value,
		"the locations of two automata set "+a.slotName(slot)+" at once: give each its own variable")
	all.value = a.apply(s.place, expr.If, own.isSet, alone, all.value)
	all.isSet = a.anyOf(s.place, all.isSet, own.isSet)
}

// noteTransientsOnEdges comes before the properties, while only guards, probabilities and rates have read a state.
func (r *reader) noteTransientsOnEdges() {
	isSet := func(l located) bool { return l.isSet != nil }
	for _, v := range r.variables {
		if v.inState != nil && slices.ContainsFunc(v.located, isSet) {
			r.notice("an edge reads the value that the locations give the transient variable %s, as JANI specifies; "+
				"Storm reads its initial value", r.slotName(v.first))
		}
	}
}

// publishTransient makes a label of a boolean, and a reward structure of a number, for the PRISM language.
func (r *reader) publishTransient(v *variable, offset int) {
	slot, inState := r.net.Variables[v.first+offset], v.located[offset]
	if v.base == expr.Bool {
		r.net.Labels = append(r.net.Labels, network.Label{Name: slot.Name, Holds: inState.value})
		return
	}
	reward := &network.Reward{Name: slot.Name}
	if v.isAssigned {
		reward.Outcome = expr.Var(slot.Pos, v.first+offset, v.base)
	}
	if inState.isSet != nil || !v.isAssigned {
		reward.State = inState.value
	}
	r.net.Rewards = append(r.net.Rewards, reward)
}
