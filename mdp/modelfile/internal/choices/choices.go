// Package choices serves the formats that number their states from 0 and know a
// choice by its position: DRN, UMB and the explicit files of PRISM and Storm.
package choices

import (
	"fmt"
	"math"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A List holds the states of a model in order, with their choices and the branches
// of those, until [List.Deliver] hands it to the builder. Each of the three is
// numbered from 0 through the whole list. The zero value is empty.
type List struct {
	firstChoice []int32 // by state

	firstBranch []int32  // by choice
	labels      []int32  // by choice; see namer
	lines       []uint32 // by choice

	targets       []int32 // by branch
	probabilities []Ref   // by branch

	stateRewards, choiceRewards, branchRewards refs

	declared struct{ states, choices, branches int } // see Expect

	// Rates says that a branch has a rate in place of a probability, and a state's reward is for each unit of time.
	Rates       bool
	rewardRates refs // by choice

	// Numbers holds what each Ref stands for.
	Numbers Numbers
	namer   namer

	readLater func() compact.Reader // see ReadLater
}

// Expect gives the sizes that the list should reach, which saves copying it as it grows.
func (l *List) Expect(states, choices, branches int) {
	l.declared.states = states + 1 // Deliver adds the end of the last
	l.declared.choices = choices + 1
	l.declared.branches = branches
}

// States returns the number of states so far.
func (l *List) States() int { return len(l.firstChoice) }

// Choices returns the number of choices so far.
func (l *List) Choices() int { return len(l.labels) }

// Branches returns the number of branches so far.
func (l *List) Branches() int { return len(l.targets) }

// AddStates adds states, with no choices yet, until there are count.
func (l *List) AddStates(count int) {
	for l.States() < count {
		l.firstChoice = AppendOf(l.firstChoice, int32(l.Choices()), l.declared.states)
	}
}

// AddChoice gives the last state a choice, and returns the number of the choice.
// Its label may be empty, and its line is 0 in a file without lines.
func (l *List) AddChoice(label []byte, line int) int {
	return l.addChoice(l.namer.number(label), uint32(min(line, math.MaxUint32)))
}

func (l *List) addChoice(label int32, line uint32) int {
	l.firstBranch = AppendOf(l.firstBranch, int32(l.Branches()), l.declared.choices)
	l.labels = AppendOf(l.labels, label, l.declared.choices)
	l.lines = AppendOf(l.lines, line, l.declared.choices)
	return l.Choices() - 1
}

// AddBranch gives the last choice a branch, and returns the number of the branch.
func (l *List) AddBranch(target int, p rat.Num) int {
	return l.addBranch(int32(target), l.Numbers.Add(p))
}

func (l *List) addBranch(target int32, p Ref) int {
	l.targets = AppendOf(l.targets, target, l.declared.branches)
	l.probabilities = AppendOf(l.probabilities, p, l.declared.branches)
	return l.Branches() - 1
}

// ReadLater leaves the branches of all choices to readers that newReader makes, one for
// each goroutine of the builder. They add to the reward that a choice has in the list.
// The choices then get [List.AddRoom] in place of branches, and no state may need a self-loop.
func (l *List) ReadLater(newReader func() compact.Reader) { l.readLater = newReader }

// AddRoom gives the last choice room for so many branches, which are read later.
func (l *List) AddRoom(branches int) {
	length := l.Branches() + branches
	for cap(l.targets) < length {
		l.targets = grow(l.targets[:cap(l.targets)], l.declared.branches)
	}
	l.targets = l.targets[:length]
}

// ChoicesOf returns the choices of state s: first ≤ c < end.
func (l *List) ChoicesOf(s int) (first, end int) { return span(l.firstChoice, s, l.Choices()) }

// BranchesOf returns the branches of choice c: first ≤ b < end.
func (l *List) BranchesOf(c int) (first, end int) { return span(l.firstBranch, c, l.Branches()) }

func span(starts []int32, i, total int) (first, end int) {
	if i+1 < len(starts) {
		return int(starts[i]), int(starts[i+1])
	}
	return int(starts[i]), total
}

// Label returns the label of choice c, or "".
func (l *List) Label(c int) string { return l.namer.label(l.labels[c]) }

// Line returns the line on which choice c begins.
func (l *List) Line(c int) int { return int(l.lines[c]) }

// Target returns the state that a branch leads to.
func (l *List) Target(branch int) int32 { return l.targets[branch] }

// Probability returns the probability of a branch.
func (l *List) Probability(branch int) Ref { return l.probabilities[branch] }

// SetStateReward puts a reward on state s, which each of its choices then earns.
func (l *List) SetStateReward(s int, r Ref) { l.stateRewards.set(s, r, l.declared.states) }

// SetChoiceReward puts a reward on choice c.
func (l *List) SetChoiceReward(c int, r Ref) { l.choiceRewards.set(c, r, l.declared.choices) }

// SetBranchReward puts a reward on a branch, where it counts as p × r.
func (l *List) SetBranchReward(branch int, r Ref) {
	l.branchRewards.set(branch, r, l.declared.branches)
}

// refs is a list of numbers that ends early when the rest are 0.
type refs []Ref

func (list refs) at(i int) Ref {
	if i >= len(list) {
		return 0
	}
	return list[i]
}

func (list *refs) set(i int, r Ref, declared int) {
	if r == list.at(i) {
		return
	}
	for len(*list) <= i {
		*list = AppendOf(*list, 0, declared)
	}
	(*list)[i] = r
}

// SetInitial marks the initial states. Several are no distribution, so then the
// model gets none, and they keep only their label.
func SetInitial(b *mdp.Builder, states []int) {
	switch {
	case len(states) == 1:
		b.Initial(b.Numbered(states[0]), rat.Int(1))
	case len(states) > 1:
		b.Notice(fmt.Sprintf("the file has %d initial states and no probabilities for them, "+
			"so the model has no start distribution", len(states)))
	}
}
