package explicit

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// A rewardFile is a file or a section of rewards.
type rewardFile struct {
	file, name string
	part       part
	entries    []entry
}

// An entry is a reward on a state, or on the branch of a choice that leads to target.
type entry struct {
	owner, target int32 // the owner is the state or the choice
	line          int
	r             rat.Num
}

func (f *rewardFile) errorf(e entry, format string, args ...any) error {
	return &mdp.InputError{File: f.file, Line: e.line, Err: fmt.Errorf(format, args...)}
}

func (r *reader) readRewards(s *section) error {
	f := &rewardFile{file: s.File(), name: s.subject, part: s.part}
	r.rewards = append(r.rewards, f)
	declared := -1
	if !r.storm {
		var err error
		if declared, err = r.readRewardCounts(s); err != nil {
			return err
		}
	}
	var row rowCursor
	for s.data() {
		words := s.Fields()
		ofState := len(words) == 2 && !rowForm(words)
		if f.part != stateRewards && f.part != transitionRewards {
			if f.part = transitionRewards; ofState {
				f.part = stateRewards
			}
		}
		state, err := s.Index(words[0], "state", r.states)
		switch {
		case err != nil:
		case ofState != (f.part == stateRewards):
			err = s.Errorf("a state reward is a state and a number, and a transition reward has the choice and the successor too: this line does not fit its file")
		case ofState:
			err = f.add(s, state, 0, words[1])
		case !r.storm && (len(words) == 1 || rowForm(words)):
			err = r.readRewardRow(s, f, state, row.next(state), words[1:])
		default:
			err = r.readRewardLine(s, f, state, words)
		}
		if err != nil {
			return err
		}
		if len(f.entries) > max(r.states, r.list.Len()) {
			return s.Errorf("there are more rewards than the model has places for: remove the repeated lines")
		}
	}
	if r.storm && len(f.entries) == 0 {
		r.b.Notice(f.file + " holds no rewards")
	}
	if declared >= 0 && declared != len(f.entries) {
		return s.Errorf("the file declares %d rewards and has %d: it is cut short, or its line of counts is wrong", declared, len(f.entries))
	}
	return nil
}

func (r *reader) readRewardCounts(s *section) (entries int, err error) {
	if !s.data() {
		return 0, s.Errorf("the file has no rewards: it is empty or cut short")
	}
	c, _, err := readCounts(s)
	if err == nil && (c.states != r.states || c.choices >= 0 && c.choices != len(r.list.Choices)) {
		err = s.Errorf("the counts %s do not fit the model, which has %d states and %d choices: give only files of one export", textin.Quote(s.Text()), r.states, len(r.list.Choices))
	}
	return c.lines, err
}

// A rowCursor counts the lines of a state, which in row form are its choices.
type rowCursor struct{ state, seen int }

func (c *rowCursor) next(state int) (position int) {
	if c.state != state {
		*c = rowCursor{state: state}
	}
	c.seen++
	return c.seen - 1
}

func (f *rewardFile) add(s *section, owner, target int, text []byte) error {
	x, err := readNumber(s, text)
	f.entries = append(f.entries, entry{int32(owner), int32(target), s.Line(), x})
	return err
}

