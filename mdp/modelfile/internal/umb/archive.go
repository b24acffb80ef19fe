package umb

import (
	"archive/tar"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// unchecked bounds the members whose size the index does not fix: itself, the
// strings, and whatever comes before it.
const unchecked = 128 << 20

// load keeps the members that are needed. Their sizes are checked against the
// index before they are read, so a small archive cannot inflate to fill the memory.
func (r *reader) load(archive *tar.Reader, header *tar.Header) (err error) {
	r.members = map[string][]byte{}
	for budget := int64(unchecked); err == nil; header, err = source.NextFile(archive) {
		name := path.Clean("/" + header.Name)[1:]
		size, wanted := r.sizes[name]
		switch _, twice := r.members[name]; {
		case twice:
			return fmt.Errorf("the archive has two members %s: export the model again", textin.Quote(name))
		case r.sizes != nil && !wanted:
			continue
		case size >= 0 && wanted && header.Size != int64(size):
			return errSize(name, header.Size, size)
		case name == valuations+valuationData && header.Size > budget/2:
			r.b.Notice(source.ValuationsCut)
			continue
		case size < 0 || !wanted:
			if budget -= header.Size + 512; budget < 0 || name == "index.json" && header.Size > unchecked/16 {
				return fmt.Errorf("the member %s is %w: it is too large for its purpose, or comes before index.json", textin.Quote(name), rat.ErrLimit)
			}
		}
		if r.members[name], err = readAll(archive, int(header.Size)); err != nil {
			return source.TarError(err)
		}
		if name == "index.json" {
			if err := r.readIndex(); err != nil {
				return err
			}
		}
	}
	if err != io.EOF {
		return err
	}
	if r.sizes == nil {
		return errors.New("the archive has no index.json, so it is not UMB: unpack it, and give the files inside")
	}
	for name, data := range r.members {
		if size, wanted := r.sizes[name]; !wanted {
			delete(r.members, name)
		} else if size >= 0 && len(data) != size {
			return errSize(name, int64(len(data)), size)
		}
	}
	return nil
}

// readAll allocates in steps, in case there is less data than the header claims.
func readAll(r io.Reader, size int) (data []byte, err error) {
	for data = []byte{}; len(data) < size && err == nil; {
		step := min(size-len(data), 3*len(data)+1<<20)
		data = slices.Grow(data, step)[:len(data)+step]
		_, err = io.ReadFull(r, data[len(data)-step:])
	}
	return data, err
}

func errSize(name string, have int64, want int) error {
	return fmt.Errorf("the member %s has %d bytes where index.json implies %d: export the model again", textin.Quote(name), have, want)
}

func (r *reader) readIndex() error {
	if err := json.Unmarshal(r.members["index.json"], &r.index); err != nil {
		return fmt.Errorf("index.json is damaged (%v): export the model again", err)
	}
	notice, err := r.index.check()
	if err != nil {
		return err
	}
	if notice != "" {
		r.b.Notice(notice)
	}
	system := r.index.System
	r.states, r.choices, r.branches = int(min(system.States, textin.Huge)), int(min(system.Choices, textin.Huge)), int(min(system.Branches, textin.Huge))
	if err := r.b.CheckSize(r.states, max(r.choices, r.branches)); err != nil {
		return err
	}
	bits := (r.states + 63) / 64 * 8
	r.sizes = map[string]int{
		"index.json": -1, stateToChoices: 8 * (r.states + 1), choiceToBranches: 8 * (r.choices + 1),
		branchToTarget: 8 * r.branches, stateIsInitial: bits,
		actions + values: 4 * r.choices, actions + stringMapping: -1, actions + stringData: -1,
		valuations + valuationClass: 4 * r.states, valuations + stringMapping: -1, valuations + stringData: -1,
		valuations + valuationData: -1,
	}
	for id := range r.index.Annotations.Labels {
		r.sizes["annotations/aps/"+id+"/states/"+values] = bits
	}
	if system.Probability != nil {
		if err := r.expectNumbers(branchToProbability, *system.Probability, r.branches); err != nil {
			return err
		}
	}
	return r.expectRewards()
}

func (r *reader) expectNumbers(name string, spec typeSpec, count int) error {
	width, err := spec.width()
	if limit := r.b.Limits().Numbers.Digits; width > limit { // each half has over 2 digits a byte
		return fmt.Errorf("the numbers are %w: they have more than %d digits; raise --max-digits if it is meant", rat.ErrLimit, limit)
	}
	r.sizes[name] = width * count
	return err
}

func (r *reader) expectRewards() error {
	ids, aliases := names(r.index.Annotations.Rewards)
	want := r.options.Reward
	if i := slices.Index(ids, want); i >= 0 && !slices.Contains(aliases, want) {
		want = aliases[i]
	}
	chosen, err := source.PickReward(r.b, aliases, want)
	if err != nil || chosen < 0 {
		return err
	}
	reward := r.index.Annotations.Rewards[ids[chosen]]
	if reward.Distribution != nil {
		return errors.New("the rewards are distributions: export their expected values")
	}
	r.rewardFolder, r.rewardType = "annotations/rewards/"+ids[chosen]+"/", reward.Type
	counts := map[string]int{"states": r.states, "choices": r.choices, "branches": r.branches}
	for _, entity := range reward.AppliesTo {
		count, ok := counts[entity]
		if !ok {
			return fmt.Errorf("the rewards apply to %s: export them on states, choices or branches", textin.Quote(entity))
		}
		if err := r.expectNumbers(r.rewardFolder+entity+"/"+values, reward.Type, count); err != nil {
			return err
		}
	}
	return nil
}

// Claims reports whether the first member of a tar archive belongs to UMB.
func Claims(first *tar.Header) bool {
	return path.Base(first.Name) == "index.json" || strings.HasSuffix(first.Name, ".bin")
}
