package process

import (
	"dmdpcert/internal/floats"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// TableOf returns the numbers of m as they are stored, or nil unless it is the user's model.
func TableOf(m Model) *compact.Table {
	if user, ok := m.(*mdp.Model); ok {
		return compact.Of(user)
	}
	return nil
}

// Floats reads the numbers of a model as [floats.Reader] does, with weights that
// are the probabilities times the discount.
type Floats interface {
	Reward(a int) float64
	Weights(a int, weights []float64) (lack float64)
}

// NewFloats returns a reader of m, for one goroutine.
func NewFloats(m Model) Floats {
	gamma := m.Discount().Float64()
	if user, ok := m.(*mdp.Model); ok {
		return floats.NewReader(user, gamma)
	}
	return plainFloats{m, gamma}
}

type plainFloats struct {
	m     Model
	gamma float64
}

func (f plainFloats) Reward(a int) float64 { return f.m.Reward(a).Float64() }

func (f plainFloats) Weights(a int, weights []float64) (lack float64) {
	for k := range weights {
		weights[k] = f.gamma * f.m.Probability(a, k).Float64()
	}
	return rat.Int(1).Sub(f.m.Mass(a)).Float64()
}
