// Package gym reads Gymnasium's table P, as JSON or as Python prints it:
// P[state][action] is a list of (probability, successor, reward, terminated), or of the first three.
package gym

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

const example = "A table that is read: {0: {0: [(0.5, 0, -1.0, False), (0.5, 1, 10.0, True)]}, 1: {}}"

type reader struct {
	b       *mdp.Builder
	in      *pylit.Reader
	options source.Options
	flagged int
	goals   map[string]bool // a terminated outcome goes on to these states
	reached map[string]bool // those of them that one does lead to

	order      fieldOrder
	lastState  int    // the largest that is a number
	lastNumber []byte // as it is spelled; valid until the next read
}

// Read reads a table into b.
func Read(b *mdp.Builder, file source.File, options source.Options) error {
	r := &reader{b: b, in: pylit.NewReader(file, file.Name, b.Limits()), options: options}
	r.goals = goal.Names(options.Question)
	r.reached = map[string]bool{}
	b.SortActions()
	if r.in.Peek() != pylit.Dict && r.in.Peek() != pylit.List {
		return r.in.Errorf("expected a dictionary or a list. " + example)
	}
	if err := r.in.Each(r.state); err != nil {
		return err
	}
	if r.order.isOpen(r.lastState) && options.Format == "" {
		return file.Errorf("each reward is also the number of a state, so an outcome may be (probability, successor, " +
			"reward) or (probability, reward, successor): give --format gym for the first, or rewrite the second")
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
	if n, ok := textin.Whole([]byte(name)); ok {
		r.lastState = max(r.lastState, n)
	}
	if r.in.Peek() == pylit.Atom {
		return r.in.Errorf("the state %q has no dictionary of actions. "+example, name)
	}
	return r.in.Each(func(action string) error { return r.action(s, action) })
}

func (r *reader) action(s int, name string) error {
	r.b.SetLine(r.in.Line())
	if r.in.Peek() == pylit.Atom || r.in.Peek() == pylit.Dict {
		return r.in.Errorf("action %q has no list of outcomes. %s", name, source.Layouts)
	}
	opened := false
	err := r.in.List(func() error {
		if !opened {
			r.b.Action(s, name)
			opened = true
		}
		return r.addOutcome()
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

type outcome struct {
	probability, reward rat.Num
	next                string
	terminated          bool
}

func (r *reader) addOutcome() error {
	o, err := r.readOutcome()
	if err != nil {
		return err
	}
	r.b.SetLine(r.in.Line())
	next := mdp.Stop
	if !o.terminated || r.options.IgnoreTerminated || r.goals[o.next] {
		next = r.b.Successor(o.next)
	}
	if o.terminated {
		r.flagged++
	}
	if o.terminated && r.goals[o.next] {
		r.reached[o.next] = true
	}
	r.b.NextReward(next, o.probability, o.reward)
	return r.b.Err()
}

const shape = "an outcome is a list of probability, successor, reward and perhaps terminated, " +
	"and each action has a list of them. " + example

func (r *reader) readOutcome() (o outcome, err error) {
	if r.in.Peek() == pylit.Atom || r.in.Peek() == pylit.Dict {
		return o, r.in.Errorf(shape)
	}
	fields := 0
	err = r.in.List(func() (err error) {
		fields++
		switch fields {
		case 1:
			o.probability, err = r.readNumber()
		case 2:
			o.next, err = r.in.Name()
		case 3:
			o.reward, err = r.readNumber()
		case 4:
			o.terminated, err = r.in.Bool()
		default:
			err = r.in.Errorf(shape)
		}
		return err
	})
	if err != nil || fields < 3 {
		return o, cmp.Or(err, r.in.Errorf(shape))
	}
	r.order.see(o.next, r.lastNumber, fields == 4)
	return o, nil
}

func (r *reader) readNumber() (x rat.Num, err error) {
	r.lastNumber, err = r.in.Atom()
	if err != nil {
		return x, err
	}
	x, err = r.b.Limits().Numbers.Parse(r.lastNumber)
	if err != nil {
		return x, r.in.Errorf("%w; "+shape, err)
	}
	return x, nil
}

// A fieldOrder finds whether triples could as well be (probability, reward, successor).
// They could if the rewards are spelled as states are. Gymnasium's own outcomes have four fields.
type fieldOrder struct {
	settled bool
	differ  bool // some reward is not its successor
	largest int  // of the rewards
}

func (f *fieldOrder) see(next string, reward []byte, flagged bool) {
	if f.settled || flagged {
		f.settled = true
		return
	}
	n, isWhole := textin.Whole(reward)
	_, isNumbered := textin.Whole([]byte(next))
	f.settled = !isWhole || !isNumbered
	f.differ = f.differ || next != string(reward)
	f.largest = max(f.largest, n)
}

// isOpen takes the largest number of a state.
func (f *fieldOrder) isOpen(lastState int) bool {
	return !f.settled && f.differ && f.largest <= lastState
}
