package jani

import (
	"fmt"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// published holds the names that a text in the PRISM language may use besides the stored variables.
type published map[string]func() (*expr.Expr, error)

// publish gives the network its labels and rewards. It returns the constants, the transient variables,
// and for each location a boolean such as Host.idle.
func (r *reader) publish(instances []*instance) published {
	names := published{}
	for _, a := range instances {
		for l, location := range a.locations {
			names[a.shown+"."+location.get("name").word()] = func() (*expr.Expr, error) {
				return expr.Apply(r.pos(location), expr.Eq, a.location, expr.Integer(r.pos(location), int64(l)))
			}
		}
	}
	for _, slot := range r.net.Variables {
		if slot.Role == network.Stored {
			delete(names, slot.Name)
		}
	}
	for name, meaning := range r.globals.symbols {
		switch {
		case meaning.failure != nil:
			names[name] = func() (*expr.Expr, error) { return nil, meaning.failure.err }
		case meaning.value != nil:
			names.add(name, meaning.value)
		}
	}
	for _, v := range r.variables {
		for offset, inState := range v.located {
			names.add(r.net.Variables[v.first+offset].Name, scalar(inState.value))
			r.publishTransient(v, offset)
		}
	}
	return names
}

func (names published) add(name string, v *value) {
	if v.scalar != nil {
		names[name] = func() (*expr.Expr, error) { return v.scalar, nil }
	}
	if v.selector == nil {
		for i, element := range v.parts {
			names.add(fmt.Sprintf("%s[%d]", name, i), element)
		}
	}
}
