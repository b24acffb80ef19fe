package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/mdp/modelfile/internal/weighted"
)

// A SumError is a reader's answer that --reward is not one name but a sum of those in its files.
// A reader takes one reward at a time, so it is then called for each term.
type SumError struct {
	Sum      weighted.Sum
	Minimize bool // as the user or the file says
}

func (e *SumError) Error() string { return fmt.Sprintf("--reward is the sum %s", e.Sum) }

// FindSum returns nil if Reward is to be taken as one name, and else a [*SumError] or the fault of the sum.
// has tells the names of the rewards, and list shows them to the user.
func (o Options) FindSum(has func(name string) bool, list string) error {
	if o.Sum != nil || !weighted.MayBeSum(o.Reward) || has(o.Reward) {
		return nil
	}
	sum, err := weighted.Parse(o.Reward, has)
	if _, isUnknown := errors.AsType[*weighted.UnknownError](err); isUnknown {
		return fmt.Errorf("%w: the names are %s", err, list)
	}
	if err != nil {
		return err
	}
	return &SumError{sum, o.Minimize}
}

// RewardNames returns the names in Reward and in all terms of its sum, whole and split at their commas.
func (o Options) RewardNames() (names []string) {
	for _, term := range append(weighted.Sum{{Name: o.Reward}}, o.Sum...) {
		if term.Name != "" {
			names = append(names, term.Name)
			names = append(names, strings.Split(term.Name, ",")...)
		}
	}
	return names
}

// NamesReward reports whether a name is one of RewardNames.
func (o Options) NamesReward(name string) bool { return slices.Contains(o.RewardNames(), name) }

// IsSubtracted reports whether the rewards being read have a negative weight, which turns their best infinity around.
func (o Options) IsSubtracted() bool {
	i := o.Sum.Index(o.Reward)
	return i >= 0 && o.Sum[i].Weight.Sign() < 0
}

// TellsObjective reports whether the rewards being read are minimised if they are costs.
func (o Options) TellsObjective() bool { return o.Sum == nil && !o.DropsRewards() }
