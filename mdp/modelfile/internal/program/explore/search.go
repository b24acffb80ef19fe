package explore

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"time"

	"dmdpcert/mdp/modelfile/internal/program/states"
)

// A searcher hands out runs of states to the workers, and has their batches recorded in order.
type searcher struct {
	record  *record // used by one worker at a time, without the lock
	workers int

	lock    sync.Mutex
	changed sync.Cond
	found   states.List // as of the last batch that was recorded
	claimed int         // the states that were handed out
	done    int         // those that are recorded
	size    int         // of the next run
	waiting map[int]*batch
	spare   []*batch
	open    int // batches that are neither recorded nor spare
	err     error

	reported time.Time
}

// search expands all states of the record, and those that they lead to.
func search(ctx context.Context, p *plan, r *record) error {
	s := &searcher{record: r, workers: runtime.GOMAXPROCS(0), found: r.states.List, size: 1}
	s.changed.L = &s.lock
	s.waiting = map[int]*batch{}
	s.reported = time.Now()
	var workers sync.WaitGroup
	for range s.workers {
		workers.Go(func() { s.work(ctx, p) })
	}
	workers.Wait()
	return s.err
}

func (s *searcher) work(ctx context.Context, p *plan) {
	var w *worker // made when it is needed, which a small model spares most
	s.lock.Lock()
	defer s.lock.Unlock()
	for b := s.claim(); b != nil; b = s.claim() {
		list := s.found
		s.lock.Unlock()
		if w == nil {
			w = newWorker(ctx, p, s.record.initial)
		}
		w.fill(b, &list)
		s.lock.Lock()
		s.waiting[b.first] = b
		s.recordWaiting(ctx)
	}
	s.changed.Broadcast()
}

// fewStates are not worth waking another worker for.
const fewStates = 64

// claim returns an empty batch for the next run of states, or nil at the end.
func (s *searcher) claim() *batch {
	for s.claimed == s.found.Len() || s.open > 2*s.workers {
		if s.err != nil || s.open == 0 {
			return nil
		}
		s.changed.Wait()
	}
	if s.err != nil {
		return nil
	}
	b := new(batch)
	if last := len(s.spare) - 1; last >= 0 {
		b, s.spare = s.spare[last], s.spare[:last]
	}
	left := s.found.Len() - s.claimed
	b.reset(s.claimed, s.claimed+min(left, s.size, max(left/s.workers, fewStates)))
	s.claimed = b.end
	s.open++
	if s.claimed < s.found.Len() {
		s.changed.Signal()
	}
	return b
}

func (b *batch) reset(first, end int) {
	*b = batch{
		first: first, end: end, expanded: b.expanded[:0], actions: b.actions[:0],
		targets: b.targets[:0], hashes: b.hashes[:0], holds: b.holds[:0], values: b.values[:0],
	}
}

// recordWaiting records the batches whose turn it is. While one is being recorded, it is no other's.
func (s *searcher) recordWaiting(ctx context.Context) {
	const transitionsInABatch = 1 << 12
	for b := s.waiting[s.done]; b != nil && s.err == nil; b = s.waiting[s.done] {
		delete(s.waiting, s.done)
		s.lock.Unlock()
		err := s.record.add(ctx, b)
		s.report()
		s.lock.Lock()
		s.err = err
		s.found = s.record.states.List
		s.done = b.end
		s.size = min(2*s.size, 1+transitionsInABatch*len(b.expanded)/(len(b.hashes)+len(b.actions)+1))
		s.spare = append(s.spare, b)
		s.open--
	}
}

func (s *searcher) report() {
	const pause = 200 * time.Millisecond
	r := s.record
	if r.request.Progress == nil || r.batches%16 != 0 || time.Since(s.reported) < pause {
		return
	}
	s.reported = time.Now()
	r.request.Progress(fmt.Sprintf("exploring: %d states, of which %d are done, with %d transitions",
		r.states.Len(), r.firstAction.len, r.next.len))
}
