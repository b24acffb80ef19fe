package compact

import (
	"slices"

	"dmdpcert/rat"
)

// A BlockWriter makes one block after another. The zero value is ready for the first.
type BlockWriter struct {
	block           Block
	recent          Recent // of the rewards
	recentDurations Recent
}

// A Treated is a row on its way into a block.
type Treated struct {
	Probabilities List    // all positive, in the order of their successors
	Stops         bool    // the first of them is that of stopping
	Miss          rat.Num // their sum minus 1
	Rescaled      bool    // they are to be divided by their sum
}

// AddRow adds a row, and returns its number. A block has at most one for each action.
func (w *BlockWriter) AddRow(t *Treated) int {
	b := &w.block
	row := Row{first: int32(b.probabilities.Len()), stops: t.Stops, rescaled: t.Rescaled}
	if t.Stops {
		row.first++
	}
	if t.Miss.Sign() != 0 {
		b.misses.Append(t.Miss)
		row.miss = int32(b.misses.Len())
	}
	b.probabilities.AppendList(&t.Probabilities)
	b.rows = append(b.rows, row)
	return len(b.rows) - 1
}

// CopyRow is AddRow for the row of another table's action, which has n successors.
func (w *BlockWriter) CopyRow(a Action, n int) int {
	t := Treated{Probabilities: a.Written(n), Stops: a.stops, Rescaled: a.rescaled}
	if a.stops {
		t.Probabilities = a.probabilities.Slice(int(a.first)-1, int(a.first)+n)
	}
	if a.miss != 0 {
		t.Miss = a.misses.At(int(a.miss - 1))
	}
	return w.AddRow(&t)
}

// AddAction adds an action that has the given row. If weighted is set, its reward
// counts times the sum of the row's written probabilities.
func (w *BlockWriter) AddAction(row int, reward rat.Num, weighted bool) {
	rowOf := uint16(2 * row)
	if weighted {
		rowOf++
	}
	w.block.rowOf = append(w.block.rowOf, rowOf)
	w.block.rewards.Append(reward, &w.recent)
}

// SetDuration gives the action that was added last a duration.
func (w *BlockWriter) SetDuration(duration rat.Num) {
	durations := &w.block.durations
	for len(durations.Place) < len(w.block.rowOf)-1 {
		durations.Append(one, &w.recentDurations)
	}
	durations.Append(duration, &w.recentDurations)
}

// WithoutDurations returns blocks that share all else with these.
func WithoutDurations(blocks []Block) []Block {
	blocks = slices.Clone(blocks)
	for i := range blocks {
		blocks[i].durations = Column{}
	}
	return blocks
}

// Take returns the block with no spare room, and begins the next.
func (w *BlockWriter) Take() Block {
	b := &w.block
	taken := Block{
		rowOf:         slices.Clone(b.rowOf),
		rewards:       b.rewards.Take(),
		durations:     b.durations.Take(),
		rows:          slices.Clone(b.rows),
		probabilities: b.probabilities.clone(),
		misses:        b.misses,
	}
	b.rowOf = b.rowOf[:0]
	b.rows = b.rows[:0]
	b.probabilities.Reset()
	b.misses = rat.Vector{}
	b.misses.Grow(taken.misses.Len())
	return taken
}
