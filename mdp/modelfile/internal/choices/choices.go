// Package choices serves the formats that number their states from 0 and know a
// choice by its position: DRN, UMB and the explicit files of PRISM and Storm.
package choices

import (
	"context"
	"fmt"
	"strconv"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Choice is an action that may have no name of its own.
type Choice struct {
	State  int
	Label  string
	Line   int
	Reward rat.Num
	first  int // its first branch
}

// A List holds choices, in order of state, until they go to the builder.
type List struct {
	Choices     []Choice
	targets     []int32
	probability []rat.Num
	rewards     []rat.Num // by branch; ends early when the rest are 0
	labels      map[string]string
	names       []string
}

// Open begins a choice.
func (l *List) Open(state int, label []byte, line int) *Choice {
	kept, ok := l.labels[string(label)]
	if !ok {
		if kept = string(label); l.labels == nil {
			l.labels = map[string]string{}
		}
		l.labels[kept] = kept
	}
	l.Choices = append(l.Choices, Choice{State: state, Label: kept, Line: line, first: len(l.targets)})
	return &l.Choices[len(l.Choices)-1]
}

// Add gives the last choice a branch, and returns the number of the branch.
func (l *List) Add(target int, p rat.Num) int {
	l.targets, l.probability = append(l.targets, int32(target)), append(l.probability, p)
	return len(l.targets) - 1
}

// Len returns the number of branches.
func (l *List) Len() int { return len(l.targets) }

// Branches returns the successors of choice c, and the number of its first branch.
func (l *List) Branches(c int) (first int, targets []int32) {
	first, end := l.Choices[c].first, len(l.targets)
	if c+1 < len(l.Choices) {
		end = l.Choices[c+1].first
	}
	return first, l.targets[first:end]
}

// SetBranchReward puts a reward on a branch, where it counts as p × r.
func (l *List) SetBranchReward(branch int, r rat.Num) {
	l.rewards = append(l.rewards, make([]rat.Num, max(0, branch+1-len(l.rewards)))...)
	l.rewards[branch] = r
}

// Flush gives b the choices, each with the reward of its state, and empties the list.
func (l *List) Flush(ctx context.Context, b *mdp.Builder, stateReward func(s int) rat.Num) error {
	for c := 0; c < len(l.Choices) && b.Err() == nil && ctx.Err() == nil; {
		state, end := l.Choices[c].State, c
		for end < len(l.Choices) && l.Choices[end].State == state {
			end++
		}
		s, paid := b.Numbered(state), stateReward(state)
		for _, name := range l.name(l.Choices[c:end]) {
			b.SetLine(l.Choices[c].Line)
			b.Action(s, name)
			b.Reward(paid.Add(l.Choices[c].Reward))
			first, targets := l.Branches(c)
			for k, t := range targets {
				var r rat.Num
				if first+k < len(l.rewards) {
					r = l.rewards[first+k]
				}
				b.NextReward(b.Numbered(int(t)), l.probability[first+k], r)
			}
			c++
		}
	}
	l.Choices, l.targets, l.probability, l.rewards = l.Choices[:0], l.targets[:0], l.probability[:0], l.rewards[:0]
	if err := ctx.Err(); err != nil {
		return err
	}
	return b.Err()
}

// name names the choices of one state: by label if it is unique, "label#k" if it
// is not, and "k" if there is none, where k is the position from 0. If names
// would still clash, all are positions.
func (l *List) name(choices []Choice) []string {
	l.names = l.names[:0]
	for k, c := range choices {
		if l.names = append(l.names, c.Label); c.Label == "" {
			l.names[k] = strconv.Itoa(k)
		}
	}
	clashes := repeated(l.names)
	if len(clashes) == 0 {
		return l.names
	}
	for k, c := range choices {
		if clashes[c.Label] {
			l.names[k] += "#" + strconv.Itoa(k)
		}
	}
	if len(repeated(l.names)) > 0 {
		for k := range l.names {
			l.names[k] = strconv.Itoa(k)
		}
	}
	return l.names
}

func repeated(names []string) (clashes map[string]bool) {
	seen := make(map[string]bool, 8)
	for _, name := range names {
		if seen[name] {
			if clashes == nil {
				clashes = map[string]bool{}
			}
			clashes[name] = true
		}
		seen[name] = true
	}
	return clashes
}

// Deadlocks deals with the states that have no choice.
type Deadlocks struct{ looped []int }

// Add makes a state terminal, which the builder reports. If it has a reward, it
// gets the self-loop with which PRISM and Storm repair it, and earns that for ever.
func (d *Deadlocks) Add(b *mdp.Builder, state int, reward rat.Num) {
	b.AllowImplicitTerminals()
	if s := b.Numbered(state); reward.Sign() != 0 {
		b.Action(s, "0")
		b.Reward(reward)
		b.Next(s, rat.Int(1))
		d.looped = append(d.looped, state)
	}
}

// Report says which states got a self-loop.
func (d *Deadlocks) Report(b *mdp.Builder) {
	if len(d.looped) > 0 {
		b.Notice(fmt.Sprintf("states with a reward and no choice got a self-loop, as in PRISM and Storm: %d, the first being state %d", len(d.looped), d.looped[0]))
	}
}

// SetInitial marks the initial states. Several are no distribution, so then the
// model gets none, and they keep only their label.
func SetInitial(b *mdp.Builder, states []int) {
	if len(states) == 1 {
		b.Initial(b.Numbered(states[0]), rat.Int(1))
	} else if len(states) > 1 {
		b.Notice(fmt.Sprintf("the file has %d initial states and no probabilities for them, so the model has no start distribution", len(states)))
	}
}
