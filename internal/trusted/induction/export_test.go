package induction

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// The oracle imports this package, so its tests stand outside, and look in through this file.

const (
	LeastBits      = leastBits
	MostRadius     = mostRadius
	StageCost      = stageCost
	MostTinyStages = (freeWork + 3*workPerUnit) / (stageCost + 3)
)

// Forms returns the range of each form in which the optimal value of state s is held, or the followed one.
func (st *Stage) Forms(s int, followed bool) []Range {
	p, v := st.pass, st.pass.now
	if followed {
		v = p.followed.now
	}
	forms := []Range{p.signedRange(v.balls[s], nil)}
	if p.unit != nil {
		half := rat.FromInts(&v.longs[s].width, p.unit).Mul(rat.New(1, 2))
		forms = append(forms, Range{p.signed(rat.FromInts(&v.longs[s].lo, p.unit).Add(half)), half})
	}
	if !followed && p.trend.sizeBits+p.grid.point <= mostValueBits {
		forms = append(forms, Range{p.signed(p.grid.number(v.cells[s])), p.grid.number(p.trend.radius)})
	}
	return forms
}

func (g *grid) number(n int64) rat.Num {
	return rat.FromInts(new(big.Int).Lsh(big.NewInt(n), uint(max(-g.point, 0))), new(big.Int).Lsh(bigOne, uint(max(g.point, 0))))
}

// Leader returns that of the class of state s, which is -1 for class 0, or s if there are no classes.
func (st *Stage) Leader(s int) int {
	if !st.pass.classed {
		return s
	}
	return int(st.pass.now.class[s]) - 1
}

// BoundsFromAbove reports whether Hastings' bound of action a is at least q, whether or not it was skipped.
func (st *Stage) BoundsFromAbove(a int, q rat.Num) bool {
	p, g := st.pass, &st.pass.grid
	if g.radius == mostRadius || g.reward[a] > mostQ {
		return true
	}
	return p.signed(q).Cmp(g.number(g.reward[a]+g.ahead[p.layout.outcomeOf[a]]+g.drift)) <= 0
}

func (st *Stage) Settled() bool { return st.pass.Settle }
func (st *Stage) IsLong() bool  { return st.pass.unit != nil }

// PassWithin makes one pass under other limits.
func PassWithin(ctx context.Context, problem *mdp.Problem, precision Precision, work, memory int64) error {
	r, err := newRun(problem, Options{})
	if err != nil {
		return err
	}
	r.meter.mostWork = work
	r.meter.mostMemory = memory
	p, err := r.newPass(ctx, precision)
	if err != nil {
		return err
	}
	return p.walk(ctx, func(*Stage) error { return nil })
}

// Blur moves each cell up or down by so much, and widens their radius to match, as the worst rounding would.
func (st *Stage) Blur(by int64, up func() bool) {
	p := st.pass
	for s := range p.now.cells {
		if up() {
			p.now.cells[s] += by
		} else {
			p.now.cells[s] -= by
		}
	}
	p.trend.radius += by
	p.trend.rise = math.MinInt64
	for s, cell := range p.now.cells {
		p.trend.rise = max(p.trend.rise, cell-p.later.cells[s])
	}
}

// ErrorOfStep returns that of a grid with these sizes.
func ErrorOfStep(rewardBits, valueBits, longestRow int) int64 {
	return (&grid{rewardBits: rewardBits, layout: &layout{longestRow: longestRow}}).errorOfStep(valueBits)
}

// GridIsSized reports whether the grid's radius has room for its largest reward, and for its longest row at its values.
func (st *Stage) GridIsSized() bool {
	p, g := st.pass, &st.pass.grid
	var reward, value int64
	for _, r := range g.reward {
		reward = max(reward, r, -r)
	}
	for _, cell := range p.later.cells {
		value = max(value, cell, -cell)
	}
	return g.radius >= ErrorOfStep(bits.Len64(uint64(reward)), bits.Len64(uint64(value))-1, g.layout.longestRow)
}

// Collide finds the classes again, as if there were only so many hashes.
func (st *Stage) Collide(hashes int) error {
	p := st.pass
	for s, hash := range p.classes.hashes {
		p.classes.hashes[s] = min(hash, uint64(1+s%hashes))
	}
	return p.joinClasses(st.ctx)
}

// Tie reports whether two actions, of any states, are proven to have the same q.
func (st *Stage) Tie(a, b int) bool { return st.pass.newWorker().tie(a, b) }

// DriftAfter returns the drift of a grid that forgets its last, and then sees cells of this radius rise.
func DriftAfter(rise, radius int64, mass rat.Num) (drift int64, kept bool) {
	ball := enclose.BallOf(mass, new(rat.Frac))
	g := &grid{layout: &layout{leastMass: ball, mostMass: ball}, drift: -1000}
	g.forget()
	kept = g.addDrift(trend{rise: rise, radius: radius})
	return g.drift, kept
}

// FitsTheGrid reports whether the values of the next stage do.
func (st *Stage) FitsTheGrid() bool {
	return !slices.ContainsFunc(st.pass.later.balls, func(x enclose.Ball) bool {
		return x.SizeBits()+st.pass.grid.point > mostValueBits
	})
}
