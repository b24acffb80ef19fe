package estimate

import (
	"context"
	"errors"
	"math"
	"math/big"
	"sort"

	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/sparse"
)

// The ways in which advice can be of no use.
var (
	ErrAdvice   = errors.New("its values are missing, not finite or far too large")
	ErrResidual = errors.New("its values did not shrink the residual")
)

// Shifted returns the problem whose rewards are the advantages, scaled to a residual of
// about 1. Its optimal values are what the estimate lacks. The estimate must not be rough,
// and shares slices with the problem.
func (e *Estimate) Shifted(ctx context.Context) (*advisor.Problem, error) {
	p, err := Floats(ctx, e.Set)
	set, unit := e.Set, PowerOfTwo(e.scale())
	p.Reward = e.shift
	p.ExactReward = func(slot int) rat.Num {
		s := sort.Search(set.States(), func(s int) bool { return int(set.First[s+1]) > slot })
		return e.registers().advantage(new(rat.Frac), s, int(set.Action[slot])).Num().Quo(unit)
	}
	return p, err
}

// ShiftBits returns the k such that 1 in the shifted problem is 2^k in the model.
func (e *Estimate) ShiftBits() int { return e.scale() - e.point }

// Floats returns a set of actions as a problem that still lacks its rewards.
func Floats(ctx context.Context, set *process.Actions) (*advisor.Problem, error) {
	m, rows := set.Model, set.Rows() // no advisor of this module writes them, and any other gets a copy
	p := &advisor.Problem{
		FirstAction: set.First,
		FirstNext:   rows.Start,
		Next:        rows.To,
		Weight:      make([]float64, set.Transitions),
		Leak:        make([]float64, set.Len()),
		Beta:        m.Beta(),
		ExactWeight: func(slot, k int) rat.Num { return m.Discount().Mul(m.Probability(int(set.Action[slot]), k)) },
	}
	gamma := m.Discount().Float64()
	slack := one.Sub(m.Discount()).Float64()
	return p, set.Each(ctx, 0, func(lo, hi int) {
		floats := process.NewFloats(m)
		for slot := set.First[lo]; slot < set.First[hi]; slot++ {
			lack := floats.Weights(int(set.Action[slot]), p.Weight[p.FirstNext[slot]:p.FirstNext[slot+1]])
			p.Leak[slot] = slack + gamma*lack
		}
	})
}

// Plus returns the estimate that adds advice on p, the shifted problem, to this one. It keeps a
// little more than p.Bits. If more than a quarter of the residual is left, the estimate comes with [ErrResidual].
func (e *Estimate) Plus(ctx context.Context, p *advisor.Problem, advice advisor.Advice) (*Estimate, error) {
	step, err := e.newStep(advice, p.Bits)
	if err != nil {
		return nil, err
	}
	next := &Estimate{Set: e.Set, Limits: e.Limits, point: step.point, narrowest: e.narrowest}
	next.reward = e.reward
	next.charge = e.charge
	next.add(e, step)
	if step.floats != nil && next.boundAdvantages(ctx, p, step.floats, step.unit) {
		return next, nil
	}
	if _, err := next.measure(ctx); err != nil {
		return nil, err
	}
	if next.Residual().Mul(rat.Int(4)).Cmp(e.Residual()) > 0 {
		return next, ErrResidual
	}
	return next, nil
}

// A step is advice, rounded to the fixed point of the next estimate.
type step struct {
	point int // of that estimate
	unit  int // 1 in the advice is 2^unit there

	floats  []float64 // each a whole number of 2^(spare - unit), below 2^62 of those
	spare   int
	precise []*big.Float // in place of floats
}

func (e *Estimate) newStep(advice advisor.Advice, bits int) (*step, error) {
	size, err := e.sizeOf(advice)
	if err != nil {
		return nil, err
	}
	if advice.Precise == nil {
		bits = min(bits, 54-size) // floats have no more, and these fit a word
	}
	finer := max(bits+4-e.scale(), 0)
	z := &step{point: e.point + finer, unit: e.scale() + finer, precise: advice.Precise}
	if z.precise != nil {
		return z, nil
	}
	z.spare = max(size+z.unit-62, 0)
	z.floats = make([]float64, len(advice.Values))
	grid := math.Ldexp(1, min(z.unit-z.spare, 1000))
	for s, x := range advice.Values {
		if len(e.Set.Of(s)) > 0 {
			z.floats[s] = math.RoundToEven(x*grid) / grid
		}
	}
	return z, nil
}

// sizeOf validates advice, and returns a size such that its values are below 2^size.
func (e *Estimate) sizeOf(advice advisor.Advice) (size int, err error) {
	if advice.Precise == nil {
		largest := sparse.MaxAbs(advice.Values)
		_, size = math.Frexp(largest)
		if len(advice.Values) != e.Set.States() || !(largest <= math.MaxFloat64) || size > e.AdviceBits {
			return 0, ErrAdvice
		}
		return size, nil
	}
	if len(advice.Precise) != e.Set.States() {
		return 0, ErrAdvice
	}
	for _, x := range advice.Precise {
		if x == nil || x.IsInf() || x.MantExp(nil) > e.AdviceBits {
			return 0, ErrAdvice
		}
	}
	return e.AdviceBits, nil
}

// scaled sets z to the step of state s, times 2^point.
func (step *step) scaled(z *big.Int, s int) *big.Int {
	if step.precise != nil {
		z, _ = new(big.Float).SetMantExp(step.precise[s], step.unit).Int(z)
		return z
	}
	z.SetInt64(int64(math.Ldexp(step.floats[s], step.unit-step.spare)))
	return z.Lsh(z, uint(step.spare))
}

// add sets the values to those of before, plus a step. Terminal states keep 0.
func (e *Estimate) add(before *Estimate, step *step) {
	e.values = rat.NewVector(e.Set.States())
	var old rat.Frac
	var sum, scaled big.Int
	for s := range e.Set.States() {
		if len(e.Set.Of(s)) == 0 {
			continue
		}
		sum.SetInt64(0)
		if before.values != nil {
			sum.Lsh(&old.SetAt(before.values, s).N, uint(e.point-before.point))
		}
		e.set(s, sum.Add(&sum, step.scaled(&scaled, s)))
	}
}
