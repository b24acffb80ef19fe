package lump

import (
	"context"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/modular"
	"dmdpcert/solve/internal/process"
)

// QuickBisimulation is like [Residues.Bisimulation], but its classes may be finer.
//
// Clocks and counters make corridors: runs of states with one action and one successor. A
// split would travel down each of them a step at a time, again and again. So this refines
// only the other states, the junctions, and takes a corridor to be part of the way to its end.
func (r *Residues) QuickBisimulation(ctx context.Context, groups []int32) (*Equations, error) {
	c := r.findCorridors(groups)
	if 2*len(c.junctions) > len(groups) {
		return r.Bisimulation(ctx, groups)
	}
	junctionGroups := make([]int32, len(c.junctions))
	for j, s := range c.junctions {
		junctionGroups[j] = groups[s]
	}
	classOf, err := c.contracted().refine(ctx, junctionGroups)
	if err != nil {
		return nil, err
	}
	// Two states are alike if the same steps lead them to junctions that are.
	var distinct numbering
	distinct.reset(len(c.junctions))
	for s := range groups {
		if class := classOf[c.end[s]]; class != 0 {
			number, _ := distinct.number(scramble(c.way[s] + scramble(uint64(class))))
			groups[s] = 1 + number
		}
	}
	return r.Equations(ctx, groups)
}

type corridors struct {
	*Residues
	junctions []int32
	end       []int32  // by state: the place in junctions of the first that it comes to, perhaps itself
	way       []uint64 // by state: a hash of the steps to there, and 1 for none
}

// findCorridors follows each state to its junction. States of group 0, those that lead
// to one, and those on a cycle of single steps are junctions too.
func (r *Residues) findCorridors(groups []int32) *corridors {
	const unseen, onPath = 0, uint64(prime)
	c := &corridors{Residues: r, end: make([]int32, len(groups)), way: make([]uint64, len(groups))}
	var path []int32
	for root := range int32(len(groups)) {
		s := root
		for c.way[s] == unseen && c.isStep(s, groups) {
			c.way[s] = onPath
			path = append(path, s)
			s = c.rows.To[c.rows.Start[c.set.First[s]]]
		}
		if c.way[s] == unseen {
			c.addJunction(s)
		}
		for c.way[s] == onPath { // the path has closed a cycle
			c.addJunction(path[len(path)-1])
			path = path[:len(path)-1]
		}
		for ; len(path) > 0; path = path[:len(path)-1] {
			c.addStep(path[len(path)-1])
		}
	}
	return c
}

func (c *corridors) isStep(s int32, groups []int32) bool {
	if groups[s] == 0 || len(c.set.Of(int(s))) != 1 {
		return false
	}
	next := c.rows.Out(c.set.First[s])
	return len(next) == 1 && groups[next[0]] != 0
}

func (c *corridors) addJunction(s int32) {
	c.end[s] = int32(len(c.junctions))
	c.way[s] = 1
	c.junctions = append(c.junctions, s)
}

// addStep puts state s before the way of its successor.
func (c *corridors) addStep(s int32) {
	slot := c.set.First[s]
	e := c.rows.Start[slot]
	next := c.rows.To[e]
	c.end[s] = c.end[next]
	c.way[s] = 2 + scramble(scramble(scramble(c.way[next])+c.weight[e])+c.reward[slot])>>3
}

// contracted returns the junctions alone. Each probability is multiplied by the hash of
// the way on, so that only like corridors add up.
func (c *corridors) contracted() *Residues {
	small := &Residues{
		set:  &process.Actions{First: make([]int32, 1, len(c.junctions)+1)},
		rows: graph.Graph{Start: []int32{0}},
	}
	for _, s := range c.junctions {
		for slot, end := c.set.Slots(int(s)); slot < end; slot++ {
			for e := c.rows.Start[slot]; e < c.rows.Start[slot+1]; e++ {
				t := c.rows.To[e]
				small.rows.To = append(small.rows.To, c.end[t])
				small.weight = append(small.weight, modular.Product(c.weight[e], c.way[t]))
			}
			small.rows.Start = append(small.rows.Start, int32(len(small.rows.To)))
			small.reward = append(small.reward, c.reward[slot])
		}
		small.set.First = append(small.set.First, int32(len(small.reward)))
	}
	return small
}
