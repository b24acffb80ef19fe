package wide

import (
	"context"
	"slices"
)

const (
	// noiseBits says how far above the rounding error a gain must be to change the policy.
	noiseBits = 10
	// mostIterations are far more than policy iteration takes, unless it creeps or rounding makes it cycle.
	mostIterations = 200
)

// An advisor solves the rows for given gains, in an arithmetic of its own.
type advisor interface {
	// optimize improves a policy that ends, in place, and returns its values. gains are by slot.
	optimize(ctx context.Context, gains []long, policy []int32) ([]long, error)
	// accumulate returns the values of that policy for other gains, which are by state.
	accumulate(gains []long) []long
	precision() uint
}

func newAdvisor(r *rows, bits uint) advisor {
	if bits <= shortBits {
		return &iteration[short, *short]{factors: factors[short, *short]{system: newSystem[short](r, shortBits)}}
	}
	return &iteration[long, *long]{factors: factors[long, *long]{system: newSystem[long](r, bits)}}
}

// An iteration is policy iteration, in which each state has its own measure of rounding error.
type iteration[T any, P number[T]] struct {
	factors[T, P]
	gains []T // by slot
	x     []T // the values
	size  []T // the values if no gain had a sign, to which their rounding errors are relative

	best, candidate, term T // scratch
}

func (it *iteration[T, P]) precision() uint { return it.bits }

func (it *iteration[T, P]) rounded(xs []long) []T {
	rounded := make([]T, len(xs))
	for i := range xs {
		P(&rounded[i]).round(&xs[i], it.bits)
	}
	return rounded
}

func (it *iteration[T, P]) widened(xs []T) []long {
	widened := make([]long, len(xs))
	for i := range xs {
		P(&xs[i]).widen(&widened[i])
	}
	return widened
}

func (it *iteration[T, P]) accumulate(gains []long) []long {
	x := it.rounded(gains)
	it.solve(x)
	return it.widened(x)
}

func (it *iteration[T, P]) optimize(ctx context.Context, gains []long, policy []int32) ([]long, error) {
	it.gains = it.rounded(gains)
	it.x, it.size = make([]T, len(policy)), make([]T, len(policy))
	isFactored := slices.Equal(it.policy, policy)
	for range mostIterations {
		if !isFactored {
			if err := it.factor(ctx, slices.Clone(policy)); err != nil {
				return nil, err
			}
		}
		it.evaluate()
		isFactored = !it.improve(policy)
		if isFactored {
			return it.widened(it.x), nil
		}
	}
	return nil, unfit(ctx)
}

func (it *iteration[T, P]) evaluate() {
	for s, slot := range it.policy {
		if slot != none {
			P(&it.x[s]).set(&it.gains[slot])
			P(&it.size[s]).setAbs(&it.gains[slot])
		}
	}
	it.solve(it.x)
	it.solve(it.size)
}

// improve changes the policy, and reports whether it did. It raises the values as it goes, and follows each
// change upstream, so one call carries an improvement along a whole path.
func (it *iteration[T, P]) improve(policy []int32) bool {
	var wave []int32
	reached := make([]bool, len(policy))
	for _, s := range it.order {
		old := policy[s]
		it.raise(s, policy)
		if policy[s] != old {
			wave = append(wave, s)
			reached[s] = true
		}
	}
	for k := 0; k < len(wave); k++ {
		for _, s := range it.predecessors.Out(wave[k]) {
			if reached[s] {
				continue
			}
			reached[s] = it.raise(s, policy)
			if reached[s] {
				wave = append(wave, s)
			}
		}
	}
	return len(wave) > 0
}

// raise gives state s its best action and the value of that, if it surely gains.
func (it *iteration[T, P]) raise(s int32, policy []int32) bool {
	best, candidate, term := P(&it.best), P(&it.candidate), P(&it.term)
	chosen := int32(none)
	for slot := it.set.First[s]; slot < it.set.First[s+1]; slot++ {
		it.advantage(candidate, term, int(s), slot, &it.gains[slot], it.x)
		away := P(&it.table[it.away[slot]])
		if candidate.sign() <= 0 || away.sign() == 0 {
			continue
		}
		noise := it.largestTerm(int(s), slot, &it.gains[slot], it.size) - int(it.bits) + noiseBits
		if candidate.magnitude() <= noise {
			continue
		}
		candidate.quo(candidate, away)
		term.sub(candidate, best)
		if chosen == none || term.sign() > 0 {
			chosen = slot
			best.set(candidate)
		}
	}
	if chosen == none {
		return false
	}
	policy[s] = chosen
	P(&it.x[s]).add(&it.x[s], best)
	P(&it.size[s]).add(&it.size[s], best)
	return true
}
