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

// A group is the commands of one automaton that have one action.
type group struct {
	alone bool
	leads []int // the syncs whose first part it is
}

// A jointMove is a sync whose parts all have commands.
type jointMove struct {
	label  string
	name   int32
	groups []int
}

// A command is one of the network, without the assignments that nothing reads.
type command struct {
	network.Command
	group int
	name  int32

	rest      *expr.Expr // of the guard: what the index does not decide
	weightsIn []uint64   // the bits of a state that the weights read
	// plain says that its assignments have the level 0, and set fixed, stored variables that no reward reads afterwards.
	plain bool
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

// addCommands adds the commands that can move, and their syncs.
func (p *plan) addCommands() {
	members := map[network.Part][]int{}
	var parts []network.Part
	for a, automaton := range p.network.Automata {
		for i, c := range automaton.Commands {
			part := network.Part{Automaton: a, Action: c.Action}
			if members[part] == nil {
				parts = append(parts, part)
			}
			members[part] = append(members[part], i)
		}
	}
	inSync := map[network.Part]bool{}
	var syncs []network.Sync
	for _, sync := range p.network.Syncs {
		if slices.ContainsFunc(sync.Parts, func(part network.Part) bool { return members[part] == nil }) {
			continue
		}
		syncs = append(syncs, sync)
		for _, part := range sync.Parts {
			inSync[part] = true
		}
	}
	groupOf := map[network.Part]int{}
	for _, part := range parts {
		if part.Action == "" || inSync[part] {
			groupOf[part] = len(p.groups)
			p.addGroup(part, members[part])
		}
	}
	for _, sync := range syncs {
		p.addSync(sync, groupOf)
	}
}

func (p *plan) addGroup(part network.Part, members []int) {
	automaton := &p.network.Automata[part.Automaton]
	for _, i := range members {
		c := command{Command: automaton.Commands[i], group: len(p.groups)}
		if part.Action == "" {
			c.name = p.names.add(fmt.Sprintf("%s.%d", automaton.Name, i+1))
		}
		p.commands = append(p.commands, c)
	}
	p.groups = append(p.groups, group{alone: part.Action == ""})
}

func (p *plan) addSync(sync network.Sync, groupOf map[network.Part]int) {
	joint := jointMove{label: sync.Label, name: p.names.add(sync.Parts[0].Action)}
	if sync.Label != "" {
		joint.name = p.names.add(sync.Label)
	}
	for _, part := range sync.Parts {
		joint.groups = append(joint.groups, groupOf[part])
	}
	leader := &p.groups[joint.groups[0]]
	leader.leads = append(leader.leads, len(p.syncs))
	p.syncs = append(p.syncs, joint)
}

// trimAssignments drops those to transient variables that nothing reads, and finds the plain commands.
func (p *plan) trimAssignments() {
	var outcomes []*expr.Expr
	for _, r := range p.rewards() {
		outcomes = append(outcomes, r.Outcome)
	}
	readAfter := p.readSet(outcomes)
	read := p.readSet(append(outcomes, p.assignedValues()...))
	isUnread := func(a network.Assignment) bool {
		return p.Variables[a.Slot].Role != network.Stored && !slices.Contains(read[a.Slot:a.Slot+max(a.Length, 1)], true)
	}
	isIntricate := func(a network.Assignment) bool {
		isSimple := a.Level == 0 && a.Index == nil
		return !isSimple || p.Variables[a.Slot].Role != network.Stored || readAfter[a.Slot]
	}
	for i := range p.commands {
		c := &p.commands[i]
		c.plain = true
		c.Updates = slices.Clone(c.Updates)
		for k := range c.Updates {
			u := &c.Updates[k]
			u.Assignments = slices.DeleteFunc(slices.Clone(u.Assignments), isUnread)
			c.plain = c.plain && !slices.ContainsFunc(u.Assignments, isIntricate)
		}
	}
}

// assignedValues returns the values and the indices of all assignments.
func (p *plan) assignedValues() (es []*expr.Expr) {
	for _, c := range p.commands {
		for _, u := range c.Updates {
			for _, a := range u.Assignments {
				es = append(es, a.Value, a.Index)
			}
		}
	}
	return es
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
