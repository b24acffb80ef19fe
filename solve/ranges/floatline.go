package ranges

import (
	"context"

	"dmdpcert/internal/floats"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A floatLine is a discounted line in floats, as a sum of parts. Rewards are negated if the model minimizes.
type floatLine struct {
	m     *mdp.Model
	parts []part
}

// An affine is the function θ ↦ constant + slope × θ.
type affine struct{ constant, slope rat.Num }

func (f affine) at(theta rat.Num) rat.Num { return f.constant.Add(f.slope.Mul(theta)) }

// A part is some rewards and probabilities, and how much each count at θ.
type part struct {
	ofReward, ofProbability affine

	m           *mdp.Model // that has the exact numbers; nil if the part has no probabilities
	table       *compact.Table
	reward      []float64 // by action
	lack        []float64 // by action: 1 - Σ p
	probability []float64 // by transition
}

// row returns the successors of action a, and their probabilities.
func (p *part) row(a int) ([]int32, []float64) {
	if p.m == nil {
		return nil, nil
	}
	first, end := p.table.FirstNext[a], p.table.FirstNext[a+1]
	return p.table.Next[first:end], p.probability[first:end]
}

func newFloatLine(ctx context.Context, line *mdp.Line) (*floatLine, error) {
	m := line.Problem().Model()
	gamma := m.Discount()
	l := &floatLine{m: m}
	switch {
	case line.Vary() == mdp.VaryDiscount:
		l.parts = []part{{m: m, ofReward: affine{constant: one}, ofProbability: affine{slope: one}}}
	case line.RewardsOnly():
		l.parts = []part{
			{m: m, ofReward: affine{constant: one}, ofProbability: affine{constant: gamma}},
			{ofReward: affine{line.Given().Neg(), one}, reward: rewardSlopes(line), lack: make([]float64, m.Actions())},
		}
	default:
		l.parts = []part{
			{m: m, ofReward: affine{one, one.Neg()}, ofProbability: affine{gamma, gamma.Neg()}},
			{m: line.Other().Model(), ofReward: affine{slope: one}, ofProbability: affine{slope: gamma}},
		}
	}
	for i := range l.parts {
		if err := l.parts[i].fill(ctx); err != nil {
			return nil, err
		}
	}
	return l, nil
}

func objectiveSign(m *mdp.Model) float64 {
	if m.Minimize() {
		return -1
	}
	return 1
}

// rewardSlopes returns by action how fast its reward moves.
func rewardSlopes(line *mdp.Line) []float64 {
	m := line.Problem().Model()
	slopes, sign := make([]float64, m.Actions()), objectiveSign(m)
	if line.Other() == nil {
		for a := range slopes {
			if m.ActionName(a) == line.Action() {
				slopes[a] = sign
			}
		}
		return slopes
	}
	own, other := floats.NewReader(m, 1), floats.NewReader(line.Other().Model(), 1)
	for a := range slopes {
		slopes[a] = sign * (other.Reward(a) - own.Reward(a))
	}
	return slopes
}

func (p *part) fill(ctx context.Context) error {
	m := p.m
	if m == nil {
		return nil
	}
	p.table = compact.Of(m)
	p.reward, p.lack = make([]float64, m.Actions()), make([]float64, m.Actions())
	p.probability = make([]float64, m.Transitions())
	return par.For(ctx, m.Actions(), par.Grain(m.Actions(), m.Actions()+m.Transitions()), func(lo, hi int) error {
		reader := floats.NewReader(m, 1)
		for a := lo; a < hi; a++ {
			_, probabilities := p.row(a)
			p.reward[a] = objectiveSign(m) * reader.Reward(a)
			p.lack[a] = reader.Weights(a, probabilities)
		}
		return nil
	})
}
