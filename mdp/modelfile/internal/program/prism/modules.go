package prism

import (
	"maps"
	"slices"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// A module is a text of variables and commands, to be read under a renaming.
type module struct {
	name
	variables []variableSyntax
	commands  []commandSyntax
	renaming  *renaming
}

func (b *builder) copyModules() error {
	byName := map[string]*moduleSyntax{}
	for _, m := range b.tree.modules {
		if first := byName[m.text]; first != nil {
			return m.pos.Errorf("there is already a module %s%s: choose another name", m.text, declaredAt(first.pos, m.pos))
		}
		byName[m.text] = m
	}
	for _, m := range b.tree.modules {
		copied, err := b.copyModule(m, byName)
		if err != nil {
			return err
		}
		b.modules = append(b.modules, copied)
	}
	return nil
}

// copyModule follows m back to the module that is written out, and composes the renamings on the way.
func (b *builder) copyModule(m *moduleSyntax, byName map[string]*moduleSyntax) (module, error) {
	var r *renaming
	text := m
	for copies := 0; text.base.text != ""; copies++ {
		base := byName[text.base.text]
		if base == nil {
			return module{}, text.base.pos.Errorf("there is no module %s to copy: the modules are %s",
				phrase.Quote(text.base.text), phrase.List(slices.Sorted(maps.Keys(byName))))
		}
		if copies == len(byName) {
			return module{}, text.pos.Errorf("the module %s is a copy of itself: copy one that is written out", text.text)
		}
		var err error
		r, err = b.renameBefore(text.renames, r)
		if err != nil {
			return module{}, err
		}
		text = base
	}
	return module{m.name, text.variables, text.commands, r}, nil
}

// renameBefore returns the renaming that applies renames, and then later.
func (b *builder) renameBefore(renames []rename, later *renaming) (*renaming, error) {
	r := &renaming{to: map[string]name{}, formulas: map[*symbol]*expr.Expr{}}
	if later != nil {
		maps.Copy(r.to, later.to)
	}
	if err := checkRenamedOnce(renames); err != nil {
		return nil, err
	}
	for _, pair := range renames {
		if sym := b.names[pair.from.text]; sym != nil && sym.kind == formulaSymbol {
			return nil, pair.from.pos.Errorf("the formula %s cannot be renamed, since formulas are expanded first: "+
				"rename the names in it", sym.text)
		}
		r.to[pair.from.text] = later.of(pair.to)
	}
	return r, nil
}

func checkRenamedOnce(renames []rename) error {
	seen := map[string]bool{}
	for _, pair := range renames {
		if seen[pair.from.text] {
			return pair.from.pos.Errorf("%s is listed twice: remove one", pair.from.text)
		}
		seen[pair.from.text] = true
	}
	return nil
}

func (b *builder) defineAutomata() error {
	for i, m := range b.modules {
		automaton := network.Automaton{Name: m.text}
		for _, c := range m.commands {
			command, err := b.command(c, i)
			if err != nil {
				return err
			}
			automaton.Commands = append(automaton.Commands, command)
		}
		b.network.Automata = append(b.network.Automata, automaton)
	}
	return nil
}

func (b *builder) command(c commandSyntax, module int) (network.Command, error) {
	r := b.modules[module].renaming
	guard, err := b.typed(c.guard, r, expr.Bool, "a guard")
	if err != nil {
		return network.Command{}, err
	}
	command := network.Command{Pos: c.action.pos, Action: r.of(c.action).text, Guard: guard}
	for _, u := range c.updates {
		update, err := b.update(u, module, command.Action)
		if err != nil {
			return network.Command{}, err
		}
		command.Updates = append(command.Updates, update)
	}
	return command, nil
}

func (b *builder) update(u updateSyntax, module int, action string) (network.Update, error) {
	r := b.modules[module].renaming
	weight, err := b.typed(u.weight, r, expr.Real, "a probability or rate")
	if err != nil {
		return network.Update{}, err
	}
	update := network.Update{Weight: weight}
	isSet := map[int]bool{}
	for _, a := range u.assignments {
		target := name{r.of(a.variable).text, a.variable.pos}
		slot, err := b.settable(target, module, action)
		if err != nil {
			return network.Update{}, err
		}
		if isSet[slot] {
			return network.Update{}, target.pos.Errorf("the update sets %s twice: remove one", target.text)
		}
		isSet[slot] = true
		value, err := b.typed(a.value, r, b.variables[slot].typ, "the new value of "+target.text)
		if err != nil {
			return network.Update{}, err
		}
		update.Assignments = append(update.Assignments, network.Assignment{Pos: target.pos, Slot: slot, Value: value})
	}
	return update, nil
}

// settable returns the slot of a variable, if a module may set it in a command with an action.
func (b *builder) settable(target name, module int, action string) (int, error) {
	sym := b.names[target.text]
	if sym == nil || sym.kind != variableSymbol {
		return 0, target.pos.Errorf("%s is not a variable, so it cannot be set: check its spelling, or declare it",
			phrase.Quote(target.text))
	}
	slot := sym.value.Slot
	switch owner := b.variables[slot].module; {
	case owner == global && action != "":
		return 0, target.pos.Errorf("a command with the action %s may synchronise, so it cannot set the global variable %s: "+
			"remove the action, or move the variable into a module", action, target.text)
	case owner != global && owner != module:
		return 0, target.pos.Errorf("the module %s cannot set %s, which belongs to the module %s: "+
			"make the variable global, or let the modules synchronise", b.modules[module].text, target.text, b.modules[owner].text)
	}
	return slot, nil
}
