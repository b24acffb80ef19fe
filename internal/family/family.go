// Package family writes families of models as transition-list CSV, for benchmarks and tests.
package family

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
)

// A Family is a kind of model that comes in any size.
type Family struct {
	Name, About string
	least       int // size
	actions     int // in each state, unless another number is asked; 0 if that is fixed
	write       func(g *generator)
}

// All lists the families.
var All = []Family{
	{"garnet", "N states, 4 actions, 5 random successors, probabilities in hundredths", 5, 4, garnet},
	{"dense", "N states, 4 actions, every state a successor, probabilities in millionths", 2, 4, dense},
	{"floaty", "garnet with 17-digit probabilities, whose rows miss 1 by rounding", 5, 4, floaty},
	{"grid", "N × N slippery grid: 0.8 ahead, 0.1 to each side, step cost 1, goal in a corner", 1, 0, grid},
	{"forest", "N ages of a forest: wait (fire 0.1) or cut", 1, 0, forest},
	{"inventory", "stock 0 to N-1, orders of up to 20 units, demand uniform on 0 to 9", 1, 0, inventory},
	{"ring", "N states in a cycle: step on for sure, or with probability 1/2", 2, 0, ring},
	{"queue", "a birth-death chain of N states with two speeds of service", 2, 0, queue},
	{"layers", "N states in 50 layers, nearly acyclic and full of ties", 50, 0, layers},
	{"jobs", "N well-connected states whose only ties are two jobs done in either order", 5, 0, jobs},
	{"staircase", "N states that loop, 32 actions whose rewards are powers of 1000 apart", 1, 32, staircase},
}

// Options are the options of [Write].
type Options struct {
	Seed    uint64
	Actions int // in each state, for the families that allow it; 0 is the family's own
}

type generator struct {
	ctx        context.Context
	w          *bufio.Writer
	rng        *rand.Rand
	n, actions int
	err        error
}

// Check returns the error that Write would give for these arguments.
func Check(name string, size int, o Options) error {
	_, err := find(name, size, o)
	return err
}

func find(name string, size int, o Options) (*Family, error) {
	i := slices.IndexFunc(All, func(f Family) bool { return f.Name == name })
	if i < 0 {
		return nil, fmt.Errorf("unknown family %q: dmdpcert generate --help lists them", name)
	}
	f := &All[i]
	if most := cmp.Or(map[string]int{"dense": 500_000, "grid": 10_000}[name], 1e8); size < f.least || size > most {
		return nil, fmt.Errorf("the size of %s must be from %d to %d", name, f.least, most)
	}
	if o.Actions < 0 || o.Actions > 0 && f.actions == 0 {
		return nil, fmt.Errorf("%s cannot have %d actions in each state: leave --actions out", name, o.Actions)
	}
	return f, nil
}

// Write writes the model of a family and a size.
func Write(ctx context.Context, w io.Writer, name string, size int, o Options) error {
	f, err := find(name, size, o)
	if err != nil {
		return err
	}
	g := &generator{ctx: ctx, w: bufio.NewWriterSize(w, 1<<16), rng: rand.New(rand.NewPCG(o.Seed, 0)), n: size, actions: cmp.Or(o.Actions, f.actions)}
	_, g.err = g.w.WriteString("idstatefrom,idaction,idstateto,probability,reward\n")
	f.write(g)
	return cmp.Or(g.err, g.w.Flush())
}

// states yields 0 to n-1, until there is an error.
func (g *generator) states(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for s := 0; s < n && g.err == nil && yield(s); s++ {
			g.err = cmp.Or(g.err, g.ctx.Err())
		}
	}
}

func (g *generator) line(s, a, t int, p, reward string) {
	buf := g.w.AvailableBuffer()
	for _, id := range [...]int{s, a, t} {
		buf = append(strconv.AppendInt(buf, int64(id), 10), ',')
	}
	_, g.err = g.w.Write(append(append(append(append(buf, p...), ','), reward...), '\n'))
}

// sample returns k different numbers below n.
func (g *generator) sample(n, k int) []int {
	chosen, seen := make([]int, 0, k), make(map[int]bool, k)
	for len(chosen) < k {
		if x := g.rng.IntN(n); !seen[x] {
			chosen, seen[x] = append(chosen, x), true
		}
	}
	return chosen
}

// split returns so many positive probabilities of so many decimal places that sum to 1.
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
