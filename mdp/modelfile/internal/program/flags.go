package program

import (
	"context"
	"slices"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// NeedsProperty reports whether a property is the question. Rates with no property
// are a model that is whole without a question, as they are in an explicit file.
func (p *Program) NeedsProperty() bool {
	isBareChain := p.network.Kind == network.CTMC && len(p.properties) == 0 && p.options.Question.Property == ""
	return !p.options.AsksByFlags() && !isBareChain
}

// Whole returns the model with all its states and labels, as an explicit file would state it.
// It is for a question that the flags ask, which is then put as it is to any model.
func (p *Program) Whole(ctx context.Context) (*mdp.Problem, error) {
	q := p.options.Question
	if p.options.Discount == nil && !q.HasHorizon() && p.network.Kind != network.CTMC {
		return nil, p.file.Errorf("--minimize and --reward are no question: " +
			"add --reach, --until, --horizon, --average or --discount, or leave them out and ask for a property")
	}
	var said notices
	reward, err := p.pickReward(&said)
	if err != nil {
		return nil, p.file.Errorf("%w", err)
	}
	r := explore.Request{Options: p.options.Options, Reward: reward, Labels: slices.Clone(p.scope.Labels())}
	doubtful := p.addGoals(&r)
	result, err := p.explore(ctx, r, said...)
	if err != nil {
		return nil, err
	}
	for i, name := range doubtful {
		if slices.Contains(result.Sets[i], true) {
			return nil, p.file.Errorf(`the label "%s" and the formula %[1]s hold in different states: `+
				`give the GOAL as '"%[1]s"' for the label, or as '(%[1]s)' for the formula`, name)
		}
	}
	if q.Horizon == nil {
		return result.Model.Problem(), nil
	}
	stated, err := mdp.NewProblem(ctx, result.Model, mdp.Question{Criterion: mdp.Horizon, Horizon: *q.Horizon})
	if err != nil {
		return nil, p.file.Errorf("%w", err)
	}
	return stated, nil
}

type notices []string

func (n *notices) Notice(text string) { *n = append(*n, text) }

// pickReward returns the reward structure of --reward, or nil.
func (p *Program) pickReward(said *notices) (*network.Reward, error) {
	rewards := p.network.Rewards
	if len(rewards) == 0 && p.options.Reward == "" && !p.options.DropsRewards() {
		said.Notice("the model has no rewards, so every value is 0")
		return nil, nil
	}
	names := make([]string, len(rewards))
	for i, reward := range rewards {
		names[i] = reward.Name
	}
	i, err := choices.PickReward(said, choices.InOrder(names), p.options)
	if err != nil || i == choices.NoReward {
		return nil, err
	}
	return rewards[i], nil
}

// addGoals gives each GOAL that is a formula of the language a label, whose name is its text. Any other
// is left to be read as for an explicit model. It returns the names that are both a label and a formula,
// and adds for each the set of the states where the two differ.
func (p *Program) addGoals(r *explore.Request) (doubtful []string) {
	q := p.options.Question
	for _, text := range []string{q.Reach, q.Avoid, q.Until} {
		text = strings.TrimSpace(text)
		if text == "" {
			continue
		}
		holds, err := p.scope.Formula("GOAL", text)
		if err != nil {
			continue
		}
		if name := strings.Trim(text, `"`); text == `"`+name+`"` && !strings.Contains(name, `"`) {
			text = name
		}
		i := slices.IndexFunc(r.Labels, func(label network.Label) bool { return label.Name == text })
		if i < 0 {
			r.Labels = append(r.Labels, network.Label{Name: text, Holds: holds})
		} else if differ, err := expr.Apply(holds.Pos, expr.Ne, holds, r.Labels[i].Holds); err == nil {
			r.Sets = append(r.Sets, differ)
			doubtful = append(doubtful, text)
		}
	}
	return doubtful
}
