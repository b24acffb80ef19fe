package compact

import "dmdpcert/rat"

const spellerBits = 10

// A Speller writes the numbers of one table as text. Models repeat few numbers many
// times, so it remembers the recent ones. It serves one goroutine at a time.
type Speller struct {
	spell                  func(buf []byte, x rat.Num) []byte
	rewards, probabilities [1 << spellerBits]spelling
}

// A spelling is the text of a number. A cell tells the number, together with the row
// if it is long or rescaled.
type spelling struct {
	cell Cell
	row  *Row
	text []byte
}

// NewSpeller returns a speller that appends a number as spell does.
func NewSpeller(spell func(buf []byte, x rat.Num) []byte) *Speller { return &Speller{spell: spell} }

// AppendReward appends a.Reward().
func (s *Speller) AppendReward(buf []byte, a Action) []byte {
	cell, _ := a.WrittenReward()
	if cell.Long() || a.weighted {
		return s.spell(buf, a.Reward())
	}
	known := &s.rewards[cell.mix(0)>>(64-spellerBits)]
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
	known := &s.probabilities[cell.mix(seed)>>(64-spellerBits)]
	if known.text == nil || known.cell != cell || known.row != row {
		*known = spelling{cell, row, s.spell(known.text[:0], a.Probability(k))}
	}
	return append(buf, known.text...)
}
