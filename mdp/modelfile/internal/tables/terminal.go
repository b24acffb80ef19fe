package tables

import (
	"context"
	"slices"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/unread"
)

// ReadTerminal reads the terminal values in a table, a workbook, or a list or a dictionary.
func ReadTerminal(ctx context.Context, input Input, options source.Options) (*source.Terminal, error) {
	r := &reader{ctx: ctx, b: mdp.NewBuilder(options.Options), file: input.File, options: options}
	switch {
	case input.Brackets:
		k := &bracketReader{reader: r, file: input.File, in: pylit.NewReader(input.File, input.Name, r.b.Limits())}
		k.in.OptionalCommas = true
		if err := k.readTerminal(source.Stem(input.Name)); err != nil {
			return nil, err
		}
		return r.terminal, k.in.End()
	case !input.Workbook:
		return csvfile.ReadTerminal(r.b, input.File, options)
	}
	if err := r.splitWorkbook(input.File); err != nil {
		return nil, err
	}
	if len(r.parts) == 1 {
		return csvfile.ReadTerminal(r.b, r.parts[0].File, options)
	}
	if err := r.takeTerminal(); err != nil || r.terminal != nil {
		return r.terminal, err
	}
	return nil, input.Errorf("none of the sheets %s is called \"Terminal values\": rename the one that holds them",
		partNames(r.parts))
}

func namesTerminalValues(name string) bool {
	return slices.Contains(layout.TerminalNames, strings.Join(source.Words(name), "_"))
}

// takeTerminal reads the sheet of the terminal values, if there is one. One that is just
// called "terminal" may list the states that end an episode, so its header must show that it has values.
func (r *reader) takeTerminal() (err error) {
	found := r.take(func(p *part) bool {
		if !p.optional || p.array != nil || unread.Ignored(p.name, r.options) {
			return false
		}
		return namesTerminalValues(p.name) || strings.EqualFold(p.name, "terminal") && csvfile.HasValues(p.head)
	})
	switch {
	case len(found) > 1:
		return found[1].Errorf("both this and %s hold terminal values: leave one out with --ignore", found[0].Name)
	case len(found) == 1:
		r.terminal, err = csvfile.ReadTerminal(r.b, found[0].File, r.options)
	}
	return err
}

// readTerminal reads a list of values, or a dictionary from state to value.
func (k *bracketReader) readTerminal(name string) error {
	t := source.NewTerminal(k.file.Name, name)
	k.terminal = t
	add := func() error {
		text, err := k.in.Atom()
		if err != nil {
			return err
		}
		if matrix.Special(text) != matrix.Finite {
			return k.in.Errorf("%s has the terminal value %s: write a finite number", t.DescribeNext(), text)
		}
		x, err := k.b.Limits().Numbers.Parse(text)
		if err != nil {
			return k.in.Errorf("the terminal value of %s: %w", t.DescribeNext(), err)
		}
		t.Values = append(t.Values, x)
		t.Lines = append(t.Lines, k.in.Line())
		return k.b.CheckSize(len(t.Values), 0)
	}
	if k.in.Peek() == pylit.List {
		return k.in.List(add)
	}
	return k.in.Dict(func(state string) error {
		t.States = append(t.States, state)
		return add()
	})
}

// readHorizon reads the value of a key that gives one. Infinity and null give none.
func (k *bracketReader) readHorizon() error {
	text, err := k.in.Atom()
	if kind := matrix.Special(text); err != nil || kind == matrix.PlusInfinity || kind == matrix.Missing {
		return err
	}
	if word := strings.ToLower(string(text)); word == "infinite" || word == "false" {
		return nil
	}
	x, err := k.b.Limits().Numbers.Parse(text)
	if err == nil {
		err = k.options.NoteHorizon(k.b, x)
	}
	if err != nil {
		return k.in.Errorf("\"horizon\": %w", err)
	}
	return nil
}

// terminalValues returns those that the model's file has, or nil. A list of them follows its list of states.
func (r *reader) terminalValues() *source.Terminal {
	t := r.terminal
	if t != nil && t.States == nil && len(r.states) >= len(t.Values) {
		t.States = r.states[:len(t.Values)]
	}
	return t
}
