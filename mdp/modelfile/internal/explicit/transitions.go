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
		if err := r.b.CheckSize(r.states, r.list.Branches()+len(r.unsorted)); err != nil {
			return err
		}
	}
	if err := r.addUnsorted(s.File()); err != nil {
		return err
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
	case r.chain && r.list.Rates:
		r.b.Notice(source.CTMC)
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
	case "":
		r.list.Rates = r.options.Rates
	case "MDP", "POMDP":
		r.list.Rates = false
	case "DTMC", "CTMC":
		r.chain = true
		r.list.Rates = kind == "CTMC"
	case "CTMDP":
		r.list.Rates = true
	case "MA":
		return s.Errorf(source.Automaton)
	case "IMDP", "IDTMC", "IPOMDP":
		return s.Errorf(source.Interval)
	default:
		return s.Errorf("the model is of type %s, and only an MDP, a DTMC, a CTMC or a POMDP can be read",
			textin.Quote(kind))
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
func (r *reader) readTransition(s *section, states int) (err error) {
	t := transition{line: s.Line()}
	t.state, err = s.Index(s.Words()[0], "state", states)
	if err != nil {
		return err
	}
	if t.state >= r.states {
		r.states = t.state + 1
		if err := r.b.CheckSize(r.states, 0); err != nil {
			return err
		}
	}
	if s.inRowForm() {
		return r.readRow(s, t.state, states)
	}
	var rest []words.Word
	t.position, rest, err = r.cutPosition(s)
	if err != nil {
		return err
	}
	probability := s.Bytes(rest[1])
	after := rest[2:]
	if r.observed && len(after) > 0 {
		after = after[1:]
	}
	var errLabel, errTarget, errNumber error
	t.label, errLabel = readLabel(s, probability, after)
	t.target, errTarget = s.Index(rest[0], "state", states)
	t.probability, errNumber = s.number(probability)
	if errLabel != nil || errTarget != nil || errNumber != nil {
		return cmp.Or(errLabel, errTarget, errNumber)
	}
	if t.probability.Sign() < 0 && r.list.Rates {
		return s.Errorf(source.NegativeRate, t.probability.Brief())
	}
	r.states = max(r.states, t.target+1)
	return r.take(s.File(), &t)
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

func (r *reader) readRow(s *section, state, states int) error {
	if last := r.list.States() - 1; state < last || r.unsorted != nil {
		return s.Errorf("state %d is out of order, and rows do not number their choices: sort them by state", state)
	}
	r.list.AddStates(state + 1)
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