func (r *reader) readRewardRow(s *section, f *rewardFile, state, position int, pairs [][]byte) error {
	for i, pair := range pairs {
		text, target, ok := bytes.Cut(pair, []byte(":"))
		if !ok && i == len(pairs)-1 && pair[0] > '9' {
			break // the label
		}
		if err := r.addBranchReward(s, f, state, position, target, text); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readRewardLine(s *section, f *rewardFile, state int, words [][]byte) error {
	position, rest, err := r.position(s, words)
	if err != nil {
		return err
	}
	if len(rest) > 2 && rest[1][0] != '[' && (len(rest) > 3 || rest[2][0] <= '9') {
		return s.Errorf("the line has too many numbers for a transition reward: give only files of one export")
	}
	return r.addBranchReward(s, f, state, position, rest[0], rest[1])
}

func (r *reader) addBranchReward(s *section, f *rewardFile, state, position int, target, text []byte) error {
	first, end := r.choicesOf(state)
	if position >= end-first {
		return s.Errorf("state %d has no choice %d: give only files of one export", state, position)
	}
	t, err := s.Index(target, "state", r.states)
	if err != nil {
		return err
	}
	return f.add(s, first+position, t, text)
}

// stem returns "m2" for "dir/m2.srew" and for "m2.state.rew".
func (f *rewardFile) stem() string {
	return strings.TrimSuffix(strings.TrimSuffix(source.Stem(f.file), ".state"), ".trans")
}

// nameRewards names the files without a name, and returns the names of the
// reward models. Such a file goes with another of the same stem, or is called by
// its stem; the sections of a .pexp file are called by their position.
func (r *reader) nameRewards(main string) (names []string) {
	byStem, count := map[string]string{}, map[part]int{}
	for _, f := range r.rewards {
		if count[f.part]++; f.file == main && f.name == "" {
			f.name = strconv.Itoa(count[f.part])
		} else if f.file != main && f.name != "" {
			byStem[f.stem()] = f.name
		}
	}
	if len(r.rewards) == 2 {
		// Two nameless halves make one model, unless PRISM numbered them apart: m1.srew, m2.trew.
		f, g := r.rewards[0], r.rewards[1]
		base := func(f *rewardFile) string { return strings.TrimRight(f.stem(), "0123456789") }
		if f.name == "" && g.name == "" && f.part != g.part && base(f) != base(g) {
			byStem[g.stem()] = f.stem()
		}
	}
	seen := map[string]bool{}
	for _, f := range r.rewards {
		if f.name == "" {
			if f.name = byStem[f.stem()]; f.name == "" {
				f.name = f.stem()
			}
		}
		if !seen[f.name] {
			seen[f.name], names = true, append(names, f.name)
		}
	}
	return names
}

// applyRewards gives the choices the rewards that the user wants, and returns those of the states.
func (r *reader) applyRewards(main source.File, want string) (map[int]rat.Num, error) {
	names := r.nameRewards(main.Name)
	chosen, err := source.PickReward(r.b, names, want)
	if err != nil {
		return nil, main.Errorf("%w", err)
	}
	paid, used := map[int]rat.Num{}, map[part]bool{}
	for _, f := range r.rewards {
		if f.name != names[chosen] || len(f.entries) == 0 {
			continue
		}
		if used[f.part] {
			return nil, f.errorf(f.entries[0], "these rewards of %q are given twice: leave one file out", f.name)
		}
		used[f.part] = true
		if err := f.sort(); err != nil {
			return nil, err
		}
		if f.part == transitionRewards {
			if err := r.applyToChoices(f); err != nil {
				return nil, err
			}
			continue
		}
		for _, e := range f.entries {
			paid[int(e.owner)] = e.r
		}
	}
	return paid, nil
}

func (e entry) key() int64 { return int64(e.owner)<<32 | int64(e.target) }

func (f *rewardFile) sort() error {
	slices.SortFunc(f.entries, func(d, e entry) int { return int(d.key() - e.key()) })
	for i := 1; i < len(f.entries); i++ {
		if d, e := f.entries[i-1], f.entries[i]; d.key() == e.key() {
			return f.errorf(e, "line %d gives this reward too: remove one", d.line)
		}
	}
	return nil
}

// applyToChoices puts transition rewards in place. PRISM repeats the reward of a
// choice on all its branches and counts it once. Any other reward counts as p × r.
func (r *reader) applyToChoices(f *rewardFile) error {
	weighted := false
	for rest := f.entries; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].owner == rest[0].owner {
			n++
		}
		own, c := rest[:n], int(rest[0].owner)
		rest = rest[n:]
		first, targets := r.list.Branches(c)
		rewards, uniform, err := f.match(own, targets)
		if err != nil {
			return err
		}
		if uniform && !r.storm && !r.chain {
			r.list.Choices[c].Reward = own[0].r
			continue
		}
		weighted = true
		for k, x := range rewards {
			r.list.SetBranchReward(first+k, x)
		}
	}
	if weighted && !r.storm && !r.chain {
		r.b.Notice("some rewards differ between the successors of a choice, which PRISM does not write: each counts as its probability times its reward")
	}
	return nil
}

// match returns the reward of each branch, and whether all have the same.
func (f *rewardFile) match(own []entry, targets []int32) (rewards []rat.Num, uniform bool, err error) {
	rewards, uniform = make([]rat.Num, len(targets)), true
	used := make([]bool, len(own))
	for k, t := range targets {
		if i, ok := slices.BinarySearchFunc(own, t, func(e entry, t int32) int { return int(e.target - t) }); ok {
			rewards[k], used[i] = own[i].r, true
		}
		uniform = uniform && rewards[k].Cmp(own[0].r) == 0
	}
	if i := slices.Index(used, false); i >= 0 {
		return nil, false, f.errorf(own[i], "the choice does not lead to state %d: give only files of one export, since choices are numbered anew in each", own[i].target)
	}
	return rewards, uniform, nil
}
