package prism

import (
	"maps"
	"slices"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

func (b *builder) defineRewards() error {
	for _, r := range b.tree.rewards {
		if r.text != "" && b.namedReward(r.text) != nil {
			return r.pos.Errorf("there is already a reward structure %s: choose another name", phrase.Quote(r.text))
		}
		reward, err := b.reward(r)
		if err != nil {
			return err
		}
		b.network.Rewards = append(b.network.Rewards, reward)
	}
	b.noteIdleRewards()
	return nil
}

// noteIdleRewards tells of a reward for an action that no move has, which is likely to be misspelt.
func (b *builder) noteIdleRewards() {
	isKnown := map[string]bool{"": true}
	for _, sync := range b.network.Syncs {
		isKnown[sync.Label] = true
	}
	for _, r := range b.tree.rewards {
		for _, item := range r.items {
			if item.action == nil || isKnown[item.action.text] {
				continue
			}
			isKnown[item.action.text] = true
			notice := item.action.pos.Errorf("no move has the action %s, so this reward is never earned", item.action.text)
			b.network.Notices = append(b.network.Notices, notice.Error())
		}
	}
}

func (b *builder) reward(r rewardSyntax) (*network.Reward, error) {
	var ofStates []*expr.Expr
	ofMoves := map[string][]*expr.Expr{}
	for _, item := range r.items {
		term, err := b.rewardTerm(item)
		if err != nil {
			return nil, err
		}
		if item.action == nil {
			ofStates = append(ofStates, term)
		} else {
			ofMoves[item.action.text] = append(ofMoves[item.action.text], term)
		}
	}
	state, err := sum(r.pos, ofStates)
	if err != nil {
		return nil, err
	}
	reward := &network.Reward{Name: r.text, State: state, Moves: map[string]*expr.Expr{}}
	for _, action := range slices.Sorted(maps.Keys(ofMoves)) {
		reward.Moves[action], err = sum(r.pos, ofMoves[action])
		if err != nil {
			return nil, err
		}
	}
	return reward, nil
}

// rewardTerm returns guard ? value : 0.
func (b *builder) rewardTerm(item rewardItem) (*expr.Expr, error) {
	guard, err := b.typed(item.guard, nil, expr.Bool, "the guard of a reward")
	if err != nil {
		return nil, err
	}
	value, err := b.typed(item.value, nil, expr.Real, "a reward")
	if err != nil {
		return nil, err
	}
	pos := item.value.start()
	return expr.Apply(pos, expr.If, guard, value, expr.Integer(pos, 0))
}

// sum returns nil for no terms.
func sum(pos expr.Pos, terms []*expr.Expr) (*expr.Expr, error) {
	switch len(terms) {
	case 0:
		return nil, nil
	case 1:
		return terms[0], nil
	}
	return expr.Apply(pos, expr.Add, terms...)
}

func (s *Scope) namedReward(text string) *network.Reward {
	for _, r := range s.network.Rewards {
		if r.Name == text {
			return r
		}
	}
	return nil
}

// findReward returns the structure that n names or counts from 1, or the first if n is nil.
func (s *Scope) findReward(n *node, use expr.Pos) (*network.Reward, error) {
	rewards := s.network.Rewards
	switch {
	case len(rewards) == 0:
		return nil, use.Errorf("the model has no rewards: add a reward structure to it")
	case n == nil:
		return rewards[0], nil
	case n.kind == labelNode:
		if r := s.namedReward(n.text); r != nil {
			return r, nil
		}
		names := make([]string, len(rewards))
		for i, r := range rewards {
			names[i] = r.Name
		}
		return nil, n.pos.Errorf("there is no reward structure %s: the model has %s", phrase.Quote(n.text), phrase.List(names))
	}
	number, err := s.value(n, nil, expr.Int, "the number of a reward structure")
	if err != nil {
		return nil, err
	}
	i := number.Int64()
	if i < 1 || i > int64(len(rewards)) {
		return nil, n.start().Errorf("there is no reward structure %d: they count from 1 to %d", i, len(rewards))
	}
	return rewards[i-1], nil
}
