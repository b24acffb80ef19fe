package advisor

import "dmdpcert/internal/graph"

// graph returns the graph from each state to the successors of all its actions.
func (p *Problem) graph() graph.Graph {
	return graph.Graph{Start: p.FirstNext, To: p.Next}.Merged(p.FirstAction)
}

// nearby is a distance between state numbers that a cache does not mind.
const nearby = 1 << 12

// scattered reports whether most transitions lead far from their state, and from the
// like transition of the state before. A sample of the states tells.
func (p *Problem) scattered() bool {
	const sampleSize = 1000
	var far, near int
	for s := 1; s < p.States(); s += 1 + p.States()/sampleSize {
		before := p.FirstNext[p.FirstAction[s-1]]
		first := p.FirstNext[p.FirstAction[s]]
		end := p.FirstNext[p.FirstAction[s+1]]
		for e := first; e < end; e++ {
			t := int(p.Next[e])
			like := int(p.Next[e-first+before])
			if min(distance(t, s), distance(t, like)) > nearby {
				far++
			} else if t != s {
				near++
			}
		}
	}
	return far > near
}

func distance(s, t int) int { return max(s-t, t-s) }

// renumbered returns the floats of p with state order[k] as state k.
func (p *Problem) renumbered(order []int32) *Problem {
	q := &Problem{
		FirstAction: make([]int32, 1, len(p.FirstAction)),
		FirstNext:   make([]int32, 1, len(p.FirstNext)),
		Next:        make([]int32, 0, len(p.Next)),
		Weight:      make([]float64, 0, len(p.Next)),
		Reward:      make([]float64, 0, len(p.Reward)),
		Leak:        make([]float64, 0, len(p.Reward)),
		Beta:        p.Beta,
		Bits:        p.Bits,
	}
	place := graph.Inverse(order)
	for _, s := range order {
		for a := p.FirstAction[s]; a < p.FirstAction[s+1]; a++ {
			for e := p.FirstNext[a]; e < p.FirstNext[a+1]; e++ {
				q.Next = append(q.Next, place[p.Next[e]])
				q.Weight = append(q.Weight, p.Weight[e])
			}
			q.FirstNext = append(q.FirstNext, int32(len(q.Next)))
			q.Reward = append(q.Reward, p.Reward[a])
			q.Leak = append(q.Leak, p.Leak[a])
		}
		q.FirstAction = append(q.FirstAction, int32(len(q.Reward)))
	}
	return q
}
