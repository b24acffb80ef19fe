package explore

import (
	"context"
	"fmt"
	"sort"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/marks"
	"dmdpcert/internal/trusted/memory"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/program/network"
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

// result builds the model. The record cannot be used afterwards.
func (r *record) result(ctx context.Context) (*Result, error) {
	names := states.NewNames(r.Layout, r.states.List)
	r.states = nil
	b := r.newBuilder(names)
	r.addLabels(&marks.Of(b).Labels)
	marks.Of(b).Variables = marks.InSpace(names)
	r.firstAction.append(int32(r.firstNext.len))
	r.firstNext.append(int32(r.next.len))
	source := &compact.Source{
		States:      names,
		FirstAction: r.firstAction.take(),
		ActionName:  r.actionName.take(),
		ActionNames: r.namer.list(),
		FirstNext:   r.firstNext.take(),
		Next:        r.next.take(),
	}
	source.NewReader = func() compact.Reader { return r.reader(source) }
	compact.Deliver(b, source)
	m, err := b.Build(ctx)
	if err != nil {
		return nil, err
	}
	return &Result{Model: m, Initial: r.initial, Sets: r.sets[:len(r.sets)-len(r.request.Labels)], Values: r.values}, nil
}

func (r *record) newBuilder(names *states.Names) *mdp.Builder {
	options := r.request.Options
	options.Rows = mdp.Strict
	if options.Discount == nil {
		options.Discount = &one
	}
	if options.Start == nil && r.initial == 1 {
		options.Start = &mdp.Start{names.Name(0): one}
	}
	b := mdp.NewBuilder(options)
	if r.network.Kind == network.CTMC {
		b.SetRates()
	}
	for _, notice := range r.network.Notices {
		b.Notice(notice)
	}
	for _, notice := range r.remarks.notices(names) {
		b.Notice(notice)
	}
	return b
}

func (r *record) addLabels(labels *marks.Labels) {
	sets := r.sets[len(r.sets)-len(r.request.Labels):]
	hasInit := false
	for i, label := range r.request.Labels {
		hasInit = hasInit || label.Name == "init"
		number := labels.Declare(label.Name)
		for s, holds := range sets[i] {
			if holds {
				labels.Add(s, number)
			}
		}
	}
	if hasInit || r.initial == 1 {
		return
	}
	number := labels.Declare("init")
	for s := range r.initial {
		labels.Add(s, number)
	}
}

// reader returns the actions of the record, whose successors the source has.
func (r *record) reader(source *compact.Source) compact.Reader {
	return func(a int, into *compact.Written) error {
		reward := r.rewards.At(choices.Ref(r.rewardOf.at(a)))
		if r.network.Kind == network.CTMC {
			into.RewardRate = reward
		} else {
			into.Reward = reward
		}
		row := r.rowOf.at(a)
		if row == 0 {
			into.Next = append(into.Next, mdp.Stop)
			into.Probabilities.Append(one)
			return nil
		}
		weights := r.weights.Slice(int(r.firstWeight[row-1]), int(r.firstWeight[row]))
		into.Next = append(into.Next, source.Next[source.FirstNext[a]:source.FirstNext[a+1]]...)
		into.Probabilities.AppendList(&weights)
		return nil
	}
}
