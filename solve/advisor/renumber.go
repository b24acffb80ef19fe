package advisor

import "dmdpcert/solve/internal/sparse"

// nearby is a distance between state numbers that a cache does not mind.
const nearby = 1 << 12

// scattered reports whether most transitions lead far from their state, and from the
// like transition of the state before. A sample of the states tells.
func (p *Problem) scattered() bool {
	far, near := 0, 0
	for s := 1; s < p.States(); s += 1 + p.States()/1000 {
		before, first, end := p.FirstNext[p.FirstAction[s-1]], p.FirstNext[p.FirstAction[s]], p.FirstNext[p.FirstAction[s+1]]
		for e := first; e < end; e++ {
			t, like := int(p.Next[e]), int(p.Next[e-first+before])
			if min(max(t-s, s-t), max(t-like, like-t)) > nearby {
				far++
			} else if t != s {
				near++
			}
		}
	}
	return far > near
}

// renumbered returns the floats of p with state order[k] as state k.
func (p *Problem) renumbered(order []int32) *Problem {
	place := sparse.Inverse(order)
	q := &Problem{
		FirstAction: make([]int32, 1, len(p.FirstAction)), FirstNext: make([]int32, 1, len(p.FirstNext)),
		Next: make([]int32, 0, len(p.Next)), Weight: make([]float64, 0, len(p.Next)),
		Reward: make([]float64, 0, len(p.Reward)), Leak: make([]float64, 0, len(p.Reward)), Beta: p.Beta, Bits: p.Bits,
	}
	for _, s := range order {
		first, end := p.FirstAction[s], p.FirstAction[s+1]
		for a := first; a < end; a++ {
			q.FirstNext = append(q.FirstNext, int32(len(q.Next))+p.FirstNext[a+1]-p.FirstNext[first])
		}
		q.Next, q.Weight = append(q.Next, p.Next[p.FirstNext[first]:p.FirstNext[end]]...), append(q.Weight, p.Weight[p.FirstNext[first]:p.FirstNext[end]]...)
		q.Reward, q.Leak = append(q.Reward, p.Reward[first:end]...), append(q.Leak, p.Leak[first:end]...)
		q.FirstAction = append(q.FirstAction, int32(len(q.Reward)))
	}
	for e, t := range q.Next {
		q.Next[e] = place[t]
	}
	return q
}
