// Package gym reads Gymnasium's table P, as JSON or as Python prints it:
// P[state][action] is a list of (probability, successor, reward, terminated).
package gym

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

type reader struct {
	b       *mdp.Builder
	in      *pylit.Reader
	options source.Options
	flagged int
	goals   map[string]bool // a terminated outcome goes on to these states
	reached map[string]bool // those of them that one does lead to
}

// Read reads a table into b.
func Read(b *mdp.Builder, file source.File, options source.Options) error {
	r := &reader{b: b, in: pylit.NewReader(file, file.Name, b.Limits()), options: options}
	r.goals = goal.Names(options)
	r.reached = map[string]bool{}
	b.SortActions()
	if r.in.Peek() != pylit.Dict && r.in.Peek() != pylit.List {
		return r.in.Errorf("expected a table such as {0: {0: [(1.0, 0, 0.0, False)]}}")
	}
	if err := r.in.Each(r.state); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(r.reached)) {
		b.State(name) // the table need not list a state in which every episode ends
	}
	if options.IgnoreTerminated && r.flagged > 0 {
		b.Notice(fmt.Sprintf("outcomes marked as terminated go on to their successors, as asked: %d", r.flagged))
	}
	return r.in.End()
}

func (r *reader) state(name string) error {
	r.b.SetLine(r.in.Line())
	if r.b.Declared(r.b.Successor(name)) {
		return r.in.Errorf("the state %q is defined twice: remove one", name)
	}
	s := r.b.State(name)
	if err := r.b.Err(); err != nil {
		return err
	}
	return r.in.Each(func(action string) error { return r.action(s, action) })
}

func (r *reader) action(s int, name string) error {
	r.b.SetLine(r.in.Line())
	opened := false
	err := r.in.List(func() error {
		if !opened {
			r.b.Action(s, name)
			opened = true
		}
		return r.outcome()
	})
	if err == nil && !opened {
		if r.options.EmptyRows == "" {
			return r.in.Errorf("action %q %s", name, source.EmptyRow)
		}
		if r.options.EmptyRows == "stop" {
			r.b.Action(s, name)
			r.b.Next(mdp.Stop, rat.Int(1))
		}
	}
	return cmp.Or(err, r.b.Err())
}

func (r *reader) outcome() error {
	const shape = "an outcome is a list of four: probability, successor, reward and terminated"
	if r.in.Peek() == pylit.Atom || r.in.Peek() == pylit.Dict {
		return r.in.Errorf(shape + ", and each action has a list of outcomes")
	}
	var p, reward rat.Num
	var next string
	var terminated bool
	fields := 0
	err := r.in.List(func() (err error) {
		fields++
		switch fields {
		case 1:
			p, err = r.in.Number()
		case 2:
			next, err = r.in.Name()
		case 3:
			reward, err = r.in.Number()
		case 4:
			terminated, err = r.in.Bool()
		default:
			err = r.in.Errorf(shape)
		}
		return err
	})
	if err != nil || fields != 4 {
		return cmp.Or(err, r.in.Errorf(shape))
	}
	r.b.SetLine(r.in.Line())
	if terminated {
		r.flagged++
	}
	if terminated && r.goals[next] {
		r.reached[next] = true
	}
	if terminated && !r.options.IgnoreTerminated && !r.goals[next] {
		r.b.NextReward(mdp.Stop, p, reward)
	} else {
		r.b.NextReward(r.b.Successor(next), p, reward)
	}
	return r.b.Err()
}
