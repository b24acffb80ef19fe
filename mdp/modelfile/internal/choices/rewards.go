package choices

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A RewardModel is one of the ways in which a file pays.
type RewardModel struct {
	Name     string // "" if it has none
	Position int    // from 1, as the tool that wrote the file counts
}

// InOrder returns reward models with these names and the positions 1, 2, ….
func InOrder(names []string) []RewardModel {
	models := make([]RewardModel, len(names))
	for i, name := range names {
		models[i] = RewardModel{Name: name, Position: i + 1}
	}
	return models
}

// NoReward is the result of [PickReward] when no rewards are to be read.
const NoReward = -1

// A Notifier, such as an mdp.Builder, takes what a user should know.
type Notifier interface{ Notice(text string) }

// PickReward returns the index of the reward model that the user wants, by name
// or by position, or [NoReward].
func PickReward(b Notifier, models []RewardModel, options source.Options) (int, error) {
	want := options.Reward
	switch {
	case options.DropsRewards():
		return NoReward, nil
	case want == "" && len(models) == 0:
		b.Notice("the input has no rewards, so every value is 0: give its reward files too, or export it with rewards")
		return NoReward, nil
	case want == "" && len(models) == 1:
		return 0, nil
	case want == "":
		return 0, errSeveral(models)
	case len(models) == 0:
		return 0, fmt.Errorf("there is no reward model %q, nor any other: export the model with its rewards", want)
	}
	named := func(m RewardModel) bool { return m.Name == want }
	i := slices.IndexFunc(models, named)
	if i < 0 {
		has := func(name string) bool {
			isIt := func(m RewardModel) bool { return m.Name == name || strconv.Itoa(m.Position) == name }
			return slices.ContainsFunc(models, isIt)
		}
		if err := options.FindSum(has, list(models)); err != nil {
			return 0, err
		}
		return pickByPosition(b, models, want)
	}
	if slices.ContainsFunc(models[i+1:], named) {
		return 0, fmt.Errorf("several reward models are called %q: give --reward the position of one, from 1", want)
	}
	return i, nil
}

// pickByPosition also says what it picked, since tools list reward models in different orders.
func pickByPosition(b Notifier, models []RewardModel, want string) (int, error) {
	position, _ := strconv.Atoi(want) // 0, which no model has, if it is no number
	i := slices.IndexFunc(models, func(m RewardModel) bool { return m.Position == position })
	if position == 1 && len(models) == 1 {
		i = 0
	}
	switch {
	case i < 0:
		return 0, fmt.Errorf("there is no reward model %q: give --reward one of %s", want, list(models))
	case models[i].Name != "":
		b.Notice(fmt.Sprintf("--reward %d is the reward model %q", position, models[i].Name))
	case i+1 != position:
		b.Notice(fmt.Sprintf("--reward %d is PRISM's reward model %d, which has no name; "+
			"PRISM writes them in reverse, so it is number %d in each bracket", position, position, i+1))
	default:
		b.Notice(fmt.Sprintf("--reward %d is the file's reward model %d, which has no name", position, position))
	}
	return i, nil
}

func errSeveral(models []RewardModel) error {
	text := fmt.Sprintf("there are %d reward models (%s): pick one with --reward NAME", len(models), list(models))
	if slices.ContainsFunc(models, func(m RewardModel) bool { return m.Name == "" }) {
		text += "; one with no name goes by its position"
	}
	return errors.New(text)
}

// list gives, in order of position, what --reward takes for each model.
func list(models []RewardModel) string {
	sorted := slices.Clone(models)
	slices.SortFunc(sorted, func(m, n RewardModel) int { return cmp.Compare(m.Position, n.Position) })
	names := make([]string, len(sorted))
	for i, m := range sorted {
		names[i] = cmp.Or(m.Name, strconv.Itoa(m.Position))
	}
	return phrase.List(names)
}
