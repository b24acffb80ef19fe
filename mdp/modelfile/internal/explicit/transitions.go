package explicit

import (
	"bytes"
	"cmp"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// counts is the first line of a PRISM file of transitions or rewards.
type counts struct{ states, choices, lines int }

// readCounts reads two to four numbers. choices is -1 if there are two.
func readCounts(s *section) (c counts, fields int, err error) {
	words := s.Fields()
	numbers := make([]int, 0, 4)
	for _, word := range words {
		if n, ok := textin.Whole(word); ok {
			numbers = append(numbers, n)
		}
	}
	switch {
	case len(numbers) != len(words) || len(words) < 2 || len(words) > 4:
		return c, 0, s.Errorf("expected PRISM's line of counts, such as 6 10 16, and found %s: give only files of one export", textin.Quote(s.Text()))
	case len(words) == 2:
		return counts{numbers[0], -1, numbers[1]}, 2, nil
	}
	return counts{numbers[0], numbers[1], numbers[2]}, len(words), nil
}

func (r *reader) readKind(s *section, kind string) error {
	switch kind = strings.ToUpper(kind); kind {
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

func (r *reader) readTransitions(s *section) error {
	if r.firstChoice != nil {
		return s.Errorf("these are the transitions of a second model: give one .tra file")
	}
	if err := r.readKind(s, s.subject); err != nil {
		return err
	}
	if !s.data() {
		return s.Errorf("the file has no transitions: it is empty or cut short")
	}
	declared, observed, err := r.readFirstLine(s)
	if err != nil {
		return err
	}
	starts := 0
	for s.data() {
		if words := s.Fields(); string(words[0]) == "-" {
			starts++
			err = r.readStart(s, words, declared.states)
		} else {
			err = r.readLine(s, words, declared.states, observed)
		}
		if err = cmp.Or(err, r.b.CheckSize(r.states, r.list.Len())); err != nil {
			return err
		}
	}
	r.closeStates(len(r.firstChoice))
	if r.storm {
		return nil
	}
	r.states = declared.states
	// A POMDP's counts may include the lines that name its initial states.
	if n := r.list.Len(); declared.lines != n && declared.lines != n+starts {
		return s.Errorf("the file declares %d transitions and has %d: it is cut short, or its first line is wrong", declared.lines, n)
	}
	if n := len(r.list.Choices); !r.chain && declared.choices != n && declared.choices != n+min(starts, 1) {
		return s.Errorf("the file declares %d choices and has %d: mend its first line", declared.choices, n)
	}
	return nil
}

// readFirstLine reads Storm's kind of model, or PRISM's counts.
func (r *reader) readFirstLine(s *section) (declared counts, observed bool, err error) {
	if r.storm = s.Text()[0] > '9' && len(s.Fields()) == 1; r.storm {
		declared.states, err = textin.Huge+1, r.readKind(s, string(s.Text()))
	} else {
		var fields int
		if declared, fields, err = readCounts(s); err == nil {
			r.chain, observed = fields == 2, fields == 4
			err = r.b.CheckSize(declared.states, declared.lines)
		}
	}
	if r.chain {
		r.b.Notice(source.MarkovChain)
	} else if observed {
		r.b.Notice(source.POMDP)
	}
	return declared, observed, err
}

// readStart reads a line that has dashes in place of a source.
func (r *reader) readStart(s *section, words [][]byte, states int) error {
	for len(words) > 1 && string(words[0]) == "-" {
		words = words[1:]
	}
	t, err := s.Index(words[0], "state", states)
	r.initial, r.states = append(r.initial, t), max(r.states, t+1)
	return err
}

// closeStates ends the choices of the states below this one.
func (r *reader) closeStates(state int) {
	for len(r.firstChoice) <= state {
		r.firstChoice = append(r.firstChoice, len(r.list.Choices))
	}
}

// readLine reads "s k t p [label]", "s t p [label]" in a chain, or "s p:t p:t … [label]".
func (r *reader) readLine(s *section, words [][]byte, states int, observed bool) error {
	state, err := s.Index(words[0], "state", states)
	if err = cmp.Or(err, r.b.CheckSize(state+1, 0)); err != nil {
		return err
	}
	if state+1 < len(r.firstChoice) {
		return s.Errorf("state %d comes after state %d: sort the lines by state and choice", state, len(r.firstChoice)-1)
	}
	r.closeStates(state)
	r.states = max(r.states, state+1)
	if rowForm(words) {
		return r.readRow(s, state, words[1:], states)
	}
	position, rest, err := r.position(s, words)
	if err != nil {
		return err
	}
	target, text, rest := rest[0], rest[1], rest[2:]
	if observed && len(rest) > 0 {
		rest = rest[1:]
	}
	label, err := readLabel(s, text, rest)
	if err != nil {
		return err
	}
	switch have := len(r.list.Choices) - r.firstChoice[state]; {
	case position == have:
		r.list.Open(state, label, s.Line())
	case position != have-1:
		return s.Errorf("choice %d of state %d is out of order: number the choices of each state 0, 1, 2, … and keep their lines together", position, state)
	case !r.chain && r.list.Choices[len(r.list.Choices)-1].Label != string(label):
		return s.Errorf("the label %s differs from that on the choice's first line: a choice has one label", textin.Quote(label))
	}
	return r.readBranch(s, target, text, states)
}

func rowForm(words [][]byte) bool { return len(words) > 1 && bytes.IndexByte(words[1], ':') >= 0 }

// position returns the choice that a line names, and its words from the successor on.
func (r *reader) position(s *section, words [][]byte) (position int, rest [][]byte, err error) {
	switch {
	case r.chain && len(words) >= 3:
		return 0, words[1:], nil
	case r.chain:
		return 0, nil, s.Errorf("expected a state, a successor and a number: the line is cut short, or belongs to another model")
	case len(words) < 4:
		return 0, nil, s.Errorf("expected a state, a choice, a successor and a number: the line is cut short, or belongs to another model")
	}
	position, err = s.Index(words[1], "choice", textin.Huge+1)
	return position, words[2:], err
}

// readLabel returns the label among the words after a number.
func readLabel(s *section, number []byte, rest [][]byte) ([]byte, error) {
	switch {
	case bytes.HasPrefix(number, []byte("[")):
		return nil, s.Errorf(source.Interval)
	case len(rest) == 0:
		return nil, nil
	case len(rest) > 1 || rest[0][0]-'0' <= 9 && bytes.ContainsAny(rest[0], "./:"):
		return nil, s.Errorf("%s follows the probability, where only the name of an action may: give rewards in their own file", textin.Quote(bytes.Join(rest, []byte(" "))))
	}
	return rest[0], nil
}

func (r *reader) readRow(s *section, state int, words [][]byte, states int) error {
	pairs := 0
	for pairs < len(words) && bytes.IndexByte(words[pairs], ':') >= 0 {
		pairs++
	}
	label, err := readLabel(s, words[0], words[pairs:])
	if err != nil {
		return err
	}
	r.list.Open(state, label, s.Line())
	for _, pair := range words[:pairs] {
		text, target, _ := bytes.Cut(pair, []byte(":"))
		if err := r.readBranch(s, target, text, states); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readBranch(s *section, target, text []byte, states int) error {
	t, err := s.Index(target, "state", states)
	if err != nil {
		return err
	}
	p, err := readNumber(s, text)
	r.list.Add(t, p)
	r.states = max(r.states, t+1)
	return err
}

func readNumber(s *section, text []byte) (rat.Num, error) {
	x, err := s.Number(text)
	switch {
	case err == nil:
	case bytes.HasPrefix(text, []byte("[")):
		err = s.Errorf(source.Interval)
	case bytes.ContainsAny(text, "*(|"):
		err = s.Errorf("%s is not a number, so %s", textin.Quote(text), source.Parametric)
	}
	return x, err
}
