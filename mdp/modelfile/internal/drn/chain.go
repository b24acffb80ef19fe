package drn

import (
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// PRISM 4.10 loses data when it writes a Markov chain as DRN. If several commands
// lead from one state to another, it writes only one of them. And it writes
// the reward of a state's first transition as that of its action.

const exportUMB = "export the chain with prism -explicit -exportmodel m.umb"

// checkChain refuses the open state if it has lost a transition, which no
// treatment of rows would bring back. It also notes whether the state branches.
func (r *reader) checkChain() error {
	isPRISMChain := r.byPRISM && (r.kind == "DTMC" || r.list.Rates)
	if !r.hasAction || !isPRISMChain && r.exitRate == nil {
		return nil
	}
	choice := r.list.Choices() - 1
	first, end := r.list.BranchesOf(choice)
	r.branching = r.branching || isPRISMChain && end-first > 1
	var sum rat.Num
	for branch := first; branch < end; branch++ {
		sum = sum.Add(r.list.Numbers.At(r.list.Probability(branch)))
	}
	check := r.checkProbabilities
	if r.list.Rates {
		check = r.checkRates
	}
	if err := check(sum); err != nil {
		return &mdp.InputError{File: r.in.File(), Line: r.list.Line(choice), Err: err}
	}
	return nil
}

const lostByPRISM = "where several commands lead to one state, PRISM writes only one of them to a DRN file; " +
	exportUMB

// checkRates compares their sum with the exit rate.
func (r *reader) checkRates(sum rat.Num) error {
	if r.exitRate == nil || sum.Cmp(*r.exitRate) == 0 {
		return nil
	}
	if r.exitRate.Sign() > 0 && source.NearOne(sum.Quo(*r.exitRate)) {
		return nil
	}
	remedy := "each transition of a CTMC has its rate, not its probability, so correct one of them"
	if r.byPRISM {
		remedy = lostByPRISM
	}
	return fmt.Errorf("the rates of state %d sum to %s, and its exit rate is %s: %s",
		r.state, sum.Brief(), r.exitRate.Brief(), remedy)
}

func (r *reader) checkProbabilities(sum rat.Num) error {
	least := rat.New(99_999, 100_000)
	if r.options.Rows != "" { // the treatment may be meant for numbers with few digits
		least = rat.New(99, 100)
	}
	if sum.Cmp(least) >= 0 {
		return nil
	}
	return fmt.Errorf("the probabilities of state %d sum to %s: %s", r.state, sum.Brief(), lostByPRISM)
}

// warnOfPRISMChain gives a notice if the file may have lost a reward.
func (r *reader) warnOfPRISMChain() {
	if r.branching && r.reward != choices.NoReward {
		r.b.Notice("PRISM writes only the reward of each state's first transition to the DRN file of a Markov " +
			"chain: if commands with different rewards are enabled in one state, " + exportUMB)
	}
}
