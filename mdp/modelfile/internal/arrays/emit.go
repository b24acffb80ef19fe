package arrays

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// emit gives the builder the rows that are available.
func (r *reader) emit() error {
	r.b.SortActions()
	r.b.AllowImplicitTerminals()
	if r.options.Rates {
		source.SetRates(r.b, r.paidByTransition() || r.perTime != nil, r.options)
	}
	if err := r.applyLabels(); err != nil {
		return err
	}
	s, err := r.selectRows()
	if err != nil {
		return err
	}
	if rows, ok := r.inModelOrder(s.available); ok {
		r.deliver(rows)
	} else if err := r.addOneByOne(s.available); err != nil {
		return err
	}
	return s.checkStates()
}

// inModelOrder sorts rows by state and action. It fails where the builder must find the order,
// or the fault: if there are names, or a pair is there twice, or an action has a huge number.
func (r *reader) inModelOrder(rows []int32) (_ []int32, ok bool) {
	hasNames := r.states.Names != nil || r.actions.Names != nil
	isSparse := r.actionNumbers() > 2*len(rows)+1024 && r.actionLabels.names == nil
	if hasNames || len(rows) == 0 || isSparse {
		return nil, false
	}
	if r.pairs == nil {
		return rows, true
	}
	if r.pairs.rise(rows) {
		return rows, true
	}
	rows = slices.SortedFunc(slices.Values(rows), r.pairs.compare)
	return rows, r.pairs.rise(rows)
}

// deliver hands all rows to the builder at once. It reads them on all cores when it builds.
func (r *reader) deliver(rows []int32) {
	source := &compact.Source{
		FirstAction: make([]int32, r.States+1),
		ActionName:  make([]int32, len(rows)),
		ActionNames: make([]string, r.actionNumbers()),
		FirstNext:   make([]int32, len(rows)+1),
		NewReader: func() compact.Reader {
			read := r.newRowReader().read
			return func(a int, into *compact.Written) error { return read(int(rows[a]), into) }
		},
	}
	for action := range source.ActionNames {
		source.ActionNames[action] = r.actionLabels.name(action)
	}
	inPlace := true // each action's room is where its successors already are
	probabilities := cursor{rowTable: r.entries}
	for a, row := range rows {
		entries := probabilities.find(int(row))
		inPlace = inPlace && (entries.first == int(source.FirstNext[a]) || entries.len() == 0)
		source.FirstAction[r.stateOf(int(row))+1]++
		source.ActionName[a] = int32(r.actionOf(int(row)))
		source.FirstNext[a+1] = source.FirstNext[a] + int32(entries.len())
	}
	source.Next = r.entries.next[:source.FirstNext[len(rows)]]
	if !inPlace {
		source.Next = make([]int32, len(source.Next))
	}
	for s := range r.States {
		if source.FirstAction[s+1] > 0 {
			r.b.State(r.stateLabels.name(s))
		} else {
			r.state(s)
		}
		source.FirstAction[s+1] += source.FirstAction[s]
	}
	compact.Deliver(r.b, source)
}

func (r *reader) addOneByOne(rows []int32) error {
	reader := r.newRowReader()
	var w compact.Written
	for i, row := range rows {
		if i%1024 == 0 && r.ctx.Err() != nil {
			return r.ctx.Err()
		}
		w.Reset()
		if err := cmp.Or(reader.read(int(row), &w), r.b.Err()); err != nil {
			return err
		}
		r.b.Action(r.state(r.stateOf(int(row))), r.actions.Name(r.actionOf(int(row))))
		r.b.Reward(w.Reward)
		if r.options.Rates {
			r.b.RewardRate(w.RewardRate)
		}
		for k, t := range w.Next {
			var paid rat.Num
			if w.Paid.Len() > 0 {
				paid = w.Paid.At(k)
			}
			r.b.NextReward(r.state(int(t)), w.Probabilities.At(k), paid)
		}
	}
	return r.b.Err()
}

// state returns the builder's number for a state, or mdp.Stop for that.
func (r *reader) state(s int) int {
	switch {
	case s == mdp.Stop:
		return s
	case r.states.Names != nil:
		return r.b.Successor(r.states.Names[s])
	case r.stateLabels.names != nil:
		return r.b.Successor(r.stateLabels.names[s])
	}
	return r.b.Numbered(s)
}

func describe(names []string, i int) string {
	if names == nil {
		return strconv.Itoa(i)
	}
	return strconv.Quote(names[i])
}

func (r *reader) describeRow(row int) string {
	state := describe(r.states.Names, r.stateOf(row))
	return fmt.Sprintf("state %s, action %s", state, describe(r.actions.Names, r.actionOf(row)))
}
