package compact

import (
	"slices"

	"dmdpcert/rat"
)

// Sharing returns a table that equals t, and has the memory of other wherever the two are alike.
// same reports that they are alike throughout. Numbers that are written differently count as different.
func (t *Table) Sharing(other *Table) (shared Table, same bool) {
	s := sharer{same: t.BlockBits == other.BlockBits}
	shared = Table{
		FirstAction: share(&s, t.FirstAction, other.FirstAction),
		ActionName:  share(&s, t.ActionName, other.ActionName),
		ActionNames: share(&s, t.ActionNames, other.ActionNames),
		FirstNext:   share(&s, t.FirstNext, other.FirstNext),
		Next:        share(&s, t.Next, other.Next),
		BlockBits:   t.BlockBits,
		Blocks:      slices.Clone(t.Blocks),
	}
	for i := range min(len(t.Blocks), len(other.Blocks)) {
		shared.Blocks[i] = s.block(&t.Blocks[i], &other.Blocks[i])
	}
	return shared, s.same
}

// A sharer remembers whether all that it was shown was alike.
type sharer struct{ same bool }

func choose[T any](s *sharer, alike bool, own, other T) T {
	if alike {
		return other
	}
	s.same = false
	return own
}

func share[T comparable](s *sharer, own, other []T) []T {
	return choose(s, slices.Equal(own, other), own, other)
}

func (s *sharer) block(own, other *Block) Block {
	return Block{
		rowOf: share(s, own.rowOf, other.rowOf),
		rewards: Column{
			Place:    share(s, own.rewards.Place, other.rewards.Place),
			Distinct: s.list(own.rewards.Distinct, other.rewards.Distinct),
		},
		rows:          share(s, own.rows, other.rows),
		probabilities: s.list(own.probabilities, other.probabilities),
		misses:        choose(s, equalVectors(&own.misses, &other.misses), own.misses, other.misses),
	}
}

func (s *sharer) list(own, other List) List {
	alike := slices.Equal(own.Cells, other.Cells) && slices.EqualFunc(own.long, other.long, equalNums)
	return choose(s, alike, own, other)
}

func equalNums(x, y rat.Num) bool { return x == y || x.Cmp(y) == 0 }

func equalVectors(v, w *rat.Vector) bool {
	if v.Len() != w.Len() {
		return false
	}
	for i := range v.Len() {
		if !equalNums(v.At(i), w.At(i)) {
			return false
		}
	}
	return true
}

// Adding returns a table that shares all with t but the rewards of some blocks: those by action are added to them.
func (t *Table) Adding(rewards map[int]rat.Num) Table {
	sum := *t
	sum.Blocks = slices.Clone(t.Blocks)
	done := make([]bool, len(t.Blocks))
	for a := range rewards {
		i := a >> t.BlockBits
		if done[i] {
			continue
		}
		done[i] = true
		sum.Blocks[i] = t.Rewarded(i, func(a int) rat.Num { return t.Action(a).Reward().Add(rewards[a]) })
	}
	return sum
}

// Rewarded returns a block that shares all with block i but the rewards, which reward gives by action.
func (t *Table) Rewarded(i int, reward func(a int) rat.Num) Block {
	block := t.Blocks[i]
	block.rowOf = slices.Clone(block.rowOf)
	var column Column
	var recent Recent
	for place := range block.rowOf {
		column.Append(reward(i<<t.BlockBits+place), &recent)
		block.rowOf[place] &^= 1 // the reward is no longer weighted
	}
	block.rewards = column.Take()
	return block
}
