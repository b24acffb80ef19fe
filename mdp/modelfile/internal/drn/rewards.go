package drn

import (
	"bytes"
	"slices"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// mostUnnamed bounds the reward models that the header does not name.
const mostUnnamed = 1000

func (r *reader) hasRewards() bool { return len(r.rewardNames) > 0 || r.bracketSize > 0 }

// readBracket reads the rewards at the start of text, and returns the chosen one.
func (r *reader) readBracket(text []byte) (chosen rat.Num, rest []byte, err error) {
	inside, rest, err := r.enclosed(text, ']')
	if err != nil || len(trimLeft(inside)) == 0 {
		return chosen, rest, err
	}
	size := 1
	for _, c := range inside {
		switch c {
		case ',':
			size++
		case '[':
			return chosen, nil, r.in.Errorf(source.Interval)
		}
	}
	if size != r.bracketSize {
		if err := r.learnBracketSize(size); err != nil {
			return chosen, nil, err
		}
	}
	if r.reward == choices.NoReward {
		return chosen, rest, nil
	}
	for range r.reward {
		inside = inside[bytes.IndexByte(inside, ',')+1:]
	}
	if r.reward < size-1 {
		inside = inside[:bytes.IndexByte(inside, ',')]
	}
	chosen, err = r.number(bytes.TrimSpace(inside))
	return chosen, rest, err
}

// learnBracketSize picks the reward model at the first bracket. Only that tells how
// many there are, since one with no name leaves just a blank in the header.
func (r *reader) learnBracketSize(size int) error {
	if r.bracketSize > 0 {
		return r.in.Errorf("the bracket has %d rewards and the earlier ones have %d: "+
			"give one for each reward model, and write decimals with a point", size, r.bracketSize)
	}
	names, ok := r.namesFor(size)
	if !ok {
		return r.in.Errorf("the bracket has %d rewards and @reward_models names %d: "+
			"name each one there, and write decimals with a point", size, len(r.rewardNames))
	}
	r.bracketSize = size
	return r.pickReward(names)
}

// namesFor returns the name of each of size reward models, with "" for those that
// have none. PRISM writes one blank between two names, and Storm one after each.
func (r *reader) namesFor(size int) (names []string, ok bool) {
	switch {
	case len(r.rewardNames) == size:
		return r.rewardNames, true
	case size > len(r.rewardNames)+mostUnnamed:
		return nil, false
	case len(r.rewardNames) == 0:
		return make([]string, size), true
	}
	places := strings.SplitN(r.rewardLine, " ", size+1)
	if len(places) < size {
		return nil, false
	}
	names = places[:size]
	named := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	return names, slices.Equal(named, r.rewardNames)
}

func (r *reader) pickReward(names []string) error {
	models := choices.InOrder(names)
	if r.byPRISM { // which writes its last reward model first
		for i := range models {
			models[i].Position = len(models) - i
		}
	}
	var err error
	r.reward, err = choices.PickReward(r.b, models, r.options)
	if err != nil {
		return &mdp.InputError{File: r.in.File(), Err: err}
	}
	return nil
}
