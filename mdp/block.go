package mdp

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/compact"
)

// A blockMaker reads consecutive actions of a source, and makes a block of their
// numbers. It treats a row once, and lets the actions that repeat it share the result.
type blockMaker struct {
	*assembly
	read    compact.Reader
	written compact.Written
	treater rowTreater
	writer  compact.BlockWriter
	report  blockReport

	// The rows of this block so far, in the writer's order.
	rows          []knownRow
	probabilities compact.List // as written, row after row
	patterns      []step       // likewise
	byHash        [1 << hashBits]guess
}

// A guess is the row that had a hash last. More bits of the hash spare a look at most other rows.
type guess struct{ row, hash uint32 }

const hashBits = 12

type knownRow struct {
	first, end int // in probabilities and patterns
	treatment
}

// A blockReport is what the whole model needs to know about a block.
type blockReport struct {
	census
	hasGaps bool
}

func newBlockMaker(a *assembly) *blockMaker {
	return &blockMaker{assembly: a, read: a.source.NewReader(), treater: rowTreater{rule: a.rule}}
}

func (b *blockMaker) addActions(ctx context.Context, first, end int) error {
	clear(b.byHash[:]) // so that which rows are shared does not depend on the blocks before
	for a := first; a < end; a++ {
		known := len(b.rows)
		if err := b.addAction(a); err != nil {
			return err
		}
		if len(b.rows) == known {
			continue // only a new row can take long
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (b *blockMaker) addAction(a int) error {
	w := &b.written
	w.Reset()
	if err := b.read(a, w); err != nil {
		return err
	}
	room := b.m.table.Successors(a)
	n := len(w.Next)
	if w.Probabilities.Len() != n || w.Paid.Len() != n && w.Paid.Len() != 0 {
		return errMalformed
	}
	if b.rule.rates {
		b.stayIfStill(a)
		n = len(w.Next)
	}
	b.treater.sort(w)
	if n > 0 && (w.Next[0] < Stop || int(w.Next[n-1]) >= b.m.States()) {
		return errMalformed
	}

	row, err := b.findRow(a)
	if err != nil {
		return &actionError{action: a, err: err}
	}
	t := &b.rows[row].treatment
	b.report.count(t)
	reward, weighted := t.reward(w)
	if b.m.time == Discrete && t.done != stayed && w.RewardRate.Sign() == 0 {
		b.writer.AddAction(row, reward, weighted)
	} else if err := b.addTimed(row, reward, weighted); err != nil {
		return &actionError{action: a, err: err}
	}

	successors := t.successors(w.Next)
	if len(successors) > len(room) {
		return errMalformed
	}
	for k := copy(room, successors); k < len(room); k++ {
		room[k] = gap
		b.report.hasGaps = true
	}
	return nil
}

// findRow returns the number of the row that action a has, and adds it if it is new.
func (b *blockMaker) findRow(a int) (int, error) {
	p, pattern := &b.written.Probabilities, b.treater.pattern
	hash := uint32(p.Hash() >> 32)
	if len(pattern) > 0 {
		hash ^= uint32(pattern[0]) << (32 - hashBits) // rows that differ only in stopping are common
	}
	last := &b.byHash[hash>>(32-hashBits)]
	if last.hash == hash && int(last.row) < len(b.rows) {
		known := &b.rows[last.row]
		earlier := b.probabilities.Slice(known.first, known.end)
		if p.Alike(&earlier) && slices.Equal(pattern, b.patterns[known.first:known.end]) {
			return int(last.row), nil
		}
	}

	if k := slices.IndexFunc(p.Cells, compact.Cell.Negative); k >= 0 {
		return 0, fmt.Errorf("it %w", negativeWeight(p.At(k), b.m.time))
	}
	t, err := b.treater.treat(p)
	if err != nil {
		return 0, fmt.Errorf("the %w", err)
	}
	b.report.meet(a, p, &t, &b.treater.row)
	first := len(b.patterns)
	b.probabilities.AppendList(p)
	b.patterns = append(b.patterns, pattern...)
	b.rows = append(b.rows, knownRow{first, len(b.patterns), t})
	row := b.writer.AddRow(&b.treater.row)
	*last = guess{uint32(row), hash}
	return row, nil
}

// take returns the block, and gets ready for another.
func (b *blockMaker) take() (compact.Block, blockReport) {
	report := b.report
	b.report = blockReport{}
	b.rows = b.rows[:0]
	b.probabilities.Reset()
	b.patterns = b.patterns[:0]
	return b.writer.Take(), report
}
