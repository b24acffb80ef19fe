package wide

import (
	"context"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/sparse"
)

// factors solve the equations of one policy. As in the method of Grassmann, Taksar and Heyman, a pivot is the sum
// of its row's leak and weights. Nothing is subtracted, so each entry is accurate, however small or stiff.
type factors[T any, P number[T]] struct {
	*system[T, P]
	policy []int32 // by state: a slot, or none

	order []int32 // of elimination: each strongly connected component follows those that it reaches
	place []int32 // by state: in order
	ends  []int32 // by component: in order

	// These are by place, and stay within a component. upper is divided by the pivots.
	lower, upper triangle[T]
	pivot        []T
}

type triangle[T any] struct {
	graph.Graph
	weight []T
}

func (m *triangle[T]) reset() {
	m.Start = append(m.Start[:0], 0)
	m.To = m.To[:0]
}

// add appends an entry to the last row, and returns its weight. That keeps the memory of an earlier factorisation.
func (m *triangle[T]) add(column int32) *T {
	m.To = append(m.To, column)
	if len(m.To) > len(m.weight) {
		m.weight = append(m.weight, *new(T))
	}
	return &m.weight[len(m.To)-1]
}

func (m *triangle[T]) endRow() { m.Start = append(m.Start, int32(len(m.To))) }

const none = -1

func (f *factors[T, P]) successors(s int32) []int32 {
	if f.policy[s] == none {
		return nil
	}
	return f.next.Out(f.policy[s])
}

// factor prepares to solve for a policy, which it keeps.
func (f *factors[T, P]) factor(ctx context.Context, policy []int32) error {
	f.policy = policy
	if err := f.chooseOrder(ctx); err != nil {
		return err
	}
	n := len(policy)
	if f.pivot == nil {
		f.pivot = make([]T, n)
	}
	f.lower.reset()
	f.upper.reset()
	e := &elimination[T, P]{factors: f, front: sparse.NewFront(n), row: make([]T, n), leaks: make([]T, n)}
	first := int32(0)
	for _, end := range f.ends {
		for i := first; i < end; i++ {
			if !e.eliminate(i, first) || ctx.Err() != nil {
				return unfit(ctx)
			}
		}
		first = end
	}
	return nil
}

// chooseOrder finds the components of the policy, and an order with little fill in each.
func (f *factors[T, P]) chooseOrder(ctx context.Context) error {
	const fewStates = 8
	chain := graph.Graph{Start: make([]int32, 1, len(f.policy)+1)}
	for s := range int32(len(f.policy)) {
		chain.To = append(chain.To, f.successors(s)...)
		chain.Start = append(chain.Start, int32(len(chain.To)))
	}
	components := chain.Components()
	f.order, f.ends = components.To, components.Start[1:]
	f.place = graph.Inverse(f.order)
	for c := range int32(components.Len()) {
		states := components.Out(c)
		if len(states) <= fewStates {
			continue
		}
		block := f.block(states, components.Start[c])
		order := sparse.MinimumDegree(ctx, block, f.budget(block))
		if order == nil {
			return unfit(ctx)
		}
		for k, i := range order {
			order[k] = states[i]
		}
		copy(states, order)
	}
	f.place = graph.Inverse(f.order)
	return nil
}

// block returns the graph of a component, which begins at the place first.
func (f *factors[T, P]) block(states []int32, first int32) graph.Graph {
	block := graph.Graph{Start: make([]int32, 1, len(states)+1)}
	for _, s := range states {
		for _, t := range f.successors(s) {
			if f.place[t] >= first {
				block.To = append(block.To, f.place[t]-first)
			}
		}
		block.Start = append(block.Start, int32(len(block.To)))
	}
	return block
}

// budget allows for the fill of a grid in the plane, but not for that of a well-mixed model.
func (f *factors[T, P]) budget(block graph.Graph) sparse.Budget {
	const (
		freeEntries, entriesPerEdge = 1 << 18, 32
		freeWork, workPerEdge       = 1 << 24, 1 << 12
	)
	edges := float64(len(block.To))
	return sparse.Budget{Entries: freeEntries + entriesPerEdge*edges, Work: freeWork + workPerEdge*edges}
}

// An elimination is a factorisation in progress.
type elimination[T any, P number[T]] struct {
	*factors[T, P]
	front      *sparse.Front
	row        []T // the weights of the row at hand, by place; all 0 between rows
	leaks      []T // of the rows of upper
	term, zero T
}

// eliminate adds row i, in the component that begins at first. It reports false if the policy never ends from there.
func (e *elimination[T, P]) eliminate(i, first int32) bool {
	leak, term := P(&e.leaks[i]), P(&e.term)
	e.front.Begin(i)
	slot := e.policy[e.order[i]]
	if slot == none {
		e.lower.endRow()
		e.upper.endRow()
		return true
	}
	leak.set(&e.table[e.leak[slot]])
	weights := e.weights(slot)
	for k, t := range e.next.Out(slot) {
		if j := e.place[t]; j < first {
			leak.add(leak, &e.table[weights[k]])
		} else {
			e.front.Touch(j)
			P(&e.row[j]).add(&e.row[j], &e.table[weights[k]])
		}
	}
	// Substitute each earlier row k for x(k).
	for k := e.front.Next(); k >= 0; k = e.front.Next() {
		weight := P(&e.row[k])
		P(e.lower.add(k)).set(weight)
		term.mul(weight, &e.leaks[k])
		leak.add(leak, term)
		for edge := e.upper.Start[k]; edge < e.upper.Start[k+1]; edge++ {
			if j := e.upper.To[edge]; j != i { // the pivot accounts for a loop
				e.front.Touch(j)
				term.mul(weight, &e.upper.weight[edge])
				P(&e.row[j]).add(&e.row[j], term)
			}
		}
		weight.set(&e.zero)
	}
	e.lower.endRow()
	return e.endRow(i)
}

func (e *elimination[T, P]) endRow(i int32) bool {
	pivot := P(&e.pivot[i])
	pivot.set(&e.leaks[i])
	for _, j := range e.front.Upper {
		pivot.add(pivot, &e.row[j])
	}
	if pivot.sign() <= 0 {
		return false
	}
	for _, j := range e.front.Upper {
		P(e.upper.add(j)).quo(&e.row[j], pivot)
		P(&e.row[j]).set(&e.zero)
	}
	e.upper.endRow()
	P(&e.leaks[i]).quo(&e.leaks[i], pivot)
	return true
}

// solve replaces x, which has the gain of each state, with the values under the policy. It is 0 at a terminal state.
func (f *factors[T, P]) solve(x []T) {
	term := P(new(T))
	addRow := func(m *triangle[T], i int32) {
		sum := P(&x[f.order[i]])
		for edge := m.Start[i]; edge < m.Start[i+1]; edge++ {
			term.mul(&m.weight[edge], &x[f.order[m.To[edge]]])
			sum.add(sum, term)
		}
	}
	first := int32(0)
	for _, end := range f.ends {
		for i := first; i < end; i++ {
			s := f.order[i]
			if f.policy[s] == none {
				continue
			}
			weights := f.weights(f.policy[s])
			for k, t := range f.successors(s) {
				if f.place[t] < first {
					term.mul(&f.table[weights[k]], &x[t])
					P(&x[s]).add(&x[s], term)
				}
			}
			addRow(&f.lower, i)
			P(&x[s]).quo(&x[s], &f.pivot[i])
		}
		for i := end - 1; i >= first; i-- {
			addRow(&f.upper, i)
		}
		first = end
	}
}
