package umb

import (
	"archive/tar"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// unchecked bounds the members whose size the index does not fix: itself, the
// strings, and whatever comes before it.
const unchecked = 128 << 20

// anySize marks a member whose size the index does not fix.
const anySize = -1

// load keeps the members that are needed. Their sizes are checked against the
// index before they are read, so a small archive cannot inflate to fill the memory.
func (r *reader) load(archive *source.Archive, header *tar.Header) error {
	r.members = map[string][]byte{}
	r.budget = unchecked
	for {
		if err := r.loadMember(archive, header); err != nil {
			return err
		}
		var err error
		header, err = source.NextFile(archive)
		if err == io.EOF {
			return cmp.Or(r.checkEarlyMembers(), r.checkMissingMembers(archive.Cut()))
		}
		if err != nil {
			return err
		}
	}
}

func (r *reader) loadMember(archive *source.Archive, header *tar.Header) error {
	name := path.Clean("/" + header.Name)[1:]
	keep, err := r.admit(name, header.Size)
	if err != nil || !keep {
		return err
	}
	r.members[name], err = readAll(archive, int(header.Size))
	if err != nil {
		return fmt.Errorf("the member %s: %w", textin.Quote(name), source.TarError(err))
	}
	if name == indexName {
		return r.readIndex()
	}
	return nil
}

// admit decides whether to read a member, and takes it from the budget unless the
// index fixes its size.
func (r *reader) admit(name string, size int64) (keep bool, err error) {
	_, twice := r.members[name]
	expected, wanted := r.sizes[name]
	fixed := wanted && expected != anySize
	switch {
	case twice:
		return false, fmt.Errorf("the archive has two members %s: %s", textin.Quote(name), exportAgain)
	case r.sizes != nil && !wanted:
		return false, nil
	case fixed && size != int64(expected):
		return false, errSize(name, size, expected)
	case fixed:
		return true, nil
	case name == valuations+valuationData && size > r.budget/2:
		r.b.Notice(valuationsCut)
		return false, nil
	}
	const headerSize = 512
	if size > r.budget-headerSize || name == indexName && size > unchecked/16 {
		return false, fmt.Errorf("the member %s is %w: it is too large for its purpose, or comes before index.json",
			textin.Quote(name), rat.ErrLimit)
	}
	r.budget -= size + headerSize
	return true, nil
}

// checkEarlyMembers does for the members before the index what admit could not.
func (r *reader) checkEarlyMembers() error {
	if r.sizes == nil {
		return errors.New("the archive has no index.json, so it is not UMB: unpack it, and give the files inside")
	}
	for name, data := range r.members {
		expected, wanted := r.sizes[name]
		if !wanted {
			delete(r.members, name)
		} else if expected != anySize && len(data) != expected {
			return errSize(name, int64(len(data)), expected)
		}
	}
	return nil
}

// checkMissingMembers looks for the members that the index calls for. The format lets a member
// of zeros be left out, but so does an archive that was cut, and zeros give another model.
func (r *reader) checkMissingMembers(cut bool) error {
	var zeros []string
	for _, name := range r.calledFor() {
		_, present := r.members[name]
		switch {
		case present || r.sizes[name] == 0:
		case cut || name == branchToProbability || name == stateToExitRate: // which cannot all be 0
			return fmt.Errorf("the member %q is missing, so the archive may be cut short: %s", name, exportAgain)
		default:
			zeros = append(zeros, name)
		}
	}
	if zeros != nil {
		r.b.Notice("members that the archive leaves out were read as zeros: " + phrase.List(zeros))
	}
	return nil
}

// calledFor lists the members that the index announces, and that would be read as zeros.
func (r *reader) calledFor() (names []string) {
	system := r.index.System
	if r.states > 1 {
		names = append(names, branchToTarget)
	}
	names = append(names, branchToProbability, stateToExitRate)
	if system.InitialStates > 0 {
		names = append(names, stateIsInitial)
	}
	if system.ChoiceActions > 1 {
		names = append(names, actions+values)
	}
	if r.options.Question.HasGoal() {
		for _, label := range r.index.Annotations.Labels {
			names = append(names, labelMember(label))
		}
	}
	if r.reward != nil {
		for _, entity := range r.reward.AppliesTo {
			names = append(names, rewardMember(*r.reward, entity))
		}
	}
	return names
}

// readAll allocates in steps, in case there is less data than the header claims.
func readAll(r io.Reader, size int) ([]byte, error) {
	data := []byte{}
	for len(data) < size {
		have := len(data)
		longer := make([]byte, min(size, 16*have+1<<20))
		copy(longer, data)
		data = longer
		if _, err := io.ReadFull(r, data[have:]); err != nil {
			return nil, err
		}
	}
	return data, nil
}

func errSize(name string, have int64, want int) error {
	return fmt.Errorf("the member %s has %d bytes where index.json implies %d: %s",
		textin.Quote(name), have, want, exportAgain)
}

// readIndex reads index.json, and notes the members that it calls for.
func (r *reader) readIndex() error {
	if err := json.Unmarshal(r.members[indexName], &r.index); err != nil {
		return fmt.Errorf("index.json is damaged (%v): %s", err, exportAgain)
	}
	notice, err := r.index.check()
	if err != nil {
		return err
	}
	if notice != "" {
		r.b.Notice(notice)
	}
	system := r.index.System
	r.states = int(min(system.States, textin.Huge))
	r.choices = int(min(system.Choices, textin.Huge))
	r.branches = int(min(system.Branches, textin.Huge))
	if err := r.b.CheckSize(r.states, max(r.choices, r.branches)); err != nil {
		return err
	}
	r.expectStructure()
	if system.Probability != nil {
		if err := r.expectNumbers(branchToProbability, *system.Probability, r.branches); err != nil {
			return err
		}
	}
	if r.index.hasRates() {
		if err := r.expectNumbers(stateToExitRate, *system.ExitRate, r.states); err != nil {
			return err
		}
	}
	return r.expectRewards()
}

// expectStructure notes the members that hold no probabilities or rewards.
func (r *reader) expectStructure() {
	setSize := (r.states + 63) / 64 * 8
	r.sizes = map[string]int{
		indexName:                   anySize,
		stateToChoices:              8 * (r.states + 1),
		choiceToBranches:            8 * (r.choices + 1),
		branchToTarget:              8 * r.branches,
		stateIsInitial:              setSize,
		actions + values:            4 * r.choices,
		actions + stringMapping:     anySize,
		actions + stringData:        anySize,
		valuations + valuationClass: 4 * r.states,
		valuations + stringMapping:  anySize,
		valuations + stringData:     anySize,
		valuations + valuationData:  anySize,
	}
	for _, label := range r.index.Annotations.Labels {
		r.sizes[labelMember(label)] = setSize
	}
}

func (r *reader) expectNumbers(name string, spec typeSpec, count int) error {
	width, err := spec.width()
	if limit := r.b.Limits().Numbers.Digits; width > limit { // each half has over 2 digits a byte
		return fmt.Errorf("the numbers are %w: they have more than %d digits; raise --max-digits if it is meant",
			rat.ErrLimit, limit)
	}
	r.sizes[name] = width * count
	return err
}

func (r *reader) expectRewards() error {
	chosen, err := r.pickReward()
	if err != nil || chosen == choices.NoReward {
		return err
	}
	r.reward = &r.index.Annotations.Rewards[chosen]
	if r.reward.Distribution != nil {
		return errors.New("the rewards are distributions: export their expected values")
	}
	counts := map[string]int{"states": r.states, "choices": r.choices, "branches": r.branches}
	for _, entity := range r.reward.AppliesTo {
		count, ok := counts[entity]
		if !ok {
			return fmt.Errorf("the rewards apply to %s: export them on states, choices or branches",
				textin.Quote(entity))
		}
		if err := r.expectNumbers(rewardMember(*r.reward, entity), r.reward.Type, count); err != nil {
			return err
		}
	}
	return nil
}

// pickReward takes the id of a reward model too, where it is not the name of another.
func (r *reader) pickReward() (int, error) {
	rewards := r.index.Annotations.Rewards
	names := rewards.names()
	options := r.options
	byID := slices.IndexFunc(rewards, func(a annotation) bool { return a.id == options.Reward })
	if byID >= 0 && options.Reward != "" && !slices.Contains(names, options.Reward) {
		options.Reward = names[byID]
	}
	return choices.PickReward(r.b, choices.InOrder(names), options)
}

// Claims reports whether the first member of a tar archive belongs to UMB.
func Claims(first *tar.Header) bool {
	return path.Base(first.Name) == indexName || strings.HasSuffix(first.Name, ".bin")
}
