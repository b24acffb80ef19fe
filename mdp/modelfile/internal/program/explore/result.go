package explore

import (
	"context"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/marks"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/mdp/modelfile/internal/program/states"
)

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
