package explore

import (
	"context"
	"fmt"
	"sort"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/memory"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/program/states"
	"dmdpcert/rat"
)

// A record is the model so far.
type record struct {
	*plan
	states  *states.Set
	initial int // how many states are
	batches int

	firstAction column // by state
	firstNext   column // by action, as are the next three
	actionName  column
	rowOf       column // as in row.stored
	rewardOf    column // a Ref of rewards
	next        column // by transition

	namer       namer
	weights     compact.List // row after row
	firstWeight []int32      // by row, and one more
	rewards     choices.Numbers

	sets    [][]bool
	values  []*rat.Vector
	remarks remarks

	numbers []int32 // scratch
}

func newRecord(p *plan) *record {
	r := &record{plan: p, states: states.NewSet(p.Words), namer: newNamer(&p.names), firstWeight: []int32{0}}
	r.sets = make([][]bool, len(p.request.Sets))
	for range p.request.Values {
		r.values = append(r.values, new(rat.Vector))
	}
	return r
}

// add records a batch. Of its fault and the limits, it returns what a search state by state would meet first.
func (r *record) add(ctx context.Context, b *batch) error {
	r.batches++
	fault := b.fault
	most := r.request.Options.Limits.Transitions
	fitting := sort.Search(len(b.expanded), func(i int) bool {
		return r.next.len+b.expanded[i].transitions > most || r.firstNext.len+b.expanded[i].actions > most
	})
	if fitting < len(b.expanded) {
		fault = tooMany("transitions", most)
	}
	if fitting == 0 {
		return fault
	}
	r.numbers = r.states.AddAll(r.numbers[:0], b.targets, b.hashes[:b.expanded[fitting-1].transitions])
	if err := r.checkSize(ctx); err != nil {
		return err
	}
	if fault != nil {
		return fault
	}
	r.addActions(b)
	r.next.appendAll(r.numbers)
	for i, holds := range b.holds {
		set := &r.sets[i%len(r.sets)]
		*set = choices.Append(*set, holds)
	}
	for i, x := range b.values {
		r.values[i%len(r.values)].Append(x)
	}
	r.remarks.add(&b.remarks)
	return nil
}

func (r *record) addActions(b *batch) {
	first := r.firstNext.len
	r.firstAction.append(int32(first))
	for _, e := range b.expanded[:len(b.expanded)-1] {
		r.firstAction.append(int32(first + e.actions))
	}
	transitions := r.next.len
	for i := range b.actions {
		a := &b.actions[i]
		r.firstNext.append(int32(transitions))
		r.actionName.append(r.namer.number(a.name))
		r.rewardOf.append(int32(r.rewards.Add(a.reward)))
		if a.row == nil {
			r.rowOf.append(0)
			continue
		}
		if a.row.stored == 0 {
			r.store(a.row)
		}
		r.rowOf.append(a.row.stored)
		transitions += len(a.row.weights)
	}
}

func (r *record) store(row *row) {
	for _, x := range row.weights {
		r.weights.Append(x)
	}
	row.stored = int32(len(r.firstWeight))
	r.firstWeight = append(r.firstWeight, int32(r.weights.Len()))
}

// checkSize returns an error if the search must stop.
func (r *record) checkSize(ctx context.Context) error {
	if most := r.request.Options.Limits.States; r.states.Len() > most {
		return tooMany("states", most)
	}
	// The columns and the weights are copied once, when the model is built.
	copied := 4*(r.states.Len()+4*r.firstNext.len+r.next.len) + 12*r.weights.Len()
	if !fitsMemory(r.states.Bytes() + 2*copied) {
		return outOfMemory(fmt.Sprintf("it has more than %d states", r.states.Len()))
	}
	return ctx.Err()
}

// tooMany returns the error of a limit, as a builder words it.
func tooMany(things string, most int) error {
	const format = "the model is %w: it has more than %d %s; raise --max-%[3]s if it is meant"
	return errorf(format, rat.ErrLimit, most, things)
}

func fitsMemory(bytes int) bool { return int64(bytes) < memory.Available()/4*3 }

func outOfMemory(cause string) error {
	const format = "the model is %w for the memory of %s: %s; choose smaller constants, or allow more memory"
	return errorf(format, rat.ErrLimit, memory.Format(float64(memory.Available())), cause)
}
