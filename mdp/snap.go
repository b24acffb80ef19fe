// The checker never runs this file: it keeps the rows as they are written.

package mdp

import (
	"context"
	"maps"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// This file decides, for a whole input at once, which decimals stand for simple fractions.
// If each row decided for itself, one decimal could become two numbers, and a tie be lost.

// A spelling is a probability as it is written.
type spelling struct {
	cell compact.Cell
	long string // if it fits no cell
}

func spellingAt(row *compact.List, k int) spelling {
	if row.Cells[k].Long() {
		return spelling{long: row.At(k).String()}
	}
	return spelling{cell: row.Cells[k]}
}

// fractions are the spellings that are snapped, each with the one number that it stands for.
type fractions map[spelling]candidate

// snap returns the row with its fractions, or nil if it has none or they do not make it sum to 1.
func (f fractions) snap(row *compact.List) *compact.List {
	if !f.occurIn(row) {
		return nil
	}
	snapped := new(compact.List)
	for k := range row.Cells {
		if c, ok := f[spellingAt(row, k)]; ok {
			snapped.Append(c.fraction)
		} else {
			snapped.Append(row.At(k))
		}
	}
	if snapped.Miss().Sign() != 0 {
		return nil
	}
	return snapped
}

func (f fractions) occurIn(row *compact.List) bool {
	if len(f) == 0 {
		return false
	}
	for k := range row.Cells {
		if _, ok := f[spellingAt(row, k)]; ok {
			return true
		}
	}
	return false
}

// How seldom a candidate must arise by chance, for a row's gap not to be needed as evidence.
const (
	convincing = whole / 100    // in an input that is known to be rounded
	striking   = whole / 10_000 // shows by itself that the input is rounded
)

// A snapper finds the fractions of an input.
type snapper struct {
	rows rowScan

	// asked lets a probability move within its rounding error. Otherwise it may
	// move by twice the gap of its row, or by the noise of double precision.
	asked bool
}

// fractions takes those that make some row sum to 1, and then withdraws those that another row contradicts.
func (s snapper) fractions(ctx context.Context) (fractions, error) {
	found, rounded := fractions{}, false
	err := scanRows(ctx, s.rows, s.propose, func(p proposal) {
		maps.Copy(found, p.fractions)
		rounded = rounded || p.showsRounding
	})
	if err != nil || !rounded {
		return nil, err
	}
	// A withdrawal can leave another row half snapped. If that goes on and on, nothing is snapped.
	const mostRounds = 6
	for range mostRounds {
		remaining := maps.Clone(found)
		object := func(row *compact.List) ([]spelling, bool) { return s.object(found, row) }
		err := scanRows(ctx, s.rows, object, func(contradicted []spelling) {
			for _, x := range contradicted {
				delete(remaining, x)
			}
		})
		if err != nil || len(remaining) == len(found) {
			return remaining, err
		}
		found = remaining
	}
	return nil, nil
}

// A proposal is the fractions that make one row sum to 1.
type proposal struct {
	fractions
	showsRounding bool
}

func (s snapper) propose(row *compact.List) (_ proposal, ok bool) {
	moves := possibleMoves(row)
	if len(moves) == 0 {
		return proposal{}, false
	}
	miss := row.Miss()
	gap := gapInUnits(miss)
	moves = slices.DeleteFunc(moves, func(m move) bool { return !s.allows(m.to, gap) })

	// Most rows fail in words, which spares them an exact sum over unrelated denominators.
	left := int64(miss.Sign()) * int64(gap)
	for _, m := range moves {
		left += m.to.shift
	}
	if max(left, -left) > int64(2*len(moves)+1) {
		return proposal{}, false
	}

	p := proposal{fractions: fractions{}, showsRounding: miss.Sign() != 0}
	for _, m := range moves {
		p.fractions[spellingAt(row, m.place)] = m.to
		if s.asked && m.to.chance <= striking {
			p.showsRounding = true
		}
	}
	return p, p.snap(row) != nil
}

// A move is a place in a row, and a candidate other than the number that stands there.
type move struct {
	place int
	to    candidate
}

// possibleMoves gives up at a number that fills a double and has no candidate, since
// its row is not one of simple fractions. That keeps dense rows of floats cheap.
func possibleMoves(row *compact.List) []move {
	const fullDouble = 1_000_000_000_000_000 // the least of 16 digits
	var moves []move
	for k, cell := range row.Cells {
		x := row.At(k)
		c, ok := candidateFor(x)
		switch {
		case ok && c.fraction.Cmp(x) != 0:
			moves = append(moves, move{k, c})
		case !ok && (cell.Long() || cell.Digits() >= fullDouble):
			return nil
		}
	}
	return moves
}

// gapInUnits returns |miss|, or 1 if that is less.
func gapInUnits(miss rat.Num) uint64 {
	if miss.Abs().Cmp(one) > 0 {
		return whole
	}
	return inUnits(miss.Abs())
}

// allows reports whether a probability may become c, in a row that misses 1 by gap.
func (s snapper) allows(c candidate, gap uint64) bool {
	if c.distance() <= 2*gap {
		return true
	}
	return c.chance <= convincing && (s.asked || c.distance() <= doubleNoise)
}

// object returns the spellings of a row that cannot be snapped: all, if that would
// spoil a sum of 1, and else those that would move further than the row allows.
func (s snapper) object(f fractions, row *compact.List) (contradicted []spelling, ok bool) {
	if !f.occurIn(row) {
		return nil, false
	}
	miss := row.Miss()
	fits := f.snap(row) != nil
	if !fits && miss.Sign() != 0 {
		return nil, false // it will be rescaled as it is written
	}
	for k := range row.Cells {
		x := spellingAt(row, k)
		c, isSnapped := f[x]
		if isSnapped && !(fits && s.allows(c, gapInUnits(miss))) {
			contradicted = append(contradicted, x)
		}
	}
	return contradicted, contradicted != nil
}
