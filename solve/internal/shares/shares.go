// Package shares finds the share of its time that a policy spends in each state, in the long run.
package shares

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/internal/graph"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/sparse"
)

// A Class is the one recurrent class of a policy.
type Class struct {
	m      *mdp.Model
	policy []int   // None outside the class
	states []int32 // in increasing order
	place  []int32 // by state of the class: its place in states
}

// OnlyClass returns nil if the policy may stop, or has several recurrent classes. A terminal state is one.
func OnlyClass(m *mdp.Model, policy []int) *Class {
	if slices.ContainsFunc(policy, func(a int) bool { return a != process.None && m.MayEnd(a) }) {
		return nil
	}
	chain := graph.Chain(m, policy)
	states := chain.Components().Out(0) // the first reaches no other
	reaches := make([]bool, m.States())
	reaches[states[0]] = true
	chain.Reverse().Spread(reaches)
	if slices.Contains(reaches, false) {
		return nil
	}
	c := &Class{m: m, states: states, place: make([]int32, m.States())}
	c.policy = slices.Repeat([]int{process.None}, m.States())
	for i, s := range states {
		c.policy[s] = policy[s]
		c.place[s] = int32(i)
	}
	return c
}

func (c *Class) duration(s int32) rat.Num {
	if c.policy[s] == process.None {
		return one
	}
	return c.m.Duration(c.policy[s])
}

// IsOneState reports whether the class has no more.
func (c *Class) IsOneState() bool { return len(c.states) == 1 }

// Work estimates the cost of [Class.Exact], as [exact.Plan] does.
func (c *Class) Work() float64 { return exact.NewPlan(c.m, c.policy).Work }

// Exact returns the shares by state, whose numbers may take so many bytes.
func (c *Class) Exact(ctx context.Context, bytes int64) (*rat.Vector, error) {
	b := c.balance()
	options := exact.Options{Method: exact.PAdic, MaxBytes: float64(bytes)}
	visits, err := exact.NewPlan(b, process.All(b).FirstPolicy()).Evaluate(ctx, options)
	if err != nil {
		return nil, err
	}
	times := make([]rat.Num, len(c.states))
	for i, s := range c.states {
		times[i] = visits.Numbers.At(i).Mul(c.duration(s))
	}
	total := rat.Sum(times)
	shares := rat.NewVector(c.m.States())
	for i, s := range c.states {
		shares.Set(int(s), times[i].Quo(total))
	}
	return shares, ctx.Err()
}

// Approximate returns the shares by state in floats, or nil if it does not find them.
// The class must have several states.
func (c *Class) Approximate(ctx context.Context) []float64 {
	chain := sparse.Matrix{Graph: graph.Graph{Start: []int32{0}}}
	reader := process.NewFloats(c.m)
	for _, s := range c.states {
		for _, t := range c.m.Successors(c.policy[s]) {
			chain.Add(c.place[t], 0)
		}
		reader.Weights(c.policy[s], chain.Weight[chain.Start[chain.Len()]:])
		chain.Start = append(chain.Start, int32(len(chain.To)))
	}
	visits := chain.Stationary(ctx)
	if visits == nil {
		return nil
	}
	shares := make([]float64, c.m.States())
	for i, s := range c.states {
		shares[s] = visits[i] * c.duration(s).Float64()
	}
	floats.Scale(1/floats.Sum(shares), shares)
	if floats.HasNaN(shares) { // some duration is beyond a float
		return nil
	}
	return shares
}

var one = rat.Int(1)
