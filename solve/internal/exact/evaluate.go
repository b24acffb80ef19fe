package exact

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"dmdpcert/rat"
)

// A Method is a way to solve the blocks of more than one state.
type Method int

// The methods.
const (
	Auto    Method = iota // Bareiss for small blocks, lifting for the rest
	Bareiss               // fraction-free elimination
	Lifting               // numeric lifting, or p-adic where floats cannot cope
	PAdic                 // p-adic lifting alone
)

// largestBareiss is the largest block for which elimination beats lifting.
const largestBareiss = 12

// ErrTooLong means that the values are longer than Options allow.
var ErrTooLong = errors.New("the exact values are too long")

// Options are the options of [Plan.Evaluate].
type Options struct {
	Method   Method
	MaxBits  int                   // of a denominator; 0 means any
	MaxBytes float64               // of all the values; 0 means any
	Progress func(percent float64) // of a long block; may be nil

	// Reward, if not nil, gives the reward of the policy's action a at state s, in place of the model's.
	Reward func(s, a int) rat.Num
	// Boundary, if not nil, gives the value of each state where the policy has no action, in place of 0.
	Boundary func(s int) rat.Num
}

// Values are exact values: those of state s are Numbers[s] / Denominator.
type Values struct {
	Numbers     *rat.Vector
	Denominator rat.Num // the least common one, or 1 if sharing would waste space
	Bits        int     // of the longest number
}

// An evaluation is a plan being carried out, each component after those it leads to.
type evaluation struct {
	*Plan
	Options
	divider
	values *rat.Vector // 0 until solved
	place  []int32     // by state: 1 + its row in the block at hand, or 0
	bytes  float64     // of the values so far
	gamma  rat.Frac
	x, y   rat.Frac // scratch
}

// Evaluate returns the values of the policy.
func (p *Plan) Evaluate(ctx context.Context, options Options) (*Values, error) {
	e := &evaluation{
		Plan:    p,
		Options: options,
		values:  rat.NewVector(len(p.Policy)),
		place:   make([]int32, len(p.Policy)),
	}
	e.gamma.SetNum(p.m.Discount().Reduce())
	p.orderByFlow()
	for c := range int32(p.components.Len()) {
		err := ctx.Err()
		if err != nil {
			return nil, err
		}
		if states := p.components.Out(c); len(states) == 1 {
			err = e.solveState(int(states[0]))
		} else {
			err = e.solveBlock(ctx, states)
		}
		if err != nil {
			return nil, err
		}
	}
	return shareDenominator(ctx, e.values, p.m.Transitions())
}

// known returns r + γ Σ p(t) v(t) over the successors that are already solved.
// The result is the scratch e.x.
func (e *evaluation) known(s, a int) *rat.Frac {
	expected := e.m.Expect(&e.x, a, e.values)
	reward := e.y.SetNum(e.reward(s, a))
	return expected.Mul(&e.gamma).Add(reward)
}

func (e *evaluation) reward(s, a int) rat.Num {
	if e.Reward != nil {
		return e.Reward(s, a)
	}
	return e.m.Reward(a)
}

// solveState solves v = known + γ p(s) v.
func (e *evaluation) solveState(s int) error {
	a := e.Policy[s]
	if a < 0 {
		if e.Boundary == nil {
			return nil
		}
		return e.set(s, e.Boundary(s))
	}
	v := e.known(s, a)
	if k, loops := slices.BinarySearch(e.m.Successors(a), int32(s)); loops {
		one := rat.Int(1)
		loop := e.m.Discount().Mul(e.m.Probability(a, k))
		boost := one.Quo(one.Sub(loop)).Reduce() // 1 / (1 - γ p(s))
		v.Mul(e.y.SetNum(boost))
	}
	if v.D.BitLen() <= cheapGCD {
		return e.set(s, v.Num().Reduce())
	}
	// Cancel only within the denominators that this row brought in.
	local := new(big.Int).Set(&e.gamma.D)
	if len(e.m.Successors(a)) > 0 {
		local.Mul(local, &e.y.SetNum(finest(e.m, a)).D)
	}
	e.cancel([]*big.Int{&v.N}, &v.D, local)
	return e.set(s, v.Num())
}

// solveBlock solves a component of several states.
func (e *evaluation) solveBlock(ctx context.Context, states []int32) error {
	b, rightDenominator, err := e.block(ctx, states)
	if err != nil {
		return err
	}
	x, err := b.solve(ctx, e.Options)
	if err != nil {
		return err
	}
	d := new(big.Int).Mul(x.d, rightDenominator)
	within := x.d // the factors that this block brought in
	if d.BitLen() <= cheapGCD {
		within = d
	}
	e.cancel(x.n, d, within)
	for i, s := range states {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := e.set(int(s), rat.FromInts(x.n[i], d)); err != nil {
			return err
		}
		x.n[i] = nil // its memory is needed
	}
	return nil
}

// set stores the value of state s, and enforces the limits.
func (e *evaluation) set(s int, v rat.Num) error {
	e.values.Set(s, v)
	e.bytes += float64(v.BitLen()) / 8
	if e.MaxBytes > 0 && e.bytes > e.MaxBytes {
		return ErrTooLong
	}
	if e.MaxBits > 0 && v.BitLen() > e.MaxBits {
		e.y.SetNum(v)
		if e.y.D.BitLen() > e.MaxBits { // a long numerator is allowed
			return ErrTooLong
		}
	}
	return nil
}

// solve picks the method for a block.
func (b *block) solve(ctx context.Context, o Options) (*solution, error) {
	if o.Method == Bareiss || o.Method == Auto && b.Len() <= largestBareiss {
		return b.bareiss(ctx, o)
	}
	if o.Method != PAdic {
		if x, err := b.liftNumerically(ctx, o); x != nil || err != nil {
			return x, err
		}
	}
	return b.liftPAdically(ctx, o)
}
