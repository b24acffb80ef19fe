package umb

import (
	"fmt"
	"math"

	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
)

// Turning doubles into decimals is most of the work on a large file. This file leaves
// that to the builder, which does it on all cores.

// canDefer reports whether the numbers of choices and branches are all doubles, and
// the list will keep the file's own numbering of choices.
func (w *walker) canDefer() bool {
	if w.probabilities == nil || w.probabilities.data == nil || w.list.Rates {
		return false
	}
	for _, n := range []*numbers{w.probabilities, w.choiceRewards, w.branchRewards} {
		if n.data != nil && n.width != 8 {
			return false
		}
	}
	for s := range w.states {
		if w.stateRewards.data != nil && w.choicesOf.at(s) == w.choicesOf.at(s+1) {
			return false // it may get a self-loop
		}
	}
	return true
}

// A doubleReader reads the reward and the branches of choices, for one goroutine.
type doubleReader struct {
	*walker
	probabilityOf, rewardOf npy.Converter
}

func (w *walker) newDoubleReader() compact.Reader {
	r := &doubleReader{walker: w}
	r.probabilityOf.Binary = w.probabilities.binary
	r.rewardOf.Binary = w.probabilities.binary
	return func(c int, into *compact.Written) error {
		if err := r.read(c, into); err != nil {
			return &mdp.InputError{File: w.name, Err: err}
		}
		return nil
	}
}

func (n *numbers) double(i int) npy.Value {
	return npy.Float(math.Float64frombits(uint64At(n.data, i)))
}

func (r *doubleReader) read(c int, into *compact.Written) error {
	reward, err := r.rewardOf.Num(r.choiceRewards.double(c))
	if err != nil {
		return r.choiceRewards.blame(c, err)
	}
	into.Reward = into.Reward.Add(reward)
	for i := r.branchesOf.at(c); i < r.branchesOf.at(c+1); i++ {
		target, err := r.target(i)
		if err != nil {
			return err
		}
		p := r.probabilities.double(i)
		if p.IsZero() {
			continue
		}
		into.Next = append(into.Next, int32(target))
		if err := r.probabilityOf.AppendValue(&into.Probabilities, p); err != nil {
			return r.probabilities.blame(i, err)
		}
		if r.branchRewards.data == nil {
			continue
		}
		if err := r.rewardOf.AppendValue(&into.Paid, r.branchRewards.double(i)); err != nil {
			return r.branchRewards.blame(i, err)
		}
	}
	return nil
}

// deferChoice gives the last choice of state s room for its branches.
func (w *walker) deferChoice(s, first, end int) error {
	for i := first; i < end; i++ {
		if !w.probabilities.double(i).IsZero() {
			w.list.AddRoom(end - first)
			return nil
		}
	}
	return errAllZero(s)
}

func errAllZero(s int) error {
	return fmt.Errorf("state %d has a choice whose probabilities are all 0: %s", s, exportAgain)
}
