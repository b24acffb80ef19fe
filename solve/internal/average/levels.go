package average

import (
	"cmp"
	"math"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/process"
)

// levels are the sets of states that are taken to have one gain. An action that may
// leave its level lowers the gain, and is not looked at again. They are immutable.
type levels struct {
	of    []int32   // by state
	gain  []rat.Num // by level
	exact []bool    // by level: its gain is known, and no round changes it
}

// sink is the level that stops and terminal states lead to. Its gain is 0, and it may have no state.
const sink = 0

// newLevels returns levels with these gains, of which only the sink's is exact.
func newLevels(of []int32, gain []rat.Num) *levels {
	l := &levels{of: of, gain: gain, exact: make([]bool, len(gain))}
	l.exact[sink] = true
	return l
}

// oneLevel puts all states in the sink's level if any can end, and else in another.
func oneLevel(m *mdp.Model) *levels {
	of := make([]int32, m.States())
	for s := range of {
		if m.Terminal(s) {
			return newLevels(of, make([]rat.Num, 1))
		}
	}
	for a := range m.Actions() {
		if m.MayEnd(a) {
			return newLevels(of, make([]rat.Num, 1))
		}
	}
	return newLevels(slices.Repeat([]int32{sink + 1}, len(of)), make([]rat.Num, 2))
}

func (l *levels) len() int             { return len(l.gain) }
func (l *levels) gainAt(s int) rat.Num { return l.gain[l.of[s]] }
func (l *levels) allExact() bool       { return !slices.Contains(l.exact, false) }

// largest returns the size of the largest gain.
func (l *levels) largest() rat.Num {
	return slices.MaxFunc(l.gain, func(x, y rat.Num) int { return x.Abs().Cmp(y.Abs()) }).Abs()
}

// plus adds steps[level] × 2^shift to each gain.
func (l *levels) plus(steps []float64, shift int) *levels {
	sum := &levels{of: l.of, gain: make([]rat.Num, l.len()), exact: l.exact}
	for level, step := range steps {
		sum.gain[level] = l.gain[level].Add(estimate.FromFloat(step, shift)).Reduce()
	}
	return sum
}

// staying returns the actions that cannot leave their level.
func (l *levels) staying(m process.Model) *process.Actions {
	stays := make([]bool, m.Actions())
	for s, level := range l.of {
		for a, end := m.ActionRange(s); a < end; a++ {
			leaves := slices.ContainsFunc(m.Successors(a), func(t int32) bool { return l.of[t] != level })
			stays[a] = !leaves && (level == sink || !process.MayEnd(m, a))
		}
	}
	return process.All(m).Filter(func(a int) bool { return stays[a] })
}

// A band holds what the gain of a recurrent class lacks, in the unit of a round's advice.
type band struct {
	level  int32
	lo, hi float64
	first  int32 // a state of the class, or process.None for the sink
}

// splitLevels returns finer levels, if the greedy policy has recurrent classes whose gains differ within one, and
// no action leads to a better gain. mixed says that it may lead from some state to classes of different gains.
func (r *round) splitLevels() (finer *levels, mixed bool) {
	if r.advice == nil || r.advice.Unichain {
		return nil, false
	}
	old := r.before.levels
	c := newChain(r.before.Set.Model, r.policy())
	of := slices.Repeat([]int32{process.None}, len(old.of))
	merged := mergeBands(r.bands(c), of)
	if len(merged) <= old.len() {
		return nil, false
	}
	if !c.spreadLevels(of) {
		return nil, true
	}
	gain := make([]rat.Num, len(merged))
	lack := make([]float64, len(merged))
	for level := sink + 1; level < len(merged); level++ {
		gain[level] = old.gain[merged[level].level]
		lack[level] = (merged[level].lo + merged[level].hi) / 2
	}
	if r.mayRise(of, lack) {
		return nil, false
	}
	return newLevels(of, gain), false
}

// bands returns one for the sink, and one for each recurrent class. The gain of a class is a mean of g + α h over it.
func (r *round) bands(c *chain) []band {
	rounding := (2*r.advice.Residual + 0x1p-48) / slices.Min(r.shifted.Time)
	bands := []band{{level: sink, first: process.None}}
	for _, class := range c.recurrent {
		b := band{level: r.before.levels.of[class[0]], lo: math.Inf(1), hi: math.Inf(-1), first: class[0]}
		for _, s := range class {
			gain := r.advice.Gain[b.level] + r.advice.Rate*r.advice.Bias[s]
			b.lo = min(b.lo, gain-rounding)
			b.hi = max(b.hi, gain+rounding)
		}
		bands = append(bands, b)
	}
	return bands
}

// mergeBands returns the unions of the bands that overlap within a level, with that of the sink
// first. Those are the new levels, and it sets of for the first state of each band.
func mergeBands(bands []band, of []int32) []band {
	slices.SortFunc(bands, func(b, c band) int {
		return cmp.Or(cmp.Compare(b.level, c.level), cmp.Compare(b.lo, c.lo))
	})
	merged := make([]band, 1)
	for len(bands) > 0 {
		union, count := bands[0], 1
		for count < len(bands) && bands[count].level == union.level && bands[count].lo <= union.hi {
			union.hi = max(union.hi, bands[count].hi)
			count++
		}
		level := int32(sink)
		if !slices.ContainsFunc(bands[:count], func(b band) bool { return b.first == process.None }) {
			level = int32(len(merged))
			merged = append(merged, union)
		}
		for _, b := range bands[:count] {
			if b.first != process.None {
				of[b.first] = level
			}
		}
		bands = bands[count:]
	}
	return merged
}

// mayRise reports whether a live action leads to a better gain, if each new level adds its lack to the old gain.
func (r *round) mayRise(of []int32, lack []float64) bool {
	p := r.shifted
	for s, level := range of {
		for slot := p.FirstAction[s]; slot < p.FirstAction[s+1]; slot++ {
			drift := -p.Leak[slot] * lack[level]
			for e := p.FirstNext[slot]; e < p.FirstNext[slot+1]; e++ {
				drift += p.Weight[e] * (lack[of[p.Next[e]]] - lack[level])
			}
			if drift > 0 {
				return true
			}
		}
	}
	return false
}
