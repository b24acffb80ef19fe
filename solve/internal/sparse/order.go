package sparse

import (
	"context"
	"math"
	"slices"

	"dmdpcert/internal/graph"
)

// A Budget bounds an elimination.
type Budget struct {
	Entries float64 // in the factors
	Work    float64 // multiplications
}

// Unlimited is the budget that is never spent.
var Unlimited = Budget{math.Inf(1), math.Inf(1)}

// MinimumDegree returns an order of elimination with little fill, by approximate
// minimum degree on g made symmetric. It returns nil if the factors would be past
// the budget, or if ctx is done.
func MinimumDegree(ctx context.Context, g graph.Graph, budget Budget) []int32 {
	q := newQuotient(g)
	order := make([]int32, 0, g.Len())
	for q.left > 0 {
		pivot := q.buckets.pop()
		size := float64(q.eliminate(pivot))
		budget.Entries -= 2 * size
		budget.Work -= size * size
		// The pivot's neighbours are now a clique, whose own cost is still to come.
		if budget.Entries < size*size || budget.Work < size*size*size/3 || ctx.Err() != nil {
			return nil
		}
		order = append(order, pivot)
	}
	return append(order, q.hubs...)
}

// A quotient graph stands for the filled graph: an eliminated node becomes an
// element, the clique of its neighbours.
type quotient struct {
	nodes    [][]int32 // by node: adjacent nodes. By element: its members
	elements [][]int32 // by node: adjacent elements
	absorbed []bool    // by element: it lies within a later one
	outside  []int32   // by element: members that are not next to the pivot
	stamp    []int32   // 1 + the last pivot that met this node or element
	buckets  buckets
	hubs     []int32 // so well connected that they go last, unexamined
	left     int     // nodes still to be eliminated, hubs apart
}

func newQuotient(g graph.Graph) *quotient {
	n := g.Len()
	q := &quotient{
		nodes:    make([][]int32, n),
		elements: make([][]int32, n),
		absorbed: make([]bool, n),
		outside:  make([]int32, n),
		stamp:    make([]int32, n),
		buckets:  newBuckets(n),
	}
	in := g.Reverse()
	hub := findHubs(g, in)
	all := make([]int32, 0, 2*len(g.To)) // the lists of neighbours, end to end
	for i := range int32(n) {
		if hub[i] {
			q.hubs = append(q.hubs, i)
			continue
		}
		first := len(all)
		mark := -i - 1 // unlike that of any pivot
		q.stamp[i] = mark
		for _, side := range [2][]int32{g.Out(i), in.Out(i)} {
			for _, j := range side {
				if !hub[j] && q.stamp[j] != mark {
					q.stamp[j] = mark
					all = append(all, j)
				}
			}
		}
		q.nodes[i] = slices.Clip(all[first:])
		q.buckets.push(i, len(q.nodes[i]))
		q.left++
	}
	return q
}

// findHubs marks the nodes whose degree is far above both √n and the mean. in is g reversed.
func findHubs(g, in graph.Graph) []bool {
	n := g.Len()
	usual := 16 + 10*int(math.Sqrt(float64(n))) + 4*len(g.To)/max(n, 1)
	hub := make([]bool, n)
	for i := range int32(n) {
		hub[i] = len(g.Out(i))+len(in.Out(i)) > usual
	}
	return hub
}

// eliminate turns the pivot into an element, and returns the size of its row in the factors.
func (q *quotient) eliminate(pivot int32) int {
	q.left--
	mark := pivot + 1
	q.stamp[pivot] = mark

	// Its members are its neighbours, and the members of its elements.
	members := q.nodes[pivot]
	for _, i := range members {
		q.stamp[i] = mark
	}
	for _, e := range q.elements[pivot] {
		for _, i := range q.nodes[e] {
			if q.stamp[i] != mark {
				q.stamp[i] = mark
				members = append(members, i)
			}
		}
		q.absorb(e)
	}
	q.nodes[pivot] = members
	q.elements[pivot] = nil

	// outside[e] = |e \ members|, for each element that meets them.
	for _, i := range members {
		for _, e := range q.elements[i] {
			if q.stamp[e] != mark {
				q.stamp[e] = mark
				q.outside[e] = int32(len(q.nodes[e]))
			}
			q.outside[e]--
		}
	}
	for _, i := range members {
		q.buckets.remove(i)
		degree := len(members) - 1 + q.prune(i, pivot)
		q.buckets.push(i, min(degree, q.left-1))
	}
	return len(members) + len(q.hubs)
}

// absorb forgets element e, which lies within a later one.
func (q *quotient) absorb(e int32) {
	q.absorbed[e] = true
	q.nodes[e] = nil
}

// prune drops from node i's lists what the pivot's element covers, and returns an
// upper bound on its neighbours outside that element.
func (q *quotient) prune(i, pivot int32) int {
	nodes := q.nodes[i][:0]
	for _, j := range q.nodes[i] {
		if q.stamp[j] != pivot+1 {
			nodes = append(nodes, j)
		}
	}
	degree := len(nodes)
	elements := q.elements[i][:0]
	for _, e := range q.elements[i] {
		if q.absorbed[e] || q.outside[e] == 0 {
			q.absorb(e)
			continue
		}
		elements = append(elements, e)
		degree += int(q.outside[e])
	}
	q.nodes[i] = nodes
	q.elements[i] = append(elements, pivot)
	return degree
}
