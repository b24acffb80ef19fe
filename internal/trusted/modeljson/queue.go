package modeljson

import "sync"

// A queue takes pieces to an assembler, in order. Building takes about as long as reading, so
// between begin and end one batch is assembled while the next is filled. Otherwise each piece goes at once.
type queue struct {
	to      *assembler
	batched bool

	filling, sent batch
	assembling    sync.WaitGroup
	err           error // the assembler's first
}

type batch struct {
	pieces []piece
	names  []byte // theirs, in a row
}

func (q *queue) begin() { q.batched = true }

// add hands on a piece. The error may be that of an earlier one.
func (q *queue) add(p piece, name []byte) error {
	const mostPieces, mostBytes = 1 << 14, 1 << 18
	if !q.batched {
		return q.to.take(&p, string(name))
	}
	p.length = len(name)
	q.filling.pieces = append(q.filling.pieces, p)
	q.filling.names = append(q.filling.names, name...)
	if len(q.filling.pieces) < mostPieces && len(q.filling.names) < mostBytes {
		return nil
	}
	return q.send()
}

// send waits for the last batch, and starts on the one that is filled.
func (q *queue) send() error {
	q.assembling.Wait()
	if q.err != nil {
		return q.err
	}
	q.sent, q.filling = q.filling, batch{q.sent.pieces[:0], q.sent.names[:0]}
	q.assembling.Go(func() { q.err = q.to.takeAll(q.sent) })
	return nil
}

// end returns once every piece is assembled, or one has failed.
func (q *queue) end() error {
	_ = q.send() // q.err keeps the error
	q.assembling.Wait()
	q.batched = false
	return q.err
}

func (a *assembler) takeAll(b batch) error {
	names := string(b.names)
	for i := range b.pieces {
		p := &b.pieces[i]
		if err := a.take(p, names[:p.length]); err != nil {
			return err
		}
		names = names[p.length:]
	}
	return nil
}
