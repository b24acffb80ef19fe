package jani

import (
	"slices"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

func (r *reader) declareActions(list *node) {
	r.actions = r.byName(r.list(list))
	for _, n := range r.list(list) {
		r.object(n, "name")
	}
}

// action returns the name of an action, or "" for the silent one.
func (r *reader) action(n *node) string {
	name := r.name(n)
	if _, ok := r.actions[name]; !ok && n != nil {
		r.fail(n, `there is no action %s: add it to the model's "actions"`, phrase.Quote(name))
	}
	return name
}

// compose gives the network its automata, and the ways in which they move together.
func (r *reader) compose(system *node, instances []*instance) {
	for _, a := range instances {
		r.net.Automata = append(r.net.Automata, network.Automaton{Name: a.shown, Commands: a.commands()})
	}
	for _, n := range r.list(system.get("syncs")) {
		r.net.Syncs = append(r.net.Syncs, r.sync(n))
	}
	blocked := r.blockedActions()
	switch {
	case len(blocked) == 0:
	case len(instances) == 1 && system.get("syncs") == nil:
		for _, action := range blocked {
			r.net.Syncs = append(r.net.Syncs, network.Sync{Label: action, Parts: []network.Part{{Action: action}}})
		}
		r.notice(`the system is one automaton without "syncs", so its edges with actions move alone, as in Storm`)
	default:
		r.notice(`an edge never moves if no vector of "syncs" has its action for its automaton, as with %s`,
			phrase.List(blocked))
	}
}

func (r *reader) sync(n *node) network.Sync {
	r.object(n, "synchronise", "result")
	sync := network.Sync{Label: r.action(n.get("result"))}
	vector := r.list(r.need(n, "synchronise"))
	if len(vector) != len(r.net.Automata) {
		r.fail(n, "the vector has %s, and the system has %s: give an action or null for each",
			phrase.Count(len(vector), "item"), phrase.Count(len(r.net.Automata), "element"))
	}
	for i, item := range vector {
		if !item.is('n') {
			sync.Parts = append(sync.Parts, network.Part{Automaton: i, Action: r.action(item)})
		}
	}
	if len(sync.Parts) == 0 {
		r.fail(n, "the vector has no action: give it one, or remove it")
	}
	return sync
}

// blockedActions returns the actions that some automaton has on an edge, and in no vector.
func (r *reader) blockedActions() (blocked []string) {
	inVector := map[network.Part]bool{}
	for _, sync := range r.net.Syncs {
		for _, part := range sync.Parts {
			inVector[part] = true
		}
	}
	for i, automaton := range r.net.Automata {
		for _, c := range automaton.Commands {
			if c.Action != "" && !inVector[network.Part{Automaton: i, Action: c.Action}] {
				blocked = append(blocked, c.Action)
			}
		}
	}
	slices.Sort(blocked)
	return slices.Compact(blocked)
}
