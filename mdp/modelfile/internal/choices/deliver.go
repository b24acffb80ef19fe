package choices

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Deliver gives b all its actions, which it reads from the list on all cores when it
// builds the model. Any state that b already has must have been added in order from 0.
// The list cannot be used afterwards.
func (l *List) Deliver(ctx context.Context, b *mdp.Builder) error {
	if l.Rates {
		b.SetRates()
	}
	l.loopPaidDeadlocks(b)
	b.AllowImplicitTerminals() // the builder lists the states with no choice in a notice
	for s := range l.States() {
		if s%4096 == 0 && (ctx.Err() != nil || b.Err() != nil) {
			break
		}
		first, end := l.ChoicesOf(s)
		if first == end {
			b.Numbered(s)
			continue
		}
		var digits [20]byte
		b.State(string(strconv.AppendInt(digits[:0], int64(s), 10)))
		l.namer.rename(l.labels[first:end])
		l.shareStateReward(s)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	l.firstChoice = append(l.firstChoice, int32(l.Choices()))
	l.firstBranch = append(l.firstBranch, int32(l.Branches()))
	compact.Deliver(b, &compact.Source{
		FirstAction: l.firstChoice,
		ActionName:  l.labels,
		ActionNames: l.namer.names,
		FirstNext:   l.firstBranch,
		Next:        l.targets,
		NewReader:   l.newReader,
		Line:        l.Line,
	})
	return b.Err()
}

// shareStateReward adds the reward of state s to that of each of its choices.
func (l *List) shareStateReward(s int) {
	reward := l.stateRewards.at(s)
	if reward == 0 {
		return
	}
	for c, end := l.ChoicesOf(s); c < end; c++ {
		if l.Rates {
			l.rewardRates.set(c, reward, l.declared.choices)
		} else {
			l.SetChoiceReward(c, l.Numbers.sum(reward, l.choiceRewards.at(c)))
		}
	}
}

func (l *List) newReader() compact.Reader {
	if l.readLater == nil {
		return l.read
	}
	read := l.readLater()
	return func(c int, into *compact.Written) error {
		into.Reward = l.Numbers.At(l.choiceRewards.at(c))
		return read(c, into)
	}
}

// read is the [compact.Reader] of the list.
func (l *List) read(c int, into *compact.Written) error {
	first, end := l.BranchesOf(c)
	into.Reward = l.Numbers.At(l.choiceRewards.at(c))
	into.RewardRate = l.Numbers.At(l.rewardRates.at(c))
	into.Next = append(into.Next, l.targets[first:end]...)
	for _, p := range l.probabilities[first:end] {
		l.Numbers.appendTo(&into.Probabilities, p)
	}
	paid := l.branchRewards[min(first, len(l.branchRewards)):min(end, len(l.branchRewards))]
	if len(paid) > 0 && slices.Max(paid) > 0 {
		for branch := first; branch < end; branch++ {
			l.Numbers.appendTo(&into.Paid, l.branchRewards.at(branch))
		}
	}
	return nil
}

func (l *List) isPaidDeadlock(s int) bool {
	first, end := l.ChoicesOf(s)
	return first == end && l.stateRewards.at(s) != 0
}

// loopPaidDeadlocks gives each state with a reward and no choice the self-loop with
// which PRISM and Storm repair it. Such states are rare, and call for a copy of the list.
func (l *List) loopPaidDeadlocks(b *mdp.Builder) {
	var looped []int
	for s := range l.stateRewards {
		if l.isPaidDeadlock(s) {
			looped = append(looped, s)
		}
	}
	if len(looped) == 0 {
		return
	}
	b.Notice(fmt.Sprintf("states with a reward and no choice got a self-loop, as in PRISM and Storm: "+
		"%d, the first being state %d", len(looped), looped[0]))

	old := *l
	*l = List{Rates: old.Rates, stateRewards: old.stateRewards, Numbers: old.Numbers, namer: old.namer}
	l.Expect(old.States(), old.Choices()+len(looped), old.Branches()+len(looped))
	for s := range old.States() {
		l.AddStates(s + 1)
		if old.isPaidDeadlock(s) {
			l.AddChoice(nil, 0)
			l.AddBranch(s, rat.Int(1))
		}
		for c, end := old.ChoicesOf(s); c < end; c++ {
			l.copyChoice(&old, c)
		}
	}
}

func (l *List) copyChoice(old *List, c int) {
	choice := l.addChoice(old.labels[c], old.lines[c])
	l.SetChoiceReward(choice, old.choiceRewards.at(c))
	for i, end := old.BranchesOf(c); i < end; i++ {
		branch := l.addBranch(old.targets[i], old.probabilities[i])
		l.SetBranchReward(branch, old.branchRewards.at(i))
	}
}
