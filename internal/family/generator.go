package family

import (
	"bufio"
	"cmp"
	"context"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
)

// A generator is what a family draws from and writes to. A seed gives the same model
// only as long as the draws keep their order.
type generator struct {
	ctx     context.Context
	w       *bufio.Writer
	rng     *rand.Rand
	n       int // the size
	actions int // in each state, for the families that allow a choice
	err     error
}

// states yields 0 to n-1, until there is an error.
func (g *generator) states(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for s := 0; s < n && g.err == nil; s++ {
			if !yield(s) {
				return
			}
			g.err = cmp.Or(g.err, g.ctx.Err())
		}
	}
}

// line writes that action a of state s leads to state t with the probability p.
func (g *generator) line(s, a, t int, p, reward string) {
	buf := g.w.AvailableBuffer()
	for _, id := range [...]int{s, a, t} {
		buf = strconv.AppendInt(buf, int64(id), 10)
		buf = append(buf, ',')
	}
	buf = append(buf, p...)
	buf = append(buf, ',')
	buf = append(buf, reward...)
	buf = append(buf, '\n')
	_, g.err = g.w.Write(buf)
}

// reward returns a random reward from 0.00 to 9.99.
func (g *generator) reward() string { return fixed(g.rng.IntN(1000), 2) }

// sample returns k different numbers below n.
func (g *generator) sample(n, k int) []int {
	chosen := make([]int, 0, k)
	seen := make(map[int]bool, k)
	for len(chosen) < k {
		x := g.rng.IntN(n)
		if !seen[x] {
			seen[x] = true
			chosen = append(chosen, x)
		}
	}
	return chosen
}

// split returns so many positive probabilities of so many decimal places that sum to 1.
// They are the gaps between different cuts of the unit.
func (g *generator) split(places, parts int) []string {
	total := int(math.Pow10(places))
	cuts := append(g.sample(total-1, parts-1), -1, total-1)
	slices.Sort(cuts)
	p := make([]string, parts)
	for k := range p {
		p[k] = fixed(cuts[k+1]-cuts[k], places)
	}
	return p
}

// fixed returns n / 10^places.
func fixed(n, places int) string {
	return strconv.FormatFloat(float64(n)/math.Pow10(places), 'f', places, 64)
}
