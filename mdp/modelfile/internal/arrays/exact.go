package arrays

import (
	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A rowReader gives rows their exact numbers, for one goroutine.
type rowReader struct {
	rowFinder
	probabilityOf, rewardOf npy.Converter
	rewardRates             *rowReader // nil unless they are given beside the rewards
}

func (r *reader) newRowReader() *rowReader {
	reader := &rowReader{rowFinder: r.newRowFinder()}
	reader.probabilityOf.Binary = r.options.Floats == "binary"
	reader.rewardOf.Binary = r.options.Floats == "binary"
	if r.perTime != nil {
		reader.rewardRates = r.perTime.newRowReader()
	}
	return reader
}

// read fills in the action of an available row.
func (r *rowReader) read(row int, into *compact.Written) error {
	if err := r.readNumbers(row, into); err != nil || !r.options.Rates {
		return err
	}
	return r.asRates(row, into)
}

func (r *rowReader) readNumbers(row int, into *compact.Written) (err error) {
	entries, rewards := r.find(row)
	if !r.byTransition {
		into.Reward, err = r.sumOfRewards(rewards)
		if err != nil {
			return r.notFinite(r.rewards, row, err)
		}
	}
	if entries.len() == 0 && !r.options.Rates {
		into.Next = append(into.Next, mdp.Stop)
		into.Probabilities.Append(rat.Int(1))
		return nil
	}
	into.Next = append(into.Next, r.entries.next[entries.first:entries.end]...)
	if err := r.appendProbabilities(&into.Probabilities, entries); err != nil {
		return r.notFinite(r.transitions, row, err)
	}
	if !r.byTransition || rewards.len() == 0 {
		return nil
	}
	if err := r.appendPaid(into, rewards); err != nil {
		return r.notFinite(r.rewards, row, err)
	}
	return nil
}

func (r *rowReader) appendProbabilities(to *compact.List, entries span) error {
	if r.transitions.written == nil {
		return r.probabilityOf.Append(to, &r.entries.values, entries.first, entries.end)
	}
	for i := entries.first; i < entries.end; i++ {
		p, err := r.transitions.exact(r.entries.values.At(i), &r.probabilityOf)
		if err != nil {
			return err
		}
		to.Append(p)
	}
	return nil
}

// appendPaid gives each transition the rewards that have its successor. Both are sorted by that.
func (r *rowReader) appendPaid(into *compact.Written, rewards span) error {
	for _, t := range into.Next {
		for rewards.len() > 0 && r.paid.next[rewards.first] < t {
			rewards.first++
		}
		own := span{rewards.first, rewards.first}
		for own.end < rewards.end && r.paid.next[own.end] == t {
			own.end++
		}
		reward, err := r.sumOfRewards(own)
		if err != nil {
			return err
		}
		into.Paid.Append(reward)
	}
	return nil
}

// sumOfRewards adds in halves. There are several only where a sparse matrix repeats a place.
func (r *rowReader) sumOfRewards(rewards span) (rat.Num, error) {
	switch rewards.len() {
	case 0:
		return rat.Num{}, nil
	case 1:
		return r.rewards.exact(r.paid.values.At(rewards.first), &r.rewardOf)
	}
	middle := rewards.first + rewards.len()/2
	x, err := r.sumOfRewards(span{rewards.first, middle})
	if err != nil {
		return x, err
	}
	y, err := r.sumOfRewards(span{middle, rewards.end})
	return x.Add(y), err
}

// notFinite gives its place to the error of a number, unless it has one.
func (r *reader) notFinite(m *member, row int, err error) error {
	if _, placed := err.(*mdp.InputError); placed {
		return err
	}
	mark := "the reward -inf"
	if r.minimize {
		mark = "the cost inf"
	}
	return m.errorf("%s: %w; an action that is not available has %s, or only NaN in its row",
		r.describeRow(row), err, mark)
}
