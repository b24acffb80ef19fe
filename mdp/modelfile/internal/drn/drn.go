// Package drn reads Storm's direct encoding, DRN, as Storm and PRISM write it:
//
//	state 0 [1, 0] init "a label"
//		action left [0, 2.5]
//			1 : 0.5
//
// A bracket has one number for each reward model of the header.
package drn

import (
	"bytes"
	"cmp"
	"context"

	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/marks"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/words"
	"dmdpcert/rat"
)

type reader struct {
	b       *mdp.Builder
	in      *words.Scanner
	options source.Options
	header

	bracketSize int // the number of reward models, or 0 before the first bracket
	reward      int // the place of the chosen one in a bracket, or choices.NoReward

	list      choices.List
	state     int      // the open one, or -1
	hasAction bool     // the open state has one
	exitRate  *rat.Num // of the open state, if it has one
	initial   []int
	scratch   []byte
	names     [][]byte      // of the variables of a state
	values    []marks.Value // likewise

	branching bool // see checkChain
}

// Read reads a DRN file into b.
func Read(ctx context.Context, b *mdp.Builder, file source.File, options source.Options) error {
	in := words.NewScanner(file, file.Name, b.Limits())
	defer in.Close()
	r := &reader{b: b, in: in, options: options, state: -1}
	if err := r.readHeader(); err != nil {
		return err
	}
	r.list.Expect(r.states, r.choices, 0)
	for in.Next() {
		if err := r.readLine(); err != nil {
			return err
		}
	}
	if err := cmp.Or(in.Err(), r.checkCounts(), r.checkChain()); err != nil {
		return err
	}
	if r.bracketSize == 0 {
		if err := r.pickReward(r.rewardNames); err != nil {
			return err
		}
	}
	r.warnOfPRISMChain()
	if err := r.list.Deliver(ctx, b); err != nil {
		return err
	}
	choices.SetInitial(b, r.initial)
	return b.Err()
}

func (r *reader) checkCounts() error {
	if r.state+1 != r.states {
		return r.in.Errorf("the file declares %d states and has %d: it is cut short", r.states, r.state+1)
	}
	if r.choices >= 0 && r.choices != r.list.Choices() {
		return r.in.Errorf("the file declares %d choices and has %d: it is cut short, or @nr_choices is wrong",
			r.choices, r.list.Choices())
	}
	return nil
}

func (r *reader) readLine() error {
	line := r.in.Words()
	first := r.in.Bytes(line[0])
	switch {
	case isDigit(first[0]):
		return r.readBranch(line)
	case string(first) == "action":
		return r.readAction(line[1:])
	case string(first) == "state":
		if err := r.checkChain(); err != nil {
			return err
		}
		return r.readState(line[1:])
	case isComment(first):
		r.readComment(r.in.Text())
		return nil
	}
	return r.in.Errorf("%s is not a state, an action or a transition such as 3 : 0.5", textin.Quote(r.in.Text()))
}

// readAction reads the words after "action".
func (r *reader) readAction(line []words.Word) error {
	if r.state < 0 {
		return r.in.Errorf("an action comes before any state")
	}
	name, bracket, err := r.splitAction(line)
	if err != nil {
		return err
	}
	if string(name) == "__NOLABEL__" {
		name = nil
	}
	c := r.list.AddChoice(name, r.in.Line())
	r.hasAction = true
	if len(bracket) > 0 {
		reward, rest, err := r.readBracket(bracket)
		if err != nil {
			return err
		}
		if len(rest) > 0 {
			return r.in.Errorf("there is text after the rewards of the action: remove it")
		}
		r.list.SetChoiceReward(c, r.list.Numbers.Add(reward))
	}
	return r.b.CheckSize(0, r.list.Choices())
}

// splitAction returns the name of an action and its bracket, either of which may be
// empty. A name may have blanks if a bracket follows it.
func (r *reader) splitAction(line []words.Word) (name, bracket []byte, err error) {
	for i := 1; i < len(line); i++ {
		if r.in.Bytes(line[i])[0] == '[' {
			return r.in.Span(line[:i]), r.in.Span(line[i:]), nil
		}
	}
	text := r.in.Span(line)
	if len(text) > 0 && text[0] == '[' {
		return nil, text, nil
	}
	gluedBracket := bytes.HasSuffix(text, []byte("]")) && r.hasRewards()
	if len(line) > 1 || gluedBracket {
		return nil, nil, r.in.Errorf("expected one name and then its rewards, as in: action left [1.5]")
	}
	return text, nil, nil
}

// readBranch reads "3 : 0.5", whose blanks are optional.
func (r *reader) readBranch(line []words.Word) error {
	var target int
	var text []byte
	var err error
	if len(line) == 3 && string(r.in.Bytes(line[1])) == ":" && r.hasAction {
		target, err = r.in.Index(line[0], "state", r.states)
		text = r.in.Bytes(line[2])
	} else {
		before, after, found := bytes.Cut(r.in.Text(), []byte(":"))
		if !found || !r.hasAction {
			return r.in.Errorf("expected a transition such as 3 : 0.5, after a line that opens an action")
		}
		target, err = r.in.IndexOf(bytes.TrimSpace(before), "state", r.states)
		text = bytes.TrimSpace(after)
	}
	if err != nil {
		return err
	}
	p, err := r.number(text)
	if err != nil {
		return err
	}
	if p.Sign() < 0 && r.list.Rates {
		return r.in.Errorf(source.NegativeRate, p.Brief())
	}
	r.list.AddBranch(target, p)
	return r.b.CheckSize(0, r.list.Branches())
}

// number reads a number or a placeholder, with no blanks around it.
func (r *reader) number(text []byte) (rat.Num, error) {
	switch {
	case len(text) == 0:
	case text[0] == '[':
		return rat.Num{}, r.in.Errorf(source.Interval)
	case text[0] == '$':
		x, ok := r.placeholders[string(text)]
		if !ok {
			return x, r.in.Errorf("%s is not among the @placeholders", textin.Quote(text))
		}
		return x, nil
	case text[0] == '(' && text[len(text)-1] == ')': // a constant of a parametric export, as (1)/(3)
		if top, bottom, ok := bytes.Cut(text[1:len(text)-1], []byte(")/(")); ok {
			r.scratch = append(append(append(r.scratch[:0], top...), '/'), bottom...)
			text = r.scratch
		}
	}
	return r.in.Number(text)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isComment(text []byte) bool { return bytes.HasPrefix(text, []byte("//")) }
