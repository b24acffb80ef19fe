package umb

import (
	"cmp"
	"context"
	"fmt"
	"unicode/utf8"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/rat"
)

// A walker reads the states in order, with their choices and branches.
type walker struct {
	*reader
	list choices.List

	choicesOf, branchesOf offsets
	targets, actions      []byte
	actionNames           [][]byte

	probabilities                              *numbers // nil if each choice has one branch
	stateRewards, choiceRewards, branchRewards *numbers
	exitRates                                  *numbers // nil in discrete time
	exitRate                                   rat.Num  // of the state at hand

	deferred bool // see doubles.go
}

func (r *reader) readChoices(ctx context.Context) error {
	w, err := r.newWalker()
	if err != nil {
		return err
	}
	w.list.Expect(r.states, r.choices, r.branches)
	w.deferred = w.canDefer()
	if w.deferred {
		w.list.ReadLater(w.newDoubleReader)
	}
	for s := range r.states {
		if s%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := w.readState(s); err != nil {
			return err
		}
	}
	w.warnOfPRISMChain()
	return w.list.Deliver(ctx, r.b)
}

func (r *reader) newWalker() (*walker, error) {
	choicesOf, errChoices := r.offsets(stateToChoices, r.states, r.choices)
	branchesOf, errBranches := r.offsets(choiceToBranches, r.choices, r.branches)
	actionNames, errNames := r.strings(actions)
	w := &walker{
		reader:        r,
		choicesOf:     choicesOf,
		branchesOf:    branchesOf,
		targets:       r.members[branchToTarget],
		actions:       r.members[actions+values],
		actionNames:   actionNames,
		stateRewards:  r.rewardsOn("states"),
		choiceRewards: r.rewardsOn("choices"),
		branchRewards: r.rewardsOn("branches"),
	}
	if spec := r.index.System.Probability; spec != nil {
		w.probabilities = r.numbers(branchToProbability, *spec)
	}
	if r.index.hasRates() {
		w.list.Rates = true
		w.exitRates = r.numbers(stateToExitRate, *r.index.System.ExitRate)
	}
	return w, cmp.Or(errChoices, errBranches, errNames)
}

func (r *reader) rewardsOn(entity string) *numbers {
	if r.reward == nil {
		return new(numbers)
	}
	return r.numbers(rewardMember(*r.reward, entity), r.reward.Type)
}

func (w *walker) readState(s int) error {
	reward, err := w.stateRewards.at(s)
	if err != nil {
		return err
	}
	if err := w.readExitRate(s); err != nil {
		return err
	}
	w.list.AddStates(s + 1)
	w.list.SetStateReward(s, w.list.Numbers.Add(reward))
	for c := w.choicesOf.at(s); c < w.choicesOf.at(s+1); c++ {
		if err := w.readChoice(s, c); err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) readChoice(s, c int) error {
	label, err := w.actionName(c)
	if err != nil {
		return err
	}
	choice := w.list.AddChoice(label, 0)
	first, end := w.branchesOf.at(c), w.branchesOf.at(c+1)
	if first == end || w.probabilities == nil && end != first+1 {
		return fmt.Errorf("state %d has a choice with no probabilities: export an MDP", s)
	}
	if w.deferred {
		return w.deferChoice(s, first, end)
	}

	reward, err := w.choiceRewards.at(c)
	if err != nil {
		return err
	}
	w.list.SetChoiceReward(choice, w.list.Numbers.Add(reward))
	before := w.list.Branches()
	for i := first; i < end; i++ {
		if err := w.readBranch(i); err != nil {
			return err
		}
	}
	if w.list.Branches() == before {
		return errAllZero(s)
	}
	return w.checkRates(s, before)
}

func (w *walker) actionName(c int) ([]byte, error) {
	if w.actionNames == nil {
		return nil, nil
	}
	action := uint32At(w.actions, c)
	if uint64(action) >= uint64(len(w.actionNames)) {
		return nil, fmt.Errorf("choice %d has the action %d, and there are only %d: %s",
			c, action, len(w.actionNames), exportAgain)
	}
	name := w.actionNames[action]
	if !utf8.Valid(name) {
		return nil, fmt.Errorf("the name %s of an action is not UTF-8: %s", textin.Quote(name), exportAgain)
	}
	return name, nil
}

// readBranch adds branch i to the list, unless its probability is 0.
func (w *walker) readBranch(i int) error {
	target, err := w.target(i)
	if err != nil {
		return err
	}
	p, err := w.probability(i)
	if err != nil || p.Sign() == 0 {
		return err
	}
	branch := w.list.AddBranch(target, w.weight(p))
	reward, err := w.branchRewards.at(i)
	if reward.Sign() != 0 {
		w.list.SetBranchReward(branch, w.list.Numbers.Add(reward))
	}
	return err
}

func (w *walker) target(i int) (int, error) {
	target := uint64At(w.targets, i)
	if target >= uint64(w.states) {
		return 0, fmt.Errorf("branch %d leads to state %d, and there are only %d: %s", i, target, w.states, exportAgain)
	}
	return int(target), nil
}

func (w *walker) probability(i int) (rat.Num, error) {
	if w.probabilities == nil {
		return rat.Int(1), nil
	}
	return w.probabilities.at(i)
}
