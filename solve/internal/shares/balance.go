package shares

import (
	"dmdpcert/internal/graph"
	"dmdpcert/rat"
)

// A balance is the equations of a class's visits, in the form of a model with one action for each state:
//
//	x(0) = 1,   x(t) = Σ x(s) p(s, t) for every other t
//
// Its rows may sum to more than 1. Its matrix is the transpose of one whose rows do not,
// so it has the same principal minors, and exact elimination needs no more.
type balance struct {
	sources graph.Graph
	chances rat.Vector // by edge
}

func (c *Class) balance() *balance {
	type inflow struct {
		source int32
		chance rat.Num
	}
	inflows := make([][]inflow, len(c.states))
	for i, s := range c.states {
		a := c.policy[s]
		if a < 0 {
			continue
		}
		for k, t := range c.m.Successors(a) {
			inflows[c.place[t]] = append(inflows[c.place[t]], inflow{int32(i), c.m.Probability(a, k)})
		}
	}
	inflows[0] = nil

	b := &balance{sources: graph.Graph{Start: []int32{0}}}
	for _, row := range inflows {
		for _, in := range row {
			b.sources.To = append(b.sources.To, in.source)
			b.chances.Append(in.chance)
		}
		b.sources.Start = append(b.sources.Start, int32(len(b.sources.To)))
	}
	return b
}

func (b *balance) Discount() rat.Num                  { return one }
func (b *balance) Beta() rat.Num                      { return one }
func (b *balance) Minimize() bool                     { return false }
func (b *balance) States() int                        { return b.sources.Len() }
func (b *balance) Actions() int                       { return b.sources.Len() }
func (b *balance) Transitions() int                   { return len(b.sources.To) }
func (b *balance) ActionRange(s int) (first, end int) { return s, s + 1 }
func (b *balance) Successors(a int) []int32           { return b.sources.Out(int32(a)) }
func (b *balance) Probability(a, k int) rat.Num       { return b.chances.At(int(b.sources.Start[a]) + k) }

func (b *balance) Reward(a int) rat.Num {
	if a == 0 {
		return one
	}
	return rat.Num{}
}

func (b *balance) Mass(a int) rat.Num {
	chances := make([]rat.Num, len(b.Successors(a)))
	for k := range chances {
		chances[k] = b.Probability(a, k)
	}
	return rat.Sum(chances)
}

func (b *balance) Expect(z *rat.Frac, a int, v *rat.Vector) *rat.Frac {
	return z.Dot(&b.chances, int(b.sources.Start[a]), b.Successors(a), v)
}
