// Package drn reads Storm's direct encoding, DRN.
package drn

import (
	"bytes"
	"cmp"
	"context"
	"strconv"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

type reader struct {
	b  *mdp.Builder
	in *textin.Lines
	header
	wanted string
	reward int // the place of the reward model in a bracket, or -1 if not yet known

	state       int // the open one, or -1
	stateReward rat.Num
	list        choices.List
	deadlocks   choices.Deadlocks
	initial     []int
	choicesRead int
	branches    int
}

// Read reads a DRN file into b.
func Read(ctx context.Context, b *mdp.Builder, file source.File, options source.Options) error {
	r := &reader{b: b, in: textin.NewLines(file, file.Name, b.Limits()), wanted: options.Reward, reward: -1, state: -1}
	if err := r.readHeader(); err != nil {
		return err
	}
	if len(r.rewardModels) > 0 {
		if err := r.pickReward(); err != nil {
			return err
		}
	}
	for r.in.Next() {
		if err := r.line(ctx, r.in.Text()); err != nil {
			return err
		}
	}
	switch {
	case r.in.Err() != nil || r.state+1 != r.states:
		return r.in.Errorf("the file declares %d states and has %d: it is cut short", r.states, r.state+1)
	case r.choices >= 0 && r.choices != r.choicesRead:
		return r.in.Errorf("the file declares %d choices and has %d: it is cut short, or @nr_choices is wrong", r.choices, r.choicesRead)
	case len(r.rewardModels) == 0:
		if err := r.pickReward(); err != nil {
			return err
		}
	}
	if err := r.closeState(ctx); err != nil {
		return err
	}
	r.deadlocks.Report(b)
	choices.SetInitial(b, r.initial)
	return b.Err()
}

func (r *reader) pickReward() (err error) {
	if r.reward, err = source.PickReward(r.b, r.rewardModels, r.wanted); err != nil {
		return &mdp.InputError{File: r.in.File(), Err: err}
	}
	return nil
}

func (r *reader) line(ctx context.Context, line []byte) error {
	if inside, ok := bytes.CutPrefix(line, []byte("//[")); ok && r.state >= 0 && len(r.list.Choices) == 0 && bytes.HasSuffix(inside, []byte("]")) {
		r.b.Valuation(r.b.Numbered(r.state), valuation(inside[:len(inside)-1]))
	}
	if skipped(line) {
		return nil
	}
	if line[0]-'0' <= 9 {
		return r.branch(line)
	}
	switch word, rest := textin.Word(line); string(word) {
	case "state":
		if err := r.closeState(ctx); err != nil {
			return err
		}
		return r.openState(rest)
	case "action":
		return r.action(rest)
	}
	return r.in.Errorf("%s is not a state, an action or a transition such as 3 : 0.5", textin.Quote(line))
}

func (r *reader) closeState(ctx context.Context) error {
	if r.state >= 0 && len(r.list.Choices) == 0 {
		r.deadlocks.Add(r.b, r.state, r.stateReward)
	}
	return r.list.Flush(ctx, r.b, func(int) rat.Num { return r.stateReward })
}

func (r *reader) openState(text []byte) error {
	id, rest := textin.Word(text)
	s, err := r.in.Index(id, "state", r.states)
	if err != nil {
		return err
	}
	if r.state++; s != r.state {
		return r.in.Errorf("state %d comes where state %d should: states must be listed in order, without gaps", s, r.state)
	}
	r.b.SetLine(r.in.Line())
	for r.stateReward = (rat.Num{}); len(rest) > 0 && err == nil; rest = bytes.TrimSpace(rest) {
		switch rest[0] {
		case '!':
			return r.in.Errorf(source.Continuous)
		case '{':
			_, rest, err = r.enclosed(rest, '}') // the observation
		case '[':
			r.stateReward, rest, err = r.rewards(rest)
		default:
			rest, err = r.label(rest)
		}
	}
	return cmp.Or(err, r.b.Err())
}

func (r *reader) label(text []byte) (rest []byte, err error) {
	label, rest := textin.Word(text)
	if text[0] == '"' {
		label, rest, err = r.enclosed(text, '"')
	}
	if n := len(r.initial); string(label) == "init" && (n == 0 || r.initial[n-1] != r.state) {
		r.initial = append(r.initial, r.state)
	}
	r.b.Label(r.b.Numbered(r.state), string(label))
	return rest, err
}

func (r *reader) enclosed(text []byte, closing byte) (inside, rest []byte, err error) {
	inside, rest, ok := bytes.Cut(text[1:], []byte{closing})
	if !ok {
		return nil, nil, r.in.Errorf("the %c is never closed", text[0])
	}
	return inside, rest, nil
}

// rewards reads a bracket with one number for each reward model.
func (r *reader) rewards(text []byte) (chosen rat.Num, rest []byte, err error) {
	inside, rest, err := r.enclosed(text, ']')
	if err != nil || len(bytes.TrimSpace(inside)) == 0 {
		return chosen, rest, err
	}
	if bytes.IndexByte(inside, '[') >= 0 {
		return chosen, nil, r.in.Errorf(source.Interval)
	}
	count := bytes.Count(inside, []byte(",")) + 1
	if len(r.rewardModels) == 0 { // Storm writes a blank for a reward model with no name
		for i := range min(count, 1000) {
			r.rewardModels = append(r.rewardModels, strconv.Itoa(i+1))
		}
		if err := r.pickReward(); err != nil {
			return chosen, nil, err
		}
	}
	if count != len(r.rewardModels) {
		return chosen, nil, r.in.Errorf("the bracket has %d rewards and @reward_models names %d: name each one there, and write decimals with a point", count, len(r.rewardModels))
	}
	for range r.reward {
		_, inside, _ = bytes.Cut(inside, []byte(","))
	}
	inside, _, _ = bytes.Cut(inside, []byte(","))
	chosen, err = r.number(inside)
	return chosen, rest, err
}

func (r *reader) action(text []byte) (err error) {
	if r.state < 0 {
		return r.in.Errorf("an action comes before any state")
	}
	name, rest := textin.Word(text)
	if i := bytes.Index(text, []byte(" [")); i >= 0 {
		name, rest = bytes.TrimSpace(text[:i]), text[i+1:]
	} else if len(text) > 0 && text[0] == '[' && len(rest) == 0 {
		name, rest = nil, text
	} else if len(rest) > 0 && rest[0] != '[' || bytes.HasSuffix(text, []byte("]")) && len(rest) == 0 && len(r.rewardModels) > 0 {
		return r.in.Errorf("expected one name and then its rewards, as in: action left [1.5]")
	}
	if string(name) == "__NOLABEL__" {
		name = nil
	}
	r.choicesRead++
	if choice := r.list.Open(r.state, name, r.in.Line()); len(rest) > 0 {
		if choice.Reward, rest, err = r.rewards(rest); err == nil && len(bytes.TrimSpace(rest)) > 0 {
			return r.in.Errorf("there is text after the rewards of the action: remove it")
		}
	}
	return cmp.Or(err, r.b.CheckSize(0, r.choicesRead))
}

func (r *reader) branch(line []byte) error {
	target, text, ok := bytes.Cut(line, []byte(":"))
	if !ok || len(r.list.Choices) == 0 {
		return r.in.Errorf("expected a transition such as 3 : 0.5, after a line that opens an action")
	}
	t, err := r.in.Index(bytes.TrimSpace(target), "state", r.states)
	if err != nil {
		return err
	}
	p, err := r.number(text)
	r.list.Add(t, p)
	r.branches++
	return cmp.Or(err, r.b.CheckSize(0, r.branches))
}

func (r *reader) number(text []byte) (rat.Num, error) {
	switch text = bytes.TrimSpace(text); {
	case len(text) > 0 && text[0] == '[':
		return rat.Num{}, r.in.Errorf(source.Interval)
	case len(text) > 0 && text[0] == '$':
		x, ok := r.placeholders[string(text)]
		if !ok {
			return x, r.in.Errorf("%s is not among the @placeholders", textin.Quote(text))
		}
		return x, nil
	case len(text) > 0 && text[0] == '(': // a constant of a parametric export, as (1)/(3)
		if top, bottom, ok := bytes.Cut(text[1:], []byte(")/(")); ok && bytes.HasSuffix(bottom, []byte(")")) {
			text = bytes.Join([][]byte{top, bottom[:len(bottom)-1]}, []byte("/"))
		}
	}
	return r.in.Number(text)
}

// valuation turns "x=0 & !b" into "x=0,b=false".
func valuation(text []byte) string {
	var out []byte
	for item := range bytes.SplitSeq(text, []byte("&")) {
		if item = bytes.Join(bytes.Fields(item), nil); len(item) == 0 {
			continue
		}
		if len(out) > 0 {
			out = append(out, ',')
		}
		switch {
		case bytes.IndexByte(item, '=') >= 0:
			out = append(out, item...)
		case item[0] == '!':
			out = append(append(out, item[1:]...), "=false"...)
		default:
			out = append(append(out, item...), "=true"...)
		}
	}
	return string(out)
}
