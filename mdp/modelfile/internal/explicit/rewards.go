package explicit

import (
	"bytes"
	"fmt"
	"math"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
)

// A rewardFile is a file or a section of rewards.
type rewardFile struct {
	file, name string
	part       part
	entries    []entry
	declared   int // the number of entries, in a file of PRISM

	// In row form, the lines of a state are its choices in order.
	rowState, rowsSeen int
}

// An entry is a reward on a state, or on the branch of a choice that leads to target.
type entry struct {
	owner, target int32 // the owner is the state or the choice
	line          uint32
	reward        choices.Ref
}

func (f *rewardFile) errorf(e entry, format string, args ...any) error {
	return &mdp.InputError{File: f.file, Line: int(e.line), Err: fmt.Errorf(format, args...)}
}

func (r *reader) readRewards(s *section) error {
	f := &rewardFile{file: s.File(), name: s.subject, part: s.part}
	r.rewards = append(r.rewards, f)
	declared, err := r.readRewardCounts(s)
	if err != nil {
		return err
	}
	f.declared = declared
	for s.nextData() {
		if err := r.readReward(s, f); err != nil {
			return err
		}
		if len(f.entries) > max(r.states, r.list.Branches()) {
			return s.Errorf("there are more rewards than the model has places for: remove the repeated lines")
		}
	}
	if r.storm && len(f.entries) == 0 {
		r.b.Notice(f.file + " holds no rewards")
	}
	if !r.storm && declared != len(f.entries) {
		return s.Errorf("the file declares %d rewards and has %d: it is cut short, or its line of counts is wrong",
			declared, len(f.entries))
	}
	return nil
}

// readRewardCounts returns the number of rewards that a file of PRISM declares.
func (r *reader) readRewardCounts(s *section) (int, error) {
	if r.storm {
		return 0, nil
	}
	if !s.nextData() {
		return 0, s.Errorf("the file has no rewards: it is empty or cut short")
	}
	declared, err := s.readCounts()
	if err != nil {
		return 0, err
	}
	if declared.states != r.states || declared.choices >= 0 && declared.choices != r.list.Choices() {
		return 0, s.Errorf("the counts %s do not fit the model, which has %d states and %d choices: %s",
			textin.Quote(s.Text()), r.states, r.list.Choices(), oneExport)
	}
	return declared.lines, nil
}

// readReward reads "s r", "s k t r", "s t r" in a chain, or "s r:t r:t …".
func (r *reader) readReward(s *section, f *rewardFile) error {
	line := s.Words()
	state, err := s.Index(line[0], "state", r.states)
	if err != nil {
		return err
	}
	inRowForm := s.inRowForm()
	kind := transitionRewards
	if len(line) == 2 && !inRowForm {
		kind = stateRewards
	}
	if f.part == unknown || f.part == anyRewards {
		f.part = kind
	}
	switch {
	case kind != f.part:
		return s.Errorf("a state reward is a state and a number, and a transition reward has the choice and " +
			"the successor too: this line does not fit its file")
	case kind == stateRewards:
		return r.addReward(s, f, state, 0, s.Bytes(line[1]))
	case !r.storm && (len(line) == 1 || inRowForm):
		return r.readRewardRow(s, f, state)
	}
	return r.readBranchReward(s, f, state)
}

func (r *reader) readRewardRow(s *section, f *rewardFile, state int) error {
	if f.rowState != state {
		f.rowState = state
		f.rowsSeen = 0
	}
	position := f.rowsSeen
	f.rowsSeen++
	pairs := s.Words()[1:]
	for i, pair := range pairs {
		reward, successor, found := bytes.Cut(s.Bytes(pair), []byte(":"))
		if !found && i == len(pairs)-1 && isName(reward) {
			break // the label
		}
		choice, err := r.findChoice(s, state, position)
		if err != nil {
			return err
		}
		target, err := s.IndexOf(successor, "state", r.states)
		if err != nil {
			return err
		}
		if err := r.addReward(s, f, choice, target, reward); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readBranchReward(s *section, f *rewardFile, state int) error {
	position, rest, err := r.cutPosition(s)
	if err != nil {
		return err
	}
	reward := s.Bytes(rest[1])
	onlyLabelFollows := len(rest) == 2 || len(rest) == 3 && isName(s.Bytes(rest[2]))
	if !onlyLabelFollows && reward[0] != '[' { // an interval has a message of its own
		return s.Errorf("the line has too many numbers for a transition reward: " + oneExport)
	}
	choice, err := r.findChoice(s, state, position)
	if err != nil {
		return err
	}
	target, err := s.Index(rest[0], "state", r.states)
	if err != nil {
		return err
	}
	return r.addReward(s, f, choice, target, reward)
}

func (r *reader) findChoice(s *section, state, position int) (int, error) {
	first, end := r.list.ChoicesOf(state)
	if first+position >= end {
		return 0, s.Errorf("state %d has no choice %d: %s", state, position, oneExport)
	}
	return first + position, nil
}

func (r *reader) addReward(s *section, f *rewardFile, owner, target int, text []byte) error {
	reward, err := s.number(text)
	e := entry{
		owner:  int32(owner),
		target: int32(target),
		line:   uint32(min(s.Line(), math.MaxUint32)),
		reward: r.list.Numbers.Add(reward),
	}
	f.entries = choices.AppendOf(f.entries, e, f.declared)
	return err
}
