// Package graph holds the algorithms that need only to know which transitions are possible:
// reachable sets, strongly connected components, attractors and maximal end components.
//
// The checker does not use it, so a fault here cannot make a false proof.
package graph

// A Graph has the edges i → To[e] for Start[i] ≤ e < Start[i+1].
type Graph struct{ Start, To []int32 }

// Len returns the number of nodes.
func (g Graph) Len() int { return len(g.Start) - 1 }

// Out returns the successors of node i.
func (g Graph) Out(i int32) []int32 { return g.To[g.Start[i]:g.Start[i+1]] }

// Reverse returns g with every edge turned round.
func (g Graph) Reverse() Graph {
	sort := newCountingSort(g.Len())
	sort.count(g.To)
	sort.allocate()
	for i := range int32(g.Len()) {
		sort.place(g.Out(i), i)
	}
	return sort.graph()
}

// Group returns the graph from each of so many keys to the places that have it, in order.
func Group(keyOf []int32, keys int) Graph {
	sort := newCountingSort(keys)
	sort.count(keyOf)
	sort.allocate()
	for i := range keyOf {
		sort.place(keyOf[i:i+1], int32(i))
	}
	return sort.graph()
}

// A countingSort makes a graph from keys to items: count all the keys, allocate, and place the items.
// start[key+1] is then where the row of that key begins. Once the row is written, it is where the next begins.
type countingSort struct{ start, items []int32 }

func newCountingSort(keys int) *countingSort { return &countingSort{start: make([]int32, keys+2)} }

func (c *countingSort) count(keys []int32) {
	for _, key := range keys {
		c.start[key+2]++
	}
}

func (c *countingSort) allocate() {
	for key := 1; key < len(c.start); key++ {
		c.start[key] += c.start[key-1]
	}
	c.items = make([]int32, c.start[len(c.start)-1])
}

// place appends an item to the row of each of the keys.
func (c *countingSort) place(keys []int32, item int32) {
	for _, key := range keys {
		c.items[c.start[key+1]] = item
		c.start[key+1]++
	}
}

func (c *countingSort) graph() Graph { return Graph{c.start[:len(c.start)-1], c.items} }

// Inverse returns the place of each node in an order.
func Inverse(order []int32) []int32 {
	place := make([]int32, len(order))
	for k, i := range order {
		place[i] = int32(k)
	}
	return place
}

// Spread marks every node that can be reached from a marked one. It returns all that are marked, nearest first.
func (g Graph) Spread(marked []bool) []int32 {
	queue := listed(marked)
	for k := 0; k < len(queue) && len(queue) < len(marked); k++ {
		for _, j := range g.Out(queue[k]) {
			if !marked[j] {
				marked[j] = true
				queue = append(queue, j)
			}
		}
	}
	return queue
}

// Merged returns the graph whose node i has the edges of the nodes from first[i] up to first[i+1]. It shares them
// with g.
func (g Graph) Merged(first []int32) Graph {
	start := make([]int32, len(first))
	for i, node := range first {
		start[i] = g.Start[node]
	}
	return Graph{Start: start, To: g.To}
}

// listed returns the marked nodes, with room for all the others.
func listed(marked []bool) []int32 {
	nodes := make([]int32, 0, len(marked))
	for i, is := range marked {
		if is {
			nodes = append(nodes, int32(i))
		}
	}
	return nodes
}
