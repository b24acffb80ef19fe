package explicit

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/words"
	"dmdpcert/rat"
)

// A part is what a file, or a section of a .pexp file, holds.
type part int

const (
	unknown part = iota
	transitions
	stateRewards
	transitionRewards
	anyRewards // its lines tell which
	labels
	variables
	observations
)

var byExtension = map[string]part{
	".tra": transitions, ".pexp": transitions,
	".srew": stateRewards, ".rews": stateRewards,
	".trew": transitionRewards, ".rewt": transitionRewards,
	".rew": anyRewards,
	".lab": labels,
	".sta": variables,
	".obs": observations,
}

var byTitle = map[string]part{
	"Transitions":        transitions,
	"State rewards":      stateRewards,
	"Transition rewards": transitionRewards,
	"Reward structure":   anyRewards,
	"Labels":             labels,
	"States":             variables,
	"Observations":       observations,
}

// title matches the comments with which PRISM opens a section. The odd groups are
// the keys of byTitle, and the even ones their subjects.
var title = regexp.MustCompile(`^#\s*(?:` +
	`(Transitions)(?: \((.*)\))?|` +
	`(Reward structure):?(?:\s*"(.*)")?|` +
	`(State rewards|Transition rewards|Labels|States|Observations))$`)

// declaration opens Storm's labels, and is no comment.
const declaration = "#DECLARATION"

// Claims reports whether a file's name or first line marks it as an explicit file.
func Claims(name string, firstLine []byte) bool {
	hasTitle := bytes.HasPrefix(firstLine, []byte("# Transitions (")) ||
		bytes.HasPrefix(firstLine, []byte("# Reward structure"))
	return byExtension[source.Extension(name)] != unknown || hasTitle || string(firstLine) == declaration
}

// A section is a file, or a part of one, positioned before its first line of data.
type section struct {
	*words.Scanner
	part    part
	subject string // of its title: the kind of model, or the name of the rewards
}

// begin reads the titles of a section and tells its part. It returns false at the end of the file.
func (s *section) begin(fallback part) bool {
	s.part = fallback
	s.subject = ""
	for s.Next() {
		line := s.Text()
		if match := title.FindSubmatch(line); match != nil {
			s.part = byTitle[string(slices.Concat(match[1], match[3], match[5]))]
			s.subject = cmp.Or(string(match[2]), string(match[4]), s.subject)
			continue
		}
		if line[0] == '#' && string(line) != declaration {
			continue
		}
		if s.part == unknown {
			s.part = partByLine(line)
		}
		s.Back()
		return true
	}
	return false
}

// partByLine tells a part from its first line of data, unless that is all numbers.
func partByLine(line []byte) part {
	switch {
	case line[0] == '(':
		return variables
	case line[0] == '#' || bytes.Contains(line, []byte(`="`)):
		return labels
	case isName(line):
		return transitions // Storm's kind of model
	}
	return unknown
}

// isName reports whether a word begins with a letter rather than as a number does.
func isName(word []byte) bool { return word[0] > '9' }

// nextData moves to the next line of data in the section.
func (s *section) nextData() bool {
	for s.Next() {
		line := s.Text()
		if line[0] != '#' {
			return true
		}
		if title.Match(line) {
			s.Back()
			return false
		}
	}
	return false
}

// skip passes over the rest of the section.
func (s *section) skip() {
	for s.nextData() {
	}
}

// inRowForm reports whether the line is "s x:t x:t …", with a whole choice.
func (s *section) inRowForm() bool {
	line := s.Words()
	if len(line) < 2 {
		return false
	}
	_, whole := line[1].Whole()
	return !whole && s.isPair(line[1])
}

func (s *section) isPair(w words.Word) bool { return bytes.IndexByte(s.Bytes(w), ':') >= 0 }

// number reads a probability or a reward.
func (s *section) number(text []byte) (rat.Num, error) {
	x, err := s.Number(text)
	switch {
	case err == nil:
		return x, nil
	case bytes.HasPrefix(text, []byte("[")):
		return x, s.Errorf(source.Interval)
	case bytes.ContainsAny(text, "*(|"):
		return x, s.Errorf("%s is not a number, so %s", textin.Quote(text), source.Parametric)
	}
	return x, err
}

// counts is the first line of a PRISM file of transitions or rewards.
type counts struct {
	states, lines int
	choices       int  // -1 in a Markov chain, and for the rewards of states
	observed      bool // a fourth number counts observations
}

func (s *section) readCounts() (counts, error) {
	line := s.Words()
	var numbers []int
	for _, word := range line[:min(len(line), 4)] {
		if n, ok := textin.Whole(s.Bytes(word)); ok {
			numbers = append(numbers, n)
		}
	}
	if len(numbers) != len(line) || len(numbers) < 2 {
		return counts{}, s.Errorf("expected PRISM's line of counts, such as 6 10 16, and found %s: %s",
			textin.Quote(s.Text()), oneExport)
	}
	if len(numbers) == 2 {
		return counts{states: numbers[0], choices: -1, lines: numbers[1]}, nil
	}
	return counts{states: numbers[0], choices: numbers[1], lines: numbers[2], observed: len(numbers) == 4}, nil
}

const oneExport = "give only files of one export"
