// Package choices serves the formats that number their states from 0 and know a
// choice by its position: DRN, UMB and the explicit files of PRISM and Storm.
package choices

import (
	"context"
	"fmt"
	"math"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A List holds consecutive states, with their choices, until they go to the
// builder. It takes 8 bytes for a state, 16 for a choice and 8 for a branch.
//
// States have their numbers in the file. Choices and branches are numbered from 0
// through the list, and so start again after [List.Flush].
type List struct {
	flushed       int // the number of states[0]
	states        []state
	choices       []choice
	branches      []Branch
	branchRewards []Ref // ends early when the rest are 0

	declared struct{ states, choices, branches int } // see Expect

	// Numbers holds what each Ref stands for, until the next Flush.
	Numbers Numbers
	namer   namer

	looped, firstLooped int // states that got a self-loop
}

type state struct {
	firstChoice int32
	reward      Ref
}

type choice struct {
	firstBranch int32
	label       int32 // see namer
	line        uint32
	reward      Ref
}

// A Branch is a successor of a choice, with its probability.
type Branch struct {
	Target      int32
	Probability Ref
}

// Expect gives the sizes that the list should reach, which saves copying it as it grows.
func (l *List) Expect(states, choices, branches int) {
	l.declared.states = states
	l.declared.choices = choices
	l.declared.branches = branches
}

// States returns the number of states so far, with those that were flushed.
func (l *List) States() int { return l.flushed + len(l.states) }

// Choices returns the number of choices in the list.
func (l *List) Choices() int { return len(l.choices) }

// Branches returns the number of branches in the list.
func (l *List) Branches() int { return len(l.branches) }

// Full reports whether the list is long enough to be worth a Flush.
func (l *List) Full() bool { return len(l.states)+len(l.choices)+len(l.branches) >= 4096 }

// AddStates adds states, with no choices yet, until there are count.
func (l *List) AddStates(count int) {
	for l.States() < count {
		l.states = AppendOf(l.states, state{firstChoice: int32(len(l.choices))}, l.declared.states)
	}
}

// AddChoice gives the last state a choice, and returns the number of the choice.
// Its label may be empty.
func (l *List) AddChoice(label []byte, line int) int {
	c := choice{
		firstBranch: int32(len(l.branches)),
		label:       l.namer.number(label),
		line:        uint32(min(line, math.MaxUint32)),
	}
	l.choices = AppendOf(l.choices, c, l.declared.choices)
	return len(l.choices) - 1
}

// AddBranch gives the last choice a branch, and returns the number of the branch.
func (l *List) AddBranch(target int, p rat.Num) int {
	l.branches = AppendOf(l.branches, Branch{int32(target), l.Numbers.Add(p)}, l.declared.branches)
	return len(l.branches) - 1
}

// ChoicesOf returns the choices of state s: first ≤ c < end.
func (l *List) ChoicesOf(s int) (first, end int) {
	i := s - l.flushed
	if i+1 < len(l.states) {
		return int(l.states[i].firstChoice), int(l.states[i+1].firstChoice)
	}
	return int(l.states[i].firstChoice), len(l.choices)
}

// BranchesOf returns the branches of choice c, and the number of the first.
func (l *List) BranchesOf(c int) (first int, branches []Branch) {
	first = int(l.choices[c].firstBranch)
	if c+1 < len(l.choices) {
		return first, l.branches[first:l.choices[c+1].firstBranch]
	}
	return first, l.branches[first:]
}

// Label returns the label of choice c, or "".
func (l *List) Label(c int) string { return l.namer.label(l.choices[c].label) }

// SetStateReward puts a reward on state s, which each of its choices then earns.
func (l *List) SetStateReward(s int, r Ref) { l.states[s-l.flushed].reward = r }

// SetChoiceReward puts a reward on choice c.
func (l *List) SetChoiceReward(c int, r Ref) { l.choices[c].reward = r }

// SetBranchReward puts a reward on a branch, where it counts as p × r.
func (l *List) SetBranchReward(branch int, r Ref) {
	for len(l.branchRewards) <= branch {
		l.branchRewards = AppendOf(l.branchRewards, 0, l.declared.branches)
	}
	l.branchRewards[branch] = r
}

// Flush gives b the states of the list, which must be complete, and empties it.
func (l *List) Flush(ctx context.Context, b *mdp.Builder) error {
	for s := l.flushed; s < l.States() && b.Err() == nil; s++ {
		if s%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		l.flushState(b, s)
	}
	l.flushed = l.States()
	l.states = l.states[:0]
	l.choices = l.choices[:0]
	l.branches = l.branches[:0]
	l.branchRewards = l.branchRewards[:0]
	l.Numbers.reset()
	return b.Err()
}

// Finish is the last Flush, and says which states got a self-loop.
func (l *List) Finish(ctx context.Context, b *mdp.Builder) error {
	err := l.Flush(ctx, b)
	if l.looped > 0 {
		b.Notice(fmt.Sprintf("states with a reward and no choice got a self-loop, as in PRISM and Storm: "+
			"%d, the first being state %d", l.looped, l.firstLooped))
	}
	return err
}

func (l *List) flushState(b *mdp.Builder, s int) {
	stateReward := l.states[s-l.flushed].reward
	first, end := l.ChoicesOf(s)
	if first == end {
		l.flushDeadlock(b, s, l.Numbers.At(stateReward))
		return
	}
	from := b.Numbered(s)
	for k, name := range l.namer.names(l.choices[first:end]) {
		c := &l.choices[first+k]
		b.SetLine(int(c.line))
		b.Action(from, name)
		if stateReward != 0 || c.reward != 0 {
			b.Reward(l.Numbers.sum(stateReward, c.reward))
		}
		firstBranch, branches := l.BranchesOf(first + k)
		for i, branch := range branches {
			var r rat.Num
			if firstBranch+i < len(l.branchRewards) {
				r = l.Numbers.At(l.branchRewards[firstBranch+i])
			}
			b.NextReward(b.Numbered(int(branch.Target)), l.Numbers.At(branch.Probability), r)
		}
	}
}

// flushDeadlock makes a state with no choice terminal, which the builder reports.
// If it has a reward, it gets the self-loop with which PRISM and Storm repair it.
func (l *List) flushDeadlock(b *mdp.Builder, s int, reward rat.Num) {
	b.AllowImplicitTerminals()
	own := b.Numbered(s)
	if reward.Sign() == 0 {
		return
	}
	b.Action(own, "0")
	b.Reward(reward)
	b.Next(own, rat.Int(1))
	if l.looped == 0 {
		l.firstLooped = s
	}
	l.looped++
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
