package explore

import (
	"fmt"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/states"
)

// What a user should be told of.
const (
	deadlocked = iota
	paidDeadlock
	rescaled
	unlikeFloats
	kindsOfRemark
)

// remarks has one of each kind.
type remarks [kindsOfRemark]remark

// A remark says how often something was met, and where first.
type remark struct {
	count int
	state int
	pos   expr.Pos
}

func (r *remark) note(state int, pos expr.Pos) {
	if r.count == 0 {
		r.state, r.pos = state, pos
	}
	r.count++
}

// add joins the remarks about later states.
func (r *remarks) add(later *remarks) {
	for kind := range r {
		if r[kind].count == 0 {
			r[kind] = later[kind]
		} else {
			r[kind].count += later[kind].count
		}
	}
}

func (r *remarks) notices(names *states.Names) (notices []string) {
	for kind, met := range r {
		if met.count == 0 {
			continue
		}
		state := phrase.Quote(names.Name(met.state))
		place := fmt.Sprintf("line %d, column %d", met.pos.Line, met.pos.Column)
		notices = append(notices, [...]string{
			deadlocked: fmt.Sprintf("%s no enabled command, and got a self-loop as in PRISM; the first is %s",
				phrase.CountAs(met.count, "state has", "states have"), state),
			paidDeadlock: fmt.Sprintf("a deadlock earns its state reward, as in PRISM, and in Storm it earns none; "+
				"the first that has one is %s", state),
			rescaled: fmt.Sprintf("probabilities that do not sum to 1 were divided by their sum; "+
				"the first are at %s, in the state %s", place, state),
			unlikeFloats: fmt.Sprintf("the expression at %s is evaluated exactly, and in the state %s floats give "+
				"another result, so PRISM and Storm may build another model", place, state),
		}[kind])
	}
	return notices
}
