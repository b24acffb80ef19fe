package explicit

import (
	"bytes"
	"cmp"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/words"
)

// unbounded stands for a count that the file does not declare.
const unbounded = textin.Huge + 1

func (r *reader) readTransitions(s *section) error {
	if r.hasTransitions {
		return s.Errorf("these are the transitions of a second model: give one .tra file")
	}
	r.hasTransitions = true
	declared, err := r.readHeader(s)
	if err != nil {
		return err
	}
	starts := 0
	for s.nextData() {
		if string(s.Bytes(s.Words()[0])) == "-" {
			starts++
			err = r.readStart(s, declared.states)
		} else {
			err = r.readTransition(s, declared.states)
		}
		if err != nil {
			return err
		}
		if err := r.b.CheckSize(r.states, r.list.Branches()); err != nil {
			return err
		}
	}
	if !r.storm {
		if err := r.checkCounts(s, declared, starts); err != nil {
			return err
		}
		r.states = declared.states
	}
	r.list.AddStates(r.states)
	for state := range r.states { // in order, before a label names any
		r.b.Numbered(state)
	}
	return nil
}

// readHeader reads PRISM's title and counts, or Storm's kind of model.
func (r *reader) readHeader(s *section) (declared counts, err error) {
	if err := r.setKind(s, s.subject); err != nil {
		return declared, err
	}
	if !s.nextData() {
		return declared, s.Errorf("the file has no transitions: it is empty or cut short")
	}
	r.storm = isName(s.Text()) && len(s.Words()) == 1
	if r.storm {
		declared.states = unbounded
		err = r.setKind(s, string(s.Text()))
	} else {
		declared, err = s.readCounts()
		r.chain = declared.choices < 0
		r.observed = declared.observed
		r.list.Expect(declared.states, max(declared.choices, declared.states), declared.lines)
		err = cmp.Or(err, r.b.CheckSize(declared.states, declared.lines))
	}
	switch {
	case r.chain:
		r.b.Notice(source.MarkovChain)
	case r.observed:
		r.b.Notice(source.POMDP)
	}
	return declared, err
}

func (r *reader) setKind(s *section, kind string) error {
	kind = strings.ToUpper(kind)
	switch kind {
	case "", "MDP", "POMDP":
	case "DTMC":
		r.chain = true
	case "CTMC", "CTMDP", "MA":
		return s.Errorf(source.Continuous)
	case "IMDP", "IDTMC", "IPOMDP":
		return s.Errorf(source.Interval)
	default:
		return s.Errorf("the model is of type %s, and only an MDP, a DTMC or a POMDP can be read", textin.Quote(kind))
	}
	return nil
}

// checkCounts allows for a POMDP, whose counts may include the lines that name its initial states.
func (r *reader) checkCounts(s *section, declared counts, starts int) error {
	if n := r.list.Branches(); declared.lines != n && declared.lines != n+starts {
		return s.Errorf("the file declares %d transitions and has %d: it is cut short, or its first line is wrong",
			declared.lines, n)
	}
	if n := r.list.Choices(); !r.chain && declared.choices != n && declared.choices != n+min(starts, 1) {
		return s.Errorf("the file declares %d choices and has %d: correct its first line", declared.choices, n)
	}
	return nil
}

// readStart reads a line that has dashes in place of a source.
func (r *reader) readStart(s *section, states int) error {
	line := s.Words()
	for len(line) > 1 && string(s.Bytes(line[0])) == "-" {
		line = line[1:]
	}
	state, err := s.Index(line[0], "state", states)
	r.initial = append(r.initial, state)
	r.states = max(r.states, state+1)
	return err
}

