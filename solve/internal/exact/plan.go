// Package exact evaluates a policy in exact arithmetic, one strongly connected
// component at a time: a lone state by its formula, a small block by Bareiss
// elimination, and a large one by lifting.
package exact

import (
	"math"

	"dmdpcert/internal/graph"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/sparse"
)

// Measures of work, in the unit of Plan.Work.
const (
	CheapWork = 1.5e8 // about half a second
	RoundWork = 500   // what a round of approximation costs for each transition
)

// A Plan is a policy taken apart into components, with the likely cost of its values.
// The estimates assume that nothing cancels, so values can be far shorter.
type Plan struct {
	Policy []int
	Bytes  float64 // of all the values
	Peak   float64 // bytes at once, while they are computed
	Work   float64 // bits times transitions; very roughly, 3 ns each

	m                 process.Model
	chain, components graph.Graph
}

// NewPlan plans for a policy: an action for each state, or -1 if it is terminal.
func NewPlan(m process.Model, policy []int) *Plan {
	chain := graph.Chain(m, policy)
	p := &Plan{m: m, Policy: policy, chain: chain, components: chain.Components()}
	p.estimate(chain)
	return p
}

// orderByFlow puts the states of each component in the order that its float solves need.
// Most plans are never carried out, so it is left until then.
func (p *Plan) orderByFlow() {
	weighted := sparse.Matrix{Graph: p.chain, Weight: make([]float64, len(p.chain.To))}
	floats := process.NewFloats(p.m)
	for s, a := range p.Policy {
		if a >= 0 {
			floats.Weights(a, weighted.Weight[p.chain.Start[s]:p.chain.Start[s+1]])
		}
	}
	weighted.FlowOrder(p.components)
}

// Transitions returns the size of the policy's chain.
func (p *Plan) Transitions() int { return len(p.Policy) + len(p.chain.To) }

// estimate gives a value the bits of its block's determinant, on top of those of
// the longest value that the block leads to.
func (p *Plan) estimate(chain graph.Graph) {
	const bareissSpeedup = 8               // whole words at a time, and no float solves
	length := make([]float64, chain.Len()) // by state: the bits of its value
	discountBits := denominatorBits(p.m.Discount().Reduce())
	largest := 0.0
	for c := range int32(p.components.Len()) {
		states := p.components.Out(c)
		var own, inherited, edges float64
		for _, s := range states {
			if len(chain.Out(s)) > 1 {
				own += denominatorBits(finest(p.m, p.Policy[s]))
			}
			own += discountBits
			edges += 1 + float64(len(chain.Out(s)))
			for _, t := range chain.Out(s) {
				inherited = max(inherited, length[t])
			}
		}
		for _, s := range states {
			length[s] = own + inherited
		}
		bytes := float64(len(states)) * (own + inherited) / 8
		p.Bytes += bytes
		largest = max(largest, bytes)
		if len(states) <= largestBareiss {
			edges /= bareissSpeedup
		}
		p.Work += edges * (own + inherited)
	}
	// Values have a denominator each until they share one, and lifting holds a block several times.
	p.Peak = 3*p.Bytes + 2*largest
}

// finest returns the probability of action a that has the longest denominator. Most rows
// have one denominator, but a row of long decimals has several powers of ten.
func finest(m process.Model, a int) rat.Num {
	best := m.Probability(a, 0)
	_, most, isDecimal := best.Digits()
	for k := 1; isDecimal && k < len(m.Successors(a)); k++ {
		p := m.Probability(a, k)
		if _, places, ok := p.Digits(); ok && places > most {
			best = p
			most = places
		}
	}
	return best
}

func denominatorBits(x rat.Num) float64 {
	if _, d, ok := x.Words(); ok {
		return math.Log2(float64(d))
	}
	return float64(x.BitLen())
}
