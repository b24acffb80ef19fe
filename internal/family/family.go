// Package family writes families of models as transition-list CSV, for benchmarks and tests.
package family

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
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
	if most := f.most(); size < f.least || size > most {
		return nil, fmt.Errorf("the size of %s must be from %d to %d", name, f.least, most)
	}
	if o.Actions < 0 || o.Actions > 0 && f.actions == 0 {
		return nil, fmt.Errorf("%s cannot have %d actions in each state: leave --actions out", name, o.Actions)
	}
	return f, nil
}

// most returns the largest size of the family.
func (f *Family) most() int {
	switch f.Name {
	case "dense": // each successor needs a millionth, and the cuts are drawn until they differ
		return 500_000
	case "grid": // the size is its side
		return 10_000
	}
	return 100_000_000
}

// Write writes the model of a family and a size.
func Write(ctx context.Context, w io.Writer, name string, size int, o Options) error {
	f, err := find(name, size, o)
	if err != nil {
		return err
	}
	const bufferBytes = 1 << 16
	g := &generator{
		ctx:     ctx,
		w:       bufio.NewWriterSize(w, bufferBytes),
		rng:     rand.New(rand.NewPCG(o.Seed, 0)),
		n:       size,
		actions: cmp.Or(o.Actions, f.actions),
	}
	_, g.err = g.w.WriteString("idstatefrom,idaction,idstateto,probability,reward\n")
	f.write(g)
	err = g.w.Flush()
	return cmp.Or(g.err, err)
}
