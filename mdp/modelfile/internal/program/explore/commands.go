package explore

import (
	"fmt"
	"slices"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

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
