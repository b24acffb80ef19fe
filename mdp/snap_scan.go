// The checker never runs this file: it keeps the rows as they are written.

package mdp

import (
	"context"
	"slices"
	"sync"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
)

// A rowScan is all rows of probabilities in an input, as they are written.
type rowScan struct {
	actions *compact.Source // not yet assembled, since that overwrites its successors
	start   *compact.List
}

// scanRows calls look on the rows, on all cores, and gives what it finds to gather, one call at a time
// and in no fixed order. It may skip a row that repeats, and skips those that are faulty,
// which the assembly will report.
func scanRows[T any](ctx context.Context, rows rowScan, look func(*compact.List) (T, bool), gather func(T)) error {
	var gathering sync.Mutex
	visit := func(row *compact.List) {
		if slices.ContainsFunc(row.Cells, compact.Cell.Negative) {
			return
		}
		found, ok := look(row)
		if ok {
			gathering.Lock()
			defer gathering.Unlock()
			gather(found)
		}
	}
	visit(rows.start)

	source := rows.actions
	scanners := sync.Pool{New: func() any { return &scanner{read: source.NewReader()} }}
	actions := len(source.ActionName)
	return par.For(ctx, actions, par.Grain(actions, len(source.Next)), func(first, end int) error {
		s := scanners.Get().(*scanner)
		defer scanners.Put(s)
		for a := first; a < end; a++ {
			if s.readNew(a) {
				visit(&s.written.Probabilities)
			}
		}
		return nil
	})
}

// A scanner reads rows, and remembers some of them by their hashes.
type scanner struct {
	read     compact.Reader
	written  compact.Written
	seen     [1 << seenBits]compact.List
	lastLong compact.List
}

const seenBits = 10

// readNew reads the row of action a, and reports whether it is worth a look.
func (s *scanner) readNew(a int) bool {
	s.written.Reset()
	if s.read(a, &s.written) != nil {
		return false
	}
	row := &s.written.Probabilities
	const longest = 64 // longer rows seldom repeat, unless one follows the other
	last := &s.lastLong
	if row.Len() <= longest {
		last = &s.seen[row.Hash()>>(64-seenBits)]
	}
	if row.Alike(last) {
		return false
	}
	last.Reset()
	last.AppendList(row)
	return true
}
