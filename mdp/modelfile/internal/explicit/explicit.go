// Package explicit reads the explicit files of PRISM and of Storm: transitions
// (.tra), rewards (.srew, .trew, .rew), labels (.lab), variables (.sta), and PRISM's
// .pexp, which holds them all.
//
// The transitions are read first, into a [choices.List]. The chosen rewards are
// then put on that list, and only then does it go to the builder.
package explicit

import (
	"cmp"
	"context"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/words"
)

type reader struct {
	b       *mdp.Builder
	options source.Options

	hasTransitions bool
	storm          bool // the files have no lines of counts
	chain          bool // the lines name no choice
	observed       bool // the lines have an observation
	states         int  // so far, while the transitions are read
	list           choices.List
	unsorted       []transition // see order.go
	commands       commands

	initial   []int
	hasLabels bool
	rewards   []*rewardFile
}

// Read reads the files of one model into b, whatever their order.
func Read(ctx context.Context, b *mdp.Builder, files []source.File, options source.Options) error {
	sections := make([]*section, len(files))
	for i, file := range files {
		s := &section{Scanner: words.NewScanner(file, file.Name, b.Limits())}
		defer s.Close()
		s.begin(byExtension[source.Extension(file.Name)])
		if err := s.Err(); err != nil {
			return err
		}
		sections[i] = s
	}
	main := findTransitions(sections)
	if main < 0 {
		return files[0].Errorf("this file has no transitions: give the model's .tra file with it")
	}
	sections[main].part = transitions
	b.SetFile(files[main].Name)

	r := &reader{b: b, options: options}
	for _, s := range slices.Concat(sections[main:main+1], sections[:main], sections[main+1:]) {
		if err := r.readFile(s); err != nil {
			return err
		}
	}
	if err := r.applyRewards(files[main]); err != nil {
		return err
	}
	if err := r.list.Deliver(ctx, b); err != nil {
		return err
	}
	choices.SetInitial(b, r.initialStates())
	return b.Err()
}

// findTransitions returns the first file of transitions, or else the first that
// could be anything, or -1.
func findTransitions(sections []*section) int {
	if i := slices.IndexFunc(sections, func(s *section) bool { return s.part == transitions }); i >= 0 {
		return i
	}
	return slices.IndexFunc(sections, func(s *section) bool { return s.part == unknown })
}

// readFile reads the section that s has begun, and those that follow it.
func (r *reader) readFile(s *section) error {
	for {
		if err := cmp.Or(r.readSection(s), s.Err(), r.b.Err()); err != nil {
			return err
		}
		if !s.begin(unknown) {
			return s.Err()
		}
	}
}

func (r *reader) readSection(s *section) error {
	switch s.part {
	case transitions:
		return r.readTransitions(s)
	case labels:
		return r.readLabels(s)
	case variables:
		return r.readVariables(s)
	}
	if s.part == observations || r.options.DropsRewards() {
		s.skip()
		return nil
	}
	return r.readRewards(s)
}

func (r *reader) initialStates() []int {
	namesNone := len(r.initial) == 0 && !r.hasLabels
	if namesNone && !r.storm && r.states > 0 {
		return []int{0} // PRISM's convention
	}
	slices.Sort(r.initial)
	return slices.Compact(r.initial)
}
