// Package relative is policy iteration for the long-run average, in floats. Nothing here decides anything.
//
// It discounts time at a small rate α, so that every policy has values w, whatever its recurrent classes and
// periods. It holds them as w = g/α + h, with one gain g for each level, so that the biases h keep their digits:
//
//	0 = max over a of  r(a) - τ(a) (g + α h(s)) + Σ p(t) h(t) - h(s)
//
// As α goes to 0, g + α h(s) goes to the best gain of state s. Short horizons 1/α come first: their
// equations are quick to solve, and they lead away from the policies whose biases are huge.
package relative

import (
	"context"
	"math"
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/sparse"
)

// Horizons, as log₂ of a number of steps.
const (
	// Middle leaves half the digits to the biases, if g + α h differs within a level.
	Middle = 26
	// Longest is as good as no discount.
	Longest = 50
)

// A Problem is an undiscounted one, with time. Its Leak is the probability of a stop.
type Problem struct {
	*advisor.Problem
	Time []float64 // by action

	// No action leaves its level.
	Level []int32 // by state
	Free  []bool  // by level: its gain is unknown, and none of its actions stops. Otherwise it is 0

	Horizon int  // the last, unless the policy then has one gain in each level: it goes on to Longest
	Cold    bool // the best rewards are far from a good policy
}

// A Solution solves the equations of a problem to within Residual.
type Solution struct {
	Policy []int32   // -1 for no action
	Bias   []float64 // by state
	Gain   []float64 // by level

	Rate     float64 // α
	Residual float64
	Unichain bool // each level has one recurrent class or, if it is not free, surely ends
}

// A Solver remembers how the last equations were best solved. Its zero value is ready.
type Solver struct{ linear linear }

// Advise implements [advisor.Advisor] for a problem in which every policy ends. It leaves v as it is.
func (v *Solver) Advise(ctx context.Context, p *advisor.Problem) (advisor.Advice, error) {
	l := &v.linear
	like := Solver{linear{level: l.level, rung: l.rung, factors: l.factors, budget: l.budget}}
	solution := like.Solve(ctx, &Problem{
		Problem: p,
		Time:    slices.Repeat([]float64{1}, max(len(p.Reward), 1)),
		Level:   make([]int32, p.States()),
		Free:    []bool{false},
		Horizon: Longest,
	})
	return advisor.Advice{Values: solution.Bias}, nil
}

// An iteration is policy iteration in progress.
type iteration struct {
	*Problem
	Solution
	*linear
	advantage []float64   // of each state's action
	changed   []bool      // by the last improvement
	reversed  graph.Graph // see predecessors
}

// Solve returns what it has if ctx ends.
func (v *Solver) Solve(ctx context.Context, p *Problem) *Solution {
	n := p.States()
	it := &iteration{Problem: p, linear: &v.linear, advantage: make([]float64, n), changed: make([]bool, n)}
	it.Policy = slices.Repeat([]int32{-1}, n)
	it.Bias = make([]float64, n)
	it.Gain = make([]float64, len(p.Free))
	it.begin(p)
	if p.Cold {
		for _, horizon := range []int{8, 12} {
			it.setHorizon(horizon)
			it.run(ctx, roughly)
		}
	}
	it.setHorizon(p.Horizon)
	if p.Horizon < Longest {
		it.lengthen(ctx)
	}
	it.run(ctx, toTheEnd)
	it.Unichain = it.isUnichain()
	return &it.Solution
}

// lengthen goes on to the longest horizon, if a policy that is nearly right has one gain in each level.
func (it *iteration) lengthen(ctx context.Context) {
	if !it.Cold || !it.isUnichain() {
		it.run(ctx, roughly)
		if !it.isUnichain() {
			return
		}
	}
	it.setHorizon(Longest)
}

func (it *iteration) setHorizon(bits int) {
	it.Rate = math.Ldexp(1, -bits-math.Ilogb(slices.Min(it.Time)*slices.Max(it.Time))/2)
}

// An aim is how far a run goes.
type aim bool

const (
	roughly  aim = false // until the policy is nearly right
	toTheEnd aim = true  // until only rounding error is left
)

// run improves and evaluates in turn, at one rate.
func (it *iteration) run(ctx context.Context, aim aim) {
	const (
		spareIterations = 1000 // beyond one for each state
		mostIdle        = 2    // iterations that only rounding error explains
		few             = 256  // times fewer than the states, or than the first residual
	)
	n := it.States()
	nextReroute := 16
	first, least, idle := 0.0, math.Inf(1), 0
	for count := 0; count < n+spareIterations && ctx.Err() == nil; count++ {
		target := max(math.Ldexp(1, -it.Bits), 0x1p-51*max(sparse.MaxAbs(it.Bias), 1))
		changes := it.improve(ctx, target)
		it.Residual = sparse.MaxAbs(it.advantage)
		first = max(first, it.Residual)
		if it.Residual < least/2 {
			least = it.Residual
			idle = 0
		} else if changes == 0 || it.Residual < 64*target {
			idle++
		}
		converged := !(it.Residual > 2*target) || idle == mostIdle
		nearlyRight := count > 0 && (changes*few <= n || it.Residual*few < first)
		if converged || aim == roughly && nearlyRight {
			return
		}
		if count == nextReroute {
			nextReroute *= 4
			changes += it.reroute()
		}
		// Each iteration is nearer to Howard's method, which cannot cycle.
		tolerance := max(math.Ldexp(it.Residual, -6-count), target)
		if aim == toTheEnd && changes == 0 {
			tolerance = target
		}
		work := it.evaluate(ctx, it, changes, tolerance)
		if changes > 0 {
			it.relax(ctx, count, work)
		}
	}
}

// isUnichain reports whether the policy has as many recurrent classes as there are free levels.
func (it *iteration) isUnichain() bool { return len(it.recurrentClasses()) == len(it.anchors) }

func (it *iteration) recurrentClasses() [][]int32 {
	it.extract(it)
	mayEnd := func(s int32) bool { return it.Policy[s] < 0 || it.Leak[it.Policy[s]] > 0 }
	return it.chain.Closed(it.chain.Components(), mayEnd)
}
