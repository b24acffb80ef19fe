package sparse

import (
	"context"
	"math"
	"slices"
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
func (g Graph) MinimumDegree(ctx context.Context, budget Budget) []int32 {
	q := newQuotient(g)
	order := make([]int32, 0, g.Len())
	for q.left > 0 {
		pivot := q.buckets.pop()
		size := float64(q.eliminate(pivot))
		budget.Entries, budget.Work = budget.Entries-2*size, budget.Work-size*size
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
	left     int
}

func newQuotient(g Graph) *quotient {
	n, in := g.Len(), g.Reverse()
	q := &quotient{
		nodes: make([][]int32, n), elements: make([][]int32, n), absorbed: make([]bool, n),
		outside: make([]int32, n), stamp: make([]int32, n), buckets: newBuckets(n),
	}
	isHub := func(i int32) bool {
		return len(g.Out(i))+len(in.Out(i)) > 16+10*int(math.Sqrt(float64(n)))+4*len(g.To)/n
	}
	hub := make([]bool, n)
	for i := range int32(n) {
		hub[i] = isHub(i)
	}
	all := make([]int32, 0, 2*len(g.To))
	for i := range int32(n) {
		if hub[i] {
			q.hubs = append(q.hubs, i)
			continue
		}
		first := len(all)
		q.stamp[i] = -i - 1
		for _, side := range [2][]int32{g.Out(i), in.Out(i)} {
			for _, j := range side {
				if !hub[j] && q.stamp[j] != -i-1 {
					q.stamp[j], all = -i-1, append(all, j)
				}
			}
		}
		q.nodes[i] = slices.Clip(all[first:])
		q.buckets.push(i, len(q.nodes[i]))
		q.left++
	}
	return q
}

// eliminate turns the pivot into an element, and returns the size of its row in the factors.
func (q *quotient) eliminate(pivot int32) int {
	q.left--
	mark := pivot + 1
	q.stamp[pivot] = mark
	members := q.nodes[pivot]
	for _, i := range members {
		q.stamp[i] = mark
	}
	for _, e := range q.elements[pivot] {
		for _, i := range q.nodes[e] {
			if q.stamp[i] != mark {
				q.stamp[i], members = mark, append(members, i)
			}
		}
		q.absorbed[e], q.nodes[e] = true, nil
	}
	q.nodes[pivot], q.elements[pivot] = members, nil
	for _, i := range members {
		for _, e := range q.elements[i] {
			if q.stamp[e] != mark {
				q.stamp[e], q.outside[e] = mark, int32(len(q.nodes[e]))
			}
			q.outside[e]--
		}
	}
	for _, i := range members {
		q.buckets.remove(i)
		q.buckets.push(i, min(len(members)-1+q.prune(i, pivot), q.left-1))
	}
	return len(members) + len(q.hubs)
}

// prune drops from node i's lists what the pivot's element covers, and returns an
// upper bound on its neighbours outside that element.
func (q *quotient) prune(i, pivot int32) int {
	nodes, elements, degree := q.nodes[i][:0], q.elements[i][:0], 0
	for _, j := range q.nodes[i] {
		if q.stamp[j] != pivot+1 {
			nodes = append(nodes, j)
		}
	}
	for _, e := range q.elements[i] {
		if q.absorbed[e] || q.outside[e] == 0 {
			q.absorbed[e], q.nodes[e] = true, nil
			continue
		}
		elements, degree = append(elements, e), degree+int(q.outside[e])
	}
	q.nodes[i], q.elements[i] = nodes, append(elements, pivot)
	return degree + len(nodes)
}

// buckets is a priority queue of nodes by degree. Entry n+d heads the ring of degree d.
type buckets struct {
	next, previous []int32
	n, least       int
}

func newBuckets(n int) buckets {
	b := buckets{next: make([]int32, 2*n), previous: make([]int32, 2*n), n: n}
	for i := range int32(2 * n) {
		b.next[i], b.previous[i] = i, i
	}
	return b
}

func (b *buckets) push(i int32, degree int) {
	head := int32(b.n + degree)
	b.next[i], b.previous[i] = b.next[head], head
	b.previous[b.next[head]], b.next[head] = i, i
	b.least = min(b.least, degree)
}

func (b *buckets) remove(i int32) {
	b.next[b.previous[i]], b.previous[b.next[i]] = b.next[i], b.previous[i]
}

func (b *buckets) pop() int32 {
	for int(b.next[b.n+b.least]) == b.n+b.least {
		b.least++
	}
	i := b.next[b.n+b.least]
	b.remove(i)
	return i
}
