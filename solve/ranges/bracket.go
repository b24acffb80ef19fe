package ranges

import (
	"context"
	"math"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// A bracket holds the end of a range of rewards between a point where the policy is optimal, and one where it is not.
type bracket struct {
	*side
	in           finding
	out, farther *finding // the nearest two that are not optimal, once there are such

	probes int
	streak int // of the last probes, how many in a row were optimal
}

// bracket finds the end where only rewards move. The policy is then optimal on an interval, and two points prove it.
func (z *side) bracket(ctx context.Context) (certify.End, error) {
	b := &bracket{side: z, in: finding{x: z.start, optimal: true, proof: z.optimum}}
	for !z.pointsOnly && !b.closed() {
		f, err := z.probe(ctx, b.next())
		if err != nil {
			return certify.End{}, err
		}
		b.note(f)
	}
	end := certify.End{Inner: z.turn(b.in.x), Optimum: b.in.proof}
	switch {
	case b.out == nil:
		return end, nil
	case b.out.decided():
		z.setOuter(&end, *b.out)
		return end, nil
	}
	return end, z.closeOff(ctx, &end, b.out.x, z.probe)
}

func (b *bracket) closed() bool {
	if b.out == nil {
		return b.in.x.Cmp(b.limit) == 0
	}
	return b.out.x.Sub(b.in.x).Cmp(b.coarseStep(b.in.x)) <= 0
}

func (b *bracket) note(f finding) {
	b.probes++
	b.streak++
	if f.optimal {
		b.in = f
		return
	}
	b.streak = 0
	b.out, b.farther = &f, b.out
}

// next returns a short decimal inside the bracket, or the limit.
func (b *bracket) next() rat.Num {
	x, aimed := b.aim()
	switch {
	case b.out == nil && (!aimed || x.Cmp(b.limit) >= 0):
		return b.limit
	case !aimed:
		x = b.middle()
	}
	step := b.step(x)
	x = most(floorTo(x.Add(step.Mul(half)), step), nextAfter(b.in.x, step))
	if b.out == nil {
		return least(x, b.limit)
	}
	x = least(x, nextAfter(b.out.x.Neg(), step).Neg())
	if x.Cmp(b.in.x) <= 0 { // the step is too long, as just below a power of ten
		return b.in.x.Add(b.out.x).Mul(half)
	}
	return x
}

// aim returns where the end is likely to be: first by the guess in floats, and then by the secant through the
// gains at the two nearest outer points. The largest gain is convex and piecewise affine, or nearly so.
func (b *bracket) aim() (x rat.Num, aimed bool) {
	const patience = 16 // probes, after which every other one halves the bracket
	switch {
	case b.probes < 2 && !math.IsInf(b.distance, 1):
		return b.start.Add(number(b.distance)), true
	case b.streak >= 2 || b.probes >= patience && b.probes%2 == 0:
		return x, false
	case b.farther == nil || b.out.beaten == nil || b.farther.beaten == nil:
		return x, false
	}
	near, far := b.out.beaten.Gain.Round(20, rat.Nearest), b.farther.beaten.Gain.Round(20, rat.Nearest)
	if far.Cmp(near) <= 0 {
		return x, false
	}
	x = b.out.x.Sub(b.farther.x.Sub(b.out.x).Mul(near).Quo(far.Sub(near)))
	return x, x.Add(b.coarseStep(x)).Cmp(b.in.x) >= 0
}

// middle halves the bracket, or its orders of magnitude from the start if it spans many.
func (b *bracket) middle() rat.Num {
	near := magnitude(most(b.in.x.Sub(b.start), b.coarseStep(b.start)))
	far := magnitude(b.out.x.Sub(b.start))
	if far-near >= 2 {
		return b.start.Add(tenTo(near + (far-near+1)/2))
	}
	return b.in.x.Add(b.out.x).Mul(half)
}
