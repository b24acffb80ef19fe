package prism

import (
	"maps"
	"slices"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// maxSyncs bounds the sets of modules that may move together, whose number can grow exponentially.
const maxSyncs = 100_000

// A process is a part of a system. Commands with no action are not in it, since no operator affects them.
type process struct {
	alphabet map[string]bool // it may have an action that no sync can take, and so block it for others
	syncs    []network.Sync  // a hidden one has the label ""
}

// A composer works out which modules move together.
type composer struct {
	automata []network.Automaton
	unused   map[string]int // the modules that are yet to be composed
	systems  map[string]*systemSyntax
	actions  map[string]bool // of the modules, and of the renamings so far
	depth    int
}

func (b *builder) compose() error {
	c := &composer{
		automata: b.network.Automata,
		unused:   map[string]int{}, systems: map[string]*systemSyntax{}, actions: map[string]bool{},
	}
	for i, m := range b.modules {
		c.unused[m.text] = i
		maps.Copy(c.actions, c.module(i).alphabet)
	}
	for _, s := range b.tree.systems {
		if c.systems[s.text] != nil {
			return s.pos.Errorf("the model already has such a system ... endsystem: remove one, or give each its own name")
		}
		c.systems[s.text] = s.body
	}
	top := b.topSystem()
	whole, err := c.process(top.body)
	if err != nil {
		return err
	}
	if len(c.unused) > 0 {
		return top.pos.Errorf("the system leaves out %s: name each module once", phrase.List(slices.Sorted(maps.Keys(c.unused))))
	}
	b.network.Syncs = whole.syncs
	return nil
}

// topSystem returns the system without a name, or else the first, or else M1 || M2 || ...
func (b *builder) topSystem() namedSystem {
	if systems := b.tree.systems; len(systems) > 0 {
		unnamed := slices.IndexFunc(systems, func(s namedSystem) bool { return s.text == "" })
		return systems[max(unnamed, 0)]
	}
	all := &systemSyntax{name: b.modules[0].name, kind: moduleSystem}
	for _, m := range b.modules[1:] {
		all = &systemSyntax{name: m.name, kind: sharingSystem, left: all, right: &systemSyntax{name: m.name, kind: moduleSystem}}
	}
	return namedSystem{body: all}
}

func (c *composer) module(i int) process {
	p := process{alphabet: map[string]bool{}}
	for _, command := range c.automata[i].Commands {
		if action := command.Action; action != "" && !p.alphabet[action] {
			p.alphabet[action] = true
			p.syncs = append(p.syncs, network.Sync{Label: action, Parts: []network.Part{{Automaton: i, Action: action}}})
		}
	}
	return p
}

func (c *composer) process(s *systemSyntax) (process, error) {
	c.depth++
	defer func() { c.depth-- }()
	if c.depth > maxDepth {
		return process{}, s.pos.Errorf("%w", errTooDeep)
	}
	switch s.kind {
	case moduleSystem:
		i, ok := c.unused[s.text]
		if !ok {
			return process{}, s.pos.Errorf("%s is not a module, or is in the system twice: name each module once", phrase.Quote(s.text))
		}
		delete(c.unused, s.text)
		return c.module(i), nil
	case referenceSystem:
		body := c.systems[s.text]
		if body == nil {
			return process{}, s.pos.Errorf("%s is not a system, or is used twice: use each at most once", phrase.Quote(s.text))
		}
		delete(c.systems, s.text)
		return c.process(body)
	}
	left, err := c.process(s.left)
	if err != nil {
		return process{}, err
	}
	if s.kind == renamingSystem {
		return c.rename(left, s.renames)
	}
	right, err := c.process(s.right)
	if err != nil {
		return process{}, err
	}
	return c.parallel(s, left, right)
}

func (c *composer) checkAction(action name) error {
	if !c.actions[action.text] {
		return action.pos.Errorf("no module has the action %s: check its spelling", action.text)
	}
	return nil
}

func (c *composer) rename(p process, renames []rename) (process, error) {
	if err := checkRenamedOnce(renames); err != nil {
		return process{}, err
	}
	r := &renaming{to: map[string]name{}}
	for _, pair := range renames {
		if err := c.checkAction(pair.from); err != nil {
			return process{}, err
		}
		r.to[pair.from.text] = pair.to
		c.actions[pair.to.text] = true
	}
	renamed := process{alphabet: map[string]bool{}}
	for action := range p.alphabet {
		renamed.alphabet[r.of(name{text: action}).text] = true
	}
	delete(renamed.alphabet, "")
	for _, sync := range p.syncs {
		sync.Label = r.of(name{text: sync.Label}).text
		renamed.syncs = append(renamed.syncs, sync)
	}
	return renamed, nil
}

// sharedActions returns those that the two sides of a parallel composition take only together.
func (c *composer) sharedActions(s *systemSyntax, left, right process) (map[string]bool, error) {
	shared := map[string]bool{}
	for _, action := range s.actions {
		if err := c.checkAction(action); err != nil {
			return nil, err
		}
		shared[action.text] = true
	}
	if s.kind == sharingSystem {
		for action := range right.alphabet {
			shared[action] = left.alphabet[action]
		}
	}
	return shared, nil
}

func (c *composer) parallel(s *systemSyntax, left, right process) (process, error) {
	shared, err := c.sharedActions(s, left, right)
	if err != nil {
		return process{}, err
	}
	partners := map[string][]network.Sync{}
	for _, sync := range right.syncs {
		partners[sync.Label] = append(partners[sync.Label], sync)
	}
	both := process{alphabet: left.alphabet}
	maps.Copy(both.alphabet, right.alphabet)
	for _, sync := range left.syncs {
		if !shared[sync.Label] {
			both.syncs = append(both.syncs, sync)
			continue
		}
		for _, partner := range partners[sync.Label] {
			both.syncs = append(both.syncs, network.Sync{Label: sync.Label, Parts: slices.Concat(sync.Parts, partner.Parts)})
		}
		if len(both.syncs) > maxSyncs {
			return process{}, s.pos.Errorf("%w: the modules can move together in more than %d ways; compose fewer of them",
				rat.ErrLimit, maxSyncs)
		}
	}
	for _, sync := range right.syncs {
		if !shared[sync.Label] {
			both.syncs = append(both.syncs, sync)
		}
	}
	return both, nil
}
