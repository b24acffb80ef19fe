package explicit

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
)

// stem returns "m2" for "dir/m2.srew" and for "m2.state.rew".
func (f *rewardFile) stem() string {
	return strings.TrimSuffix(strings.TrimSuffix(source.Stem(f.file), ".state"), ".trans")
}

// base returns the stem without the number that PRISM adds to it.
func (f *rewardFile) base() string { return strings.TrimRight(f.stem(), "0123456789") }

// rewardModels names the reward files, and returns the models that they make up.
// main is the file of transitions.
func (r *reader) rewardModels(main string) []choices.RewardModel {
	r.nameRewards(main)
	var names []string
	var firstFiles []*rewardFile
	seen := map[string]bool{}
	for _, f := range r.rewards {
		if !seen[f.name] {
			seen[f.name] = true
			names = append(names, f.name)
			firstFiles = append(firstFiles, f)
		}
	}
	models := choices.InOrder(names)
	for i, number := range prismNumbers(firstFiles, main) {
		models[i].Position = number
	}
	return models
}

// nameRewards names the files that have no name in their header. Such a file goes
// with another of the same stem, or is called by its stem. The sections of a .pexp
// file are called by their position.
func (r *reader) nameRewards(main string) {
	byStem := map[string]string{}
	count := map[part]int{}
	for _, f := range r.rewards {
		count[f.part]++
		switch {
		case f.file == main && f.name == "":
			f.name = strconv.Itoa(count[f.part])
		case f.file != main && f.name != "":
			byStem[f.stem()] = f.name
		}
	}
	if len(r.rewards) == 2 {
		// Two nameless halves make one model, unless PRISM numbered them apart: m1.srew, m2.trew.
		f, g := r.rewards[0], r.rewards[1]
		areNameless := f.name == "" && g.name == ""
		if areNameless && f.part != g.part && f.base() != g.base() {
			byStem[g.stem()] = f.stem()
		}
	}
	for _, f := range r.rewards {
		f.name = cmp.Or(f.name, byStem[f.stem()], f.stem())
	}
}

// prismNumbers returns the numbers that PRISM put in the names of these files, one
// of each reward model, or nil if the names have none. The order of the files tells
// less: a shell lists m10.srew before m2.srew, and some files may be left out.
func prismNumbers(files []*rewardFile, main string) []int {
	if len(files) == 0 {
		return nil
	}
	if numbers := numbersAfter(source.Stem(main), files); numbers != nil {
		return numbers
	}
	// Under another stem than the model's, only a full series is sure to be PRISM's.
	numbers := numbersAfter(files[0].base(), files)
	if numbers != nil && slices.Max(numbers) == len(numbers) {
		return numbers
	}
	return nil
}

// numbersAfter returns the number that follows prefix in the stem of each file, or
// nil unless all have one and they differ.
func numbersAfter(prefix string, files []*rewardFile) []int {
	var numbers []int
	seen := map[int]bool{}
	for _, f := range files {
		digits, found := strings.CutPrefix(f.stem(), prefix)
		n, err := strconv.Atoi(digits)
		isNumbered := found && err == nil && n >= 1
		if !isNumbered || seen[n] {
			return nil
		}
		seen[n] = true
		numbers = append(numbers, n)
	}
	return numbers
}
