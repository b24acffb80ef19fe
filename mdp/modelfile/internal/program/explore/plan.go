package explore

import (
	"fmt"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/mdp/modelfile/internal/program/states"
	"dmdpcert/rat"
)

// A plan is all that the workers share. They only read it.
type plan struct {
	*states.Layout // of the network's variables, and then the counters
	network        *network.Network
	request        Request       // its Sets are followed by the formulas of its Labels
	speller        *states.Names // for messages

	counters []counter
	commands []command // group by group
	groups   []group
	syncs    []jointMove
	guards   guardIndex
	names    nameTable

	unpacked      []int // the stored variables that compiled expressions read
	readsDeadlock bool  // some of them read the label "deadlock"
}

func newPlan(n *network.Network, r Request, scales []rat.Num) (*plan, error) {
	p := &plan{network: n, request: r}
	variables, err := p.addCounters(scales)
	if err != nil {
		return nil, err
	}
	p.Layout = states.NewLayout(variables)
	p.speller = states.NewNames(p.Layout, states.List{})
	if err := p.prepareFormulas(); err != nil {
		return nil, err
	}
	p.names = newNameTable()
	p.addCommands()
	p.trimAssignments()
	p.guards = newGuardIndex(p)
	p.findReads()
	return p, nil
}

// prepareFormulas has the formulas of the request read the integers that hold the counters.
func (p *plan) prepareFormulas() error {
	r := &p.request
	r.Sets = slices.Clone(r.Sets)
	r.Values = slices.Clone(r.Values)
	for _, label := range r.Labels {
		r.Sets = append(r.Sets, label.Holds)
	}
	stop := []*expr.Expr{expr.Boolean(expr.Pos{}, false)}
	if r.Stop != nil {
		stop[0] = r.Stop
	}
	for _, formulas := range [][]*expr.Expr{stop, r.Sets, r.Values} {
		for i, formula := range formulas {
			var err error
			formulas[i], err = expr.Substitute(formula, p.amount)
			if err != nil {
				return err
			}
		}
	}
	r.Stop = stop[0]
	return nil
}

// findReads finds the variables that each command's weights read, and those that a worker must unpack.
func (p *plan) findReads() {
	es := slices.Concat(p.assignedValues(), p.request.Sets, p.request.Values)
	es = append(es, p.request.Stop)
	for _, r := range p.rewards() {
		es = append(es, r.State, r.Outcome)
		for _, e := range r.Moves {
			es = append(es, e)
		}
	}
	for i := range p.commands {
		c := &p.commands[i]
		es = append(es, c.rest)
		first := len(es)
		for _, u := range c.Updates {
			es = append(es, u.Weight)
		}
		c.weightsIn = p.bitsOf(expr.Reads(es[first:]...))
	}
	for slot, isRead := range p.readSet(es) {
		switch role := p.Variables[slot].Role; {
		case isRead && role == network.Stored:
			p.unpacked = append(p.unpacked, slot)
		case isRead && role == network.IsDeadlock:
			p.readsDeadlock = true
		}
	}
}

// bitsOf returns a state that has just the bits of some variables, or nil if there are none.
func (p *plan) bitsOf(slots []int) []uint64 {
	if len(slots) == 0 {
		return nil
	}
	mask := make([]uint64, p.Words)
	for _, slot := range slots {
		mask[p.Fields[slot].Word] |= p.Fields[slot].Mask
	}
	return mask
}

// readSet tells for each slot whether some of the expressions, which may be nil, reads it.
func (p *plan) readSet(es []*expr.Expr) []bool {
	read := make([]bool, len(p.Variables))
	es = slices.DeleteFunc(slices.Clone(es), func(e *expr.Expr) bool { return e == nil || e.Op == expr.Constant })
	for _, slot := range expr.Reads(es...) {
		read[slot] = true
	}
	return read
}

// newMachine returns one in which the transient variables have their initial values.
func (p *plan) newMachine() *expr.Machine {
	m := expr.NewMachine(len(p.Variables))
	for slot := range p.Variables {
		p.reset(m, slot)
	}
	return m
}

// reset gives a variable its initial value, if it has one.
func (p *plan) reset(m *expr.Machine, slot int) {
	switch v := &p.Variables[slot]; {
	case v.Initial == nil:
	case v.Type == expr.Real:
		m.Reals[slot] = v.Initial.Value
	default:
		m.Ints[slot] = v.Initial.Int64()
	}
}

// inState adds a state to the message of a fault.
func (p *plan) inState(fault error, state []uint64) error {
	placed, ok := fault.(*mdp.InputError)
	if !ok {
		return fault
	}
	err := fmt.Errorf("%w (in the state %s)", placed.Err, p.speller.Spell(state))
	return &mdp.InputError{File: placed.File, Line: placed.Line, Err: err}
}

// errorf returns a fault of the model as a whole, whose file the caller knows.
func errorf(format string, args ...any) error {
	return &mdp.InputError{Err: fmt.Errorf(format, args...)}
}
