package estimate

import (
	"math/big"
	"math/bits"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// nearBits says how near two groups must be to count as crowded: 2^nearBits × 2E.
const nearBits = 5

// Groups are the states whose values the estimate cannot tell apart.
type Groups struct {
	Of []int32 // by state: its group, from 1 in order of value
	// Crowded is set if some groups are barely apart. Then others are likely to hold
	// values that differ by less than the error.
	Crowded bool
}

// Groups puts together the states that a chain of steps of at most 2E connects. So
// states of equal optimal value are never apart.
func (e *Estimate) Groups() Groups {
	g := &grouper{Estimate: e, groups: Groups{Of: make([]int32, e.Set.States())}}
	g.tolerance, _ = Ceiling(e.residual.Mul(e.Horizon).Mul(rat.Int(2))).Ints()
	g.indexBits = bits.Len(uint(e.Set.States()))
	keys := make([]uint64, e.Set.States())
	for s := range keys {
		keys[s] = uint64(s)
	}
	g.divide(keys)
	return g.groups
}

// A grouper sorts long integers one word at a time. A key has a state in its low bits,
// and above them the leading bits of its distance from the least value of its run.
type grouper struct {
	*Estimate
	groups    Groups
	count     int32
	tolerance *big.Int
	indexBits int

	value, least, greatest big.Int
}

func (g *grouper) state(key uint64) int { return int(key & (1<<g.indexBits - 1)) }

// load returns the value of a key's state, which is valid until the next call.
func (g *grouper) load(key uint64) *big.Int {
	if g.values == nil {
		return g.value.SetInt64(0)
	}
	storage := compact.Storage(g.values)
	return storage.Load(&g.value, storage.Cells()[g.state(key)].N)
}

// divide makes groups of a run of states.
func (g *grouper) divide(keys []uint64) {
	if len(keys) == 1 {
		g.makeGroup(keys)
		return
	}
	span := g.span(keys)
	if span.Cmp(g.tolerance) <= 0 {
		g.makeGroup(keys)
		return
	}
	dropped := uint(max(span.BitLen()+g.indexBits-64, 0))
	// Rounding down widens a distance by less than 1.
	apart := new(big.Int).Rsh(g.tolerance, dropped).Uint64()
	if dropped > 0 {
		apart++
	}
	fine := dropped == 0 || apart > 4
	for i, key := range keys {
		distance := g.load(key)
		distance.Rsh(distance.Sub(distance, &g.least), dropped)
		keys[i] = distance.Uint64()<<g.indexBits | uint64(g.state(key))
	}
	slices.Sort(keys)
	for len(keys) > 0 {
		run := g.firstRun(keys, apart, fine)
		if fine {
			g.makeGroup(run)
		} else {
			g.divide(run)
		}
		keys = keys[len(run):]
	}
}

// span returns the greatest value of a run less its least, which it leaves in g.least.
func (g *grouper) span(keys []uint64) *big.Int {
	g.least.Set(g.load(keys[0]))
	g.greatest.Set(&g.least)
	for _, key := range keys[1:] {
		value := g.load(key)
		if value.Cmp(&g.least) < 0 {
			g.least.Set(value)
		} else if value.Cmp(&g.greatest) > 0 {
			g.greatest.Set(value)
		}
	}
	return g.greatest.Sub(&g.greatest, &g.least)
}

// firstRun returns the leading keys up to the first distance of more than apart.
func (g *grouper) firstRun(keys []uint64, apart uint64, fine bool) []uint64 {
	for n := 1; n < len(keys); n++ {
		distance := keys[n]>>g.indexBits - keys[n-1]>>g.indexBits
		if distance > apart {
			g.groups.Crowded = g.groups.Crowded || fine && distance>>nearBits < apart
			return keys[:n]
		}
	}
	return keys
}

func (g *grouper) makeGroup(keys []uint64) {
	g.count++
	for _, key := range keys {
		g.groups.Of[g.state(key)] = g.count
	}
}
