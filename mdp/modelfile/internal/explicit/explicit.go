// Package explicit reads the explicit files of PRISM and of Storm: transitions
// (.tra), rewards (.srew, .trew, .rew), labels (.lab), variables (.sta), and PRISM's
// .pexp, which holds them all.
package explicit

import (
	"bytes"
	"cmp"
	"context"
	"regexp"
	"slices"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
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

var (
	byExtension = map[string]part{
		".tra": transitions, ".pexp": transitions, ".srew": stateRewards, ".trew": transitionRewards,
		".rews": stateRewards, ".rewt": transitionRewards, ".rew": anyRewards, ".lab": labels, ".sta": variables, ".obs": observations,
	}
	byTitle = map[string]part{
		"Transitions": transitions, "State rewards": stateRewards, "Transition rewards": transitionRewards,
		"Reward structure": anyRewards, "Labels": labels, "States": variables, "Observations": observations,
	}
	title = regexp.MustCompile(`^#\s*(?:(Transitions)(?: \((.*)\))?|(Reward structure):?(?:\s*"(.*)")?|(State rewards|Transition rewards|Labels|States|Observations))$`)
)

// Claims reports whether a file's name or first line marks it as an explicit file.
func Claims(name string, firstLine []byte) bool {
	return byExtension[source.Extension(name)] != unknown || bytes.HasPrefix(firstLine, []byte("# Transitions (")) ||
		bytes.HasPrefix(firstLine, []byte("# Reward structure")) || string(firstLine) == "#DECLARATION"
}

// A section is a file, or a part of one, positioned before its first line of data.
type section struct {
	*textin.Lines
	part    part
	subject string // of its title: the kind of model, or the name of the rewards
}

type reader struct {
	b *mdp.Builder

	storm, chain bool
	states       int
	list         choices.List
	firstChoice  []int // by state, up to the last with a choice, and one more
	initial      []int
	marked       bool // a file of labels was read
	rewards      []*rewardFile
}

// Read reads the files of one model into b, whatever their order.
func Read(ctx context.Context, b *mdp.Builder, files []source.File, options source.Options) error {
	r := &reader{b: b}
	sections := make([]*section, len(files))
	for i, file := range files {
		sections[i] = &section{Lines: textin.NewLines(file, file.Name, b.Limits())}
		if !sections[i].begin(byExtension[source.Extension(file.Name)]) && sections[i].Err() != nil {
			return sections[i].Err()
		}
	}
	main := slices.IndexFunc(sections, func(s *section) bool { return s.part == transitions })
	if main < 0 {
		if main = slices.IndexFunc(sections, func(s *section) bool { return s.part == unknown }); main < 0 {
			return files[0].Errorf("this file has no transitions: give the model's .tra file with it")
		}
		sections[main].part = transitions
	}
	b.SetFile(files[main].Name)
	for _, s := range slices.Concat(sections[main:main+1], sections[:main], sections[main+1:]) {
		for more := true; more; more = s.begin(unknown) {
			if err := cmp.Or(r.section(s), s.Err(), b.Err()); err != nil {
				return err
			}
		}
		if err := s.Err(); err != nil {
			return err
		}
	}
	paid, err := r.applyRewards(files[main], options.Reward)
	if err != nil {
		return err
	}
	return r.finish(ctx, paid)
}

// begin reads the titles of a section and tells its part. It returns false at the end of the file.
func (s *section) begin(fallback part) bool {
	s.part, s.subject = fallback, ""
	for s.Next() {
		line := s.Text()
		if match := title.FindSubmatch(line); match != nil {
			s.part = byTitle[string(slices.Concat(match[1], match[3], match[5]))]
			s.subject = cmp.Or(string(match[2]), string(match[4]), s.subject)
			continue
		}
		if len(line) == 0 || line[0] == '#' && string(line) != "#DECLARATION" {
			continue
		}
		switch s.Back(); {
		case s.part != unknown:
		case line[0] == '(':
			s.part = variables
		case line[0] == '#' || bytes.Contains(line, []byte(`="`)):
			s.part = labels
		case line[0] > '9':
			s.part = transitions
		}
		return true
	}
	return false
}

// data moves to the next line of data in the section.
func (s *section) data() bool {
	for s.Next() {
		switch line := s.Text(); {
		case len(line) > 0 && line[0] != '#':
			return true
		case len(line) > 0 && title.Match(line):
			s.Back()
			return false
		}
	}
	return false
}

func (r *reader) section(s *section) error {
	switch s.part {
	case transitions:
		return r.readTransitions(s)
	case labels:
		return r.readLabels(s)
	case variables:
		return r.readVariables(s)
	case observations:
		for s.data() {
		}
		return nil
	}
	return r.readRewards(s)
}

// choicesOf returns the choices of a state: first ≤ c < end.
func (r *reader) choicesOf(state int) (first, end int) {
	if state+1 >= len(r.firstChoice) {
		return 0, 0
	}
	return r.firstChoice[state], r.firstChoice[state+1]
}

func (r *reader) finish(ctx context.Context, paid map[int]rat.Num) error {
	if err := r.list.Flush(ctx, r.b, func(s int) rat.Num { return paid[s] }); err != nil {
		return err
	}
	var deadlocks choices.Deadlocks
	for state := range r.states {
		if state%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if first, end := r.choicesOf(state); first == end {
			deadlocks.Add(r.b, state, paid[state])
		}
	}
	deadlocks.Report(r.b)
	if len(r.initial) == 0 && !r.marked && !r.storm && r.states > 0 {
		r.initial = []int{0} // PRISM's convention
	}
	slices.Sort(r.initial)
	choices.SetInitial(r.b, slices.Compact(r.initial))
	return r.b.Err()
}