// readTransition reads "s k t p [label]", "s t p [label]" in a chain, or "s p:t p:t … [label]".
func (r *reader) readTransition(s *section, states int) error {
	state, err := s.Index(s.Words()[0], "state", states)
	if err != nil {
		return err
	}
	if state != r.list.States()-1 {
		if err := r.openState(s, state); err != nil {
			return err
		}
	}
	if s.inRowForm() {
		return r.readRow(s, states)
	}
	position, rest, err := r.cutPosition(s)
	if err != nil {
		return err
	}
	probability := s.Bytes(rest[1])
	after := rest[2:]
	if r.observed && len(after) > 0 {
		after = after[1:]
	}
	label, err := readLabel(s, probability, after)
	if err != nil {
		return err
	}
	if err := r.enterChoice(s, state, position, label); err != nil {
		return err
	}
	target, err := s.Index(rest[0], "state", states)
	if err != nil {
		return err
	}
	if r.chain {
		r.commands.add(r.list.Branches(), state, target, label)
	}
	return r.addBranch(s, target, probability)
}

func (r *reader) openState(s *section, state int) error {
	if last := r.list.States() - 1; state < last {
		return s.Errorf("state %d comes after state %d: sort the lines by state and choice", state, last)
	}
	if err := r.b.CheckSize(state+1, 0); err != nil {
		return err
	}
	r.list.AddStates(state + 1)
	r.states = max(r.states, state+1)
	return nil
}

// enterChoice opens the choice that a line names, unless the line before has done so.
func (r *reader) enterChoice(s *section, state, position int, label []byte) error {
	first, end := r.list.ChoicesOf(state)
	switch {
	case first+position == end:
		r.list.AddChoice(label, s.Line())
	case first+position != end-1:
		return s.Errorf("choice %d of state %d is out of order: "+
			"number the choices of each state 0, 1, 2, … and keep their lines together", position, state)
	case !r.chain && r.list.Label(end-1) != string(label):
		return s.Errorf("the label %s differs from that on the choice's first line: a choice has one label",
			textin.Quote(label))
	}
	return nil
}

// cutPosition returns the choice that a line names, and the words after it: a
// successor, a number, and perhaps more.
func (r *reader) cutPosition(s *section) (position int, rest []words.Word, err error) {
	const cause = "the line is cut short, or belongs to another model"
	line := s.Words()
	switch {
	case r.chain && len(line) >= 3:
		return 0, line[1:], nil
	case r.chain:
		return 0, nil, s.Errorf("expected a state, a successor and a number: " + cause)
	case len(line) < 4:
		return 0, nil, s.Errorf("expected a state, a choice, a successor and a number: " + cause)
	}
	position, err = s.Index(line[1], "choice", unbounded)
	return position, line[2:], err
}

// readLabel returns the label among the words after a probability, or nil.
func readLabel(s *section, probability []byte, after []words.Word) ([]byte, error) {
	if probability[0] == '[' {
		return nil, s.Errorf(source.Interval)
	}
	if len(after) == 0 {
		return nil, nil
	}
	label := s.Span(after)
	isNumber := '0' <= label[0] && label[0] <= '9' && bytes.ContainsAny(label, "./:")
	if len(after) > 1 || isNumber {
		return nil, s.Errorf("%s follows the probability, where only the name of an action may: "+
			"give rewards in their own file", textin.Quote(label))
	}
	return label, nil
}

func (r *reader) readRow(s *section, states int) error {
	line := s.Words()[1:]
	pairs := 0
	for pairs < len(line) && s.isPair(line[pairs]) {
		pairs++
	}
	label, err := readLabel(s, s.Bytes(line[0]), line[pairs:])
	if err != nil {
		return err
	}
	r.list.AddChoice(label, s.Line())
	for _, pair := range line[:pairs] {
		probability, successor, _ := bytes.Cut(s.Bytes(pair), []byte(":"))
		target, err := s.IndexOf(successor, "state", states)
		if err != nil {
			return err
		}
		if err := r.addBranch(s, target, probability); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) addBranch(s *section, target int, probability []byte) error {
	p, err := s.number(probability)
	r.list.AddBranch(target, p)
	r.states = max(r.states, target+1)
	return err
}
