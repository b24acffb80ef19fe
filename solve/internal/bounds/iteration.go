package bounds

import (
	"context"
	"math"
	"slices"

	"dmdpcert/rat"
)

// The sides of the bounds, as the sign of what is added to each step.
const (
	lower = -1.0
	upper = 1.0
)

const (
	// slack, times a value, is the least penalty or bonus of a step. A quarter of it covers the rounding of the values.
	slack = 0x1p-50
	// leastSlack stands in for it where a value is too small for floats.
	leastSlack = 0x1p-700
	// tinyBits says when that is: below 2^-tinyBits.
	tinyBits = 600
	// indifference is how many rooms an action must gain to replace the policy's, on the lower side. Any policy has
	// lower bounds, and the search for the quickest of some tied ones would take longer than all the rest.
	indifference = 64
)

// An iteration solves a part for one side: y(i) = max over a of known(a) + Σ weight × y + side × room(a).
// It is done when every equation holds to within half its room.
type iteration struct {
	*part
	side   float64
	known  []float64 // by action: its outlook
	y      []float64 // by node
	policy []int32
	pinned []bool // its value is known exactly

	ceiling float64 // a value above it shows that the iteration diverges

	// The numbers of node i are in units of 2^exponent, or of 2^exponents[i] once some values were tiny.
	exponent  int
	exponents []int

	evaluator
}

// cleared returns n zeros, in the memory of list if they fit.
func cleared[T any](list []T, n int) []T {
	list = slices.Grow(list[:0], n)[:n]
	clear(list)
	return list
}

// reset begins with the values 0, and this policy or that of the first actions.
func (it *iteration) reset(p *part, exponent int, policy []int32) {
	it.part = p
	it.known = cleared(it.known, p.Actions())
	it.y = cleared(it.y, p.States())
	it.pinned = cleared(it.pinned, p.States())
	if policy == nil {
		policy = p.first[:p.States()]
	}
	it.policy = append(it.policy[:0], policy...)
	it.exponent, it.exponents = exponent, nil
	it.ceiling = math.Inf(1)
}

func (it *iteration) exponentOf(i int) int {
	if it.exponents == nil {
		return it.exponent
	}
	return it.exponents[i]
}

func (it *iteration) pin(i, a int, value rat.Dyadic) {
	it.pinned[i] = true
	it.policy[i] = int32(a)
	it.y[i] = scaled(value, it.exponent)
}

// store sets the bounds of the states of g. limit may tighten one.
func (it *iteration) store(bounds []rat.Dyadic, g grouping, pinned rat.Dyadic, limit func(rat.Dyadic) rat.Dyadic) {
	for i, y := range it.y {
		bound := pinned
		if !it.pinned[i] {
			bound = limit(dyadic(y, it.exponentOf(i)))
		}
		for _, state := range g.members(i) {
			bounds[state] = bound
		}
	}
}

func (it *iteration) isTiny(i int) bool { return math.Abs(it.y[i]) < power(-tinyBits) }

func (it *iteration) countTiny() (n int) {
	for i, pinned := range it.pinned {
		if !pinned && it.isTiny(i) {
			n++
		}
	}
	return n
}

// magnify gives each node a unit near its value, or as near as floats can tell.
func (it *iteration) magnify() {
	if it.exponents == nil {
		it.exponents = slices.Repeat([]int{it.exponent}, len(it.y))
	}
	for i, y := range it.y {
		shift := -tinyBits
		if !it.isTiny(i) {
			shift = math.Ilogb(y)
		}
		it.y[i] = math.Ldexp(y, -shift)
		it.exponents[i] += shift
	}
}

// advantage returns by how much action a of node i would raise its value, with the room counted in.
// It adds up differences, whose rounding errors are small where the values are close.
func (it *iteration) advantage(i int, a int32) (advantage, room float64) {
	own := it.y[i]
	lost := it.rows.Leak[a] * own
	advantage = it.known[a] - lost
	size := math.Abs(it.known[a]) + math.Abs(lost)
	to := it.rows.Out(a)
	weights := it.rows.Weight[it.rows.Start[a]:][:len(to)]
	for k, j := range to {
		other := it.y[j]
		if it.exponents != nil {
			other *= power(it.exponents[j] - it.exponents[i])
		}
		term := weights[k] * (other - own)
		advantage += term
		size += math.Abs(term)
	}
	room = slack*math.Abs(own) + 4*roundoff*roundings(len(to))*size + leastSlack
	return advantage + it.side*room, room
}

// A progress is what a sweep found.
type progress struct {
	excess  float64 // the sum of the corrections, each over its room; 0 if all equations hold
	changes int     // of the policy
}

// sweep corrects each node whose equation does not hold, as Gauss and Seidel do.
func (it *iteration) sweep(backward bool) (found progress) {
	for k := range it.y {
		i := k
		if backward {
			i = len(it.y) - 1 - k
		}
		if !it.pinned[i] {
			it.correct(i, &found)
		}
	}
	return found
}

func (it *iteration) correct(i int, found *progress) {
	handicap := 0.0 // of the other actions, in rooms
	if it.side == lower {
		handicap = indifference
	}
	current := it.policy[i]
	best := current
	most, room := it.advantage(i, current)
	holds := math.Abs(most) <= room/2
	for a := it.first[i]; a < it.first[i+1]; a++ {
		if a == current {
			continue
		}
		advantage, own := it.advantage(i, a)
		advantage -= handicap * own
		holds = holds && advantage <= own/2
		if advantage > most+min(room, own)/8 { // so that rounding errors do not decide a tie
			best, most, room = a, advantage, own
		}
	}
	if holds {
		return
	}
	if best != current {
		found.changes++
		most += handicap * room
	}
	it.policy[i] = best
	it.y[i] += most
	found.excess += 1 + math.Abs(most)/room
}

// run sweeps while that is fast, and else evaluates the policy, until all equations hold.
func (it *iteration) run(ctx context.Context) error {
	const (
		mostEvaluations = 64     // a policy that creeps for longer is better left to the rounds
		hugeValue       = 0x1p42 // times the largest outlook: the room of a step is then near its reward
		mostHuge        = 8      // evaluations with such a value; a poor policy may have one
	)
	huge := 0
	for evaluations := 0; evaluations < mostEvaluations && huge < mostHuge; evaluations++ {
		found := it.sweepWhileFast(ctx, evaluations)
		if found.excess == 0 || ctx.Err() != nil {
			return ctx.Err()
		}
		accuracy := finest
		if found.changes > 0 {
			accuracy = roughest
		}
		switch largest := it.evaluate(ctx, accuracy); {
		case math.IsNaN(largest) || slices.Max(it.y) > it.ceiling:
			return ErrUnfit
		case largest > hugeValue:
			huge++
		}
	}
	return ErrUnfit
}

// sweepWhileFast returns what the last sweep found.
func (it *iteration) sweepWhileFast(ctx context.Context, evaluations int) progress {
	const (
		gain      = 3 // the least factor by which a sweep must reduce the excess
		oneWayFor = 4 // evaluations; later the policy is likely to be improving along a path
	)
	before := math.Inf(1)
	for sweeps := 0; ; sweeps++ {
		found := it.sweep(evaluations >= oneWayFor && sweeps%2 == 1)
		if found.excess == 0 || !(found.excess < before/gain) || ctx.Err() != nil {
			return found
		}
		before = found.excess
	}
}
