package explicit

import (
	"cmp"
	"slices"

	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
)

// applyRewards puts the rewards that the user wants on the list of choices.
func (r *reader) applyRewards(main source.File) error {
	models := r.rewardModels(main.Name)
	chosen, err := choices.PickReward(r.b, models, r.options)
	if err != nil {
		return main.Errorf("%w", err)
	}
	if chosen == choices.NoReward {
		return nil
	}
	used := map[part]bool{}
	for _, f := range r.rewards {
		if f.name != models[chosen].Name || len(f.entries) == 0 {
			continue
		}
		if used[f.part] {
			return f.errorf(f.entries[0], "these rewards of %q are given twice: leave one file out", f.name)
		}
		used[f.part] = true
		if !slices.IsSortedFunc(f.entries, compareEntries) {
			slices.SortFunc(f.entries, compareEntries)
		}
		if f.part == stateRewards {
			err = r.applyToStates(f)
		} else {
			err = r.applyToChoices(f)
		}
		if err != nil {
			return err
		}
	}
	r.rewards = nil
	return nil
}

func compareEntries(d, e entry) int {
	if d.owner != e.owner {
		return cmp.Compare(d.owner, e.owner)
	}
	if d.target != e.target {
		return cmp.Compare(d.target, e.target)
	}
	return cmp.Compare(d.line, e.line)
}

func (f *rewardFile) errRepeated(first, second entry) error {
	return f.errorf(second, "line %d gives this reward too: remove one", first.line)
}

func (r *reader) applyToStates(f *rewardFile) error {
	for i, e := range f.entries {
		if i > 0 && f.entries[i-1].owner == e.owner {
			return f.errRepeated(f.entries[i-1], e)
		}
		r.list.SetStateReward(int(e.owner), e.reward)
	}
	return nil
}

// applyToChoices puts transition rewards in place. PRISM repeats the reward of a
// choice on all its branches and counts it once. Any other reward counts as p × r.
func (r *reader) applyToChoices(f *rewardFile) error {
	m := matcher{reader: r, file: f}
	ofChoices := !r.storm && !r.chain
	uneven := false
	for rest := f.entries; len(rest) > 0; {
		choice := rest[0].owner
		n := 1
		for n < len(rest) && rest[n].owner == choice {
			n++
		}
		if err := m.match(int(choice), rest[:n]); err != nil {
			return err
		}
		rest = rest[n:]
		if ofChoices && m.uniform() {
			r.list.SetChoiceReward(int(choice), m.rewards[0])
			continue
		}
		uneven = true
		for k, reward := range m.rewards {
			r.list.SetBranchReward(m.firstBranch+k, reward)
		}
	}
	if ofChoices && uneven {
		r.b.Notice("some rewards differ between the successors of a choice, which PRISM does not write: " +
			"each counts as its probability times its reward")
	}
	return nil
}

// A matcher finds the branches that the rewards of one choice belong to.
type matcher struct {
	*reader
	file *rewardFile

	firstBranch int
	order       []int         // the places of the branches in the choice, sorted by successor
	rewards     []choices.Ref // the result, by place
}

func (m *matcher) target(place int) int32 { return m.list.Target(m.firstBranch + place) }

// match walks through the branches and the entries of a choice, both in order of successor.
func (m *matcher) match(choice int, entries []entry) error {
	first, end := m.list.BranchesOf(choice)
	m.firstBranch = first
	m.order = m.order[:0]
	m.rewards = m.rewards[:0]
	for k := range end - first {
		m.order = append(m.order, k)
		m.rewards = append(m.rewards, 0)
	}
	slices.SortStableFunc(m.order, func(i, k int) int { return cmp.Compare(m.target(i), m.target(k)) })
	order := m.order
	for len(entries) > 0 {
		target := entries[0].target
		for len(order) > 0 && m.target(order[0]) < target {
			order = order[1:]
		}
		branches := 0
		for branches < len(order) && m.target(order[branches]) == target {
			branches++
		}
		lines := 1
		for lines < len(entries) && entries[lines].target == target {
			lines++
		}
		if err := m.matchSuccessor(order[:branches], entries[:lines]); err != nil {
			return err
		}
		entries = entries[lines:]
	}
	return nil
}

// matchSuccessor gives the branches that lead to one successor their rewards.
func (m *matcher) matchSuccessor(places []int, entries []entry) error {
	switch {
	case len(places) == 0:
		return m.file.errorf(entries[0], "the choice does not lead to state %d: %s, "+
			"since choices are numbered anew in each", entries[0].target, oneExport)
	case !m.storm && m.commands.differ(m.firstBranch, places):
		return m.matchCommands(places, entries)
	case len(entries) > 1:
		return m.file.errRepeated(entries[0], entries[1])
	}
	m.share(places, entries[0])
	return nil
}

// share gives several branches the same reward.
func (m *matcher) share(places []int, e entry) {
	for _, k := range places {
		m.rewards[k] = e.reward
	}
}

// uniform reports whether all branches have the same reward.
func (m *matcher) uniform() bool {
	for _, reward := range m.rewards[1:] {
		if !m.list.Numbers.Equal(reward, m.rewards[0]) {
			return false
		}
	}
	return true
}
