package compact

import (
	"math/bits"

	"dmdpcert/rat"
)

// A Speller writes the numbers of one table as text. Models repeat few numbers many
// times, so it remembers the recent ones. It serves one goroutine at a time.
type Speller struct {
	spell                  func(buf []byte, x rat.Num) []byte
	rewards, probabilities []spelling // each number has its place by its hash
	dropped                int        // bits of a hash that do not count
}

// A spelling is the text of a number. A cell tells the number, together with the row
// if it is long or rescaled.
type spelling struct {
	cell Cell
	row  *Row
	text []byte
}

// NewSpeller returns a speller for t that appends a number as spell does.
func NewSpeller(t *Table, spell func(buf []byte, x rat.Num) []byte) *Speller {
	const mostBits = 13
	kept := min(bits.Len(uint(len(t.Next)/64)), mostBits)
	return &Speller{
		spell:         spell,
		rewards:       make([]spelling, 1<<kept),
		probabilities: make([]spelling, 1<<kept),
		dropped:       64 - kept,
	}
}

// AppendReward appends a.Reward().
func (s *Speller) AppendReward(buf []byte, a Action) []byte {
	cell, _ := a.WrittenReward()
	if cell.Long() || a.weighted {
		return s.spell(buf, a.Reward())
	}
	known := &s.rewards[cell.mix(0)>>s.dropped]
	if known.text == nil || known.cell != cell {
		*known = spelling{cell, nil, s.spell(known.text[:0], a.Reward())}
	}
	return append(buf, known.text...)
}

// AppendProbability appends a.Probability(k).
func (s *Speller) AppendProbability(buf []byte, a Action, k int) []byte {
	cell := a.probabilities.Cells[int(a.first)+k]
	var row *Row
	var seed uint64
	if cell.Long() || a.rescaled {
		row = a.Row
		seed = uint64(a.first)
	}
	known := &s.probabilities[cell.mix(seed)>>s.dropped]
	if known.text == nil || known.cell != cell || known.row != row {
		*known = spelling{cell, row, s.spell(known.text[:0], a.Probability(k))}
	}
	return append(buf, known.text...)
}
